package store

import (
	"cmp"
	"context"
	"database/sql"
	"encoding/json"
	"errors"
	"fmt"
	"time"

	"github.com/hustings/hustings/internal/base/input"
	"github.com/hustings/hustings/internal/base/text"
	"github.com/hustings/hustings/internal/game/match"
	"github.com/hustings/hustings/internal/scenario"
)

// Hosting is how a match was hosted, so that it can be resumed in the same way.
type Hosting struct {
	Mode         string   `json:"mode"`
	Listen       string   `json:"listen,omitempty"`
	Advertise    string   `json:"advertise,omitempty"`
	Dir          string   `json:"dir,omitempty"`           // where its commands run
	Tickets      string   `json:"tickets,omitempty"`       // where they were written, if the user chose
	Web          string   `json:"web,omitempty"`           // where its pages were served
	WebAdvertise string   `json:"web_advertise,omitempty"` // the host in their links, if the user chose
	TokenHashes  []string `json:"token_hashes,omitempty"`  // SHA-256 in hex, per seat; "" for one played in the coordinator
	// FullSync waits for the disk at each commit, so that rounds survive a power cut.
	FullSync bool `json:"full_sync,omitempty"`
}

// Match is a stored match.
type Match struct {
	ID       string
	Created  time.Time
	Scenario *scenario.Scenario // with the seed and the initial prices that were used
	Hosting  Hosting
	Result   *match.Result // nil until it is finished

	store  *Store
	number int64
}

// Setup returns the match's setup.
func (m *Match) Setup() match.Setup {
	setup := m.Scenario.Setup(m.Scenario.Seed)
	setup.ID = m.ID
	return setup
}

// ErrNoMatch is wrapped by the error for an id that is not in the database.
var ErrNoMatch = errors.New("there is no match")

// Resolve returns the id of a match that is given by its id or as "last".
func (s *Store) Resolve(ctx context.Context, given string) (id string, err error) {
	err = s.db.QueryRowContext(ctx, "SELECT id FROM matches WHERE id = ?1 OR ?1 = 'last' ORDER BY number DESC LIMIT 1", given).Scan(&id)
	if errors.Is(err, sql.ErrNoRows) {
		err = input.Errorf("%w %s in it; `hustings list` shows those there are", ErrNoMatch, text.Quote(given))
	}
	return text.Plain(id), s.fault(err)
}

// Load reads all of a match but its rounds.
func (s *Store) Load(ctx context.Context, id string) (*Match, error) {
	m := &Match{ID: id, store: s}
	var created string
	var headerJSON, hostingJSON, resultJSON []byte
	err := s.db.QueryRowContext(ctx, "SELECT number, created, setup, hosting, coalesce(result, 'null') FROM matches WHERE id = ?", id).
		Scan(&m.number, &created, &headerJSON, &hostingJSON, &resultJSON)
	if err != nil {
		return nil, s.fault(err)
	}
	var header setup
	var p parts
	m.Created, err = time.Parse(time.RFC3339, created)
	err = cmp.Or(err, json.Unmarshal(headerJSON, &header), json.Unmarshal(hostingJSON, &m.Hosting), json.Unmarshal(resultJSON, &m.Result))
	if err == nil {
		p, err = s.readParts(ctx, m.number)
	}
	if err == nil {
		m.Scenario, err = decode(header, p)
	}
	if err == nil && m.Result != nil && len(m.Result.Influencers) != len(header.Influencers) {
		err = errors.New("its result is for other influencers")
	}
	if err != nil {
		return nil, s.fault(fmt.Errorf("match %s is damaged: %w", id, err))
	}
	return m, nil
}

// RoundError is a fault in one round of a stored match.
type RoundError struct {
	Round int
	Err   error
}

func (e *RoundError) Error() string { return fmt.Sprintf("round %d: %v", e.Round, e.Err) }

func (e *RoundError) Unwrap() error { return e.Err }

