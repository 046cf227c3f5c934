package web

import (
	"net/http"
	"strconv"

	"github.com/hustings/hustings/internal/arena/room"
)

// routeGames adds what the host can do with a room's games.
func (s *arenaSite) routeGames() {
	s.roomRoute("POST", "", s.steerRoom)
	s.roomRoute("POST", "/games", func(r *http.Request, in *room.Room) (any, error) {
		var order room.Order
		err := read(r, &order)
		if err == nil {
			err = in.Start(r.Context(), order)
		}
		return in.Status(), err
	})
	s.roomRoute("GET", "/games/{game}", func(r *http.Request, in *room.Room) (any, error) {
		game, _ := strconv.Atoi(r.PathValue("game")) // there is no game 0
		return in.Debrief(game)
	})
}

func (s *arenaSite) steerRoom(r *http.Request, in *room.Room) (any, error) {
	var order struct {
		Locked *bool       `json:"locked"`
		Game   int         `json:"game"`  // that the rest are for
		Hurry  map[int]int `json:"hurry"` // for each group, the round that the host saw waiting
		End    bool        `json:"end"`
		Cancel *bool       `json:"cancel"` // false has its marks count again
		Seat   *int        `json:"seat"`   // a member's number
	}
	err := read(r, &order)
	if err == nil && order.Locked != nil {
		err = in.Lock(r.Context(), *order.Locked)
	}
	if err == nil && order.End {
		err = in.End(r.Context(), order.Game)
	}
	if err == nil && order.Cancel != nil {
		err = in.Cancel(r.Context(), order.Game, *order.Cancel)
	}
	if err == nil && order.Seat != nil {
		err = in.Seat(r.Context(), order.Game, *order.Seat)
	}
	if err == nil {
		in.Hurry(order.Game, order.Hurry)
	}
	return in.Status(), err
}
