// Package coordinator hosts a hustings match from a Go program. Agents join it
// over gRPC, from this process or any other; see package agent.
package coordinator

import (
	"context"
	"crypto/tls"
	"errors"
	"io"
	"io/fs"
	"strconv"
	"sync/atomic"

	"github.com/rs/zerolog"

	"github.com/hustings/hustings/internal/base/console"
	core "github.com/hustings/hustings/internal/coordinator"
	"github.com/hustings/hustings/internal/coordinator/bot"
	"github.com/hustings/hustings/internal/coordinator/endpoint"
	"github.com/hustings/hustings/internal/scenario"
)

// Options adjust a match. The zero value plays the scenario as it is, on loopback.
type Options struct {
	// Seed, in decimal digits, replaces the scenario's.
	Seed string
	// Rounds, if above 0, replaces the scenario's.
	Rounds int

	// Listen is the HOST:PORT to listen on. The default is a free port on loopback.
	Listen string
	// Advertise is the HOST or HOST:PORT that tickets name, if other machines know
	// this one by another.
	Advertise string
	// Certificate is used for TLS. If it is nil, one is made unless Listen is on
	// loopback.
	Certificate *tls.Certificate

	// Log, if not nil, gets a line for each note and each fault of an agent.
	Log io.Writer
}

// Coordinator hosts one match. It starts no process, whatever the scenario says,
// and stores nothing.
type Coordinator struct {
	host  core.Host
	spent atomic.Bool
}

// Seat is a place in the match.
type Seat struct {
	Name string
	// Ticket lets one agent take the seat. It is a secret.
	Ticket string
}

// New checks a scenario, given as YAML, and starts to listen. files opens the files
// that the scenario names, and may be nil if there are none.
func New(ctx context.Context, yaml []byte, files fs.FS, options Options) (*Coordinator, error) {
	in := scenario.Input{Name: "scenario", Data: yaml, Files: files}
	if options.Seed != "" {
		in.Settings = append(in.Settings, scenario.Setting{Origin: "Options.Seed", Key: "seed", Value: strconv.Quote(options.Seed)})
	}
	if options.Rounds != 0 {
		in.Settings = append(in.Settings, scenario.Setting{Origin: "Options.Rounds", Key: "rounds", Value: strconv.Itoa(options.Rounds)})
	}
	s, err := scenario.Load(ctx, in, bot.Options())
	if err != nil {
		return nil, err
	}
	s.WithoutHumans()
	c := &Coordinator{host: core.Host{Tokens: core.NewTokens(len(s.Influencers)), Log: zerolog.Nop()}}
	if options.Log != nil {
		c.host.Log = console.New(options.Log, false, false).Log
	}
	for _, note := range s.Notes {
		c.host.Log.Info().Msg(note)
	}
	if c.host.Match, err = core.NewMatch(ctx, s); err != nil {
		return nil, err
	}
	c.host.Listener, err = endpoint.Endpoint{Listen: options.Listen, Advertise: options.Advertise, Certificate: options.Certificate}.Open()
	if err != nil {
		return nil, err
	}
	return c, nil
}

// Seats returns the match's seats, in the scenario's order.
func (c *Coordinator) Seats() []Seat {
	var seats []Seat
	for j, seat := range c.host.Match.Setup().Seats {
		seats = append(seats, Seat{Name: seat.Name, Ticket: c.host.Listener.Ticket(c.host.Tokens[j], false)})
	}
	return seats
}

// Play waits until every seat is taken, plays the match and stops listening. If ctx
// ends first, the match is abandoned.
func (c *Coordinator) Play(ctx context.Context) (*Result, error) {
	if c.spent.Swap(true) {
		return nil, errors.New("this coordinator has played its match, or is closed")
	}
	r, err := c.host.Play(ctx)
	if err != nil {
		return nil, err
	}
	result := &Result{
		Match: r.Match, Rounds: r.Rounds, Seed: r.Seed, Epsilon: r.Epsilon, PlaySeconds: r.PlaySeconds,
		Clipped: r.Clipped, Unsolved: r.Unsolved, Version: r.Version, Platform: r.Platform,
	}
	for _, i := range r.Influencers {
		result.Influencers = append(result.Influencers, Influencer(i))
	}
	return result, nil
}

// Close stops listening if Play was never called. Otherwise it does nothing.
func (c *Coordinator) Close() error {
	if c.spent.Swap(true) {
		return nil
	}
	return c.host.Listener.Close()
}