// Rounds calls visit for each stored round in turn, with a Record that it reuses. It
// returns the time that they took to play. A fault in a round, or an error from
// visit, comes back as a *RoundError.
func (m *Match) Rounds(ctx context.Context, visit func(*match.Record) error) (time.Duration, error) {
	rows, err := m.store.db.QueryContext(ctx, "SELECT round, played, record FROM rounds WHERE key >= ? AND key < ? ORDER BY key",
		roundKey(m.number, 0), roundKey(m.number+1, 0))
	if err != nil {
		return 0, m.store.fault(err)
	}
	defer rows.Close()
	setup, next := m.Setup(), 1
	var record match.Record
	var played time.Duration
	for ; rows.Next(); next++ {
		var round int
		var data sql.RawBytes
		switch err = rows.Scan(&round, &played, &data); {
		case err != nil:
		case round != next:
			err = errors.New("it is missing")
		case round > setup.Rounds:
			err = errors.New("the match has fewer rounds")
		default:
			if err = record.Decode(data, &setup); err == nil {
				err = visit(&record)
			}
		}
		if err != nil {
			return 0, &RoundError{next, err}
		}
	}
	if rows.Err() == nil && m.Result != nil && next <= setup.Rounds {
		return 0, &RoundError{next, errors.New("it is missing")}
	}
	return played * time.Microsecond, m.store.fault(rows.Err())
}

// Summary is a line of a database's contents.
type Summary struct {
	Match   string   `json:"match"`
	Name    string   `json:"name"`
	Created string   `json:"created"`
	State   string   `json:"state"` // finished, running or interrupted
	Rounds  int      `json:"rounds"`
	Played  int      `json:"played"`
	Missed  *int     `json:"missed"`
	Epsilon *float64 `json:"epsilon"`
}

// List returns the matches, oldest first.
func (s *Store) List(ctx context.Context) ([]Summary, error) {
	rows, err := s.db.QueryContext(ctx, `SELECT id, created, setup, coalesce(result, 'null'),
		coalesce((SELECT round FROM rounds WHERE key >= number << 32 AND key < (number + 1) << 32 ORDER BY key DESC LIMIT 1), 0)
		FROM matches ORDER BY number`)
	if err != nil {
		return nil, s.fault(err)
	}
	defer rows.Close()
	summaries := []Summary{}
	for rows.Next() {
		var line Summary
		var headerJSON, resultJSON []byte
		if err := rows.Scan(&line.Match, &line.Created, &headerJSON, &resultJSON, &line.Played); err != nil {
			return nil, s.fault(err)
		}
		var header setup
		var result *match.Result
		switch {
		case json.Unmarshal(headerJSON, &header) != nil || json.Unmarshal(resultJSON, &result) != nil:
			line.State = "damaged"
		case result != nil:
			line.State, line.Epsilon, line.Missed = "finished", &result.Epsilon, new(0)
			for _, influencer := range result.Influencers {
				*line.Missed += influencer.Missed
			}
		case s.driven(line.Match):
			line.State = "running"
		default:
			line.State = "interrupted"
		}
		line.Name, line.Rounds = header.Name, header.Rounds
		summaries = append(summaries, line)
	}
	return summaries, s.fault(rows.Err())
}

// UnfinishedTokens returns the hashes of the tokens of all matches that have no result.
func (s *Store) UnfinishedTokens(ctx context.Context) (hashes []string, err error) {
	var list []byte
	err = s.db.QueryRowContext(ctx, `SELECT json_group_array(hash.value) FROM matches, json_each(hosting, '$.token_hashes') AS hash
		WHERE result IS NULL AND json_valid(hosting) AND hash.type = 'text'`).Scan(&list)
	err = cmp.Or(err, json.Unmarshal(list, &hashes))
	return hashes, s.fault(err)
}

// Delete removes a match that nobody is playing, given as for Resolve, and returns its id.
func (s *Store) Delete(ctx context.Context, given string) (string, error) {
	id, err := s.Resolve(ctx, given)
	if err != nil {
		return "", err
	}
	lease, err := s.Lease(ctx, id)
	if err != nil {
		return "", err
	}
	defer lease.Release()
	return id, lease.Delete()
}

// Delete removes the match and its private folder, and gives the room back to the disk.
func (l *Lease) Delete() error {
	s := l.store
	err := s.writer.commit(func(tx *sql.Conn) error {
		_, err := tx.ExecContext(context.Background(), `
			DELETE FROM rounds WHERE key >= (SELECT number << 32 FROM matches WHERE id = ?1) AND key < (SELECT (number + 1) << 32 FROM matches WHERE id = ?1);
			DELETE FROM parts WHERE match = (SELECT number FROM matches WHERE id = ?1);
			DELETE FROM matches WHERE id = ?1;
			DELETE FROM pieces WHERE hash NOT IN (SELECT hash FROM parts);
			PRAGMA incremental_vacuum`, l.id)
		return err
	})
	if err != nil {
		return s.fault(err)
	}
	return l.Discard()
}
