// Package coordinator takes one match from its opening to its result: it listens, starts
// the local agents, waits for all, plays, and clears up.
package coordinator

import (
	"cmp"
	"context"
	"crypto/rand"
	"errors"
	"fmt"
	"slices"
	"strings"
	"sync/atomic"
	"time"

	"github.com/hustings/hustings/internal/coordinator/endpoint"

	"github.com/rs/zerolog"

	"github.com/hustings/hustings/internal/coordinator/bot"
	"github.com/hustings/hustings/internal/coordinator/process"
	"github.com/hustings/hustings/internal/coordinator/stream"
	"github.com/hustings/hustings/internal/game/match"
	"github.com/hustings/hustings/internal/scenario"
)

// grace is how long an agent may take to hear the end, and then to exit.
const grace = 3 * time.Second

// NewMatch opens a match of a scenario under a fresh id.
func NewMatch(ctx context.Context, s *scenario.Scenario) (*match.Match, error) {
	return SeededMatch(ctx, s, s.PickSeed())
}

// SeededMatch is NewMatch with another seed.
func SeededMatch(ctx context.Context, s *scenario.Scenario, seed string) (*match.Match, error) {
	s, err := s.ForSeed(ctx, seed)
	if err != nil {
		return nil, err
	}
	setup := s.Setup(seed)
	// An id starts with a letter, so that nothing takes it for a number.
	for setup.ID == "" || setup.ID[0] < 'a' {
		setup.ID = strings.ToLower(rand.Text()[:8])
	}
	return match.New(ctx, setup, s.Source(seed))
}

// NewTokens returns a random token for each of so many seats.
func NewTokens(seats int) []string {
	tokens := make([]string, seats)
	for j := range tokens {
		tokens[j] = rand.Text()
	}
	return tokens
}

// Host is a match and how it is to be played.
type Host struct {
	Match *match.Match

	// Listener is where the agents join. If it is nil, the built-in strategies play
	// in this process. Play closes it.
	Listener *endpoint.Listener
	Tokens   []string   // per seat
	Commands [][]string // per seat, if any are to be started here; nil for the others
	Dir      string     // where they run

	Log      zerolog.Logger
	Progress func(task string, done, total int) // may be nil
	Lobby    func(agents []string)              // hears who has joined; may be nil
	// Rejoin, if not nil, gives the command with which a seat can be taken again.
	Rejoin func(seat int) (string, error)

	// Wait, if above 0, is how long to wait for empty seats before their clocks start.
	Wait time.Duration

	// Keeper, if not nil, makes the match one that can be resumed. If it stops early,
	// the agents that joined by themselves are left waiting for that.
	Keeper Keeper
	// Watchers are shown each round once it is kept. They must not take long.
	Watchers []func(*match.Match)
	// Seated, if not nil, is given the table before anyone can join.
	Seated func(*stream.Table)
	// Gate, if not nil, is called before each round, and may hold it back.
	Gate func(context.Context) error
	// Played is the time spent on rounds so far, without that at the Gate.
	Played time.Duration
}

// Keeper stores a match as it is played.
type Keeper interface {
	// Save stores the rounds that it does not have yet.
	Save(history *match.History, played time.Duration) error
	// Finish stores the result.
	Finish(result *match.Result) error
}

