package sweep

import (
	"context"
	"errors"
	"fmt"
	"strings"
	"sync"
	"time"

	"github.com/hustings/hustings/internal/base/text"
	"github.com/hustings/hustings/internal/coordinator"
	"github.com/hustings/hustings/internal/game/match"
	"github.com/hustings/hustings/internal/scenario"
)

// Outcome is what became of a match: it has a result or a failure.
type Outcome struct {
	Match
	Result  *match.Result `json:"result,omitempty"`
	Failure string        `json:"failure,omitempty"`
	Seconds float64       `json:"seconds"`          // that it took in all
	Worker  string        `json:"worker,omitempty"` // that played it, if not the sweep itself
}

var errCommands = errors.New("the sweep would run commands on this machine, as you")

// Forbidden is the error of a worker that may not run these commands.
func Forbidden(commands []string) error {
	return fmt.Errorf("%w:\n  %s\nIf you trust its host, add --run-commands", errCommands, indent(strings.Join(commands, "\n")))
}

// Player plays one match at a time. Outside agents stay up from one to the next.
type Player struct {
	*Loader
	Coordinator *coordinator.Coordinator
	NoCommands  bool

	entrants []*coordinator.Entrant // per seat
	seated   string                 // what those are for
}

// Play plays a match. It fails only if ctx ends, or if commands are Forbidden.
func (p *Player) Play(ctx context.Context, m Match) (Outcome, error) {
	start := time.Now()
	result, err := p.play(ctx, m)
	outcome := Outcome{Match: m, Result: result, Seconds: time.Since(start).Seconds()}
	if errors.Is(err, errCommands) {
		return outcome, err
	} else if err != nil {
		outcome.Result, outcome.Failure = nil, text.Shorten(err.Error(), 2000)
	}
	return outcome, ctx.Err()
}

func (p *Player) play(ctx context.Context, which Match) (*match.Result, error) {
	s, err := p.Scenario(ctx, which.Point)
	if err != nil {
		return nil, err
	}
	plan := coordinator.Plan{Scenario: s, Seed: p.Plan.Seed(which.Seed)}
	if wanted := s.Commands(); wanted != nil {
		if p.NoCommands {
			return nil, Forbidden(wanted)
		}
		if err := p.enter(ctx, s); err != nil {
			return nil, err
		}
		// Whatever the scenario says, a seat that is out of time fails the match.
		plan.Scenario, plan.Entrants = new(*s), p.entrants
		plan.Scenario.Clock.OnAbsent = match.Continue
	}
	result, err := p.Coordinator.Play(ctx, plan)
	for _, e := range plan.Entrants {
		if e != nil && err == nil {
			err = e.Fault()
		}
	}
	return result, err
}

func (p *Player) enter(ctx context.Context, s *scenario.Scenario) (err error) {
	wanted := ""
	for _, influencer := range s.Influencers {
		wanted += fmt.Sprintf("%q%q", influencer.Name, influencer.Command)
	}
	if p.seated == wanted {
		return nil
	}
	p.Close()
	p.entrants = make([]*coordinator.Entrant, len(s.Influencers))
	for j, influencer := range s.Influencers {
		if influencer.Command == nil {
			continue
		}
		if p.entrants[j], err = p.Coordinator.Enter(ctx, coordinator.Entry{Name: influencer.Name, Command: influencer.Command, Dir: p.Dir}); err != nil {
			return err
		}
	}
	p.seated = wanted
	return nil
}

// Close ends the outside agents.
func (p *Player) Close() {
	var leaving sync.WaitGroup
	for _, e := range p.entrants {
		if e != nil {
			leaving.Go(e.Dismiss)
		}
	}
	leaving.Wait()
	p.entrants, p.seated = nil, ""
}
