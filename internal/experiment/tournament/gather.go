package tournament

import (
	"cmp"
	"context"
	"errors"
	"os/exec"
	"slices"
	"sync"
	"time"

	"github.com/rs/zerolog"

	"github.com/hustings/hustings/agent"
	"github.com/hustings/hustings/internal/base/input"
	"github.com/hustings/hustings/internal/base/text"
	"github.com/hustings/hustings/internal/coordinator"
	"github.com/hustings/hustings/internal/scenario"
	"github.com/hustings/hustings/internal/wire/ticket"
)

// enter lets in the entrants that are not built in. Commands run in the working directory.
func (t *Tournament) enter(ctx context.Context) (err error) {
	for i, e := range t.Entrants {
		if e.Strategy != "" {
			continue
		}
		if !e.Remote() {
			if _, err := exec.LookPath(e.Command[0]); err != nil {
				return input.Errorf("--entrant %s: cannot start %s: %w", e.Name, text.Quote(e.Command[0]), errors.Unwrap(err))
			}
		}
		if t.outside[i], err = t.coordinator.Enter(ctx, coordinator.Entry{Name: e.Name, Command: e.Command, JoinTime: cmp.Or(t.Wait, time.Minute)}); err != nil {
			return err
		}
	}
	return nil
}

// Agents has the name of each outside entrant's agent, or "" while it is away.
func (t *Tournament) Agents() map[string]string {
	agents := map[string]string{}
	for _, e := range t.outside {
		if e != nil {
			agents[e.Name] = e.Agent()
		}
	}
	return agents
}

// Gather starts the commands, writes the tickets, and waits for everyone.
func (t *Tournament) Gather(ctx context.Context, log zerolog.Logger) error {
	var remote []*coordinator.Entrant
	var starting sync.WaitGroup
	defer starting.Wait()
	for _, e := range t.outside {
		switch {
		case e == nil:
		case e.Command != nil:
			starting.Go(func() { _ = e.Start(ctx) }) // its first match reports a fault
		default:
			if _, err := ticket.Write(t.Tickets, e.Name, e.Ticket); err != nil {
				return input.Bad(err)
			}
			remote = append(remote, e)
		}
	}
	if remote == nil {
		return nil
	}
	listener, err := t.coordinator.Listen(ctx)
	if err != nil {
		return err
	}
	listener.Announce(log, "the tournament")
	log.Info().Msgf("Give each entrant their ticket, to be their agent's %s:", ticket.Variable)
	for _, e := range remote {
		file := ticket.File(t.Tickets, e.Name)
		log.Info().Str("entrant", e.Name).Str("ticket", file).Msgf("  %s: %s", e.Name, text.Shell(file))
	}
	for start, before := time.Now(), []string(nil); ctx.Err() == nil; time.Sleep(20 * time.Millisecond) {
		var missing []string
		for _, e := range remote {
			if agent := e.Agent(); agent == "" {
				missing = append(missing, e.Name)
			} else if slices.Contains(before, e.Name) {
				log.Info().Str("entrant", e.Name).Msgf("%s joined (%s)", e.Name, agent)
			}
		}
		switch {
		case missing == nil:
			return nil
		case t.Wait > 0 && time.Since(start) > t.Wait:
			log.Warn().Msgf("starting without %s; their matches come last", text.Few(missing))
			for _, e := range remote {
				if slices.Contains(missing, e.Name) {
					e.NoShow()
				}
			}
			return nil
		case !slices.Equal(missing, before):
			log.Info().Msgf("waiting for %d of %s: %s", len(missing), text.Count(len(remote), "remote entrant"), text.Few(missing))
		}
		before = missing
	}
	return ctx.Err()
}

// CloseLoopholes sees that no outside agent can hold up a scenario's matches, and says what else
// one could take advantage of. seedGiven is whether the seed is from the command line.
func CloseLoopholes(s *scenario.Scenario, entrants []Entrant, seedGiven bool, log zerolog.Logger) {
	if !slices.ContainsFunc(entrants, func(e Entrant) bool { return e.Strategy == "" }) {
		return
	}
	if s.PriceMode == agent.Relayed || s.PriceMode == agent.Sum {
		log.Warn().Msgf("with %s prices an entrant can report a false θ; authority prices prevent that", s.PriceMode)
	}
	if s.Trace != nil {
		log.Warn().Msg("a trace has the same rounds in every match, which an agent could remember")
	} else if s.Seed != "" && !seedGiven {
		log.Warn().Msg("the scenario names its seed, so whoever has the file knows every draw")
	}
	if s.Clock.Deadline == 0 {
		s.Clock.Deadline = 10 * time.Second
		log.Info().Msg("note: a tournament needs a deadline, so it is 10s")
	}
}
