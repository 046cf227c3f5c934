package web

import (
	"context"
	"errors"
	"fmt"
	"net/http"
	"sync"

	"github.com/hustings/hustings/internal/coordinator"
	"github.com/hustings/hustings/internal/coordinator/person"
	"github.com/hustings/hustings/internal/coordinator/stream"
	"github.com/hustings/hustings/internal/report/timeline"
	"github.com/hustings/hustings/internal/scenario"
	"github.com/hustings/hustings/internal/store"
)

// The bounds of a pace, in rounds a second.
const (
	SlowestPace = 0.001
	FastestPace = 1e9
)

// Live is a match on a site, as it is played.
type Live struct {
	*timeline.Story
	site   *Site
	pacer  pacer
	people []*visitor

	mu    sync.Mutex // guards what follows, and the visitors' players and hints
	table *stream.Table
}

// ShowLive shows the match of a host that has not begun to play, and puts that host under
// the page's control. A pace of 0 sets no limit.
func (s *Site) ShowLive(h *coordinator.Host, from *scenario.Scenario, pace float64, paused bool) *Live {
	l := &Live{Story: timeline.New(from, h.Match), site: s, pacer: pacer{changed: make(chan struct{}, 1), pace: pace, paused: paused}}
	setup := h.Match.Setup()
	for j, seat := range setup.Seats {
		if seat.Human {
			l.people = append(l.people, &visitor{seat: j, name: seat.Name, token: h.Tokens[j], hints: seat.Params["hints"] == true})
		}
	}
	h.Watchers, h.Gate, h.Seated = append(h.Watchers, l.Watch), l.pacer.wait, l.seat

	s.home("live", setup.ID)
	s.tell(func(_ context.Context, id string, _ bool) (*timeline.Story, error) {
		if id != setup.ID && id != "last" {
			return nil, store.ErrNoMatch
		}
		return l.Story, nil
	})
	s.hostRoute("GET /api/live", func(*http.Request) (any, error) { return l.status(), nil })
	s.hostRoute("POST /api/live", l.control)
	s.hostRoute("GET /api/invitations", l.invitations)
	l.routePeople()
	return l
}

func (l *Live) seat(table *stream.Table) {
	l.mu.Lock()
	defer l.mu.Unlock()
	l.table = table
	for _, v := range l.people {
		v.player = person.New(table.Desk(v.seat))
	}
}

type status struct {
	Paused bool                `json:"paused"`
	Pace   float64             `json:"pace"`
	Hints  bool                `json:"hints"` // for anyone
	Round  int                 `json:"round"` // announced last
	Seats  []stream.Attendance `json:"seats"` // null if all play in this process
}

func (l *Live) status() (s status) {
	l.pacer.mu.Lock()
	s.Paused, s.Pace = l.pacer.paused, l.pacer.pace
	l.pacer.mu.Unlock()
	l.mu.Lock()
	defer l.mu.Unlock()
	for _, v := range l.people {
		s.Hints = s.Hints || v.hints
	}
	if l.table != nil {
		s.Round, s.Seats = l.table.Attendance()
	}
	return s
}

func (l *Live) control(r *http.Request) (any, error) {
	var order struct {
		Paused *bool    `json:"paused"`
		Step   bool     `json:"step"`
		Pace   *float64 `json:"pace"`
		Hints  *bool    `json:"hints"`
		Hurry  *int     `json:"hurry"` // a round, or 0 for the wait before the first
	}
	if err := read(r, &order); err != nil {
		return nil, err
	}
	if pace := order.Pace; pace != nil && *pace != 0 && (*pace < SlowestPace || *pace > FastestPace) {
		return nil, refusal{http.StatusBadRequest, fmt.Errorf("pace must be from %v to %v rounds a second, or 0 for no limit", SlowestPace, FastestPace)}
	}
	p := &l.pacer
	p.change(func() {
		if order.Paused != nil {
			p.paused, p.steps = *order.Paused, 0
		}
		if order.Step {
			p.paused, p.steps = true, p.steps+1
		}
		if order.Pace != nil {
			p.pace = *order.Pace
		}
	})
	l.mu.Lock()
	for _, v := range l.people {
		if order.Hints != nil {
			v.hints = *order.Hints
		}
	}
	if order.Hurry != nil && l.table != nil {
		l.table.Hurry(*order.Hurry)
	}
	l.mu.Unlock()
	return l.status(), nil
}

var errNotOpen = refusal{http.StatusServiceUnavailable, errors.New("the match is not open yet")}
