package web

import (
	"errors"
	"net/http"
	"time"
)

var errRoom = refusal{http.StatusUnauthorized, errors.New("this link is not for a room here; ask your teacher for the code")}

// routeDoor adds the ways into a room.
func (s *arenaSite) routeDoor() {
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
