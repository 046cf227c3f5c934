package sweep

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"io/fs"
	"maps"
	"slices"
	"strings"
	"sync"
	"sync/atomic"

	"github.com/hustings/hustings/internal/base/memory"
	"github.com/hustings/hustings/internal/base/parallel"
	"github.com/hustings/hustings/internal/base/text"
	"github.com/hustings/hustings/internal/coordinator/bot"
	"github.com/hustings/hustings/internal/scenario"
)

const (
	// keptNumbers bounds the memory of the scenarios that a Loader keeps, at about 400 MB, or a quarter of its room.
	keptNumbers = 40_000_000
	// A plan with more than fewPoints is played point by point, so only the keptOfMany latest are of use.
	fewPoints, keptOfMany = 2000, 64
	// Checking a point's sizes costs as much as loading a small one. Of more than sizedFirst points,
	// it is done only once one proves large.
	sizedFirst = 100
	// smallNumbers is the size up to which a scenario loads about as fast as its sizes are checked.
	smallNumbers = 10_000
)

// Loader gives the scenarios of a plan's points, and keeps the latest.
type Loader struct {
	Plan *Plan
	Dir  string // where commands run

	files  *pinned
	inputs func() []scenario.Input // of the plan's scenarios
	// costly is whether it takes long to go from one point to another.
	costly bool
	// commandsVary is whether some point has other commands than the first.
	commandsVary bool

	mu      sync.Mutex
	kept    map[int]*loaded
	order   []*loaded // the oldest first
	numbers int
	large   bool // whether any so far was past smallNumbers
}

type loaded struct {
	sync.Mutex
	scenario       *scenario.Scenario
	point, numbers int
}

// NewLoader reads a plan's files from files, and refuses those that are not the plan's.
func NewLoader(plan *Plan, files fs.FS, dir string) *Loader {
	l := &Loader{Plan: plan, Dir: dir, files: &pinned{FS: files, files: map[string]File{}}, kept: map[int]*loaded{}}
	maps.Copy(l.files.files, plan.Files)
	l.inputs = sync.OnceValue(func() (inputs []scenario.Input) {
		for _, source := range plan.Scenarios {
			inputs = append(inputs, scenario.Input{Name: source.Name, Data: []byte(source.Text), Files: l.files}.Parsed())
		}
		return inputs
	})
	return l
}

func (l *Loader) input(point int) (scenario.Input, error) {
	in := l.inputs()[l.Plan.Points[point].Scenario]
	var err error
	in.Settings, err = l.Plan.changes(l.Plan.Points[point])
	return in, err
}

// Open opens one of the plan's files.
func (l *Loader) Open(name string) (fs.File, error) { return l.files.Open(name) }

// Size returns the bytes in one of the plan's files.
func (l *Loader) Size(name string) (int64, error) {
	info, err := fs.Stat(l.files.FS, name)
	if err != nil {
		return 0, err
	}
	return info.Size(), nil
}

// CommandsVary reports whether the points that Prepare checked differ in their outside agents.
func (l *Loader) CommandsVary() bool { return l.commandsVary }

// Scenario returns a point's scenario.
func (l *Loader) Scenario(ctx context.Context, point int) (*scenario.Scenario, error) {
	l.mu.Lock()
	entry := l.kept[point]
	if entry == nil {
		entry = &loaded{point: point}
		l.kept[point] = entry
	}
	l.mu.Unlock()

	entry.Lock()
	defer entry.Unlock()
	if entry.scenario != nil {
		return entry.scenario, nil
	}
	in, err := l.input(point)
	if err == nil {
		entry.scenario, err = scenario.Load(ctx, in, bot.Options())
	}
	if err == nil {
		l.keep(entry)
	}
	return entry.scenario, err
}

func (l *Loader) keep(entry *loaded) {
	s := entry.scenario
	l.mu.Lock()
	defer l.mu.Unlock()
	entry.numbers = 500 + len(s.Text)/8 + s.Network.LinkCount() + s.Network.Individuals()*(4+len(s.Reach)) + len(s.Opinions.Table)
	l.order, l.numbers = append(l.order, entry), l.numbers+entry.numbers
	l.large = l.large || entry.numbers > smallNumbers
	for l.numbers > min(keptNumbers, memory.Room()/40) && len(l.order) > 1 || len(l.Plan.Points) > fewPoints && len(l.order) > keptOfMany {
		delete(l.kept, l.order[0].point)
		l.numbers -= l.order[0].numbers
		l.order[0], l.order, l.costly = nil, l.order[1:], true
	}
}

