package main

import (
	"errors"
	"io/fs"

	"github.com/spf13/cobra"

	"github.com/hustings/hustings/internal/base/input"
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
		db, err := store.Open(cmd.Context(), *file, store.Options{Log: a.Log})
		if err == nil {
			matches, err = db.List(cmd.Context())
			err = errors.Join(err, db.Close())
		}
		switch {
		case err != nil && (cmd.Flags().Changed("db") || !errors.Is(err, fs.ErrNotExist)):
			return input.Bad(err)
		case len(matches) == 0 && !*json:
			a.Log.Info().Msgf("there are no matches in %s yet; `hustings run` plays one", text.Plain(*file))
			return nil
		}
		return a.print(*json, map[string]any{"matches": matches}, report.Stored(matches))
	}
	return cmd
}
