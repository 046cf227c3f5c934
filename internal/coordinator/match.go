package coordinator

import (
	"context"
	"crypto/rand"
	"errors"
	"fmt"
	"slices"
	"strings"
	"sync"
	"time"

	"github.com/hustings/hustings/internal/coordinator/bot"

	"github.com/hustings/hustings/internal/coordinator/exchange"
	"github.com/hustings/hustings/internal/coordinator/person"
	"github.com/hustings/hustings/internal/game/match"
	"github.com/hustings/hustings/internal/scenario"
	"github.com/hustings/hustings/internal/store"
)

// Plan says which match to play, and with whom.
type Plan struct {
	Scenario *scenario.Scenario
	Seed     string // "" for the scenario's, or else a new one
	ID       string // "" for a new one
	// Entrants has one for each seat, and may be nil. A seat without is played by a person if the
	// scenario says so, and otherwise here, by its built-in strategy.
	Entrants []*Entrant
	// Gather waits for every seat to be taken before the first round. Without it the match starts
	// at once, and does not wait for an entrant that has crashed or is Away.
	Gather bool
	// Unplayed is how many rounds pass with no move before the seats hear of the match.
	Unplayed int
	// StandIns has a bot play the rounds in which a person hands in no move.
	StandIns bool
}

// Match is a match that is open. Play it, or Close it.
type Match struct {
	Scenario *scenario.Scenario
	// Pacer holds the rounds back. Any goroutine may use it at any time.
	Pacer Pacer

	coordinator *Coordinator
	state       *match.Match
	entrants    []*Entrant   // per seat
	bots        []int        // the seats that are played here
	standIns    bot.StandIns // nil if there are none
	exchange    *exchange.Exchange
	gathers     bool
	hosted      *hosted      // nil unless the entrants are the match's own
	lease       *store.Lease // nil if it is not stored
	played      time.Duration
	handedIn    map[int]match.Entry // by seat, the moves that people had made in the open round before a stop
	watchers    []func(*match.Match)
	finished    *store.Match // if it was over and done with before it was opened

	mu        sync.Mutex
	stop      context.CancelCauseFunc // nil until it is played or closed
	done      chan struct{}
	resumable bool
}

// ErrBusy is wrapped by the error for an entrant that is asked to play two matches at once.
var ErrBusy = errors.New("is still in another match")

// Open opens a match, and stores it if the coordinator has a store.
func (c *Coordinator) Open(ctx context.Context, plan Plan) (*Match, error) {
	m, err := c.draw(ctx, plan.Scenario, plan.Seed, plan.ID)
	if err != nil {
		return nil, err
	}
	for m.state.Settled() < plan.Unplayed {
		m.state.Settle(make([]match.Entry, len(m.entrants)))
	}
	m.follow(plan)
	if c.config.Store != nil {
		mode := Tickets
		if !slices.ContainsFunc(m.entrants, func(e *Entrant) bool { return e != nil }) && !m.Scenario.HasHumans() {
			mode = InProcess
		}
		err = m.create(ctx, store.Hosting{Mode: string(mode), FullSync: c.config.FullSync})
	}
	return m.seat(err)
}

func (m *Match) follow(plan Plan) {
	copy(m.entrants, plan.Entrants)
	if m.gathers = plan.Gather; plan.StandIns {
		m.standIns = bot.StandIns{}
	}
}

// Play opens a match and plays it.
func (c *Coordinator) Play(ctx context.Context, plan Plan) (*match.Result, error) {
	m, err := c.Open(ctx, plan)
	if err != nil {
		return nil, err
	}
	return m.Play(ctx)
}

// draw begins a match of a scenario. An empty seed or id asks for a new one.
func (c *Coordinator) draw(ctx context.Context, s *scenario.Scenario, seed, id string) (*Match, error) {
	if err := s.FitsToPlay(); err != nil {
		return nil, err
	} else if seed == "" {
		seed = s.PickSeed()
	}
	s, err := s.ForSeed(ctx, seed)
	if err != nil {
		return nil, err
	}
	setup := s.Setup(seed)
	if setup.ID = id; id == "" {
		setup.ID = NewID()
	}
	state, err := match.New(ctx, setup, s.Source(seed))
	if err != nil {
		return nil, err
	}
	return c.newMatch(s, state), nil
}

// NewID returns an id for a match. It starts with a letter, so that nothing takes it for a number.
func NewID() (id string) {
	for id == "" || id[0] < 'a' {
		id = strings.ToLower(rand.Text()[:8])
	}
	return id
}