// Prepare checks every point, and completes the plan with what it finds. include has
// further files and folders for the commands. It returns the scenarios' notes.
func (l *Loader) Prepare(ctx context.Context, include []string, progress func(done, total int)) (notes []string, err error) {
	p := l.Plan
	if notes, err = l.checkOverwritten(); err != nil {
		return nil, err
	}
	var first scenario.Scenario
	var done atomic.Int64
	commands, sized := map[string]bool{}, false
	// The points are taken in blocks, which begin small, so that a large network is soon met.
	for from, to := 0, 0; from < len(p.Points); from = to {
		// A point past a limit must not wait for the networks of those before it.
		if !sized && (len(p.Points) <= sizedFirst || l.large) {
			if err := l.checkSizes(ctx, from); err != nil {
				return nil, err
			}
			sized = true
		}
		if to = min(from+fewPoints, len(p.Points)); !sized {
			to = min(to, 2*from+1, from+keptOfMany)
		}
		found := make([]scenario.Scenario, to-from)
		if err := l.eachPoint(ctx, from, to, func(i int) error {
			s, err := l.Scenario(ctx, i)
			if shortage, short := errors.AsType[*scenario.Shortage](err); short { // only its own matches fail
				s, err = shortage.Unbuilt, nil
			}
			if err == nil {
				found[i-from], err = scenario.Scenario{Name: s.Name, Seed: s.Seed, Notes: s.Notes, Influencers: s.Influencers}, l.checkSeats(s)
			}
			p.Points[i].ShortSighted = err == nil && shortSighted(s)
			progress(int(done.Add(1)), len(p.Points))
			return err
		}); err != nil {
			return nil, err
		}
		if from == 0 {
			first = found[0]
		}
		for _, s := range found {
			for _, note := range s.Notes {
				if len(notes) < 20 && !slices.Contains(notes, note) {
					notes = append(notes, note)
				}
			}
			own := s.Commands()
			for _, command := range own {
				commands[command] = true
			}
			l.commandsVary = l.commandsVary || !slices.Equal(own, first.Commands())
		}
	}
	l.costly = l.costly || l.commandsVary
	for _, name := range include {
		if err := l.files.include(name); err != nil {
			return nil, err
		}
	}
	p.Format, p.Name, p.FirstSeed = planFormat, cmp.Or(p.Name, first.Name), cmp.Or(p.FirstSeed, first.Seed, "1")
	p.Files, p.Commands = maps.Clone(l.files.files), slices.Sorted(maps.Keys(commands))
	return notes, nil
}

// checkSizes checks those of the points from one on.
func (l *Loader) checkSizes(ctx context.Context, from int) error {
	return l.eachPoint(ctx, from, len(l.Plan.Points), func(i int) error {
		in, err := l.input(i)
		if err != nil {
			return err
		}
		return scenario.CheckSizes(ctx, in, bot.Options())
	})
}

// eachPoint checks some points in parallel, and returns the fault of the first that has one.
func (l *Loader) eachPoint(ctx context.Context, from, to int, check func(point int) error) (fault error) {
	var mu sync.Mutex
	var faulty atomic.Int64
	faulty.Store(int64(to))
	parallel.Each(to-from, to-from, func(i, _, _ int) {
		if i += from; int64(i) > faulty.Load() {
			return
		}
		if err := check(i); err != nil {
			mu.Lock()
			defer mu.Unlock()
			if int64(i) < faulty.Load() {
				fault = err
				faulty.Store(int64(i))
			}
		}
	})
	if fault == nil || ctx.Err() != nil || len(l.Plan.Points[faulty.Load()].Settings) == 0 {
		return fault
	}
	where := text.Plain(strings.Join(l.Plan.Points[faulty.Load()].Settings, ", "))
	if len(l.Plan.Keys) > 1 && l.Plan.Named == nil && faulty.Load() > 0 {
		fault = fmt.Errorf("%w\nTo leave out some of the combinations, name the others in a file for --points", fault)
	}
	return fmt.Errorf("%w\nThat is at the point %s", fault, where)
}

func (l *Loader) checkSeats(s *scenario.Scenario) error {
	for _, influencer := range s.Influencers {
		if influencer.Human {
			return fmt.Errorf("a sweep cannot wait for a person to play the seat %s; with human=false, a strategy plays it", text.Quote(influencer.Name))
		}
		if influencer.Remote {
			return fmt.Errorf("a sweep cannot wait for someone to take the seat of %s; give it a strategy or a command, or hold a tournament", influencer.Name)
		}
		if err := l.files.includeNamed(influencer.Command); err != nil {
			return err
		}
	}
	return nil
}
