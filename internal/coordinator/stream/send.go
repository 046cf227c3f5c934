package stream

import (
	"context"
	"slices"

	"github.com/hustings/hustings/agent"
	"github.com/hustings/hustings/internal/game/match"
	hustingsv1 "github.com/hustings/hustings/proto/hustings/v1"
)

// outbox is how far a stream has been told of a match. Only its sender uses it.
type outbox struct {
	seat      *seat
	sent      int // the last round
	ended     bool
	durations map[float64]bool // those whose reach has been sent
	before    *agent.Round     // the last round, if the agent keeps its opinions
	replayer  match.Replayer
}

func (st *stream) send(ctx context.Context) error {
	for ctx.Err() == nil {
		st.server.mu.Lock()
		compose, err := st.next()
		st.server.mu.Unlock()
		if err != nil {
			return err
		}
		if compose == nil {
			select {
			case <-st.wake:
			case <-ctx.Done():
			}
			continue
		}
		message, err := compose()
		if err == nil {
			err = st.rpc.Send(message)
		}
		if err != nil {
			return err
		}
	}
	return context.Cause(ctx)
}

// composer makes a message, which may be slow, without the server's lock.
type composer func() (*hustingsv1.PlayResponse, error)

// next decides what the agent is to be told next. It returns nil if there is nothing.
func (st *stream) next() (composer, error) {
	seat := st.seat
	switch {
	case seat == nil || st.ended:
		return st.nextMatch()
	case seat.end != nil:
		st.ended, seat.told = true, true
		signal(seat.table.changed)
		return func() (*hustingsv1.PlayResponse, error) {
			return encodeEnd(seat.welcome.ID, seat.end, st.server.oneMatch), nil
		}, nil
	case st.sent < seat.table.history.Len():
		st.sent, st.credit = st.sent+1, st.credit+1
		history := seat.table.history
		return func() (*hustingsv1.PlayResponse, error) { return st.replay(history) }, nil
	case seat.live != nil && seat.live.Number > st.sent:
		st.sent, st.credit = st.sent+1, st.credit+1
		round := *seat.live
		seat.clock.advance(st.server.now())
		seat.clock.tell(&round)
		return func() (*hustingsv1.PlayResponse, error) { return st.encodeRound(&round), nil }, nil
	}
	return nil, nil
}

func (st *stream) nextMatch() (composer, error) {
	seat := st.entrant.seat
	// A finished match is shown again only to an agent that may have missed its end.
	if seat == nil || seat == st.seat || seat.told && st.hello.Match != seat.welcome.ID {
		if st.server.closing {
			return nil, errNoMoreMatches
		}
		return nil, nil
	}
	if err := st.fits(seat); err != nil {
		return nil, err
	}
	known := st.knownRound(seat)
	st.outbox = outbox{seat: seat, sent: min(known, seat.table.history.Len()), durations: map[float64]bool{}}
	return func() (*hustingsv1.PlayResponse, error) { return encodeWelcome(seat.welcome, known), nil }, nil
}

func (st *stream) replay(history match.History) (*hustingsv1.PlayResponse, error) {
	var round agent.Round
	if err := st.replayer.View(history, st.seat.welcome.Seat, st.sent, &round); err != nil {
		return nil, err
	}
	new(detacher).detach(&round)
	return st.encodeRound(&round), nil
}

func (st *stream) encodeRound(round *agent.Round) *hustingsv1.PlayResponse {
	if st.durations[round.Duration] {
		round.Reach = nil
	}
	st.durations[round.Duration] = true
	message := encodeRound(st.seat.welcome.ID, round)
	if b, r := st.before, message.GetRound(); b != nil && slices.Equal(b.Opinions, round.Opinions) && slices.Equal(b.AllOpinions, round.AllOpinions) {
		r.Opinions, r.AllOpinions, r.SameOpinions = nil, nil, true
	}
	if st.hello.KeepsOpinions {
		st.before = round
	}
	return message
}
