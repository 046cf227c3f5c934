package main

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"slices"
	"time"

	"github.com/spf13/cobra"

	"github.com/hustings/hustings/internal/base/text"
	"github.com/hustings/hustings/internal/game/equilibrium"
	"github.com/hustings/hustings/internal/game/match"
	"github.com/hustings/hustings/internal/report"
)

var methods = []string{"newton", "best-response", "gradient"}

// method is how to solve.
type method struct {
	name                            string
	undamped                        bool
	tolerance, innerStep, outerStep float64
	maxPasses                       uint
}

func (a *app) solveCommand() *cobra.Command {
	cmd := &cobra.Command{
		Use:   "solve SCENARIO",
		Short: "Find the offline Nash equilibrium",
		Long: "Find the Nash equilibrium of the game in which all rounds are known beforehand.\n" +
			"With the same seed, the rounds are those that `run` plays.\n\n" +
			"newton is exact and fast. The paper's own methods are here for comparison:\n" +
			"best-response for two influencers, and gradient, its Algorithm 2." + scenarioHelp,
		Example: "  hustings solve paper-3 --seed 7\n  hustings solve paper-2 --method best-response --undamped",
		Args:    needs(aScenario),
	}
	scenarioFlags, flags := addScenarioFlags(cmd), cmd.Flags()
	json := flags.Bool("json", false, "print the results as JSON")
	var m method
	flags.StringVar(&m.name, "method", methods[0], "solve by `NAME`: "+text.Or(methods))
	flags.Float64Var(&m.tolerance, "tolerance", 1e-6, "best-response and gradient: the `ERROR` allowed in utilities and prices")
	flags.UintVar(&m.maxPasses, "max-passes", 0, "best-response and gradient: give up after `N` passes (default: about a minute's worth at most)")
	flags.BoolVar(&m.undamped, "undamped", false, "best-response: move all the way, as the paper does, not half")
	flags.Float64Var(&m.innerStep, "inner-step", 0.3, "gradient: the investments' step `SIZE`")
	flags.Float64Var(&m.outerStep, "outer-step", 0, "gradient: the prices' step `SIZE` (default: 0.4 / individuals)")
	_ = cmd.RegisterFlagCompletionFunc("method", choices(methods))
	cmd.RunE = func(cmd *cobra.Command, args []string) error {
		if err := m.check(cmd); err != nil {
			return input(err)
		}
		in, _, err := scenarioFlags.open(args[0])
		if err != nil {
			return err
		}
		s, err := a.load(cmd, in)
		if err != nil {
			return err
		}
		setup := s.Setup(s.PickSeed())
		collectFor(&setup)
		game := match.Offline(setup, s.Source(setup.Seed))
		start := time.Now()
		solution, err := m.solve(cmd.Context(), game, &setup)
		if errors.Is(err, equilibrium.ErrTooManyInfluencers) {
			return input(err)
		} else if err != nil {
			return err
		}
		result := report.NewEquilibrium(&setup, game, solution, m.name, time.Since(start))
		if m.name != "newton" {
			result.Tolerance = m.tolerance
		}
		if *json {
			return report.JSON(a.stdout, result)
		}
		return result.Write(a.stdout, s.Name, &setup)
	}
	return cmd
}

func (m method) check(cmd *cobra.Command) error {
	if !slices.Contains(methods, m.name) {
		return fmt.Errorf("there is no method %s; %s", text.Quote(m.name), text.Suggest(m.name, methods))
	}
	for _, flag := range []struct {
		name    string
		methods []string
		value   float64
	}{
		{"tolerance", methods[1:], m.tolerance}, {"max-passes", methods[1:], float64(m.maxPasses)}, {"undamped", methods[1:2], 1},
		{"inner-step", methods[2:], m.innerStep}, {"outer-step", methods[2:], m.outerStep},
	} {
		switch {
		case !cmd.Flags().Changed(flag.name):
		case !slices.Contains(flag.methods, m.name):
			return fmt.Errorf("--%s is for --method %s", flag.name, text.Or(flag.methods))
		case !(flag.value > 0 && flag.value <= 1e12):
			return fmt.Errorf("--%s must be above 0 and at most 1e12", flag.name)
		}
	}
	return nil
}

func (m method) solve(ctx context.Context, g equilibrium.Game, setup *match.Setup) (equilibrium.Solution, error) {
	// Left alone, a method gives up after so many passes or so much work.
	passes := func(most, work int) int { return cmp.Or(int(m.maxPasses), min(most, work/len(g.Cells.Opinions)+100)) }
	switch m.name {
	case "best-response":
		dynamics := equilibrium.BestResponse{Step: 0.5, Tolerance: m.tolerance, MaxPasses: passes(5000, 5e8)}
		if m.undamped {
			dynamics.Step = 1
		}
		return dynamics.Solve(ctx, g)
	case "gradient":
		return equilibrium.Gradient{
			Rounds: setup.Rounds, InnerStep: m.innerStep, OuterStep: cmp.Or(m.outerStep, 0.4/float64(setup.Individuals)),
			Tolerance: m.tolerance, MaxPasses: passes(1e6, 1e10),
		}.Solve(ctx, g)
	}
	return equilibrium.Newton(ctx, g)
}
