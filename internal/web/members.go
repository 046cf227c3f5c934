package web

import (
	"context"
	"errors"
	"fmt"
	"net/http"

	"github.com/hustings/hustings/internal/arena/room"
	"github.com/hustings/hustings/internal/coordinator/person"
	"github.com/hustings/hustings/internal/coordinator/stream"
)

var errMember = refusal{http.StatusUnauthorized, errors.New("your place in the room has been moved to another device, or given up")}

// routeMembers adds what students can do in a room.
func (s *arenaSite) routeMembers() {
	s.routeDoor()
	s.route("GET /api/room/me", s.follow)
	s.route("POST /api/room/me", s.comeOrGo)
	s.routeSeat(func(r *http.Request) (visitor, error) {
		m := s.arena.Rooms.Member(bearer(r))
		if m == nil {
			return visitor{}, errMember
		}
		place := seated(r, m)
		if place.Player == nil {
			return visitor{}, person.ErrClosed
		}
		return visitorAt(place), nil
	})
}

func visitorAt(place room.Place) visitor {
	return visitor{player: place.Player, hints: place.Hints, names: place.Players, marks: place.Marks}
}

// comeOrGo is for the buttons with which a student leaves the class, and comes back.
func (s *arenaSite) comeOrGo(r *http.Request) (any, error) {
	m := s.arena.Rooms.Member(bearer(r))
	if m == nil {
		return nil, errMember
	}
	var wish struct {
		Left *bool `json:"left"`
	}
	if err := read(r, &wish); err != nil {
		return nil, err
	}
	if wish.Left == nil {
		return nil, refusal{http.StatusBadRequest, errors.New("give left, as true or false")}
	}
	if err := m.SetLeft(r.Context(), *wish.Left); err != nil {
		return nil, err
	}
	m.Visit()
	return locate(m), nil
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
		awaitNews(r.WithContext(ctx), place.Changed, announced)
		if ctx.Err() != nil {
			return place
		}
	}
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
	w.Door, _ = m.Room.Token()
	if w.Player != nil {
		w.Seat = visitorAt(w.Place).state()
		seat = w.Seat.Tag
	}
	shown := fmt.Sprint(w.Name, w.Game, w.Playing, w.Cancelled, w.Left, w.Players, w.Marks != nil, seat)
	w.Tag = stream.Hash(shown)[:16]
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
	awaitNews(r, w.Changed, moved)
	if s.arena.Rooms.Member(bearer(r)) != m {
		return nil, errMember
	}
	return locate(m), nil
}
