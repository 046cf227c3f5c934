package store

import (
	"context"
	"database/sql"
	"fmt"
)

// NamePlayer changes who a stored match says has one of its seats. An empty name is nobody's. The match
// may be in play, and one that is deleted is no fault.
func (s *Store) NamePlayer(ctx context.Context, id string, seat int, name string) error {
	path := fmt.Sprintf("$.influencers[%d].player", seat)
	return s.fault(s.writer.commit(ctx, func(tx *sql.Conn) error {
		const update = "UPDATE matches SET setup = json_set(setup, ?, ?) WHERE id = ?"
		_, err := tx.ExecContext(context.Background(), update, path, name, id)
		return err
	}))
}
