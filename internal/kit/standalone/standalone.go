// Package standalone plays a built-in strategy as an agent in a process of its own.
package standalone

import (
	"cmp"
	"context"
	"errors"
	"os"
	"strings"

	"github.com/hustings/hustings/agent"
	"github.com/hustings/hustings/agent/strategy"
	"github.com/hustings/hustings/internal/base/console"
	"github.com/hustings/hustings/internal/base/input"
	"github.com/hustings/hustings/internal/base/text"
	"github.com/hustings/hustings/internal/report"
	"github.com/hustings/hustings/internal/wire/ticket"
)

// Play joins the coordinator of a ticket, as any agent does. An
// empty name plays each seat's own. starting hears how many individuals each match has.
func Play(ctx context.Context, name string, options agent.Options, out *console.Console, starting func(individuals int)) error {
	chosen, err := strategy.New(name)
	if err != nil {
		return input.Bad(err)
	}
	t, err := ticket.Find(options.Ticket)
	if err != nil {
		return input.Bad(err)
	}
	if t.ForWorker() {
		return input.Errorf("this ticket is for a sweep's workers; use `hustings worker --ticket`")
	}
	options.Ticket, options.Log = t.Text(), func(message string) { out.Log.Warn().Msg(message) }
	options.Version = strings.TrimSpace(strings.Join([]string{options.Version, name, os.Getenv("HUSTINGS_VERSION")}, " ")) // a ladder scores each apart
	player := &announced{Strategy: chosen, Console: out, starting: starting, name: name}
	if err := agent.Play(ctx, player, options); err != nil {
		return err
	}
	if !player.finished {
		return errors.New("no match was played to its end")
	}
	return nil
}

// announced is a strategy that says what it is doing.
type announced struct {
	agent.Strategy
	*console.Console
	starting func(individuals int)
	name     string
	match    *agent.Match
	finished bool
}

func (s *announced) Start(match *agent.Match) error {
	s.match = match
	s.starting(match.Individuals)
	if s.name != "" && s.name != match.Strategy {
		match.Params = nil // they were meant for another strategy
	}
	s.Log.Info().Str("seat", match.Name).Str("match", match.ID).Msgf("seated as %s in match %s, playing %s",
		text.Plain(match.Name), text.Plain(match.ID), text.Plain(cmp.Or(s.name, match.Strategy, strategy.Names()[0])))
	return input.Bad(s.Strategy.Start(match))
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
