package check

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"sync"
	"sync/atomic"
	"time"

	"github.com/rs/zerolog"

	"github.com/hustings/hustings/agent"
	"github.com/hustings/hustings/internal/coordinator"
	"github.com/hustings/hustings/internal/coordinator/bot"
	"github.com/hustings/hustings/internal/coordinator/endpoint"
	"github.com/hustings/hustings/internal/coordinator/exchange"
	"github.com/hustings/hustings/internal/coordinator/process"
	"github.com/hustings/hustings/internal/game/match"
	"github.com/hustings/hustings/internal/scenario"
)

const seat = "you"

// The agent is never in seat 0, and durations repeat, so shortcuts show.
const usual = `
rounds: 12
seed: 1
network: {generate: {model: star, individuals: 5}}
durations: [0, 2, 4]
opinions: {dirichlet: [1, 1, 1]}
on_absent: abort
influencers:
  - {name: left, budget_per_round: 0.6, cap: 1}
  - {name: you, budget_per_round: 0.5, cap: 1}
  - {name: right, budget_per_round: 0.4}
`

// trial is one rule being tried.
type trial struct {
	ctx     context.Context
	options Options
	*rig
	process *process.Process // nil if the agent joins by itself

	// A rule may set these before it plays.
	settled int // rounds that the match has behind it when the agent first sees it
	spoiled int // a round that the agent is made to miss
	result  *match.Result
}

func (t *trial) try(r rule) (err error) {
	if t.rig == nil {
		if t.rig, err = newRig(t.ctx, endpoint.Endpoint{TLS: r.tls}); err != nil {
			return err
		}
		defer t.coordinator.Close()
		defer t.entrant.Drop()
		// The coordinator would start it again if it ended, which is what some rules look for.
		if t.process, err = process.Start(process.Agent{Name: "the check", Command: t.options.Command, Ticket: t.entrant.Ticket}, zerolog.Nop()); err != nil {
			return err
		}
		defer t.process.Stop(0)
	}
	t.tap.set(hooks{})
	if !t.within(t.options.Wait, func() bool { return t.connected() || t.fault() != nil }) {
		return fmt.Errorf("it did not join within %v%s", t.options.Wait, t.lastWords())
	}
	if err := t.fault(); err != nil {
		return err
	}
	return r.try(t)
}

func (t *trial) connected() bool { return t.entrant.Agent() != "" }

func (t *trial) exit() *process.Exit {
	if t.process == nil {
		return nil
	}
	return t.process.Exit()
}

// lastWords returns what an agent that is still running printed last, as the end of a sentence.
func (t *trial) lastWords() string {
	if t.process == nil || t.process.LastLine() == "" {
		return ""
	}
	return "; its last output: " + t.process.LastLine()
}

// fault says why the agent cannot go on, if that is known.
func (t *trial) fault() error {
	if err := t.tap.refused(); err != nil {
		return err
	}
	if exit := t.exit(); exit != nil {
		return errors.New("it " + exit.How)
	}
	return nil
}

// within polls, and reports whether something came true in time.
func (t *trial) within(patience time.Duration, done func() bool) bool {
	for start := time.Now(); !done(); time.Sleep(2 * time.Millisecond) {
		if time.Since(start) > patience || t.ctx.Err() != nil {
			return false
		}
	}
	return true
}

func (t *trial) patience() time.Duration { return 5 * t.options.Deadline }

func (t *trial) open(settings []string) (*coordinator.Match, error) {
	in := scenario.Input{Name: "check", Data: []byte(usual)}
	if err := in.Set("check", append([]string{fmt.Sprint("deadline=", t.patience()), "time_bank=0s"}, settings...)...); err != nil {
		return nil, err
	}
	s, err := scenario.Load(t.ctx, in, bot.Options())
	if err != nil {
		return nil, err
	}
	entrants := make([]*coordinator.Entrant, len(s.Influencers))
	entrants[min(1, len(entrants)-1)] = t.entrant
	return t.coordinator.Open(t.ctx, coordinator.Plan{Scenario: s, Entrants: entrants, Unplayed: t.settled})
}

// play plays the usual match with some settings, and requires a good move in every round.
func (t *trial) play(settings ...string) error {
	m, err := t.open(settings)
	if err != nil {
		return err
	}
	ctx, cancel := context.WithCancelCause(t.ctx)
	var failure atomic.Pointer[error]
	fail := func(err error) {
		failure.CompareAndSwap(nil, &err)
		cancel(coordinator.Reason("this rule has failed"))
	}
	var watching sync.WaitGroup
	defer watching.Wait()
	defer cancel(nil)
	watching.Go(func() {
		if t.within(time.Hour, func() bool { return ctx.Err() != nil || t.fault() != nil }); t.fault() != nil {
			fail(t.fault())
		}
	})
	m.Watch(func(state *match.Match) {
		turn := state.Last().Turns[min(1, len(state.Setup().Seats)-1)]
		switch err := fmt.Errorf("its move in round %d was refused: %s", state.Settled(), turn.Detail); {
		case turn.Status == agent.Accepted || state.Settled() == t.spoiled:
		case turn.Status == agent.Declined:
			fail(fmt.Errorf("it declined to move in round %d: %s", state.Settled(), turn.Detail))
		case turn.Status == agent.OverCap || turn.Status == agent.NotAffordable:
			fail(overspent{err})
		default:
			fail(err)
		}
	})
	switch t.result, err = m.Play(ctx); {
	case errors.Is(err, exchange.ErrAbsent):
		return t.explainSilence(m.State())
	case err != nil && failure.Load() != nil:
		return *failure.Load()
	}
	return err
}

func (t *trial) explainSilence(m *match.Match) error {
	if t.connected() {
		return fmt.Errorf("no move for round %d came within %v%s", m.Settled()+1, m.Setup().Clock.Deadline, t.lastWords())
	}
	t.within(t.options.Deadline, func() bool { return t.fault() != nil }) // its exit says more
	return cmp.Or(t.fault(), fmt.Errorf("it left in round %d, and did not come back", m.Settled()+1))
}

// leaves requires the agent to go, and to stay away, when it had joined so many times before.
func (t *trial) leaves(after string, before int) error {
	back := func() bool { return t.entrant.Streams() > before }
	gone := func() bool { return t.exit() != nil || t.options.Command == nil && !t.connected() }
	switch t.within(t.patience(), func() bool { return back() || gone() }); {
	case back():
		return fmt.Errorf("it joined again after %s", after)
	case !gone():
		return fmt.Errorf("it was still there %v after %s", t.patience(), after)
	}
	return nil
}

// overspent is a fault that can spoil any rule, and needs the same advice in each.
type overspent struct{ error }
