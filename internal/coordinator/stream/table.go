package stream

import (
	"context"
	"errors"
	"fmt"
	"slices"
	"time"

	"github.com/hustings/hustings/agent"
	"github.com/hustings/hustings/internal/coordinator/bot"
	"github.com/hustings/hustings/internal/game/match"
)

// ErrAbsent is wrapped by the error of a match that stops because a seat ran out of
// time under on_absent: abort.
var ErrAbsent = errors.New("ran out of time")

// Table is a match with its entrants seated. Its methods are for one goroutine.
type Table struct {
	server  *Server
	match   *match.Match
	seats   []*seat       // those that entrants have
	house   []int         // the others
	changed chan struct{} // tells that goroutine to look again

	// The rest is guarded by the server's lock.
	history match.History // the rounds that agents may hear of
	awaited int           // seats that the open round waits for
}

type seat struct {
	table          *Table
	entrant        *Entrant
	welcome        *agent.Match
	largestMessage int
	human          bool // it is played at a Desk, with no stream

	// The rest is guarded by the server's lock.
	clock   clock
	live    *agent.Round // the open round
	move    *agent.Move
	end     *agent.End
	told    bool // of the end
	taken   bool // a person has had this seat
	hurried int  // the last round in which the host stopped waiting for that person
}

// Seat gives each of the match's seats to an entrant that is in no other match. A
// seat with a nil entrant is played here, by its built-in strategy. The match
// may already have rounds behind it.
func (s *Server) Seat(m *match.Match, entrants []*Entrant) *Table {
	t := &Table{server: s, match: m, changed: make(chan struct{}, 1), history: *m.History()}
	for j, e := range entrants {
		if e == nil {
			t.house = append(t.house, j)
			continue
		}
		welcome, rules := m.Setup().Welcome(j), m.Setup().ClockOf(j)
		t.seats = append(t.seats, &seat{
			table: t, entrant: e, welcome: welcome, largestMessage: largestMessage(welcome), human: m.Setup().Seats[j].Human,
			clock: clock{rules: rules, timing: m.Last().Turns[j].Timing, allowance: rules.TimeBank},
		})
	}
	for record := range t.history.All() {
		for _, seat := range t.seats {
			turn := &record.Turns[seat.welcome.Seat]
			seat.clock.allowance += 2 * min(turn.Timing.Elapsed, seat.clock.rules.Deadline)
			if seat.human && turn.Status == agent.Accepted {
				seat.taken, seat.clock.timing.Absent = true, false
			}
		}
	}
	s.mu.Lock()
	defer s.mu.Unlock()
	for _, seat := range t.seats {
		e := seat.entrant
		if e.seat = seat; e.stream != nil {
			e.setConnected(e.stream, true)
			e.wake()
		}
	}
	return t
}

// Excuse says that an entrant is not to be waited for, as if its time had run out. It
// may be called from any goroutine.
func (t *Table) Excuse(e *Entrant) {
	t.server.mu.Lock()
	defer t.server.mu.Unlock()
	if e.seat.table == t {
		e.seat.excuse()
	}
}

func (s *seat) excuse() {
	if s.clock.waiting && !s.clock.timing.Absent {
		s.table.awaited--
	}
	s.clock.timing.Absent = true
	signal(s.table.changed)
}

// player names whoever has the seat, or is "" if it is empty.
func (s *seat) player() string {
	switch {
	case !s.clock.connected:
		return ""
	case s.human:
		return "a person"
	}
	return s.entrant.stream.agentName()
}

// Await waits until every seat is taken, except those that had run out of time
// before. Whenever that changes, it calls report, if not nil, with the name of each seat's
// agent, or "" for an empty seat.
func (t *Table) Await(ctx context.Context, report func(agents []string)) error {
	var before []string
	for {
		agents, ready := make([]string, len(t.seats)+len(t.house)), true
		t.server.mu.Lock()
		for _, seat := range t.seats {
			agents[seat.welcome.Seat] = seat.player()
			ready = ready && (seat.clock.connected || seat.clock.timing.Absent)
		}
		t.server.mu.Unlock()
		if report != nil && !slices.Equal(agents, before) {
			report(agents)
			before = agents
		}
		if ready {
			return nil
		}
		select {
		case <-t.changed:
		case <-ctx.Done():
			return context.Cause(ctx)
		}
	}
}

// Play plays the match to its end. It calls settled, if not nil, after each round, before
// any agent hears of the outcome; an error from that stops the match.
func (t *Table) Play(ctx context.Context, settled func() error) error {
	entries := make([]match.Entry, len(t.seats)+len(t.house))
	house, err := bot.SitAll(ctx, t.match, t.house)
	if err != nil {
		return err
	}
	timer := time.NewTimer(forever)
	defer timer.Stop()
	for !t.match.Over() {
		t.announce()
		if err := house.Move(t.match, entries); err != nil {
			return err
		}
		if err := t.collect(ctx, timer, entries); err != nil {
			return err
		}
		t.match.Settle(entries)
		if settled != nil {
			if err := settled(); err != nil {
				return err
			}
		}
		t.reportMisses()
	}
	return nil
}

