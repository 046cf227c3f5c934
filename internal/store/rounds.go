package store

import (
	"context"
	"database/sql"
	"errors"
	"fmt"
	"time"

	"github.com/hustings/hustings/internal/game/match"
)

// RoundError is a fault in one round of a stored match.
type RoundError struct {
	Round int
	Err   error
}

func (e *RoundError) Error() string { return fmt.Sprintf("round %d: %v", e.Round, e.Err) }

func (e *RoundError) Unwrap() error { return e.Err }

// batchBytes is about how much of a match is read in one transaction.
const batchBytes = 1 << 20

type storedRound struct {
	number int
	played time.Duration
	data   []byte
}

// Rounds calls visit for each round that was stored when the match was loaded, with a Record that
// it reuses. visit may take as long as it likes. Rounds returns the time that they took to play.
// A fault in a round, or an error from visit, comes back as a *RoundError.
func (m *Match) Rounds(ctx context.Context, visit func(*match.Record) error) (played time.Duration, _ error) {
	setup, last := m.Setup(), m.played
	if m.Result != nil {
		last = max(last, setup.Rounds)
	}
	var record match.Record
	var batch []storedRound
	for next := 1; next <= last; next, batch = next+1, batch[1:] {
		var err error
		if len(batch) == 0 {
			if batch, err = m.batch(ctx, next); err != nil {
				return 0, m.store.fault(err)
			}
		}
		switch {
		case len(batch) == 0 || batch[0].number != next:
			err = errors.New("it is missing")
		case next > setup.Rounds:
			err = errors.New("the match has fewer rounds")
		default:
			if played, err = batch[0].played, record.Decode(batch[0].data, &setup); err == nil {
				err = visit(&record)
			}
		}
		if err != nil {
			return 0, &RoundError{next, err}
		}
	}
	return played, nil
}

func (m *Match) batch(ctx context.Context, from int) (batch []storedRound, err error) {
	size := 0
	err = m.store.each(ctx, func(rows *sql.Rows) error {
		var r storedRound
		if err := rows.Scan(&r.number, &r.played, &r.data); err != nil {
			return err
		}
		r.played *= time.Microsecond
		if batch, size = append(batch, r), size+len(r.data)+64; size >= batchBytes {
			return errEnough
		}
		return nil
	}, "SELECT round, played, record FROM rounds WHERE key >= ? AND key < ? ORDER BY key", roundKey(m.number, from), roundKey(m.number+1, 0))
	return batch, err
}
