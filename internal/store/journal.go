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

// This file has what the holder of a Lease writes as its match is played.

// Create stores a new match, opened from a scenario.
func (l *Lease) Create(ctx context.Context, s *scenario.Scenario, opened *match.Setup, hosting Hosting) error {
	header, p := encode(s, opened)
	return l.write(ctx, hosting, func(tx *sql.Conn) error {
		err := tx.QueryRowContext(ctx, "INSERT INTO matches (id, created, setup, hosting) VALUES (?, ?, ?, ?) RETURNING number",
			l.id, time.Now().UTC().Format(time.RFC3339), asJSON{header}, asJSON{hosting}).Scan(&l.number)
		if err != nil {
			return err
		}
		return writeParts(ctx, tx, l.number, p)
	})
}

// Continue goes on with a match that has so many rounds stored.
func (l *Lease) Continue(m *Match, saved int) { l.number, l.saved = m.number, saved }

// Rehost stores a change in how the match is hosted.
func (l *Lease) Rehost(ctx context.Context, hosting Hosting) error {
	return l.write(ctx, hosting, func(tx *sql.Conn) error {
		_, err := tx.ExecContext(context.Background(), "UPDATE matches SET hosting = ? WHERE number = ?", asJSON{hosting}, l.number)
		return err
	})
}

func (l *Lease) write(ctx context.Context, hosting Hosting, do func(*sql.Conn) error) error {
	if hosting.FullSync {
		l.store.SyncFully()
	}
	return l.store.fault(l.store.writer.commit(ctx, do))
}

// Save commits the rounds of a history that are not stored yet. They take the place of the moves
// that people had handed in.
func (l *Lease) Save(ctx context.Context, history *match.History, played time.Duration) error {
	if history.Len() == l.saved {
		return nil
	}
	w := &l.store.writer
	last, _ := history.Reader().Bytes(history.Len() - 1) // that one is in memory
	hasMoves := l.hasMoves.Load()
	single, large := history.Len() == l.saved+1 && !hasMoves, len(last) >= largeBytes
	err := w.submit(&change{ctx: ctx, single: single, large: large, do: func(tx *sql.Conn) (err error) {
		if hasMoves {
			err = l.clearMoves(tx)
		}
		for round, reader := l.saved, history.Reader(); round < history.Len() && err == nil; round++ {
			var record []byte
			if record, err = reader.Bytes(round); err == nil {
				err = w.insertRound(roundKey(l.number, round+1), played.Microseconds(), record)
			}
		}
		return err
	}})
	if err != nil {
		return fmt.Errorf("cannot store round %d in %w", l.saved+1, l.store.fault(err))
	}
	l.saved = history.Len()
	l.hasMoves.Store(false)
	return nil
}

// Finish commits the result, unless there is one already.
func (l *Lease) Finish(ctx context.Context, result *match.Result) error {
	err := l.store.writer.commit(ctx, func(tx *sql.Conn) error {
		_, err := tx.ExecContext(context.Background(), "UPDATE matches SET result = ? WHERE number = ? AND result IS NULL", asJSON{result}, l.number)
		return err
	})
	if err != nil {
		return fmt.Errorf("cannot store the result in %w", l.store.fault(err))
	}
	return nil
}

// asJSON is a query's argument.
type asJSON struct{ value any }

func (a asJSON) Value() (driver.Value, error) {
	data, err := json.Marshal(a.value)
	return string(data), err
}
