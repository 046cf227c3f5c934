package store

import (
	"context"
	"errors"
	"time"
)

// purgePatience is how long Purge waits for others to finish reading.
const purgePatience = 30 * time.Second

var errStillRead = errors.New("another process keeps reading it, so its log may still hold what was erased")

// Purge leaves nothing that was deleted or overwritten in the database's files. SQLite otherwise keeps
// such bytes in free pages and in its log, until it needs the room.
func (s *Store) Purge(ctx context.Context) error {
	err := s.patiently(ctx, func() error {
		_, err := s.db.ExecContext(ctx, "VACUUM")
		return err
	})
	if err != nil {
		return s.fault(err)
	}
	for began := time.Now(); time.Since(began) < purgePatience; time.Sleep(10 * time.Millisecond) {
		var blocked, logged, copied int
		err := s.get(ctx, []any{&blocked, &logged, &copied}, "PRAGMA wal_checkpoint(TRUNCATE)")
		if err != nil || blocked == 0 {
			return s.fault(err)
		}
	}
	return s.fault(errStillRead)
}
