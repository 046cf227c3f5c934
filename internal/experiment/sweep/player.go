package sweep

import (
	"context"
	"errors"
	"fmt"
	"strings"
	"time"

	"github.com/rs/zerolog"

	"github.com/hustings/hustings/internal/base/text"
	"github.com/hustings/hustings/internal/coordinator"
	"github.com/hustings/hustings/internal/coordinator/bot"
	"github.com/hustings/hustings/internal/coordinator/endpoint"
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
	Log        zerolog.Logger
	NoCommands bool

	hall   *coordinator.Hall
	guests []*coordinator.Guest // per seat
	seated string               // what the hall is for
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
	seed, wanted := p.Plan.Seed(which.Seed), commands(s)
	if wanted == nil {
		return bot.Seed(ctx, s, seed)
	} else if p.NoCommands {
		return nil, Forbidden(wanted)
	}
	if err := p.invite(s); err != nil {
		return nil, err
	}
	// Whatever the scenario says, a seat that is out of time fails the match.
	impatient := *s
	impatient.Clock.OnAbsent = match.Continue
	m, err := coordinator.SeededMatch(ctx, &impatient, seed)
	if err != nil {
		return nil, err
	}
	result, err := p.hall.Play(ctx, m, p.guests)
	for _, guest := range p.guests {
		if guest != nil && err == nil {
			err = guest.Fault
		}
	}
	return result, err
}

func (p *Player) invite(s *scenario.Scenario) error {
	wanted := ""
	for _, influencer := range s.Influencers {
		wanted += fmt.Sprintf("%q%q", influencer.Name, influencer.Command)
	}
	if p.seated == wanted {
		return nil
	}
	p.Close()
	listener, err := endpoint.Endpoint{}.Open()
	if err != nil {
		return err
	}
	p.hall, p.seated, p.guests = coordinator.NewHall(listener, p.Log), wanted, make([]*coordinator.Guest, len(s.Influencers))
	for j, influencer := range s.Influencers {
		if influencer.Command != nil {
			p.guests[j] = p.hall.Invite(influencer.Name, influencer.Command, p.Dir)
		}
	}
	return nil
}

// Close ends the outside agents.
func (p *Player) Close() {
	if p.hall != nil {
		p.hall.Close()
	}
	p.hall, p.seated = nil, ""
}
