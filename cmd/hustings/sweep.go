package main

import (
	"errors"
	"fmt"
	"os"
	"strings"

	"github.com/spf13/cobra"

	"github.com/hustings/hustings/internal/base/text"
	"github.com/hustings/hustings/internal/experiment/sweep"
	"github.com/hustings/hustings/internal/report"
	"github.com/hustings/hustings/internal/scenario"
)

func (a *app) sweepCommand() *cobra.Command {
	cmd := &cobra.Command{
		Use:   "sweep SCENARIO --out DIR",
		Short: "Play a scenario for many seeds and settings",
		Long: "Play every combination of the varied keys for the same seeds, and write\n" +
			"results.csv, summary.csv with 95% intervals, and figures. Started again, it plays\n" +
			"only what is missing." + scenarioHelp,
		Example: "  hustings sweep paper-3 --vary rounds=100,1000 --vary information=full,partial --out sweep\n" +
			"  hustings sweep race.yaml --vary grid.yaml --seeds 1000 --out sweep --listen :4222",
		Args: needs(aScenario),
	}
	flags := cmd.Flags()
	vary := flags.StringArray("vary", nil, "give a key several values, as `KEY=V1,V2`, or name a YAML file of such lists; may be repeated")
	seeds := flags.Int("seeds", 20, "play `N` seeds at every point")
	out := flags.String("out", "", "keep everything in the folder `DIR`")
	json := flags.Bool("json", false, "print the summary as JSON")
	source := addScenarioFlags(cmd)
	flags.Lookup("seed").Usage = "count the seeds up from `N` (default: the scenario's, else 1)"
	driver := addDriverFlags(cmd)
	shard := flags.String("shard", "", "play only the part `i/N`, as in a job array; see hustings merge")
	flags.StringArrayVar(&driver.include, "include", nil, "a file or folder `PATH` that the scenario's commands need, relative to it; may be repeated")
	_ = cmd.MarkFlagRequired("out")
	cmd.MarkFlagsMutuallyExclusive("shard", "listen")
	cmd.RunE = func(cmd *cobra.Command, args []string) error {
		in, dir, err := source.open(args[0])
		if err != nil {
			return err
		}
		axes, err := readAxes(*vary)
		if err == nil && flags.Changed("shard") {
			driver.shard, err = sweep.ParseShard(*shard)
		}
		if err != nil {
			return input(err)
		}
		plan, err := sweep.NewPlan(in, axes, *seeds)
		if err != nil {
			return input(err)
		}
		ledger, summary, err := a.playSweep(cmd.Context(), sweep.NewLoader(plan, in.Files, string(dir)), *out, driver)
		if err != nil {
			return err
		}
		return a.showSweep(ledger, summary, *json)
	}
	return cmd
}

func readAxes(given []string) (axes []sweep.Axis, err error) {
	for _, one := range given {
		more := make([]sweep.Axis, 1)
		if _, missing := os.Stat(one); strings.Contains(one, "=") && missing != nil {
			more[0], err = sweep.ParseAxis(one)
		} else if missing != nil {
			err = fmt.Errorf("--vary takes KEY=V1,V2… or a file, and %s is neither", text.Quote(one))
		} else {
			var in scenario.Input
			if in, _, err = scenario.Open(one); err == nil {
				more, err = sweep.ReadAxes(in)
			}
		}
		if err != nil {
			return nil, err
		}
		axes = append(axes, more...)
	}
	return axes, nil
}

// showSweep writes and prints the results, if no shard is still to come.
func (a *app) showSweep(ledger *sweep.Ledger, summary *sweep.Summary, json bool) (err error) {
	if summary.Missing == 0 {
		if err := ledger.Write(summary); err != nil {
			return err
		}
	}
	if json {
		err = report.JSON(a.stdout, summary)
	} else {
		_, err = fmt.Fprint(a.stdout, ledger.Text(summary))
	}
	if len(summary.Failed) > 0 {
		err = errors.Join(err, fmt.Errorf("%s of %s failed", text.Number(len(summary.Failed)), text.Count(summary.Matches, "match")))
	}
	return err
}
