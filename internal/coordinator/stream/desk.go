package stream

import (
	"iter"
	"slices"

	"github.com/hustings/hustings/agent"
	"github.com/hustings/hustings/internal/game/match"
)

// Desk is where a person plays a seat. It gives what an agent's stream would carry, and
// is safe for any goroutine.
type Desk struct{ seat *seat }

// Desk returns the desk of a person's seat.
func (t *Table) Desk(index int) Desk {
	return Desk{t.seats[slices.IndexFunc(t.seats, func(s *seat) bool { return s.welcome.Seat == index })]}
}

// Look is what a person sees at one moment. Its slices never change.
type Look struct {
	Round   *agent.Round // announced last; nil before the first
	Open    bool         // that round still takes this seat's move
	Move    *agent.Move  // if it has one
	Awaited int          // how many seats it waits for
	End     *agent.End

	history match.History
	seat    int
}

// Welcome is what the seat knows before the first round.
func (d Desk) Welcome() *agent.Match { return d.seat.welcome }

// Claim reserves the seat, and reports whether nobody has had it before.
func (d Desk) Claim() bool {
	d.seat.table.server.mu.Lock()
	defer d.seat.table.server.mu.Unlock()
	free := !d.seat.taken
	d.seat.taken = true
	return free
}

// Look also counts the person as present.
func (d Desk) Look() Look {
	s, t := d.seat, d.seat.table
	t.server.mu.Lock()
	defer t.server.mu.Unlock()
	if s.clock.advance(t.server.now()); !s.clock.connected {
		s.clock.connected, s.taken = true, true
		if s.clock.waiting && s.clock.timing.Absent && s.hurried != s.live.Number { // back in time for this round
			s.clock.timing.Absent = false
			t.awaited++
		}
		signal(t.changed)
	}
	look := Look{Open: s.clock.waiting, Move: s.move, Awaited: t.awaited, End: s.end, history: t.history, seat: s.welcome.Seat}
	if s.live != nil {
		look.Round = new(*s.live)
		s.clock.tell(look.Round)
	}
	return look
}

// Submit hands in a move, and reports whether its round still takes one.
func (d Desk) Submit(round int, move *agent.Move) bool {
	d.seat.table.server.mu.Lock()
	defer d.seat.table.server.mu.Unlock()
	return d.seat.take(round, move)
}

// Recall yields the settled rounds after the first few.
func (l *Look) Recall(after int) iter.Seq[*match.Memory] { return l.history.Recall(l.seat, after) }

// Replay fills dst with a settled round as the seat first saw it. Calls with one
// replayer must come in order of rounds.
func (l *Look) Replay(replayer *match.Replayer, round int, dst *agent.Round) error {
	return replayer.View(l.history, l.seat, round, dst)
}

// Attendance is who is at a seat, for the host.
type Attendance struct {
	Player  string `json:"player"`  // "" if the seat is empty
	Awaited bool   `json:"awaited"` // the open round waits for its move
}

// Attendance returns the round that was announced last, or 0, and each seat's state. It
// may be called from any goroutine.
func (t *Table) Attendance() (round int, seats []Attendance) {
	seats = make([]Attendance, len(t.seats)+len(t.house))
	t.server.mu.Lock()
	defer t.server.mu.Unlock()
	for _, s := range t.seats {
		if seats[s.welcome.Seat] = (Attendance{s.player(), s.clock.waiting && !s.clock.timing.Absent}); s.live != nil {
			round = s.live.Number
		}
	}
	return round, seats
}

// Hurry stops waiting for the people who have not moved in a round or, with round 0,
// who have not come. It may be called from any goroutine.
func (t *Table) Hurry(round int) {
	t.server.mu.Lock()
	defer t.server.mu.Unlock()
	anyMoved := slices.ContainsFunc(t.seats, func(s *seat) bool { return s.human && s.move != nil })
	for _, s := range t.seats {
		switch {
		case !s.human:
		case s.live == nil && round == 0 && !s.clock.connected:
			s.excuse()
		case s.live != nil && s.live.Number == round && s.clock.waiting:
			// One whose page has gone is not waited for again. But if nobody at all were,
			// the rest of the match would rush by.
			s.clock.advance(t.server.now())
			s.clock.connected, s.hurried = s.clock.connected && !anyMoved, round
			s.excuse()
		}
	}
}