func (c *Coordinator) newMatch(s *scenario.Scenario, state *match.Match) *Match {
	return &Match{
		Scenario: s, Pacer: Pacer{changed: make(chan struct{}, 1)}, coordinator: c, state: state,
		entrants: make([]*Entrant, len(s.Influencers)), done: make(chan struct{}),
	}
}

// create stores a new match.
func (m *Match) create(ctx context.Context, hosting store.Hosting) (err error) {
	if m.lease, err = m.coordinator.config.Store.Lease(ctx, m.Setup().ID); err != nil {
		return err
	}
	if m.hosted != nil { // a match that is in the database has its secrets
		err = m.keepSecrets()
	}
	if err == nil {
		err = m.lease.Create(ctx, m.Scenario, m.Setup(), hosting)
	}
	if err != nil {
		err = errors.Join(err, m.lease.Discard())
		m.lease = nil
	}
	return err
}

// seat ends the opening of a match, which has gone well unless err says otherwise.
func (m *Match) seat(err error) (*Match, error) {
	var outside []int
	for j, seat := range m.Setup().Seats {
		if m.entrants[j] != nil || seat.Human {
			outside = append(outside, j)
		} else {
			m.bots = append(m.bots, j)
		}
	}
	m.exchange = exchange.New(m.state, outside, m.coordinator.config.Log)
	if m.lease != nil && m.Scenario.HasHumans() {
		m.exchange.KeepMoves(m.lease.SaveMove, m.handedIn)
	}
	if err == nil {
		err = m.coordinator.admit(m)
	}
	if err != nil {
		return nil, errors.Join(err, m.discard())
	}
	return m, nil
}

func (c *Coordinator) admit(m *Match) error {
	c.mu.Lock()
	defer c.mu.Unlock()
	if c.closed {
		return ErrClosed
	}
	for _, e := range m.entrants {
		if e != nil && e.stream.Busy() {
			return fmt.Errorf("%s %w", e.Name, ErrBusy)
		}
	}
	for j, e := range m.entrants {
		if e != nil {
			e.stream.Sit(m.exchange.Seat(j))
		}
	}
	c.matches[m] = true
	return nil
}

// Setup is all that was fixed before the first round.
func (m *Match) Setup() *match.Setup {
	if m.finished != nil {
		return new(m.finished.Setup())
	}
	return m.state.Setup()
}

// State is the match as the rules have it. It is not to be read while Play runs, but by a watcher.
func (m *Match) State() *match.Match { return m.state }

// Watch has Play call watch after each round, once that is kept. It must not take long.
func (m *Match) Watch(watch func(*match.Match)) { m.watchers = append(m.watchers, watch) }

// Person returns a player for a person's seat.
func (m *Match) Person(seat int) *person.Player { return person.New(m.exchange.Seat(seat)) }

// Seat returns a seat that is played from outside.
func (m *Match) Seat(seat int) *exchange.Seat { return m.exchange.Seat(seat) }

// Attendance returns the round that was announced last, and who is at each seat.
func (m *Match) Attendance() (round int, seats []exchange.Attendance) { return m.exchange.Attendance() }

// Hurry stops waiting for the people who have not moved in a round or, with round 0, have not come.
func (m *Match) Hurry(round int) { m.exchange.Hurry(round) }

// Resumable reports whether a match that has stopped early is in the store, to be resumed.
func (m *Match) Resumable() bool {
	m.mu.Lock()
	defer m.mu.Unlock()
	return m.resumable
}

// claim reports whether the match is the caller's to conclude.
func (m *Match) claim(stop context.CancelCauseFunc) bool {
	m.mu.Lock()
	defer m.mu.Unlock()
	if m.stop != nil {
		return false
	}
	m.stop = stop
	return true
}

var errUnplayed = fmt.Errorf("the match was not played: %w", context.Canceled)

// discard concludes a match that was never played. It does not wait long for a locked store.
func (m *Match) discard() error {
	ctx, cancel := context.WithTimeout(context.Background(), time.Second)
	defer cancel()
	return m.conclude(ctx, nil, errUnplayed)
}

// Close stops the match if it is being played, and waits for that. A new match that was never
// played is taken out of the store again.
func (m *Match) Close() {
	if m.finished != nil {
		return
	}
	if m.claim(func(error) {}) {
		_ = m.discard() // at worst an empty match stays in the store
	}
	m.stop(context.Canceled)
	<-m.done
}
