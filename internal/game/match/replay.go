package match

import (
	"errors"
	"fmt"
	"math"
	"slices"

	"github.com/hustings/hustings/agent/seat"
)

// Repeat plays the open round with the moves of a record. It fails if the rules
// do not allow those moves, or do not give the recorded numbers.
func (m *Match) Repeat(r *Record) error {
	for j, recorded := range r.Turns {
		name := m.setup.Seats[j].Name
		if recorded.Status == seat.Accepted {
			if status, detail := m.check(j, &seat.Move{Investments: recorded.Investments}); status != seat.Accepted {
				return fmt.Errorf("the move of %s is recorded as accepted, but %s", name, detail)
			}
		}
		turn := &m.last.Turns[j]
		own := turn.Investments
		*turn = recorded
		turn.Investments = own
		if clear(own); recorded.Status == seat.Accepted {
			copy(own, recorded.Investments)
		}
	}
	if m.setup.Lasting() && !slices.EqualFunc(r.Opinions, m.opinions, Agree) {
		return errors.New("its opinions are not the ones that carry over from the round before")
	}
	m.play()
	for j, recorded := range r.Turns {
		turn := &m.last.Turns[j]
		for _, c := range [...]struct {
			what             string
			recorded, actual float64
		}{
			{"price", recorded.Price, turn.Price},
			{"remaining budget", recorded.Remaining, turn.Remaining},
			{"utility", recorded.Utility, turn.Utility},
		} {
			if !Agree(c.recorded, c.actual) {
				return fmt.Errorf("the %s of %s is recorded as %v, but the rules give %v",
					c.what, m.setup.Seats[j].Name, c.recorded, c.actual)
			}
		}
	}
	return nil
}

// Agree reports whether two numbers differ by no more than two kinds of CPU may.
func Agree(a, b float64) bool {
	return math.Abs(a-b) <= 1e-9*max(math.Abs(b), 1e-3)
}

// Replayer goes over a match's settled rounds again, to show them to a seat that
// has fallen behind. It shares nothing that changes with the match.
type Replayer struct {
	history History
	moves   *Reader
	match   *Match
	record  Record
}

// View fills dst with a settled round, counted from 1, as the seat first saw it.
// Calls must come in order of rounds.
func (r *Replayer) View(history History, own, round int, dst *seat.Round) error {
	r.history = history
	if r.match == nil {
		r.match, r.moves = start(*history.setup, r.history.Reader()), r.history.Reader()
	}
	for r.match.settled < round-1 {
		if err := r.moves.Record(r.match.settled, &r.record); err != nil {
			return err
		}
		if err := r.match.Repeat(&r.record); err != nil {
			return err
		}
	}
	r.match.View(own, dst)
	dst.Replay = true
	return history.Err()
}
