package sweep

import (
	"bufio"
	"bytes"
	"cmp"
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"maps"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"time"

	"github.com/gofrs/flock"

	"github.com/hustings/hustings/internal/base/atomicfile"
	"github.com/hustings/hustings/internal/base/text"
	"github.com/hustings/hustings/internal/game/match"
)

const planFile = "sweep.json"

// Ledger is a sweep's folder: the plan, and journals with a line for each match that was
// played. Each shard appends to its own journal, so shards can share a folder.
type Ledger struct {
	Plan     *Plan
	Dir      string
	Outcomes [][]*Outcome // by point and seed; nil where nothing was played
	Damaged  []string     // the lines that could not be read, as FILE:LINE

	shard    Shard
	points   map[string]int
	failures map[Match]int // how often the journals have each tried in vain
	journal  *os.File
	lock     *flock.Flock
}

// entry is a journal's line. It names its match in full, so it keeps its meaning when
// the sweep gets more seeds or values.
type entry struct {
	Scenario int           `json:"scenario,omitempty"`
	Settings []string      `json:"settings"`
	Seed     string        `json:"seed"`
	Result   *match.Result `json:"result,omitempty"`
	Failure  string        `json:"failure,omitempty"`
	Seconds  float64       `json:"seconds"`
	Worker   string        `json:"worker,omitempty"`
	Skipped  bool          `json:"skipped,omitempty"`
}

// ReadPlan reads the plan in a sweep's folder.
func ReadPlan(dir string) (*Plan, error) {
	name := filepath.Join(dir, planFile)
	data, err := os.ReadFile(name)
	if err != nil {
		return nil, err
	}
	plan := new(Plan)
	if err = json.Unmarshal(data, plan); err == nil || plan.Format > planFormat {
		err = plan.Check()
	}
	if err != nil {
		return nil, fmt.Errorf("%s: %w", text.Plain(name), err)
	}
	return plan, nil
}

// Open opens or makes the folder of a plan, and reads what it has. It refuses a folder
// whose results are of another scenario.
func Open(ctx context.Context, dir string, plan *Plan, shard Shard) (_ *Ledger, err error) {
	l := &Ledger{Plan: plan, Dir: dir, shard: shard, points: map[string]int{}, failures: map[Match]int{}}
	for i, point := range plan.Points {
		l.points[point.identity()], l.Outcomes = i, append(l.Outcomes, make([]*Outcome, point.Seeds))
	}
	name := "matches"
	if shard.Of > 0 {
		name = fmt.Sprintf("matches-%d-of-%d", shard.Index, shard.Of)
	}
	if err := os.MkdirAll(dir, 0o777); err != nil {
		return nil, err
	}
	l.lock = flock.New(filepath.Join(dir, "."+name+".lock"))
	brief, cancel := context.WithTimeout(ctx, time.Second) // for a process that was just killed
	defer cancel()
	// Some cluster file systems have no locks. That is no reason not to play.
	if _, err := l.lock.TryLockContext(brief, 10*time.Millisecond); errors.Is(err, context.DeadlineExceeded) {
		return nil, fmt.Errorf("another process is playing this sweep in %s; stop that first", text.Plain(dir))
	}
	if err = l.adopt(); err == nil {
		l.journal, err = openJournal(filepath.Join(dir, name+".jsonl"))
	}
	if err == nil {
		err = l.Read()
	}
	if err != nil {
		return nil, errors.Join(err, l.Close())
	}
	return l, nil
}

// adopt makes the plan the folder's.
func (l *Ledger) adopt() error {
	stored := *l.Plan
	switch before, err := ReadPlan(l.Dir); {
	case errors.Is(err, fs.ErrNotExist):
		// A shard that is starting beside this one writes its plan before its journal.
		if _, err := os.Stat(filepath.Join(l.Dir, "matches.jsonl")); err == nil {
			return fmt.Errorf("%s has results but no %s, so nothing says what they are of; choose another folder", text.Plain(l.Dir), planFile)
		}
	case err != nil:
		return err
	case l.Plan.differs(before) != "":
		if hasResults(l.Dir) {
			return fmt.Errorf("%s holds results that must not be mixed with these: %s. Choose another folder with --out, or remove that one",
				text.Plain(l.Dir), l.Plan.differs(before))
		}
	default: // results that the plan leaves out still rest on their files
		stored.Files = map[string]File{}
		maps.Copy(stored.Files, before.Files)
		maps.Copy(stored.Files, l.Plan.Files)
	}
	data, _ := json.MarshalIndent(&stored, "", "  ") // it has only strings and whole numbers
	return atomicfile.Write(filepath.Join(l.Dir, planFile), append(data, '\n'), 0o666)
}

func journals(dir string) (names []string) {
	entries, _ := os.ReadDir(dir) // the plan was just read from it
	for _, e := range entries {
		if strings.HasPrefix(e.Name(), "matches") && strings.HasSuffix(e.Name(), ".jsonl") {
			names = append(names, filepath.Join(dir, e.Name()))
		}
	}
	return names
}

