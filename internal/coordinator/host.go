package coordinator

import (
	"context"
	"crypto/rand"
	"os"
	"path/filepath"
	"slices"
	"time"

	"github.com/hustings/hustings/internal/base/input"
	"github.com/hustings/hustings/internal/coordinator/endpoint"
	"github.com/hustings/hustings/internal/coordinator/stream"
	"github.com/hustings/hustings/internal/game/match"
	"github.com/hustings/hustings/internal/scenario"
	"github.com/hustings/hustings/internal/store"
)

// Mode says who takes the seats of a hosted match. Its words are stored.
type Mode string

// The modes. In each of the first two, a person's seat is a person's.
const (
	LocalAgents Mode = "run"        // a process here for each seat, but those that are remote
	Tickets     Mode = "serve"      // agents that join by themselves
	InProcess   Mode = "in-process" // the built-in strategies, with no network
)

// Hosting says how a match is hosted.
type Hosting struct {
	Mode    Mode
	BuiltIn []int         // seats that their built-in strategies play in this process, whatever the mode
	Dir     string        // where the scenario's commands run
	Tickets string        // where to write the tickets of seats that join by themselves, if not beside the database
	Wait    time.Duration // if above 0, how long to wait for empty seats before their clocks start
	// Progress, if not nil, hears how far the match has come.
	Progress func(task string, done, total int)
}

// hosted is what a match with entrants of its own has.
type hosted struct {
	Hosting
	resumed  bool
	fullSync bool
	listener *endpoint.Listener // nil in process
	tokens   []string           // per seat; "" for one that is played here
	entrants []*Entrant
	pages    Pages
}

// Host opens a match whose seats each get a ticket. If the coordinator has a store, the match
// can be resumed with the same tickets.
func (c *Coordinator) Host(ctx context.Context, s *scenario.Scenario, hosting Hosting) (*Match, error) {
	for _, influencer := range s.Influencers {
		switch {
		case hosting.Mode != InProcess:
		case influencer.Command != nil || influencer.Remote:
			return nil, input.Errorf("--in-process plays only built-in strategies, but %s has an agent of its own; leave the flag out", influencer.Name)
		case influencer.Human:
			return nil, input.Errorf("--in-process plays only built-in strategies, but a person plays %s; leave the flag out", influencer.Name)
		}
	}
	m, err := c.draw(ctx, s, "", "")
	if err != nil {
		return nil, err
	}
	m.host(hosting)
	err = m.enterAll(ctx, func(at endpoint.Endpoint) (*endpoint.Listener, error) {
		listener, err := at.Open()
		return listener, input.Bad(err)
	})
	if err == nil && c.config.Store != nil {
		err = m.create(ctx, m.stored())
	}
	return m.seat(err)
}

// host gives the match's seats new tokens.
func (m *Match) host(hosting Hosting) {
	h := &hosted{Hosting: hosting, fullSync: m.coordinator.config.FullSync, tokens: make([]string, len(m.entrants))}
	for j := range h.tokens {
		if hosting.Mode != InProcess && !slices.Contains(hosting.BuiltIn, j) {
			h.tokens[j] = rand.Text()
		}
	}
	if m.hosted, m.gathers = h, true; h.Progress != nil {
		m.Watch(func(state *match.Match) { h.Progress("rounds", state.Settled(), m.Scenario.Rounds) })
		m.state.Progress = func(done, total int) { h.Progress("analysis, per cent", done, total) }
	}
}

// command returns what is to be started here for a seat, or nil.
func (m *Match) command(j int) []string {
	influencer := m.Scenario.Influencers[j]
	switch {
	case m.hosted.Mode != LocalAgents || influencer.Remote || m.coordinator.config.Embedded:
		return nil
	case influencer.Command != nil:
		return influencer.Command
	}
	self, err := os.Executable()
	if err != nil {
		self = os.Args[0]
	}
	return []string{self, "agent", "--quiet"}
}

