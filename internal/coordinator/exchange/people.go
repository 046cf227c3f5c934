package exchange

import "slices"

// A person has no stream whose end would show that they have gone. They count as present from
// their first visit, until the host stops waiting for them.

// Claim reserves a person's seat, and reports whether nobody has had it before.
func (s *Seat) Claim() bool {
	s.x.mu.Lock()
	defer s.x.mu.Unlock()
	free := !s.taken
	s.taken = true
	return free
}

// Visit counts a person as present.
func (s *Seat) Visit() {
	s.x.mu.Lock()
	defer s.x.mu.Unlock()
	if s.clock.connected {
		return
	}
	s.setConnected(true)
	if s.taken = true; s.clock.waiting && s.clock.timing.Absent && s.hurried != s.live.Number { // back in time for this round
		s.clock.timing.Absent = false
		s.x.awaited++
	}
}

// Attendance is who is at a seat, for the host.
type Attendance struct {
	Player  string `json:"player"`  // "" if the seat is empty
	Awaited bool   `json:"awaited"` // the open round waits for its move
}

// Attendance returns the round that was announced last, or 0, and the state of each of the
// match's seats, or nil if none is played from outside. Any goroutine may call it.
func (x *Exchange) Attendance() (round int, seats []Attendance) {
	if x.seats == nil {
		return 0, nil
	}
	seats = slices.Repeat([]Attendance{{Player: "built in"}}, x.seats[0].Welcome.Influencers)
	x.mu.Lock()
	defer x.mu.Unlock()
	for _, s := range x.seats {
		if seats[s.Welcome.Seat] = (Attendance{s.playerName(), s.clock.waiting && !s.clock.timing.Absent}); s.live != nil {
			round = s.live.Number
		}
	}
	return round, seats
}

// Hurry stops waiting for the people who have not moved in a round or, with round 0,
// who have not come. Any goroutine may call it.
func (x *Exchange) Hurry(round int) {
	x.mu.Lock()
	defer x.mu.Unlock()
	anyMoved := slices.ContainsFunc(x.seats, func(s *Seat) bool { return s.human && s.move != nil })
	for _, s := range x.seats {
		switch {
		case !s.human:
		case s.live == nil && round == 0 && !s.clock.connected:
			s.excuse()
		case s.live != nil && s.live.Number == round && s.clock.waiting:
			// One whose page has gone is not waited for again. But if nobody at all were,
			// the rest of the match would rush by.
			s.setConnected(s.clock.connected && !anyMoved)
			s.hurried = round
			s.excuse()
		}
	}
}
