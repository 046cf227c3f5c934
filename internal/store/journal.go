package store

import (
	"context"
	"database/sql"
	"database/sql/driver"
	"encoding/json"
	"fmt"
	"time"

	"github.com/hustings/hustings/internal/game/match"
	"github.com/hustings/hustings/internal/scenario"
)

// Journal appends to the match of a Lease. Its writes cannot be cancelled: one that
// has begun is worth finishing.
type Journal struct {
	store  *Store
	conn   *sql.Conn // its own, since syncing is set per connection
	number int64
	saved  int
	insert *sql.Stmt
}

// Create stores a new match, opened from a scenario.
func (l *Lease) Create(ctx context.Context, s *scenario.Scenario, opened *match.Setup, hosting Hosting) (*Journal, error) {
	header, p := encode(s, opened)
	var number int64
	err := l.store.write(ctx, func(tx *sql.Tx) error {
		err := tx.QueryRowContext(ctx, "INSERT INTO matches (id, created, setup, hosting) VALUES (?, ?, ?, ?) RETURNING number",
			l.id, time.Now().UTC().Format(time.RFC3339), asJSON{header}, asJSON{hosting}).Scan(&number)
		if err != nil {
			return err
		}
		return writeParts(ctx, tx, number, p)
	})
	if err != nil {
		return nil, l.store.fault(err)
	}
	return l.open(ctx, number, 0, hosting)
}

// Continue goes on with a match that has so many rounds stored.
func (l *Lease) Continue(ctx context.Context, m *Match, saved int, hosting Hosting) (*Journal, error) {
	if _, err := l.store.db.ExecContext(ctx, "UPDATE matches SET hosting = ? WHERE number = ?", asJSON{hosting}, m.number); err != nil {
		return nil, l.store.fault(err)
	}
	return l.open(ctx, m.number, saved, hosting)
}

func (l *Lease) open(ctx context.Context, number int64, saved int, hosting Hosting) (*Journal, error) {
	conn, err := l.store.db.Conn(ctx)
	if err != nil {
		return nil, l.store.fault(err)
	}
	j := &Journal{store: l.store, conn: conn, number: number, saved: saved}
	l.journal = j
	if hosting.FullSync {
		_, err = conn.ExecContext(ctx, "PRAGMA synchronous = FULL; PRAGMA fullfsync = 1")
	}
	if err == nil {
		// The key is unique, so even two drivers that got past the lock could not fork a match.
		j.insert, err = conn.PrepareContext(ctx, "INSERT INTO rounds (key, played, record) VALUES (?, ?, ?)")
	}
	return j, l.store.fault(err)
}

// Save commits the rounds of a history that are not stored yet.
func (j *Journal) Save(history *match.History, played time.Duration) (err error) {
	exec := func(statement string) error {
		_, err := j.conn.ExecContext(context.Background(), statement)
		return err
	}
	batch := history.Len() > j.saved+1
	if batch {
		err = exec("BEGIN IMMEDIATE")
	}
	for round := j.saved; round < history.Len() && err == nil; round++ {
		_, err = j.insert.Exec(roundKey(j.number, round+1), played.Microseconds(), history.Bytes(round))
	}
	if batch && err == nil {
		err = exec("COMMIT")
	}
	if batch && err != nil {
		_ = exec("ROLLBACK") // SQLite may have done so by itself
	}
	if err != nil {
		return fmt.Errorf("cannot store round %d in %w", j.saved+1, j.store.fault(err))
	}
	j.saved = history.Len()
	return nil
}

// Finish commits the result, unless there is one already.
func (j *Journal) Finish(result *match.Result) error {
	if _, err := j.conn.ExecContext(context.Background(), "UPDATE matches SET result = ? WHERE number = ? AND result IS NULL", asJSON{result}, j.number); err != nil {
		return fmt.Errorf("cannot store the result in %w", j.store.fault(err))
	}
	return nil
}

// asJSON is a query's argument.
type asJSON struct{ value any }

func (a asJSON) Value() (driver.Value, error) {
	data, err := json.Marshal(a.value)
	return string(data), err
}
