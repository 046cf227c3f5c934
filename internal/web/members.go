package web

import (
	"context"
	"errors"
	"fmt"
	"net/http"
	"time"

	"github.com/hustings/hustings/internal/arena/room"
	"github.com/hustings/hustings/internal/coordinator/person"
	"github.com/hustings/hustings/internal/coordinator/stream"
)

var (
	errRoom   = refusal{http.StatusUnauthorized, errors.New("this link is not for a room here; ask your teacher for the code")}
	errMember = refusal{http.StatusUnauthorized, errors.New("your place in the room has been moved to another device, or given up")}
)

// routeMembers adds what students can do in a room.
func (s *arenaSite) routeMembers() {
	s.route("POST /api/code", s.tryCode)
	s.route("GET /api/room", func(r *http.Request) (any, error) {
		in := s.arena.Rooms.Find(bearer(r))
		if in == nil {
			return nil, errRoom
		}
		s.guesses.admit(s.client(r), in.Number, time.Now())
		return in.Door(), nil
	})
	s.route("POST /api/room/join", func(r *http.Request) (any, error) {
		var wish struct {
			Name   string `json:"name"`
			Device string `json:"device"`
		}
		in := s.arena.Rooms.Find(bearer(r))
		if in == nil {
			return nil, errRoom
		} else if err := read(r, &wish); err != nil {
			return nil, err
		}
		token, err := in.Join(r.Context(), wish.Name, wish.Device)
		return map[string]string{"token": token}, err
	})
	s.route("GET /api/room/me", s.follow)
	s.routeSeat(func(r *http.Request) (visitor, error) {
		m := s.arena.Rooms.Member(bearer(r))
		if m == nil {
			return visitor{}, errMember
		}
		place := seated(r, m)
		if place.Player == nil {
			return visitor{}, person.ErrClosed
		}
		return visitor{place.Player, place.Hints, place.Players}, nil
	})
}

// seated counts a member as present, and returns their place. Just after a restart it waits for their
// round to be open again, so that the move which wakes a game is not refused.
func seated(r *http.Request, m *room.Member) room.Place {
	ctx, cancel := context.WithTimeout(r.Context(), holdFor)
	defer cancel()
	for {
		place := m.Place()
		m.Visit() // after the look, so that a seat which it found is also woken
		var announced <-chan struct{}
		if place.Player != nil {
			view := place.Player.Seat().View()
			if view.Round.Number > 0 || view.Closed {
				return place
			}
			announced = place.Player.Seat().Changed(view.Version)
		} else if place.Group == 0 || !place.Playing {
			return place
		}
		if awaitNews(r.WithContext(ctx), place.Changed, announced); ctx.Err() != nil {
			return place
		}
	}
}

func (s *arenaSite) tryCode(r *http.Request) (any, error) {
	var typed struct {
		Code string `json:"code"`
	}
	if err := read(r, &typed); err != nil {
		return nil, err
	}
	in, number := s.arena.Rooms.FindByCode(typed.Code), 0
	if in != nil {
		number = in.Number
	}
	switch {
	case !s.guesses.try(s.client(r), number, time.Now()):
		select { // one who is inside still learns that a code is wrong, but slowly
		case <-time.After(time.Second):
		case <-r.Context().Done():
		}
		return nil, refusal{http.StatusTooManyRequests, errors.New("too many wrong codes have come from your network; check yours and try again in ten seconds, or scan the QR code")}
	case in == nil:
		return nil, refusal{http.StatusNotFound, errors.New("no room has that code; check it against the screen")}
	}
	token, _ := in.Token()
	return map[string]string{"token": token}, nil
}

// whereabouts is all that a member's page shows.
type whereabouts struct {
	room.Place
	Door string        `json:"door"` // the room's token
	Seat *person.State `json:"seat"`
	Tag  string        `json:"tag"`
}

func locate(m *room.Member) whereabouts {
	w, seat := whereabouts{Place: m.Place()}, ""
	if w.Door, _ = m.Room.Token(); w.Player != nil {
		w.Seat = visitor{w.Player, w.Hints, w.Players}.state()
		seat = w.Seat.Tag
	}
	w.Tag = stream.Hash(fmt.Sprint(w.Name, w.Game, w.Playing, w.Players, seat))[:16]
	return w
}

// follow answers at once, unless the page already has what it would be told.
func (s *arenaSite) follow(r *http.Request) (any, error) {
	m := s.arena.Rooms.Member(bearer(r))
	if m == nil {
		return nil, errMember
	}
	m.Visit()
	w := locate(m)
	if w.Tag != r.FormValue("after") {
		return w, nil
	}
	var moved <-chan struct{}
	if w.Seat != nil {
		moved = w.Player.Changed(w.Seat)
	}
	if awaitNews(r, w.Changed, moved); s.arena.Rooms.Member(bearer(r)) != m {
		return nil, errMember
	}
	return locate(m), nil
}
