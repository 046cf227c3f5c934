package main

import (
	"cmp"
	"errors"
	"strings"

	"github.com/spf13/cobra"

	"github.com/hustings/hustings/agent"
	"github.com/hustings/hustings/agent/strategy"
	"github.com/hustings/hustings/internal/base/text"
	"github.com/hustings/hustings/internal/base/version"
	"github.com/hustings/hustings/internal/report"
	"github.com/hustings/hustings/internal/wire/ticket"
)

func (a *app) agentCommand() *cobra.Command {
	var name string
	options := agent.Options{Name: "hustings", Version: version.Version()}
	cmd := &cobra.Command{
		Use:   "agent --ticket FILE|TEXT",
		Short: "Play one seat with a built-in strategy",
		Long: "Join the coordinator that a ticket names, and play its seat. If the connection\n" +
			"is lost, the agent comes back by itself and catches up.",
		Example: "  hustings agent --ticket tickets/red.ticket",
		Args:    atMost(0),
		RunE: func(cmd *cobra.Command, _ []string) error {
			chosen, err := strategy.New(name)
			if err != nil {
				return input(err)
			}
			t, err := ticket.Find(options.Ticket)
			if err != nil {
				return input(err)
			}
			if t.ForWorker() {
				return input(errors.New("this ticket is for a sweep's workers; use `hustings worker --ticket`"))
			}
			options.Ticket, options.Log = t.Text(), func(message string) { a.Log.Warn().Msg(message) }
			player := &announced{Strategy: chosen, app: a, name: name}
			if err := agent.Play(cmd.Context(), player, options); err != nil {
				return err
			}
			if !player.finished {
				return errors.New("no match was played to its end")
			}
			return nil
		},
	}
	cmd.Flags().StringVar(&options.Ticket, "ticket", "", "the ticket, as a `FILE` or its text (default: $"+ticket.Variable+")")
	cmd.Flags().StringVar(&name, "strategy", "", "play `NAME`: "+strings.Join(strategy.Names(), ", ")+" (default: the seat's)")
	cmd.Flags().DurationVar(&options.Patience, "patience", 0, "give up on a coordinator that is away for this `TIME` (default: 1m at first, then 1h)")
	_ = cmd.RegisterFlagCompletionFunc("strategy", choices(strategy.Names()))
	return cmd
}

// announced is a strategy that says what it is doing.
type announced struct {
	agent.Strategy
	*app
	name     string
	match    *agent.Match
	finished bool
}

func (s *announced) Start(match *agent.Match) error {
	s.match = match
	threadsFor(match.Individuals)
	if s.name != "" && s.name != match.Strategy {
		match.Params = nil // they were meant for another strategy
	}
	s.Log.Info().Str("seat", match.Name).Str("match", match.ID).Msgf("seated as %s in match %s, playing %s",
		text.Plain(match.Name), text.Plain(match.ID), text.Plain(cmp.Or(s.name, match.Strategy, strategy.Names()[0])))
	return input(s.Strategy.Start(match))
}

func (s *announced) Move(round *agent.Round) (agent.Move, error) {
	s.Progress("rounds", round.Number, s.match.Rounds)
	return s.Strategy.Move(round)
}

func (s *announced) End(end *agent.End) {
	if r := end.Result; r != nil {
		s.finished = true
		s.Log.Info().Float64("utility", r.Utility).Float64("regret", r.Regret).Float64("spent", r.Spent).Int("missed", r.Missed).
			Msgf("%s earned %.4f a round with a regret of %s, spent %s of %s and missed %s", text.Plain(s.match.Name),
				r.Utility, report.Small(r.Regret), report.Amount(r.Spent), report.Amount(s.match.Budget), text.Count(r.Missed, "round"))
	}
}
