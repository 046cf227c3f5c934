// Package sweep plays a scenario for many seeds and settings, and keeps the results in a folder.
package sweep

import (
	"context"
	"fmt"
	"slices"
	"strconv"
	"strings"
	"sync"
	"sync/atomic"

	"github.com/rs/zerolog"

	"github.com/hustings/hustings/internal/base/text"
	"github.com/hustings/hustings/internal/base/version"
	"github.com/hustings/hustings/internal/coordinator"
)

// Driver plays matches, here or elsewhere. It calls record, from any goroutine, at least
// once for each.
type Driver func(ctx context.Context, loader *Loader, matches []Match, record func(Outcome) error) error

// Here is the Driver that plays so many matches at once in this process.
func Here(jobs int, log zerolog.Logger) Driver {
	return func(ctx context.Context, loader *Loader, matches []Match, record func(Outcome) error) error {
		ctx, stop := context.WithCancelCause(ctx)
		defer stop(nil)
		c := coordinator.New(coordinator.Config{Log: log})
		defer c.Close()
		var next atomic.Int64
		var players sync.WaitGroup
		var timeouts Timeouts
		for range min(jobs, len(matches)) {
			players.Go(func() {
				player := Player{Loader: loader, Coordinator: c, Timeouts: &timeouts}
				defer player.Close()
				for i := int(next.Add(1)) - 1; i < len(matches) && ctx.Err() == nil; i = int(next.Add(1)) - 1 {
					outcome, err := player.Play(ctx, matches[i])
					if err == nil {
						err = record(outcome)
					}
					if err != nil {
						stop(err)
					}
				}
			})
		}
		players.Wait()
		return context.Cause(ctx)
	}
}

// Shard is one of Of equal parts of a sweep. The zero value is the whole.
type Shard struct{ Index, Of int }

// ParseShard reads i/N. 0/N is N/N, so that job arrays may count from 0 or from 1.
func ParseShard(s string) (Shard, error) {
	index, of, _ := strings.Cut(s, "/")
	i, badIndex := strconv.Atoi(index)
	n, badCount := strconv.Atoi(of)
	if badIndex != nil || badCount != nil || n < 1 || i < 0 || i > n {
		return Shard{}, fmt.Errorf("--shard takes i/N with i from 1 to N, such as 2/8, but got %s", text.Quote(s))
	}
	return Shard{(i+n-1)%n + 1, n}, nil
}

// has deals each point's seeds round the shards, so that all get the same work.
func (s Shard) has(m Match) bool { return s.Of == 0 || (m.Point+m.Seed)%s.Of == s.Index-1 }

// Missing lists the matches of a shard that have no result.
func (l *Ledger) Missing(shard Shard) (missing []Match) {
	for point, outcomes := range l.Outcomes {
		for seed, outcome := range outcomes {
			if m := (Match{point, seed}); shard.has(m) && (outcome == nil || outcome.Result == nil) {
				missing = append(missing, m)
			}
		}
	}
	return missing
}

// Kept counts the results, and lists the other versions that any are from.
func (l *Ledger) Kept() (count int, versions []string) {
	for point := range l.Outcomes {
		for _, result := range l.Results(point) {
			if count++; result.Version != version.Version() && !slices.Contains(versions, result.Version) {
				versions = append(versions, result.Version)
			}
		}
	}
	return count, versions
}

// Play has a driver play the matches that the ledger's shard lacks, and returns how many
// it played.
func (l *Ledger) Play(ctx context.Context, loader *Loader, drive Driver, progress func(done, total int)) (int, error) {
	missing := l.Missing(l.shard)
	if len(missing) == 0 {
		return 0, nil
	}
	if !loader.costly {
		missing = l.Plan.bySeed(missing)
	}
	// Matches that keep running out of time must not always come before those that were skipped for them.
	if len(l.failures) > 0 {
		slices.SortStableFunc(missing, func(a, b Match) int { return l.failures[a] - l.failures[b] })
	}
	for _, m := range missing { // failures are tried again
		l.Outcomes[m.Point][m.Seed] = nil
	}
	var mu sync.Mutex
	done := 0
	progress(0, len(missing))
	err := drive(ctx, loader, missing, func(outcome Outcome) error {
		line := l.line(outcome)
		mu.Lock()
		defer mu.Unlock()
		if l.Outcomes[outcome.Point][outcome.Seed] == nil {
			done++
			progress(done, len(missing))
		}
		return l.add(&outcome, line)
	})
	return done, err
}

// bySeed puts first every point's first seed, then its second, and so on. Cheap and
// dear matches are then mixed, so the time left can be told from the time taken.
func (p *Plan) bySeed(matches []Match) []Match {
	var groups [1000][]Match
	for _, m := range matches {
		share := m.Seed * len(groups) / p.Points[m.Point].Seeds
		groups[share] = append(groups[share], m)
	}
	return slices.Concat(groups[:]...)
}
