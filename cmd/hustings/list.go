package main

import (
	"errors"
	"fmt"
	"io/fs"
	"strconv"
	"time"

	"github.com/spf13/cobra"

	"github.com/hustings/hustings/internal/base/text"
	"github.com/hustings/hustings/internal/report"
	"github.com/hustings/hustings/internal/store"
)

func (a *app) listCommand() *cobra.Command {
	cmd := &cobra.Command{Use: "list", Short: "List the stored matches", Args: atMost(0)}
	file := addDatabaseFlag(cmd)
	json := cmd.Flags().Bool("json", false, "print the list as JSON")
	cmd.RunE = func(cmd *cobra.Command, _ []string) error {
		matches := []store.Summary{}
		db, err := store.Open(cmd.Context(), *file, store.Options{})
		if err == nil {
			matches, err = db.List(cmd.Context())
			err = errors.Join(err, db.Close())
		}
		switch {
		case err != nil && (cmd.Flags().Changed("db") || !errors.Is(err, fs.ErrNotExist)):
			return input(err)
		case *json:
			return report.JSON(a.stdout, map[string]any{"matches": matches})
		case len(matches) == 0:
			a.Log.Info().Msgf("there are no matches in %s yet; `hustings run` plays one", text.Plain(*file))
			return nil
		}
		table := report.Table{Words: 4}
		table.Add("match", "started", "scenario", "state", "rounds", "missed", "ε")
		for _, m := range matches {
			started, _ := time.Parse(time.RFC3339, m.Created) // a damaged one shows as year 1
			rounds, missed, epsilon := fmt.Sprintf("%d/%d", m.Played, m.Rounds), "", ""
			if m.Epsilon != nil {
				rounds, missed, epsilon = strconv.Itoa(m.Rounds), strconv.Itoa(*m.Missed), report.Small(*m.Epsilon)
			}
			table.Add(m.Match, started.Local().Format("2006-01-02 15:04"), text.Shorten(m.Name, 30), m.State, rounds, missed, epsilon)
		}
		_, err = fmt.Fprint(a.stdout, &table)
		return err
	}
	return cmd
}
