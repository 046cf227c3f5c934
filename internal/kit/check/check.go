// Package check tries someone's agent against the protocol, one rule at a time. The
// agent meets the real coordinator, with a tap on the stream between them.
package check

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"slices"
	"time"

	"github.com/rs/zerolog"

	"github.com/hustings/hustings/internal/base/input"
	"github.com/hustings/hustings/internal/base/text"
	"github.com/hustings/hustings/internal/coordinator"
	"github.com/hustings/hustings/internal/coordinator/endpoint"
	"github.com/hustings/hustings/internal/wire/ticket"
)

// Options say which agent to check, and how.
type Options struct {
	// Command is started afresh for each rule. If it is nil, one agent joins by itself
	// and stays for all.
	Command  []string
	Endpoint endpoint.Endpoint
	Tickets  string        // the folder for the ticket of such an agent
	Rules    []string      // nil for all
	Deadline time.Duration // per move in the rule about that; the others allow five times as long
	Wait     time.Duration // for the agent to join; 0 for a minute, or ten if it joins by itself
	Log      zerolog.Logger
}

// Rules lists the rules' names.
func Rules() (names []string) {
	for _, r := range rules {
		names = append(names, r.name)
	}
	return names
}

func (o Options) validate() error {
	for _, name := range o.Rules {
		if !slices.Contains(Rules(), name) {
			return fmt.Errorf("there is no rule %s; %s", text.Quote(name), text.Suggest(name, Rules()))
		}
	}
	if o.Deadline <= 0 || o.Deadline > time.Hour || o.Wait < 0 {
		return errors.New("--deadline must be above 0 and at most 1h, and --wait above 0")
	}
	return nil
}

// rig is a coordinator with one entrant.
type rig struct {
	coordinator *coordinator.Coordinator
	entrant     *coordinator.Entrant
	tap         *tap
}

// newRig returns one that the caller closes.
func newRig(ctx context.Context, at endpoint.Endpoint) (v *rig, err error) {
	v = &rig{tap: new(tap)}
	v.coordinator = coordinator.New(coordinator.Config{Endpoint: at, Intercept: v.tap.intercept})
	v.entrant, err = v.coordinator.Enter(ctx, coordinator.Entry{Name: seat})
	return v, err
}

// Run checks an agent, and calls report as each rule is decided.
func Run(ctx context.Context, options Options, report func(Verdict)) error {
	if err := options.validate(); err != nil {
		return input.Bad(err)
	}
	var remote *rig
	if len(options.Command) > 0 {
		options.Wait = cmp.Or(options.Wait, time.Minute)
	} else {
		options.Command, options.Wait = nil, cmp.Or(options.Wait, 10*time.Minute)
		var err error
		if remote, err = newRig(ctx, options.Endpoint); err != nil {
			return err
		}
		defer remote.coordinator.Close()
		file, err := ticket.Write(options.Tickets, "check", remote.entrant.Ticket)
		if err != nil {
			return input.Bad(err)
		}
		options.Log.Info().Msgf("waiting for an agent with the ticket in %s; if it exits on the way, start it again", text.Shell(file))
	}
	gone := false
	for _, r := range rules {
		if options.Rules != nil && !slices.Contains(options.Rules, r.name) {
			continue
		}
		verdict := Verdict{Rule: r.name, Required: r.required, Outcome: Skipped}
		switch {
		case gone:
			verdict.Detail = "it could not join"
		case r.local && remote != nil:
			verdict.Detail = "only for an agent that is started here"
		default:
			t := &trial{ctx: ctx, options: options, rig: remote}
			err := t.try(r)
			if ctx.Err() != nil {
				return ctx.Err()
			}
			if verdict.Outcome = Pass; err != nil {
				verdict.Outcome, verdict.Detail, verdict.Advice = Fail, err.Error(), r.advice
				if _, found := errors.AsType[overspent](err); found {
					verdict.Advice = keepWithin
				}
				gone = r.name == rules[0].name
			}
		}
		report(verdict)
	}
	return nil
}
