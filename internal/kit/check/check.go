// Package check tries someone's agent against the protocol, one rule at a time. The
// agent meets the real coordinator, with a tap on the stream between them.
package check

import (
	"context"
	"crypto/rand"
	"errors"
	"fmt"
	"slices"
	"time"

	"github.com/rs/zerolog"

	"github.com/hustings/hustings/internal/base/limit"
	"github.com/hustings/hustings/internal/base/text"
	"github.com/hustings/hustings/internal/coordinator/endpoint"
	"github.com/hustings/hustings/internal/coordinator/stream"
)

// Options say which agent to check, and how.
type Options struct {
	// Command is started afresh for each rule. If it is nil, one agent joins by itself
	// and stays for all.
	Command  []string
	Endpoint endpoint.Endpoint
	Invite   func(ticket string) error // tells such an agent where
	Rules    []string                  // nil for all
	Deadline time.Duration             // per move in the rule about that; the others allow five times as long
	Wait     time.Duration             // for the agent to join
}

// The outcomes of a rule.
const (
	Pass    = "pass"
	Fail    = "fail"
	Skipped = "skipped"
)

// Verdict is how an agent did on one rule.
type Verdict struct {
	Rule     string `json:"rule"`
	Required bool   `json:"required"`
	Outcome  string `json:"outcome"`
	Detail   string `json:"detail"` // what happened, unless it passed
	Advice   string `json:"advice"` // what to change, if it failed
}

// Rules lists the rules' names.
func Rules() (names []string) {
	for _, r := range rules {
		names = append(names, r.name)
	}
	return names
}

// Validate says what is wrong with the options.
func (o Options) Validate() error {
	for _, name := range o.Rules {
		if !slices.Contains(Rules(), name) {
			return fmt.Errorf("there is no rule %s; %s", text.Quote(name), text.Suggest(name, Rules()))
		}
	}
	if o.Deadline <= 0 || o.Deadline > time.Hour || o.Wait <= 0 {
		return errors.New("--deadline must be above 0 and at most 1h, and --wait above 0")
	}
	return nil
}

// stage is a coordinator with one entrant.
type stage struct {
	*stream.Server
	tap     *tap
	entrant *stream.Entrant
	ticket  string
}

func newStage(endpoint endpoint.Endpoint, local bool) (*stage, error) {
	listener, err := endpoint.Open()
	if err != nil {
		return nil, err
	}
	token := rand.Text()
	s := &stage{tap: new(tap), ticket: listener.Ticket(token, local)}
	s.Server = stream.New(listener, stream.Options{
		Certificate: listener.Certificate, Individuals: limit.Individuals, Log: zerolog.Nop(), Intercept: s.tap.intercept,
	})
	s.entrant = s.Enter(seat, stream.Hash(token))
	s.Start()
	return s, nil
}

// Run checks an agent, and calls report as each rule is decided.
func Run(ctx context.Context, options Options, report func(Verdict)) error {
	var remote *stage
	if options.Command == nil {
		var err error
		if remote, err = newStage(options.Endpoint, false); err != nil {
			return err
		}
		defer remote.Close(time.Second)
		if err := options.Invite(remote.ticket); err != nil {
			return err
		}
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
			t := &trial{ctx: ctx, options: options, stage: remote}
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
