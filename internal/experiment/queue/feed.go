package queue

import (
	"crypto/rand"
	"slices"
	"strconv"

	"github.com/hustings/hustings/internal/experiment/sweep"
)

// A job is long enough that the queue costs little, and short enough that the last
// workers finish together.
const jobSeconds = 0.2

var jobMatches = 500 // a benchmark lowers it

// job is some matches that one worker plays in a row.
type job struct {
	notice
	matches []sweep.Match
	retry   bool    // it is one match that has failed or was lost
	holder  *member // nil until it is claimed
}

// feed cuts a sweep's matches into jobs, by the time that such matches have taken.
type feed struct {
	open    map[sweep.Match]bool // all that have no outcome
	waiting []sweep.Match
	retries []job           // that wait
	jobs    map[string]*job // that are out
	retried int             // of those
	seconds map[int]float64 // of a point's latest match

	run  string // keeps the names of its jobs apart from those of an earlier start
	made int
}

func newFeed(matches []sweep.Match) *feed {
	f := &feed{
		open: make(map[sweep.Match]bool, len(matches)), waiting: slices.Clip(matches),
		jobs: map[string]*job{}, seconds: map[int]float64{}, run: rand.Text()[:10],
	}
	for _, m := range matches {
		f.open[m] = true
	}
	return f
}

// next returns new jobs of at most so many matches, until a window of them is out. Retries have
// a window of their own, since they may have to wait for a certain worker.
func (f *feed) next(window, most int) (notices []notice) {
	put := func(j job) {
		f.made++
		j.Job = f.run + strconv.Itoa(f.made)
		f.jobs[j.Job], notices = &j, append(notices, j.notice)
	}
	for ; f.retried < window && len(f.retries) > 0; f.retries = f.retries[1:] {
		f.retried++
		put(f.retries[0])
	}
	for len(f.jobs)-f.retried < window && len(f.waiting) > 0 {
		if batch := f.cut(min(most, jobMatches)); batch != nil {
			put(job{matches: batch})
		}
	}
	return notices
}

func (f *feed) cut(most int) (batch []sweep.Match) {
	for seconds := 0.0; len(f.waiting) > 0 && len(batch) < most; f.waiting = f.waiting[1:] {
		m := f.waiting[0]
		if !f.open[m] {
			continue
		}
		expected, known := f.seconds[m.Point]
		if !known {
			expected = jobSeconds
		}
		if seconds += expected; batch != nil && seconds > jobSeconds {
			break
		}
		batch = append(batch, m)
	}
	return batch
}

// left returns the matches of a job that have no outcome.
func (f *feed) left(j *job) []sweep.Match {
	return slices.DeleteFunc(slices.Clone(j.matches), func(m sweep.Match) bool { return !f.open[m] })
}

// close ends a job, and returns what is left of it, which the caller must find a place for.
func (f *feed) close(j *job) []sweep.Match {
	if delete(f.jobs, j.Job); j.retry {
		f.retried--
	}
	return f.left(j)
}

// heldBy returns a worker's jobs, or with nil those that nobody has claimed.
func (f *feed) heldBy(w *member) (jobs []*job) {
	for _, j := range f.jobs {
		if j.holder == w {
			jobs = append(jobs, j)
		}
	}
	return jobs
}

// drained reports whether no match is out or waiting.
func (f *feed) drained() bool { return len(f.jobs)+len(f.waiting)+len(f.retries) == 0 }
