// Package exchange passes rounds and moves between a match's loop and the seats that are
// played from outside it, by a stream or by a person. It keeps those seats' clocks.
//
// Nothing is sent or queued. A seat's player is woken, looks at the state, and works out what
// it still lacks, so one that does not read holds nobody up. One mutex for each match guards
// that state, and is never held during I/O.
package exchange

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"slices"
	"sync"
	"time"

	"github.com/rs/zerolog"

	"github.com/hustings/hustings/agent"
	"github.com/hustings/hustings/internal/game/match"
)

// ErrAbsent is wrapped by the error of a match that stops because a seat ran out of
// time under on_absent: abort.
var ErrAbsent = errors.New("ran out of time")

// Exchange is the outside seats of one match. Its methods are for the match's loop, unless
// they say otherwise. With no such seats they cost next to nothing.
type Exchange struct {
	match   *match.Match
	seats   []*Seat
	log     zerolog.Logger
	changed chan struct{} // tells the loop to look again
	timer   *time.Timer   // for the next seat to run out of time
	keeper  *keeper       // nil unless the match is stored and has people

	prepared []agent.Round // for the next announcement, or nil

	mu      sync.Mutex
	awake   awake
	pulse   *time.Timer
	history match.History // the rounds that the seats may hear of
	awaited int           // seats that the open round waits for
	closed  bool
	scores  []float64     // for people, at the end
	version int           // counts the changes that a person's page may show
	news    chan struct{} // closed at the next of those; nil if nobody waits
}

// New takes some of a match's seats. The match may already have rounds behind it.
func New(m *match.Match, which []int, log zerolog.Logger) *Exchange {
	x := &Exchange{match: m, log: log, changed: make(chan struct{}, 1), history: *m.History()}
	for _, j := range which {
		rules, timing := m.Setup().ClockOf(j), m.Last().Turns[j].Timing
		timing.StandIn = false
		x.seats = append(x.seats, &Seat{
			Welcome: m.Setup().Welcome(j), x: x, human: m.Setup().Seats[j].Human,
			clock: clock{rules: rules, timing: timing, allowance: rules.TimeBank, person: m.Setup().Seats[j].Human},
		})
	}
	if x.seats == nil {
		return x
	}
	for record := range x.history.All() {
		for _, s := range x.seats {
			turn := &record.Turns[s.Welcome.Seat]
			s.clock.allowance += 2 * min(turn.Timing.Elapsed, s.clock.rules.Deadline)
			if s.human && turn.Status == agent.Accepted {
				s.taken, s.seen, s.clock.timing.Absent = true, time.Now(), false
			}
		}
	}
	x.timer = time.NewTimer(forever)
	x.beat()
	return x
}

// beat looks at the time once a pulse, so that a longer gap shows that the process was asleep.
func (x *Exchange) beat() {
	x.mu.Lock()
	defer x.mu.Unlock()
	if x.now(); !x.closed {
		x.pulse = time.AfterFunc(pulse, x.beat)
	}
}

// now is the time by which seats are charged. It needs the lock.
func (x *Exchange) now() time.Time { return x.awake.at(time.Now()) }

// Seat returns one of the seats by its place in the match. Any goroutine may call it.
func (x *Exchange) Seat(j int) *Seat {
	return x.seats[slices.IndexFunc(x.seats, func(s *Seat) bool { return s.Welcome.Seat == j })]
}

// Await waits until the match can begin, or go on after a stop.
// Whenever a seat is taken or left, it calls report with the name of each seat's player, or "" for none.
func (x *Exchange) Await(ctx context.Context, report func(players []string)) error {
	var before []string
	for {
		players := make([]string, len(x.match.Setup().Seats))
		x.mu.Lock()
		for _, s := range x.seats {
			players[s.Welcome.Seat] = s.playerName()
		}
		ready := x.gathered()
		x.mu.Unlock()
		if !slices.Equal(players, before) {
			report(players)
			before = players
		}
		if ready {
			return nil
		}
		select {
		case <-x.changed:
		case <-ctx.Done():
			return context.Cause(ctx)
		}
	}
}

// gathered reports whether every seat is taken, or had run out of time before. A person whose move is
// in need not be back, once another is: with nobody there, deadlines would pass unseen. It needs the lock.
func (x *Exchange) gathered() bool {
	personBack := slices.ContainsFunc(x.seats, func(s *Seat) bool { return s.human && s.clock.connected })
	for _, s := range x.seats {
		excused := s.clock.timing.Absent || personBack && s.movedBeforeStop()
		if !s.clock.connected && !excused {
			return false
		}
	}
	return true
}

// PrepareDuring calls keep, which may read the match's history. In a wide match, it meanwhile
// makes the views for the next announcement. No seat sees them before that.
func (x *Exchange) PrepareDuring(keep func() error) error {
	if x.seats == nil || !x.match.Wide() || x.match.Over() {
		return keep()
	}
	var preparing sync.WaitGroup
	defer preparing.Wait()
	preparing.Go(func() { x.prepared = x.views() })
	return keep()
}

