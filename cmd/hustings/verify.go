package main

import (
	"errors"
	"fmt"

	"github.com/spf13/cobra"

	"github.com/hustings/hustings/internal/base/text"
	"github.com/hustings/hustings/internal/report"
	"github.com/hustings/hustings/internal/store"
)

func (a *app) verifyCommand() *cobra.Command {
	cmd := &cobra.Command{
		Use: "verify MATCH", Short: "Check a stored match against the rules", Args: needs(aMatch),
		Long: "Play a stored match's draws and moves through the rules again, and name the\n" +
			"first round that disagrees. The exit status is 1 if one does." + matchHelp,
	}
	file := addDatabaseFlag(cmd)
	json := cmd.Flags().Bool("json", false, "print the verdict as JSON")
	cmd.RunE = func(cmd *cobra.Command, args []string) error {
		return withLoaded(cmd.Context(), *file, args[0], func(m *store.Match) error {
			rounds, err := m.Verify(cmd.Context(), func(done, total int) { a.Progress("verifying", done, total) })
			if a.Clear(); cmd.Context().Err() != nil {
				return cmd.Context().Err()
			}
			verdict := map[string]any{"match": m.ID, "agrees": err == nil, "rounds": rounds}
			if fault, ok := errors.AsType[*store.RoundError](err); ok {
				verdict["rounds"], verdict["round"] = fault.Round-1, fault.Round
			}
			if err != nil {
				verdict["reason"], err = err.Error(), fmt.Errorf("match %s disagrees with the rules at %w", m.ID, err)
			}
			switch {
			case *json:
				return errors.Join(err, report.JSON(a.stdout, verdict))
			case err == nil && m.Result == nil:
				_, err = fmt.Fprintf(a.stdout, "match %s agrees with the rules in its %s so far\n", m.ID, text.Count(rounds, "round"))
			case err == nil:
				_, err = fmt.Fprintf(a.stdout, "match %s agrees with the rules in its %s and its result\n", m.ID, text.Count(rounds, "round"))
			}
			return err
		})
	}
	return cmd
}