// hasResults is false for a folder with nothing but failures, so that what caused them
// can be mended.
func hasResults(dir string) (found bool) {
	errFound := errors.New("found")
	for _, name := range journals(dir) {
		found = found || readJournal(name, func(_ int, e *entry) error {
			if e == nil || e.Result != nil {
				return errFound
			}
			return nil
		}) != nil
	}
	return found
}

// openJournal opens a journal for appending, without the line that a kill cut short.
func openJournal(name string) (*os.File, error) {
	data, err := os.ReadFile(name)
	if whole := bytes.LastIndexByte(data, '\n') + 1; err == nil && whole < len(data) {
		err = os.Truncate(name, int64(whole))
	}
	if err != nil && !errors.Is(err, fs.ErrNotExist) {
		return nil, err
	}
	return os.OpenFile(name, os.O_WRONLY|os.O_APPEND|os.O_CREATE, 0o666)
}

// readJournal visits each whole line, with nil for one that is damaged.
func readJournal(name string, visit func(line int, e *entry) error) error {
	file, err := os.Open(name)
	if err != nil {
		return err
	}
	defer file.Close()
	for in, number := bufio.NewReader(file), 1; ; number++ {
		line, err := in.ReadBytes('\n')
		if errors.Is(err, io.EOF) {
			return nil
		}
		e := new(entry)
		if json.Unmarshal(line, e) != nil || !(Outcome{Result: e.Result, Failure: e.Failure}).Whole() {
			e = nil
		}
		if err := cmp.Or(err, visit(number, e)); err != nil {
			return err
		}
	}
}

// Whole reports whether an outcome from elsewhere has a result or a failure.
func (o Outcome) Whole() bool {
	return o.Result != nil && len(o.Result.Influencers) > 0 || o.Result == nil && o.Failure != ""
}

// Read takes in what the folder's journals have.
func (l *Ledger) Read() error {
	clear(l.failures)
	return l.take(l.Dir, false)
}

// Merge copies in the results in another folder of the same sweep.
func (l *Ledger) Merge(dir string) error {
	other, err := ReadPlan(dir)
	if err != nil {
		return err
	}
	if why := l.Plan.differs(other); why != "" {
		return fmt.Errorf("%s holds results that must not be mixed with the others: %s", text.Plain(dir), why)
	}
	if l.Plan.FirstSeed != other.FirstSeed || !slices.EqualFunc(l.Plan.Points, other.Points, func(a, b Point) bool { return a.identity() == b.identity() && a.Seeds == b.Seeds }) {
		return fmt.Errorf("%s is not a shard of the same sweep: it has other seeds or other values", text.Plain(dir))
	}
	return l.take(dir, true)
}

func (l *Ledger) take(dir string, copyIn bool) error {
	for _, name := range journals(dir) {
		err := readJournal(name, func(number int, e *entry) error {
			if e == nil {
				if place := fmt.Sprintf("%s:%d", name, number); len(l.Damaged) < 100 && !slices.Contains(l.Damaged, place) {
					l.Damaged = append(l.Damaged, place)
				}
				return nil
			}
			point, planned := l.points[Point{Scenario: e.Scenario, Settings: e.Settings}.identity()]
			outcome := &Outcome{
				Match: Match{point, l.Plan.seedIndex(e.Seed)}, Result: e.Result, Failure: e.Failure, Seconds: e.Seconds, Worker: e.Worker, Skipped: e.Skipped,
			}
			if !planned || !l.Plan.Has(outcome.Match) {
				return nil
			} else if copyIn && (e.Result != nil || l.Outcomes[point][outcome.Seed] == nil) {
				return l.add(outcome, l.line(*outcome))
			}
			return l.add(outcome, nil)
		})
		if err != nil {
			return err
		}
	}
	return nil
}

func (l *Ledger) line(o Outcome) []byte {
	point := l.Plan.Points[o.Point]
	e := entry{point.Scenario, append([]string{}, point.Settings...), l.Plan.Seed(o.Seed), o.Result, o.Failure, o.Seconds, o.Worker, o.Skipped}
	line, _ := json.Marshal(e) // a result's numbers are finite
	return append(line, '\n')
}

// add counts an outcome, unless its match already has a result, and appends its line.
func (l *Ledger) add(o *Outcome, line []byte) error {
	place := &l.Outcomes[o.Point][o.Seed]
	if *place != nil && (*place).Result != nil {
		return nil
	}
	if line != nil {
		if _, err := l.journal.Write(line); err != nil {
			return fmt.Errorf("cannot keep a result: %w", err)
		}
	}
	if *place = o; o.Result == nil && !o.Skipped {
		l.failures[o.Match]++
	}
	return nil
}

// Close lets go of the folder.
func (l *Ledger) Close() (err error) {
	if l.journal != nil {
		err = errors.Join(l.journal.Sync(), l.journal.Close())
	}
	_ = l.lock.Close()
	return err
}