func (x *Exchange) views() []agent.Round {
	rounds := make([]agent.Round, len(x.seats))
	var copies detacher
	for i, s := range x.seats {
		x.match.View(s.Welcome.Seat, &rounds[i])
		copies.detach(&rounds[i])
	}
	return rounds
}

// Announce shows the seats the open round, and the outcome of the one before. Their clocks start.
func (x *Exchange) Announce() {
	if x.seats == nil {
		return
	}
	rounds := x.prepared
	if x.prepared = nil; rounds == nil {
		rounds = x.views()
	}
	x.mu.Lock()
	defer x.mu.Unlock()
	now := x.now()
	x.history, x.awaited = *x.match.History(), 0
	x.touch()
	for i, s := range x.seats {
		if s.movedBeforeStop() {
			// The person is present, as before the stop, unless the host has given up on them since.
			s.live, s.clock.connected = &rounds[i], s.clock.connected || !s.clock.timing.Absent
			continue
		}
		s.live, s.move = &rounds[i], nil
		if s.human && s.clock.connected { // a person who missed a round is waited for in the next
			s.clock.timing.Absent = false
		}
		if s.clock.announce(now); !s.clock.timing.Absent {
			x.awaited++
		}
		signal(s.wake)
	}
}

// Collect waits until every seat has moved or is out of time, and fills in their entries.
func (x *Exchange) Collect(ctx context.Context, entries []match.Entry) error {
	var paused []*Seat
	for ctx.Err() == nil {
		if x.seats == nil {
			return nil
		}
		expired, wait, done := x.readClocks(entries)
		for _, s := range expired {
			name, round, rules := cmp.Or(x.match.Setup().Seats[s.Welcome.Seat].Player, s.Welcome.Name), x.match.Settled()+1, s.clock.rules
			const usedUp = "%s has used up its time bank of %v in round %d; the match "
			switch log := x.log.With().Str("seat", s.Welcome.Name).Int("round", round).Logger(); {
			case rules.OnAbsent == match.Abort:
				return fmt.Errorf("%s %w in round %d, and on_absent is abort", name, ErrAbsent, round)
			case rules.OnAbsent == match.Continue && !s.human:
				log.Warn().Msgf(usedUp+"goes on without waiting for it", name, rules.TimeBank, round)
			case rules.OnAbsent == match.Pause && !slices.Contains(paused, s):
				paused = append(paused, s)
				log.Warn().Msgf(usedUp+"is paused until it moves", name, rules.TimeBank, round)
			}
		}
		if done {
			return nil
		}
		x.timer.Reset(wait)
		select {
		case <-x.changed:
		case <-x.timer.C:
		case <-ctx.Done():
		}
	}
	return context.Cause(ctx)
}

// readClocks returns the seats that are out of time, and how long until the next
// may be. If nobody is left to wait for, it closes the round and fills entries.
func (x *Exchange) readClocks(entries []match.Entry) (expired []*Seat, wait time.Duration, done bool) {
	x.mu.Lock()
	defer x.mu.Unlock()
	now, wait := x.now(), forever
	for _, s := range x.seats {
		c := &s.clock
		c.advance(now)
		if !c.waiting || c.held || c.timing.Absent {
			continue
		}
		if patience := c.patience(); patience > 0 {
			wait = min(wait, patience)
			continue
		}
		if expired = append(expired, s); c.rules.OnAbsent == match.Continue {
			c.timing.Absent = true
			x.awaited--
		}
	}
	if x.awaited > 0 || x.storingMoves() {
		return expired, wait, false
	}
	for _, s := range x.seats {
		s.clock.waiting = false
		entries[s.Welcome.Seat] = match.Entry{Move: s.move, Timing: s.clock.timing}
	}
	return expired, wait, true
}

// Close stops the clocks, and tells each seat its end. If end is nil they hear nothing more,
// not even of a round that was settled since the last announcement. Once it returns, no move is
// being committed.
func (x *Exchange) Close(end func(j int) *agent.End) {
	defer x.keeper.stop() // without the lock, which a commit needs at its end
	x.mu.Lock()
	defer x.mu.Unlock()
	x.closed = true
	x.touch()
	for _, s := range x.seats {
		x.pulse.Stop()
		if s.clock.waiting = false; end != nil {
			x.history, s.end, s.told = *x.match.History(), end(s.Welcome.Seat), s.human
			signal(s.wake)
		}
	}
}

// Linger waits up to grace for seats that are away just now to come back and hear the end.
func (x *Exchange) Linger(ctx context.Context, grace time.Duration) {
	ctx, cancel := context.WithTimeout(ctx, grace)
	defer cancel()
	for ctx.Err() == nil {
		x.mu.Lock()
		expected := slices.ContainsFunc(x.seats, func(s *Seat) bool { return !s.told && !s.clock.timing.Absent })
		x.mu.Unlock()
		if !expected {
			return
		}
		select {
		case <-x.changed:
		case <-ctx.Done():
		}
	}
}

func signal(c chan<- struct{}) {
	select {
	case c <- struct{}{}:
	default:
	}
}