// Play plays the match to its end.
func (h *Host) Play(ctx context.Context) (*match.Result, error) {
	if h.Listener == nil {
		return h.finish(ctx, func(settled func() error) error { return bot.Match(ctx, h.Match, settled) })
	}
	ctx, cancel := context.WithCancelCause(ctx)
	defer cancel(nil)
	setup := h.Match.Setup()
	srv := stream.New(h.Listener, stream.Options{Certificate: h.Listener.Certificate, Individuals: setup.Individuals, OneMatch: true, Log: h.Log})
	defer srv.Stop()
	entrants := make([]*stream.Entrant, len(setup.Seats))
	for j, seat := range setup.Seats {
		var hash stream.TokenHash
		if !seat.Human {
			hash = stream.Hash(h.Tokens[j])
		}
		entrants[j] = srv.Enter(seat.Name, hash)
	}
	table := srv.Seat(h.Match, entrants)
	if h.Seated != nil {
		h.Seated(table)
	}
	srv.Start()

	var begun atomic.Bool
	local := &process.Group{Log: h.Log, Exited: func(name string, err *process.Exit) {
		if begun.Load() {
			h.Log.Warn().Str("seat", name).Msg(err.Error())
			h.offerSeat(name)
		} else {
			cancel(fmt.Errorf("before the match began, %w", err))
		}
	}}
	var result *match.Result
	err := h.gather(ctx, table, local)
	if begun.Store(true); err == nil {
		result, err = h.finish(ctx, func(settled func() error) error { return table.Play(ctx, settled) })
	}
	if err != nil {
		local.Expect()
		if local.Mute(); h.Keeper == nil || errors.Is(err, stream.ErrAbsent) {
			table.Abandon(reason(ctx, err))
			srv.Close(grace)
		}
		srv.Stop()
		local.Stop(0)
		return nil, err
	}
	local.Expect()
	table.Finish(result)
	table.Linger(ctx, grace)
	srv.Close(grace)
	local.Stop(grace)
	return result, nil
}

func (h *Host) offerSeat(name string) {
	if h.Rejoin == nil {
		return
	}
	seat := slices.IndexFunc(h.Match.Setup().Seats, func(s match.Seat) bool { return s.Name == name })
	if command, err := h.Rejoin(seat); err == nil {
		h.Log.Warn().Str("seat", name).Str("command", command).Msgf("to take the seat of %s again: %s", name, command)
	}
}

// reason is what agents are told of an error. It says nothing of the host's files.
func reason(ctx context.Context, err error) string {
	switch {
	case errors.Is(err, stream.ErrAbsent):
		return err.Error()
	case errors.Is(context.Cause(ctx), context.Canceled):
		return "the host stopped it"
	}
	return "the coordinator could not go on"
}

// finish plays the rounds that are left with drive, and analyses the match.
func (h *Host) finish(ctx context.Context, drive func(settled func() error) error) (*match.Result, error) {
	m := h.Match
	progress := func(task string, done, total int) {
		if h.Progress != nil {
			h.Progress(task, done, total)
		}
	}
	progress("rounds", m.Settled(), m.Setup().Rounds)
	start, saved := time.Now().Add(-h.Played), time.Now()
	save := func() error {
		if saved = time.Now(); h.Keeper == nil {
			return nil
		}
		return h.Keeper.Save(m.History(), h.Played)
	}
	gate := func() error {
		if h.Gate == nil || m.Over() {
			return nil
		}
		err := h.Gate(ctx)
		start = time.Now().Add(-h.Played)
		return err
	}
	if err := gate(); err != nil {
		return nil, err
	}
	var unsaved error
	err := drive(func() error {
		// Agents in other processes hear of a round only once it is stored. In this one,
		// a round that is lost would just be played again, so rounds are stored in batches.
		if h.Played = time.Since(start); h.Listener != nil || time.Since(saved) > 50*time.Millisecond {
			if unsaved = save(); unsaved != nil {
				return unsaved
			}
		}
		for _, watch := range h.Watchers {
			watch(m)
		}
		progress("rounds", m.Settled(), m.Setup().Rounds)
		return gate()
	})
	if unsaved == nil {
		unsaved = save()
	}
	if err = cmp.Or(unsaved, err); err != nil {
		return nil, err
	}
	result, err := m.Result(ctx)
	if err != nil {
		return nil, err
	}
	if result.PlaySeconds = h.Played.Seconds(); h.Keeper != nil {
		if err := h.Keeper.Finish(result); err != nil {
			return nil, err
		}
	}
	return result, nil
}
