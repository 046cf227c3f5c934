package main

import (
	"github.com/spf13/cobra"

	"github.com/hustings/hustings/internal/base/input"
	"github.com/hustings/hustings/internal/base/text"
	"github.com/hustings/hustings/internal/game/match"
	"github.com/hustings/hustings/internal/report"
	"github.com/hustings/hustings/internal/store"
)

func (a *app) exportCommand() *cobra.Command {
	cmd := &cobra.Command{
		Use: "export MATCH", Short: "Write out every round of a stored match", Args: needs(aMatch),
		Long: "Write a match to stdout: as JSON, with its results and its whole history, or as\n" +
			"CSV, with a row for each round, individual and influencer." + matchHelp,
		Example: "  hustings export last --format csv > rounds.csv",
	}
	file := addDatabaseFlag(cmd)
	format := cmd.Flags().String("format", "json", "write `json|csv`")
	cmd.Flags().Bool("json", false, "the same as --format json")
	cmd.MarkFlagsMutuallyExclusive("format", "json")
	cmd.RunE = func(cmd *cobra.Command, args []string) error {
		if *format != "json" && *format != "csv" {
			return input.Errorf("--format is json or csv, not %s", text.Quote(*format))
		}
		return a.withLoaded(cmd.Context(), *file, args[0], func(m *store.Match) error {
			export := report.Export{ID: m.ID, Scenario: m.Scenario, Result: m.Result, Rounds: func(visit func(*match.Record) error) error {
				_, err := m.Rounds(cmd.Context(), visit)
				return err
			}}
			if m.Result == nil {
				a.Log.Warn().Msgf("match %s is unfinished; these are its rounds so far", m.ID)
			}
			if *format == "csv" {
				return export.CSV(a.stdout)
			}
			return export.JSON(a.stdout)
		})
	}
	return cmd
}