func (t *Table) announce() {
	rounds := make([]agent.Round, len(t.seats))
	var copies detacher
	for j, seat := range t.seats {
		t.match.View(seat.welcome.Seat, &rounds[j])
		copies.detach(&rounds[j])
	}
	t.server.mu.Lock()
	defer t.server.mu.Unlock()
	now := t.server.now()
	t.history, t.awaited = *t.match.History(), 0
	for j, seat := range t.seats {
		seat.live, seat.move = &rounds[j], nil
		if seat.human && seat.clock.connected { // a person who missed a round is waited for in the next
			seat.clock.timing.Absent = false
		}
		if seat.clock.announce(now); !seat.clock.timing.Absent {
			t.awaited++
		}
		seat.entrant.wake()
	}
}

// take accepts a move if it is the first for the open round.
func (s *seat) take(round int, move *agent.Move) bool {
	if !s.clock.waiting || round != s.live.Number {
		return false
	}
	s.move = move
	if s.clock.stop(s.table.server.now()); !s.clock.timing.Absent {
		if s.table.awaited--; s.table.awaited == 0 {
			signal(s.table.changed)
		}
	}
	return true
}

// collect waits until every seat has moved or is out of time.
func (t *Table) collect(ctx context.Context, timer *time.Timer, entries []match.Entry) error {
	rules, paused := t.match.Setup().Clock, map[*seat]bool{}
	for ctx.Err() == nil {
		expired, wait, done := t.readClocks(entries)
		for _, seat := range expired {
			name, round := seat.welcome.Name, t.match.Settled()+1
			warning := t.server.log.Warn().Str("seat", name).Int("round", round)
			switch {
			case rules.OnAbsent == match.Abort:
				warning.Discard()
				return fmt.Errorf("%s %w in round %d, and on_absent is abort", name, ErrAbsent, round)
			case rules.OnAbsent == match.Continue && seat.human:
				warning.Discard()
			case rules.OnAbsent == match.Continue:
				warning.Msgf("%s has used up its time bank of %v in round %d; the match goes on without waiting for it", name, rules.TimeBank, round)
			case !paused[seat]:
				paused[seat] = true
				warning.Msgf("%s has used up its time bank of %v in round %d; the match is paused until it moves", name, rules.TimeBank, round)
			}
		}
		if done {
			return nil
		}
		timer.Reset(wait)
		select {
		case <-t.changed:
		case <-timer.C:
		case <-ctx.Done():
		}
	}
	return context.Cause(ctx)
}

// readClocks returns the seats that are out of time, and how long until the next
// may be. If nobody is left to wait for, it closes the round and fills entries.
func (t *Table) readClocks(entries []match.Entry) (expired []*seat, wait time.Duration, done bool) {
	t.server.mu.Lock()
	defer t.server.mu.Unlock()
	now, wait := t.server.now(), forever
	for _, seat := range t.seats {
		c := &seat.clock
		if c.advance(now); !c.waiting || c.timing.Absent {
			continue
		}
		if patience := c.patience(); patience > 0 {
			wait = min(wait, patience)
			continue
		}
		if expired = append(expired, seat); c.rules.OnAbsent == match.Continue {
			c.timing.Absent = true
			t.awaited--
		}
	}
	if t.awaited > 0 {
		return expired, wait, false
	}
	for _, seat := range t.seats {
		seat.clock.waiting = false
		entries[seat.welcome.Seat] = match.Entry{Move: seat.move, Timing: seat.clock.timing}
	}
	return expired, wait, true
}

// reportMisses logs each entrant's first few invalid moves. The results count them all.
func (t *Table) reportMisses() {
	for _, seat := range t.seats {
		if turn := &t.match.Last().Turns[seat.welcome.Seat]; turn.Detail != "" && seat.entrant.misses.Add(1) <= 3 {
			t.server.log.Warn().Str("seat", seat.welcome.Name).Int("round", t.match.Settled()).Str("status", string(turn.Status)).
				Msgf("%s missed round %d: %s", seat.entrant.name, t.match.Settled(), turn.Detail)
		}
	}
}

// Finish tells each seat its results.
func (t *Table) Finish(result *match.Result) {
	t.close(func(j int) *agent.End { return t.match.End(j, result) })
}

// Abandon tells each seat that the match stops here.
func (t *Table) Abandon(reason string) {
	t.close(func(j int) *agent.End { return t.match.Abandon(j, reason) })
}

func (t *Table) close(end func(seat int) *agent.End) {
	t.server.mu.Lock()
	defer t.server.mu.Unlock()
	t.history = *t.match.History()
	for _, seat := range t.seats {
		seat.end, seat.clock.waiting, seat.told = end(seat.welcome.Seat), false, seat.human
		seat.entrant.wake()
	}
}

// Linger waits up to grace for seats that are away just now to come back and hear
// the end.
func (t *Table) Linger(ctx context.Context, grace time.Duration) {
	ctx, cancel := context.WithTimeout(ctx, grace)
	defer cancel()
	for ctx.Err() == nil {
		t.server.mu.Lock()
		expected := slices.ContainsFunc(t.seats, func(s *seat) bool { return !s.told && !s.clock.timing.Absent })
		t.server.mu.Unlock()
		if !expected {
			return
		}
		select {
		case <-t.changed:
		case <-ctx.Done():
		}
	}
}
