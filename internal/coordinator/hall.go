package coordinator

import (
	"cmp"
	"context"
	"crypto/rand"
	"fmt"
	"sync"
	"time"

	"github.com/hustings/hustings/internal/coordinator/endpoint"

	"github.com/rs/zerolog"

	"github.com/hustings/hustings/internal/base/limit"
	"github.com/hustings/hustings/internal/coordinator/process"
	"github.com/hustings/hustings/internal/coordinator/stream"
	"github.com/hustings/hustings/internal/game/match"
)

// Hall is a coordinator for many matches, whose agents stay from one to the next.
// Matches with no guest in common can be played at once.
type Hall struct {
	JoinTime time.Duration // that a command has to join

	listener *endpoint.Listener
	server   *stream.Server
	log      zerolog.Logger
	guests   []*Guest
}

// mostStrikes is how many matches in a row may wait in vain for a guest.
const mostStrikes = 3

// Guest is an agent in another process.
type Guest struct {
	Name    string
	Ticket  string
	Command []string // nil if it joins by itself
	Dir     string
	// Fault says why it did not see its last match through, if it did not.
	Fault error

	hall    *Hall
	entrant *stream.Entrant
	process *process.Group // nil unless it was started
	starts  int
	strikes int
	streams int // that it had opened at its last strike

	mu    sync.Mutex
	exit  error
	table *stream.Table
}

// NewHall starts to serve. Close closes the listener.
func NewHall(listener *endpoint.Listener, log zerolog.Logger) *Hall {
	h := &Hall{JoinTime: joinTime, listener: listener, log: log}
	h.server = stream.New(listener, stream.Options{Certificate: listener.Certificate, Individuals: limit.Individuals, Log: log})
	h.server.Start()
	return h
}

// Invite admits a guest. A command is started when a match first needs it, and again
// if it has ended or hung.
func (h *Hall) Invite(name string, command []string, dir string) *Guest {
	token := rand.Text()
	g := &Guest{
		Name: name, Command: command, Dir: dir, Ticket: h.listener.Ticket(token, command != nil),
		hall: h, entrant: h.server.Enter(name, stream.Hash(token)),
	}
	h.guests = append(h.guests, g)
	return g
}

// Close tells the guests that there are no more matches, and ends those that it started.
func (h *Hall) Close() {
	for _, g := range h.guests {
		if g.process != nil {
			g.process.Expect()
		}
	}
	h.server.Close(grace)
	var leaving sync.WaitGroup
	for _, g := range h.guests {
		leaving.Go(func() { g.stop(grace) })
	}
	leaving.Wait()
}

// Agent returns what the guest's agent calls itself, or "" if it is not connected.
func (g *Guest) Agent() string {
	agent, _ := g.hall.server.Presence(g.entrant)
	return agent
}

func (g *Guest) stop(grace time.Duration) {
	if g.process != nil {
		g.process.Stop(grace)
		g.process = nil
	}
}

func (g *Guest) exited() error {
	g.mu.Lock()
	defer g.mu.Unlock()
	return g.exit
}

// Start starts a guest's command unless it is running, and waits for it to join. An error
// counts against the guest.
func (g *Guest) Start(ctx context.Context) error {
	if g.Command == nil || g.process != nil && g.exited() == nil {
		return nil
	}
	g.stop(0)
	g.exit = nil
	log := g.hall.log
	if g.starts++; g.starts > 2 { // one that crashes in every match would bury all else
		log = log.Level(zerolog.WarnLevel)
	}
	g.process = &process.Group{Log: log, Exited: func(_ string, exit *process.Exit) {
		g.mu.Lock()
		defer g.mu.Unlock()
		if g.exit = exit; g.table != nil {
			g.table.Excuse(g.entrant)
		}
	}}
	_, before := g.hall.server.Presence(g.entrant)
	err := g.process.Start(process.Agent{Name: g.Name, Command: g.Command, Dir: g.Dir, Ticket: g.Ticket})
	for start := time.Now(); err == nil; time.Sleep(2 * time.Millisecond) {
		if _, streams := g.hall.server.Presence(g.entrant); streams > before {
			return nil
		}
		if err = cmp.Or(ctx.Err(), g.exited()); err == nil && time.Since(start) > g.hall.JoinTime {
			err = fmt.Errorf("the agent of %s did not join within %v; it finds its ticket in HUSTINGS_TICKET", g.Name, g.hall.JoinTime)
			g.strikes = mostStrikes
		}
	}
	g.Fault, g.strikes = err, g.strikes+1
	g.stop(0)
	return err
}

// NoShow says that a guest is not to be waited for until it joins.
func (g *Guest) NoShow() {
	g.Fault, g.strikes = fmt.Errorf("the agent of %s had not joined", g.Name), 1
}

// Away reports whether a guest has used up the patience that it is owed. One that joins
// by itself gets more by joining again. It is for a guest that is in no match.
func (g *Guest) Away() bool {
	if g.Command != nil {
		return g.strikes >= mostStrikes
	}
	agent, streams := g.hall.server.Presence(g.entrant)
	return g.strikes > 0 && agent == "" || g.strikes >= mostStrikes && streams == g.streams
}

// Play plays a match. A seat with a nil guest is played by its built-in strategy. A
// guest that crashes or hangs misses its rounds, and has its Fault set.
func (h *Hall) Play(ctx context.Context, m *match.Match, guests []*Guest) (*match.Result, error) {
	entrants, excused := make([]*stream.Entrant, len(guests)), map[*Guest]bool{}
	for j, g := range guests {
		if g == nil {
			continue
		}
		if entrants[j], excused[g] = g.entrant, g.Away(); !excused[g] {
			g.Fault = nil
			excused[g] = g.Start(ctx) != nil
		}
	}
	table := h.server.Seat(m, entrants)
	for g := range excused {
		g.mu.Lock()
		if g.table = table; excused[g] || g.exit != nil {
			table.Excuse(g.entrant)
		}
		g.mu.Unlock()
	}
	result, err := playOut(ctx, m, table)
	for j, g := range guests {
		if g != nil {
			g.leave(m.Last().Turns[j].Timing.Absent, excused[g])
		}
	}
	conclude(ctx, table, result, err)
	return result, err
}

func (g *Guest) leave(absent, excused bool) {
	g.mu.Lock()
	exit := g.exit
	g.table = nil
	g.mu.Unlock()
	switch {
	case excused:
	case !absent:
		g.strikes = 0
	case exit != nil: // a crash costs the others no time, so it is no strike
		g.Fault = exit
	default:
		g.Fault, g.strikes = fmt.Errorf("the agent of %s ran out of time", g.Name), g.strikes+1
		_, g.streams = g.hall.server.Presence(g.entrant)
		g.stop(0)
	}
}

func playOut(ctx context.Context, m *match.Match, table *stream.Table) (*match.Result, error) {
	start := time.Now()
	if err := table.Play(ctx, nil); err != nil {
		return nil, err
	}
	played := time.Since(start)
	result, err := m.Result(ctx)
	if err == nil {
		result.PlaySeconds = played.Seconds()
	}
	return result, err
}

// conclude tells the seats how a match ended.
func conclude(ctx context.Context, table *stream.Table, result *match.Result, err error) {
	if err != nil {
		table.Abandon(reason(ctx, err))
	} else {
		table.Finish(result)
	}
}
