package queue

import (
	"github.com/hustings/hustings/internal/experiment/sweep"
)

// A job is long enough that the queue costs little, and short enough that the last
// workers finish together.
const jobSeconds = 0.2

var jobMatches = 500 // a benchmark lowers it

// feed cuts a sweep's matches into jobs, by the time that such matches have taken.
type feed struct {
	waiting []sweep.Match
	// open has every match with no outcome. For one that is out, it has how many of its
	// job's matches have none.
	open    map[sweep.Match]*int
	jobs    int             // that are out
	seconds map[int]float64 // of a point's latest match
}

func newFeed(matches []sweep.Match) *feed {
	f := &feed{waiting: matches, open: make(map[sweep.Match]*int, len(matches)), seconds: map[int]float64{}}
	for _, m := range matches {
		f.open[m] = nil
	}
	return f
}

func (f *feed) done() bool { return len(f.open) == 0 }

// next returns new jobs, until so many are out.
func (f *feed) next(window int) (batches [][]sweep.Match) {
	for f.jobs < window && len(f.waiting) > 0 {
		var batch []sweep.Match
		left, seconds := new(0), 0.0
		for ; len(f.waiting) > 0 && len(batch) < jobMatches; f.waiting = f.waiting[1:] {
			m := f.waiting[0]
			expected, known := f.seconds[m.Point]
			if !known {
				expected = jobSeconds
			}
			if _, open := f.open[m]; !open {
				continue
			}
			if seconds += expected; batch != nil && seconds > jobSeconds {
				break
			}
			batch, f.open[m] = append(batch, m), left
		}
		if *left = len(batch); batch != nil {
			batches, f.jobs = append(batches, batch), f.jobs+1
		}
	}
	return batches
}

// settle reports whether an outcome is the first for one of the matches.
func (f *feed) settle(outcome sweep.Outcome) bool {
	left, open := f.open[outcome.Match]
	if !open {
		return false
	}
	if delete(f.open, outcome.Match); outcome.Result != nil {
		f.seconds[outcome.Point] = outcome.Seconds
	}
	if left != nil {
		if *left--; *left == 0 {
			f.jobs--
		}
	}
	return true
}

// takeBack makes the matches that are out wait again, and with them some that were settled.
func (f *feed) takeBack(settled ...sweep.Match) {
	again := settled
	for m, left := range f.open {
		if left != nil {
			again = append(again, m)
		}
	}
	for _, m := range again {
		f.open[m] = nil
	}
	f.waiting, f.jobs = append(again, f.waiting...), 0
}
