package web

import (
	"crypto/sha256"
	"encoding/base32"
	"errors"
	"net/http"

	"rsc.io/qr"

	"github.com/hustings/hustings/internal/coordinator/person"
)

// visitor is a person's seat.
type visitor struct {
	name, token string
	hints       bool
	player      *person.Player
}

// invitation is a link for a person.
type invitation struct {
	Name string `json:"name"`
	Link string `json:"link"`
	// Code is the link's QR code: a string of 0 and 1 for each row.
	Code []string `json:"code"`
}

// classToken is good for any seat that nobody has had. It comes from the host's token,
// so it outlasts a crash as that does, but does not give it away.
func (l *Live) classToken() string {
	sum := sha256.Sum256([]byte("class " + l.Token))
	return base32.StdEncoding.EncodeToString(sum[:15])
}

// links returns one link that hands out the people's seats in turn, and each seat's own.
func (l *Live) links() (class invitation, seats []invitation) {
	for _, v := range l.people {
		seats = append(seats, invitation{Name: v.name, Link: l.origin + "/play#" + v.token})
	}
	return invitation{Link: l.origin + "/join#" + l.classToken()}, seats
}

func (l *Live) invitations(*http.Request) (any, error) {
	class, seats := l.links()
	err := class.encode()
	for i := range seats {
		err = errors.Join(err, seats[i].encode())
	}
	return map[string]any{"class": class, "seats": seats, "loopback": l.loopback}, err
}

func (i *invitation) encode() error {
	code, err := qr.Encode(i.Link, qr.M)
	if err != nil {
		return err
	}
	for y := range code.Size {
		row := make([]byte, code.Size)
		for x := range row {
			if row[x] = '0'; code.Black(x, y) {
				row[x] = '1'
			}
		}
		i.Code = append(i.Code, string(row))
	}
	return nil
}

func (l *Live) routePeople() {
	l.route("POST /api/join", l.join)
	l.seatRoute("GET /api/seat", func(_ *http.Request, v visitor) (any, error) { return v.state(), nil })
	l.seatRoute("POST /api/seat/move", func(r *http.Request, v visitor) (any, error) {
		var move struct {
			Round       int       `json:"round"`
			Investments []float64 `json:"investments"`
		}
		if err := read(r, &move); err != nil {
			return nil, err
		}
		if err := v.player.Move(move.Round, move.Investments); errors.Is(err, person.ErrClosed) {
			return nil, err
		} else if err != nil {
			return nil, refusal{http.StatusBadRequest, err}
		}
		return v.state(), nil
	})
	l.seatRoute("GET /api/seat/hint", func(_ *http.Request, v visitor) (any, error) {
		if !v.hints {
			return nil, refusal{http.StatusForbidden, errors.New("the host allows no hints")}
		}
		return v.player.Hint()
	})
}

func (v visitor) state() *person.State {
	state := v.player.State()
	state.Hints = v.hints
	return state
}

func (l *Live) visitors() []visitor {
	l.mu.Lock()
	defer l.mu.Unlock()
	all := make([]visitor, len(l.people))
	for i, v := range l.people {
		all[i] = *v
	}
	return all
}

// seatRoute is a route that needs a seat's token.
func (l *Live) seatRoute(pattern string, do func(*http.Request, visitor) (any, error)) {
	l.route(pattern, func(r *http.Request) (any, error) {
		for _, v := range l.visitors() {
			if !shows(r, v.token) {
				continue
			}
			value, err := do(r, v)
			if errors.Is(err, person.ErrClosed) {
				err = refusal{http.StatusConflict, err}
			}
			return value, err
		}
		return nil, errToken
	})
}

func (l *Live) join(r *http.Request) (any, error) {
	if !shows(r, l.classToken()) {
		return nil, errToken
	}
	for _, v := range l.visitors() {
		if v.player.Claim() {
			return map[string]string{"token": v.token}, nil
		}
	}
	return nil, refusal{http.StatusConflict, errors.New("every seat is taken; if one is yours, ask the host for its own link")}
}
