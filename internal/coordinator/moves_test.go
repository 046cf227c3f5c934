package coordinator_test

import (
	"context"
	"database/sql"
	"errors"
	"path/filepath"
	"strings"
	"testing"
	"testing/synctest"
	"time"

	"github.com/rs/zerolog"

	"github.com/hustings/hustings/internal/coordinator"
	"github.com/hustings/hustings/internal/coordinator/exchange"
	"github.com/hustings/hustings/internal/coordinator/person"
	"github.com/hustings/hustings/internal/game/match"
	"github.com/hustings/hustings/internal/store"
)

// pair is a stored match in which red and blue are people. It is for use in a bubble of synctest.
type pair struct {
	*coordinator.Match
	t           *testing.T
	store       *store.Store
	sql         *sql.DB // the same database
	coordinator *coordinator.Coordinator
	red, blue   *person.Player
}

func openPair(t *testing.T, settings ...string) *pair {
	file := filepath.Join(t.TempDir(), "hustings.db")
	p := &pair{t: t, store: must(store.Open(t.Context(), file, store.Options{Create: true}))}
	p.sql, p.coordinator = must(sql.Open("sqlite", file)), coordinator.New(coordinator.Config{Store: p.store})
	t.Cleanup(func() {
		p.coordinator.Close()
		must(0, errors.Join(p.sql.Close(), p.store.Close()))
	})
	s := paper3(t, append(settings, "influencers.red.human=true", "influencers.blue.human=true")...)
	p.play(must(p.coordinator.Open(t.Context(), coordinator.Plan{Scenario: s, ID: "pair", Gather: true})))
	p.red.Seat().Visit()
	p.blue.Seat().Visit()
	synctest.Wait()
	return p
}

func (p *pair) play(m *coordinator.Match) {
	p.Match, p.red, p.blue = m, m.Person(0), m.Person(1)
	go func() { _, _ = m.Play(p.t.Context()) }() // until it is closed
	synctest.Wait()
}

func (p *pair) restart() {
	p.Close()
	p.play(must(p.coordinator.Reopen(p.t.Context(), coordinator.Plan{ID: "pair", Gather: true})))
}

// invest hands in a move for the first round.
func (p *pair) invest(who *person.Player, amount float64) error {
	investments := make([]float64, p.Setup().Individuals)
	investments[0] = amount
	return who.Move(1, investments)
}

func (p *pair) expect(round, storedMoves int) {
	p.t.Helper()
	synctest.Wait()
	var moves int
	must(0, p.sql.QueryRow("SELECT count(*) FROM moves").Scan(&moves))
	if announced, _ := p.Attendance(); announced != round || moves != storedMoves {
		p.t.Fatalf("round %d with %d stored moves, want round %d with %d", announced, moves, round, storedMoves)
	}
}

func TestAStoredMoveKeepsItsAmountsAndItsTime(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		p := openPair(t, "deadline=10s", "time_bank=60s")
		time.Sleep(13 * time.Second)
		must(0, p.invest(p.red, 0.1+0.2/7))
		p.restart()
		p.blue.Seat().Visit()
		p.expect(1, 1)
		if err := p.invest(p.red, 0.5); !errors.Is(err, person.ErrClosed) {
			t.Errorf("a second move: %v", err)
		}
		must(0, p.invest(p.blue, 0))
		p.expect(2, 0)
		p.Close()
		turn, want := p.State().Last().Turns[0], match.Timing{Elapsed: 13 * time.Second, BankUsed: 3 * time.Second}
		if turn.Investments[0] != 0.1+0.2/7 || turn.Timing != want {
			t.Errorf("red's turn: %+v", turn)
		}
	})
}

func TestARoundThatCouldNotBeStoredIsSettledWhenSomeoneIsBack(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		p := openPair(t, "deadline=10s")
		must(p.sql.Exec("CREATE TRIGGER fault BEFORE INSERT ON rounds BEGIN SELECT raise(ABORT, 'fault'); END"))
		must(0, errors.Join(p.invest(p.red, 0.1), p.invest(p.blue, 0.2)))
		p.expect(1, 2)
		must(p.sql.Exec("DROP TRIGGER fault"))
		p.restart()
		time.Sleep(time.Hour)
		p.expect(0, 2)
		p.red.Seat().Visit()
		p.expect(2, 0)
		if last := p.blue.State().Last; last.Spent != 0.2 {
			t.Errorf("blue's round: %+v", last)
		}
	})
}

func TestAMoveThatCannotBeStoredIsNotAccepted(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		p := openPair(t)
		must(p.sql.Exec("CREATE TRIGGER fault BEFORE INSERT ON moves BEGIN SELECT raise(ABORT, 'fault'); END"))
		err := p.invest(p.red, 0.1)
		if round := p.red.State().Round; !errors.Is(err, person.ErrNotStored) || !round.Open || round.Move != nil {
			t.Errorf("%v, and red sees %+v", err, round)
		}
		must(p.sql.Exec("DROP TRIGGER fault"))
		must(0, p.invest(p.red, 0.1))
		p.expect(1, 1)

		p.Close()
		must(p.store.Delete(t.Context(), "pair"))
		p.expect(1, 0)
	})
}

func TestADamagedMoveIsNamed(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		p := openPair(t)
		must(0, p.invest(p.blue, 0.1))
		p.Close()
		for _, data := range []string{`{"investments": {"99999": 1}}`, `{"investments": {"-1": 1}}`, `{"elapsed": -1}`, `{`} {
			must(p.sql.Exec("UPDATE moves SET data = ?", data))
			_, err := p.coordinator.Reopen(t.Context(), coordinator.Plan{ID: "pair"})
			if err == nil || !strings.Contains(err.Error(), "the move of seat 2 in round 1 is damaged") {
				t.Errorf("%s: %v", data, err)
			}
		}
	})
}

func TestASlowCommitIsNeitherShownNorOvertaken(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		c := coordinator.New(coordinator.Config{})
		defer c.Close()
		s := paper3(t, "influencers.red.human=true", "deadline=10s")
		m := must(c.Open(t.Context(), coordinator.Plan{Scenario: s}))
		x, committed := exchange.New(m.State(), []int{0}, zerolog.Nop()), make(chan error)
		defer x.Close(nil)
		x.KeepMoves(func(context.Context, int, int, match.Entry) error { return <-committed }, nil)
		red, entries := person.New(x.Seat(0)), make([]match.Entry, 3)
		red.Seat().Visit()
		x.Announce()
		returned := make(chan error, 2)
		go func() { returned <- x.Collect(t.Context(), entries) }()
		time.Sleep(9 * time.Second)
		go func() { returned <- red.Move(1, make([]float64, m.Setup().Individuals)) }()

		time.Sleep(time.Minute)
		x.Hurry(1)
		synctest.Wait()
		if round := red.State().Round; len(returned) > 0 || round.Move != nil {
			t.Errorf("before the commit, %d calls have returned, and red sees %+v", len(returned), round)
		}
		committed <- nil
		must(0, errors.Join(<-returned, <-returned))
		if entries[0].Move == nil || entries[0].Timing.Elapsed != 9*time.Second {
			t.Errorf("red's entry: %+v", entries[0])
		}
	})
}