// needsTicket reports whether a hosted seat's agent joins by itself.
func (m *Match) needsTicket(j int) bool {
	return m.hosted != nil && m.hosted.tokens[j] != "" && !m.Scenario.Influencers[j].Human && m.command(j) == nil
}

// ticketed lists the seats whose agents do.
func (m *Match) ticketed() (seats []int) {
	for j := range m.entrants {
		if m.needsTicket(j) {
			seats = append(seats, j)
		}
	}
	return seats
}

// invites reports whether there are any.
func (m *Match) invites() bool { return m.ticketed() != nil }

// enterAll lets in the holders of the match's tokens. open is for the listener, if there is none yet.
func (m *Match) enterAll(ctx context.Context, open func(endpoint.Endpoint) (*endpoint.Listener, error)) (err error) {
	h := m.hosted
	if !slices.ContainsFunc(h.tokens, func(token string) bool { return token != "" }) {
		return nil
	}
	if h.listener, err = m.coordinator.listen(ctx, m.Setup().Individuals, nil, open); err != nil {
		return err
	}
	for j, seat := range m.Setup().Seats {
		if h.tokens[j] == "" || seat.Human {
			continue
		}
		entry := Entry{Name: seat.Name, Token: h.tokens[j], Command: m.command(j), Dir: h.Dir, single: true}
		if m.entrants[j], err = m.coordinator.Enter(ctx, entry); err != nil {
			return err
		}
		h.entrants = append(h.entrants, m.entrants[j])
	}
	return nil
}

// Token is the secret of a hosted seat, or "" if it is played here.
func (m *Match) Token(seat int) string {
	if m.hosted == nil {
		return ""
	}
	return m.hosted.tokens[seat]
}

// Ticket lets an agent on any machine take a hosted seat. It is "" if the seat is played here.
func (m *Match) Ticket(seat int) string {
	if m.Token(seat) == "" {
		return ""
	}
	return m.hosted.listener.Ticket(m.Token(seat), false)
}

// stored is what the database may know of how the match is hosted.
func (m *Match) stored() store.Hosting {
	h := m.hosted
	stored := store.Hosting{Mode: string(h.Mode), FullSync: h.fullSync, Web: h.pages.Listen, WebAdvertise: h.pages.Advertise}
	if m.Scenario.Commands() != nil {
		stored.Dir = absolute(h.Dir)
	}
	if h.Tickets != "" {
		stored.Tickets = absolute(h.Tickets)
	}
	if h.listener == nil {
		stored.Mode = string(InProcess)
		return stored
	}
	stored.Listen, stored.Advertise, stored.TokenHashes = h.listener.Listen, h.listener.Advertise, make([]string, len(h.tokens))
	for j, token := range h.tokens {
		if token != "" {
			stored.TokenHashes[j] = stream.Hash(token)
		}
	}
	return stored
}

func absolute(path string) string {
	if whole, err := filepath.Abs(path); err == nil {
		return whole
	}
	return path // the working directory is gone
}

// mute hides what local agents say of an end that the host hears of anyway. h may be nil.
func (h *hosted) mute() {
	for i := 0; h != nil && i < len(h.entrants); i++ {
		if p := h.entrants[i].running(); p != nil {
			p.Mute()
		}
	}
}

// dismiss sends the match's own entrants away or, if it is suspended, leaves them to wait for it.
func (m *Match) dismiss(ctx context.Context, finished, suspended bool) {
	server, last := m.coordinator.serving(), m.coordinator.config.OneMatch && m.hosted.listener != nil
	if finished {
		m.exchange.Linger(ctx, grace)
	}
	if suspended && last {
		server.Stop()
	}
	atOnce(m.hosted.entrants, func(e *Entrant) {
		switch {
		case finished:
			e.Dismiss()
		case suspended:
			e.Drop()
		default:
			e.dismiss(0)
		}
	})
	switch {
	case last && finished && !m.coordinator.config.Embedded: // the command may stay up for its pages
		server.Conclude()
	case last:
		server.Close(grace)
	}
}
