package main

import (
	"slices"
	"strconv"
	"strings"

	"github.com/spf13/cobra"

	"github.com/hustings/hustings/examples"
	"github.com/hustings/hustings/internal/coordinator/bot"
	"github.com/hustings/hustings/internal/scenario"
)

const aScenario = "a scenario's file, or the name of a built-in example"

// scenarioHelp lists the examples, four to a line.
var scenarioHelp = func() string {
	help := "\n\nSCENARIO is a file, or one of the built-in examples:"
	for line := range slices.Chunk(examples.Names(), 4) {
		help += "\n  " + strings.Join(line, "  ")
	}
	return help
}()

// scenarioFlags are the flags of every command that takes a SCENARIO.
type scenarioFlags struct {
	cmd          *cobra.Command
	seed, rounds string
	set          []string
}

func addScenarioFlags(cmd *cobra.Command) *scenarioFlags {
	f := &scenarioFlags{cmd: cmd}
	cmd.Flags().StringVar(&f.seed, "seed", "", "draw the rounds from seed `N` (default: the scenario's, else random)")
	cmd.Flags().StringVar(&f.rounds, "rounds", "", "play `K` rounds (default: the scenario's)")
	cmd.Flags().StringArrayVar(&f.set, "set", nil, "change a scenario's `KEY=VALUE`, such as influencers.red.cap=2; may be repeated")
	return f
}

// open finds a scenario, and adds the flags' changes to it.
func (f *scenarioFlags) open(name string) (scenario.Input, scenario.Dir, error) {
	in, dir, err := scenario.Open(name)
	if err != nil {
		return in, dir, input(err)
	}
	if err := in.Set("--set", f.set...); err != nil {
		return in, dir, input(err)
	}
	for _, flag := range [][2]string{{"seed", f.seed}, {"rounds", f.rounds}} {
		if f.cmd.Flags().Changed(flag[0]) {
			in.Settings = append(in.Settings, scenario.Setting{Origin: "--" + flag[0], Key: flag[0], Value: strconv.Quote(flag[1])})
		}
	}
	return in, dir, nil
}

// load reads a scenario, and shows its notes.
func (a *app) load(cmd *cobra.Command, in scenario.Input) (*scenario.Scenario, error) {
	options := bot.Options()
	options.Progress = a.Progress
	s, err := scenario.Load(cmd.Context(), in, options)
	if err != nil {
		return nil, input(err)
	}
	a.showNotes(s.Notes)
	return s, nil
}

func (a *app) showNotes(notes []string) {
	for _, note := range notes {
		a.Log.Info().Msg("note: " + note)
	}
}
