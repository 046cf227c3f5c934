package tournament

import (
	"cmp"
	"context"
	"maps"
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
	secrets := &t.folder.secrets
	if len(t.waiting()) == 0 && t.folder.record.Closed {
		return nil
	} else if len(secrets.Tokens) > 0 {
		if secrets.Address, err = t.coordinator.ListenAgain(ctx, secrets.Address, slices.Collect(maps.Values(secrets.Tokens))); err != nil {
			return err
		}
	}
	for i, e := range t.Entrants {
		entry := coordinator.Entry{Name: e.Name, Token: secrets.Tokens[e.Name], Command: e.Command, JoinTime: t.joinTime()}
		if e.Strategy == "" && err == nil {
			t.outside[i], err = t.coordinator.Enter(ctx, entry)
		}
	}
	return err
}

// joinTime is how long a command may take to join.
func (t *Tournament) joinTime() time.Duration { return cmp.Or(t.Wait, time.Minute) }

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

// rejoinTime is the least that is waited for agents after a stop. They try about once a second.
const rejoinTime = 5 * time.Second

// Gather starts the commands, writes the tickets, and waits for everyone who has a match to play.
func (t *Tournament) Gather(ctx context.Context) error {
	needed, wait := map[int]bool{}, t.Wait
	for _, g := range t.waiting() {
		for _, entrant := range g.lineup {
			needed[entrant] = true
		}
	}
	var remote, awaited []*coordinator.Entrant
	var starting sync.WaitGroup
	defer starting.Wait()
	for i, e := range t.outside {
		switch {
		case e == nil:
		case e.Command == nil:
			if remote = append(remote, e); needed[i] {
				awaited = append(awaited, e)
			}
		case needed[i]:
			starting.Go(func() { _ = e.Start(ctx) }) // its first match reports a fault
		}
	}
	if len(needed) == 0 { // they are still to hear that it is over
		awaitEntrants(ctx, remote, rejoinTime, zerolog.Nop())
		return nil
	} else if err := t.invite(ctx, remote); err != nil {
		return err
	}
	if t.folder.resumed && wait > 0 {
		wait = max(wait, rejoinTime)
	}
	if missing := awaitEntrants(ctx, awaited, wait, t.log); missing != nil && ctx.Err() == nil {
		t.log.Warn().Msgf("starting without %s; their matches come last", text.Few(missing))
		for _, e := range awaited {
			if slices.Contains(missing, e.Name) {
				e.NoShow()
			}
		}
	}
	return ctx.Err()
}

// invite writes the remote entrants' tickets, and says where they are.
func (t *Tournament) invite(ctx context.Context, remote []*coordinator.Entrant) error {
	if remote == nil {
		return nil
	}
	same, changed := 0, 0
	tickets := map[string]string{}
	for _, e := range remote {
		if before, err := ticket.Find(ticket.File(t.Tickets, e.Name)); err == nil && before.Text() == e.Ticket {
			same++
		} else if err == nil && before.Token == e.Token {
			changed++
		}
		tickets[e.Name] = e.Ticket
	}
	if err := ticket.WriteAll(t.Tickets, tickets); err != nil {
		return input.Bad(err)
	}
	listener, err := t.coordinator.Listen(ctx)
	if err != nil {
		return err
	}
	if listener.Announce(t.log, "the tournament"); same == len(remote) {
		t.log.Info().Msgf("The tickets in %s are the same as before.", text.Shell(t.Tickets))
		return nil
	} else if changed > 0 {
		t.log.Warn().Msg("the address has changed, so the old tickets no longer work")
	}
	t.log.Info().Msgf("Give each entrant their ticket, to be their agent's %s:", ticket.Variable)
	for _, e := range remote {
		file := ticket.File(t.Tickets, e.Name)
		t.log.Info().Str("entrant", e.Name).Str("ticket", file).Msgf("  %s: %s", e.Name, text.Shell(file))
	}
	return nil
}

// awaitEntrants waits for entrants to join, with 0 for as long as it takes, and returns those who have not.
func awaitEntrants(ctx context.Context, entrants []*coordinator.Entrant, wait time.Duration, log zerolog.Logger) []string {
	for start, before := time.Now(), []string(nil); ; time.Sleep(20 * time.Millisecond) {
		var missing []string
		for _, e := range entrants {
			if agent := e.Agent(); agent == "" {
				missing = append(missing, e.Name)
			} else if slices.Contains(before, e.Name) {
				log.Info().Str("entrant", e.Name).Msgf("%s joined (%s)", e.Name, agent)
			}
		}
		if missing == nil || ctx.Err() != nil || wait > 0 && time.Since(start) > wait {
			return missing
		} else if !slices.Equal(missing, before) {
			log.Info().Msgf("waiting for %d of %s: %s", len(missing), text.Count(len(entrants), "remote entrant"), text.Few(missing))
		}
		before = missing
	}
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
