package coordinator

import (
	"cmp"
	"context"
	"crypto/tls"
	"fmt"
	"os"
	"strings"
	"time"

	"github.com/hustings/hustings/internal/base/input"
	"github.com/hustings/hustings/internal/base/text"
	"github.com/hustings/hustings/internal/coordinator/endpoint"
	"github.com/hustings/hustings/internal/store"
)

// Resumption says what is to differ when a match goes on. The rest is as it was.
type Resumption struct {
	Dir, Tickets string // as in Hosting, as are the next two
	Wait         time.Duration
	Progress     func(task string, done, total int)
	// RunCommands allows the commands of a match that someone else stored.
	RunCommands bool
}

func (r Resumption) reading(done, total int) {
	if r.Progress != nil {
		r.Progress("reading rounds", done, total)
	}
}

// Resume opens a stored match where it stopped. It is given by its id, or as "last". Someone
// else's match gets new tickets and no address of its own, so that a database cannot open this
// machine to its author.
func (c *Coordinator) Resume(ctx context.Context, given string, r Resumption) (_ *Match, err error) {
	id, err := c.config.Store.Resolve(ctx, given)
	if err != nil {
		return nil, err
	}
	lease, refused := c.config.Store.Lease(ctx, id)
	defer func() {
		if err != nil && lease != nil {
			lease.Release()
		}
	}()
	stored, err := c.config.Store.Load(ctx, id)
	switch {
	case err != nil:
		return nil, err
	case refused != nil && stored.Result != nil: // as in a folder that is not the user's
		return c.finishedMatch(ctx, stored, r), nil
	case refused != nil:
		return nil, refused
	}
	own := lease.Approved(stored)
	// The private folder goes once the agents have heard the end.
	if stored.Result != nil && !own {
		c.config.Log.Info().Msgf("match %s is already finished", id)
		return c.finishedMatch(ctx, stored, r), lease.Discard()
	}
	hosting, err := c.hostAgain(stored, own, r)
	if err != nil {
		return nil, input.Bad(err)
	}
	m, err := c.restore(ctx, stored, lease, r.reading)
	if err != nil {
		return nil, fmt.Errorf("match %s cannot be resumed: %w", id, err)
	}
	m.host(hosting)
	m.hosted.resumed, m.hosted.fullSync = true, m.hosted.fullSync || stored.Hosting.FullSync
	if err = m.enterAgain(ctx, stored.Hosting, own); err == nil {
		err = m.rehost(ctx)
	}
	if err == nil {
		c.config.Log.Info().Str("match", id).Msgf("resuming match %s after %s of %s", id, text.Number(m.state.Settled()), text.Count(m.Scenario.Rounds, "round"))
	}
	return m.seat(err)
}

// finishedMatch returns one that is over, with the measures that an earlier release did not store.
func (c *Coordinator) finishedMatch(ctx context.Context, stored *store.Match, r Resumption) *Match {
	if err := stored.Complete(ctx, r.reading); err != nil {
		c.config.Log.Warn().Msgf("the efficiency in match %s cannot be worked out: %v", stored.ID, err)
	}
	return &Match{Scenario: stored.Scenario, finished: stored}
}

// Reopen opens a match that Open stored, where it stopped. The plan has its ID, and who is to play
// on. If the match was finished, Play only tells its seats the end again.
func (c *Coordinator) Reopen(ctx context.Context, plan Plan) (*Match, error) {
	if _, err := c.config.Store.Resolve(ctx, plan.ID); err != nil {
		return nil, err
	}
	lease, err := c.config.Store.Lease(ctx, plan.ID)
	if err != nil {
		return nil, err
	}
	var m *Match
	stored, err := c.config.Store.Load(ctx, plan.ID)
	if err == nil {
		m, err = c.restore(ctx, stored, lease, func(int, int) {})
	}
	if err != nil {
		lease.Release()
		return nil, fmt.Errorf("match %s cannot be resumed: %w", plan.ID, err)
	}
	m.follow(plan)
	return m.seat(nil)
}

