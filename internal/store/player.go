package store

import (
	"context"
	"database/sql"
	"fmt"
)

// Player is who has a seat in a stored match. An empty name is nobody's.
type Player struct {
	Match string
	Seat  int
	Name  string
}

// NamePlayer changes who a stored match says has one of its seats. The match may be in play, and one
// that is deleted is no fault.
func (s *Store) NamePlayer(ctx context.Context, id string, seat int, name string) error {
	return s.KeepWithPlayers(ctx, nil, []Player{{id, seat, name}})
}

func namePlayer(tx *sql.Conn, p Player) error {
	const update = "UPDATE matches SET setup = json_set(setup, ?, ?) WHERE id = ? AND json_valid(setup)"
	path := fmt.Sprintf("$.influencers[%d].player", p.Seat)
	_, err := tx.ExecContext(context.Background(), update, path, p.Name, p.Match)
	return err
}
