package main

import (
	"errors"
	"fmt"
	"io/fs"

	"github.com/spf13/cobra"

	"github.com/hustings/hustings/internal/base/text"
	"github.com/hustings/hustings/internal/experiment/sweep"
)

func (a *app) mergeCommand() *cobra.Command {
	cmd := &cobra.Command{
		Use:   "merge DIR… [--out DIR]",
		Short: "Put a sweep's shards together",
		Long: "Write the results of a sweep that was played with --shard. The shards may have\n" +
			"shared one folder, or had one each. It needs no scenario, and plays nothing.",
		Example: "  hustings merge sweep\n  hustings merge shard-* --out sweep",
		Args:    cobra.MinimumNArgs(1),
	}
	out := cmd.Flags().String("out", "", "write to the folder `DIR` (default: the one that is given)")
	json := cmd.Flags().Bool("json", false, "print the summary as JSON")
	cmd.RunE = func(cmd *cobra.Command, dirs []string) error {
		if *out == "" && len(dirs) > 1 {
			return input(errors.New("say with --out where the shards are to be put together"))
		} else if *out == "" {
			*out = dirs[0]
		}
		var plan *sweep.Plan
		var err error
		for _, dir := range dirs {
			if plan, err = sweep.ReadPlan(dir); errors.Is(err, fs.ErrNotExist) {
				return input(fmt.Errorf("%s is not the folder of a sweep: it has no sweep.json", text.Quote(dir)))
			} else if err != nil {
				return input(err)
			}
		}
		ledger, err := sweep.Open(cmd.Context(), *out, plan, sweep.Shard{})
		if err != nil {
			return input(err)
		}
		for i := 0; i < len(dirs) && err == nil; i++ {
			err = input(ledger.Merge(dirs[i]))
		}
		if err := errors.Join(err, ledger.Close()); err != nil {
			return err
		}
		a.showDamage(ledger)
		summary := ledger.Summary(program())
		if summary.Missing > 0 {
			return fmt.Errorf("%s of %s are missing, so results.csv is not written. Play the other shards, or the same sweep with no --shard and --out %s",
				text.Number(summary.Missing), text.Count(summary.Matches, "match"), text.Shell(*out))
		}
		return a.showSweep(ledger, summary, *json)
	}
	return cmd
}