// restore returns a stored match where it stopped, with the moves that people had made in its open round.
func (c *Coordinator) restore(
	ctx context.Context, stored *store.Match, lease *store.Lease, progress func(done, total int),
) (*Match, error) {
	state, played, err := stored.Restore(ctx, progress)
	if err != nil {
		return nil, err
	}
	lease.Continue(stored, state.Settled())
	handedIn, err := lease.Moves(ctx, state.Setup())
	if err != nil {
		return nil, err
	}
	m := c.newMatch(stored.Scenario, state)
	m.lease, m.played, m.handedIn = lease, played, handedIn
	return m, nil
}

// Finished reports whether a resumed match was over and done with. Play then only returns its result.
func (m *Match) Finished() bool { return m.finished != nil }

func (c *Coordinator) hostAgain(stored *store.Match, own bool, r Resumption) (Hosting, error) {
	was := stored.Hosting
	h := Hosting{Mode: Mode(was.Mode), Dir: cmp.Or(r.Dir, was.Dir), Tickets: r.Tickets, Wait: r.Wait, Progress: r.Progress}
	if own {
		h.Tickets = cmp.Or(h.Tickets, was.Tickets)
	}
	for j, influencer := range stored.Scenario.Influencers {
		noProcess := c.config.Embedded && h.Mode == LocalAgents && influencer.Command == nil && !influencer.Remote && !influencer.Human
		if noProcess || j < len(was.TokenHashes) && was.TokenHashes[j] == "" {
			h.BuiltIn = append(h.BuiltIn, j)
		}
	}
	if c.config.Embedded {
		stored.Scenario.WithoutHumans()
	}
	if h.Mode != LocalAgents || c.config.Embedded || stored.Scenario.Commands() == nil {
		return h, nil
	}
	if info, err := os.Stat(h.Dir); err != nil || !info.IsDir() {
		return h, fmt.Errorf("the commands of match %s run in %s, which is not a folder here; say where it is now with --dir", stored.ID, text.Shell(h.Dir))
	}
	if own || r.RunCommands {
		return h, nil
	}
	return h, fmt.Errorf("match %s was not started by you from this database. It would run, as you, in %s:\n  %s\nIf you trust that, add --run-commands",
		stored.ID, text.Shell(h.Dir), strings.Join(stored.Scenario.Commands(), "\n  "))
}

// enterAgain lets the old tickets in, if the match is the user's own.
func (m *Match) enterAgain(ctx context.Context, was store.Hosting, own bool) (err error) {
	tickets := make([]string, len(m.entrants))
	var certificate *tls.Certificate
	if own {
		if tickets, certificate, err = m.recallSecrets(was); err != nil {
			return err
		}
	}
	err = m.enterAll(ctx, func(at endpoint.Endpoint) (listener *endpoint.Listener, err error) {
		if at.Certificate = cmp.Or(at.Certificate, certificate); own && at.Listen == "" {
			old := endpoint.Endpoint{Listen: was.Listen, Advertise: cmp.Or(at.Advertise, was.Advertise), Certificate: at.Certificate}
			if listener, err = old.Reopen(ctx); err == nil {
				return listener, nil
			} else if m.invites() {
				return nil, fmt.Errorf("%w; free that address, or choose another with --listen and hand out the new tickets", err)
			}
		}
		listener, err = at.Open()
		return listener, input.Bad(err)
	})
	if err == nil && m.hosted.listener != nil {
		m.coordinator.serving().Forget(was.TokenHashes) // those that were replaced
	}
	for j := 0; j < len(tickets) && err == nil; j++ {
		if m.needsTicket(j) && tickets[j] != m.Ticket(j) {
			m.coordinator.config.Log.Warn().Str("match", m.Setup().ID).Msg("the old tickets no longer work here; use the new ones")
			break
		}
	}
	return err
}
