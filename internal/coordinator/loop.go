package coordinator

import (
	"cmp"
	"context"
	"errors"
	"time"

	"github.com/hustings/hustings/agent"
	"github.com/hustings/hustings/internal/base/input"
	"github.com/hustings/hustings/internal/base/text"
	"github.com/hustings/hustings/internal/coordinator/bot"
	"github.com/hustings/hustings/internal/coordinator/exchange"
	"github.com/hustings/hustings/internal/game/match"
)

// Play takes the match to its end, and tells the seats how it went. If it stops early, a stored
// match can be resumed, and any other is abandoned.
func (m *Match) Play(ctx context.Context) (result *match.Result, err error) {
	if m.finished != nil {
		return m.finished.Result, nil
	}
	ctx, stop := context.WithCancelCause(ctx)
	defer stop(nil)
	if !m.claim(stop) {
		return nil, errors.New("this match has been played, or is closed")
	}
	leave, err := m.gather(ctx)
	if err == nil {
		err = m.playRounds(ctx)
	}
	if leave(err == nil); err == nil {
		result, err = m.analyse(ctx)
	}
	if err != nil && ctx.Err() != nil && errors.Is(err, ctx.Err()) {
		err = context.Cause(ctx)
	}
	if late := m.conclude(ctx, result, err); late != nil {
		err = errors.Join(err, late)
	}
	return result, err
}

// playRounds is the one loop: announce, collect, settle, keep, tell the watchers. The seats hear
// of a round's outcome with the next announcement, and so only once it is kept.
func (m *Match) playRounds(ctx context.Context) (err error) {
	bots, err := bot.SitAll(ctx, m.state, m.bots)
	if err != nil {
		return err
	}
	entries := make([]match.Entry, len(m.entrants))
	start, kept := time.Now().Add(-m.played), m.played
	for err == nil && !m.state.Over() {
		if m.Pacer.holds.Load() {
			m.played = time.Since(start)
			if err := cmp.Or(m.keep(ctx), m.Pacer.wait(ctx)); err != nil {
				return err
			}
			start = time.Now().Add(-m.played)
		}
		m.exchange.Announce()
		if err = bots.Move(m.state, entries); err == nil {
			err = m.exchange.Collect(ctx, entries)
		}
		if err == nil && m.standIns != nil {
			err = m.standIns.Move(ctx, m.state, entries)
		}
		if err != nil {
			break
		}
		m.state.Settle(entries)
		if m.lease != nil {
			// If nobody outside hears of a round, one that is lost is just played again. So those are kept in batches.
			if m.played = time.Since(start); len(m.bots) < len(entries) || m.played-kept > 50*time.Millisecond {
				if err := m.exchange.PrepareDuring(func() error { return m.keep(ctx) }); err != nil {
					return err
				}
				kept = m.played
			}
		}
		for _, watch := range m.watchers {
			watch(m.state)
		}
		m.reportMisses()
	}
	m.played = time.Since(start)
	return cmp.Or(m.keep(ctx), err)
}

func (m *Match) keep(ctx context.Context) error {
	if m.lease == nil {
		return nil
	}
	return m.lease.Save(ctx, m.state.History(), m.played)
}

// reportMisses logs each entrant's first few invalid or declined moves. The results count them all.
func (m *Match) reportMisses() {
	for j, e := range m.entrants {
		if turn, round := &m.state.Last().Turns[j], m.state.Settled(); e != nil && turn.Detail != "" {
			if e.misses++; e.misses <= 3 {
				m.coordinator.config.Log.Warn().Str("seat", m.Setup().Seats[j].Name).Int("round", round).Str("status", string(turn.Status)).
					Msgf("%s missed round %d: %s", e.Name, round, text.Plain(turn.Detail))
			}
		}
	}
}

func (m *Match) analyse(ctx context.Context) (*match.Result, error) {
	m.state.Ticketed = m.ticketed()
	result, err := m.state.Result(ctx)
	if err != nil {
		return nil, err
	}
	if result.PlaySeconds = m.played.Seconds(); m.lease != nil {
		if err := m.lease.Finish(ctx, result); err != nil {
			return nil, err
		}
	}
	return result, nil
}

// Reason is told to the seats word for word, if it is the cause with which a match's context ends.
type Reason string

func (r Reason) Error() string { return string(r) }

// reason is what the seats are told of an error. It says nothing of the host's files.
func reason(err error) string {
	switch _, told := errors.AsType[Reason](err); {
	case told || errors.Is(err, exchange.ErrAbsent):
		return err.Error()
	case errors.Is(err, context.Canceled):
		return "the host stopped it"
	}
	return "the coordinator could not go on"
}

// conclude tells the seats of the result or the error, and lets go of all that the match holds.
func (m *Match) conclude(ctx context.Context, result *match.Result, cause error) (err error) {
	defer close(m.done)
	// A false start leaves nothing behind, unless someone may be waiting with a ticket.
	falseStart := cause != nil && m.state.Settled() == 0 && (m.hosted == nil || !m.hosted.resumed) &&
		(errors.Is(cause, errUnplayed) || ctx.Err() == nil && input.IsBad(cause) || !errors.Is(cause, context.Canceled) && !m.invites())
	resumable := cause != nil && m.lease != nil && !falseStart
	suspended := resumable && !errors.Is(cause, exchange.ErrAbsent)
	if cause != nil {
		m.hosted.mute()
	}
	switch {
	case cause == nil:
		m.exchange.Publish(match.Scores(result))
		m.exchange.Close(func(j int) *agent.End { return m.state.End(j, result) })
	case suspended:
		m.exchange.Close(nil)
	default:
		m.exchange.Close(func(j int) *agent.End { return m.state.Abandon(j, reason(cause)) })
	}
	if m.hosted != nil {
		m.dismiss(ctx, cause == nil, suspended)
	}
	switch {
	case m.lease == nil:
	case falseStart:
		err = m.lease.Delete(ctx)
	case cause == nil: // the agents have heard the end, so the secrets open nothing
		err = m.lease.Discard()
	}
	if m.lease != nil {
		m.lease.Release()
	}
	m.mu.Lock()
	m.resumable = resumable
	m.mu.Unlock()
	m.coordinator.mu.Lock()
	defer m.coordinator.mu.Unlock()
	delete(m.coordinator.matches, m)
	return err
}
