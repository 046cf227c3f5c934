package tournament

import (
	"context"
	"runtime"
	"slices"

	"github.com/rs/zerolog"

	"github.com/hustings/hustings/internal/coordinator"
)

// lookAhead is how far down the schedule a match is sought whose entrants are free.
const lookAhead = 1000

// Play plays the schedule, a match for each core at once. An agent is in one match at a time.
// The matches of someone who is away are put off to the end, in case they come back.
func (t *Tournament) Play(ctx context.Context, log zerolog.Logger, progress func(done, total int)) error {
	ctx, stop := context.WithCancelCause(ctx)
	defer stop(nil)
	jobs := runtime.GOMAXPROCS(0)
	for _, e := range t.Entrants {
		if e.Remote() { // it thinks on its own machine
			jobs++
		}
	}
	waiting, putOff, lastCall := slices.Clone(t.games), []*game(nil), false
	busy := make([]bool, len(t.Entrants))
	occupy := func(g *game, taken bool) {
		for _, entrant := range g.lineup {
			if entrant != house && t.outside[entrant] != nil {
				busy[entrant] = taken
			}
		}
	}
	ended, running := make(chan *game), 0
	for done := 0; running > 0 || len(waiting)+len(putOff) > 0 && ctx.Err() == nil; {
		if len(waiting) == 0 {
			waiting, putOff, lastCall = putOff, nil, true
		}
		for i := 0; i < min(len(waiting), lookAhead) && running < jobs && ctx.Err() == nil; i++ {
			g := waiting[i]
			if slices.ContainsFunc(g.lineup, func(entrant int) bool { return entrant != house && busy[entrant] }) {
				continue
			}
			copy(waiting[1:], waiting[:i])
			waiting, i = waiting[1:], i-1
			if !lastCall && slices.ContainsFunc(t.seated(g), mayReturn) {
				putOff = append(putOff, g)
				continue
			}
			occupy(g, true)
			running++
			go func() {
				if err := t.play(ctx, g, log); err != nil {
					stop(err)
				}
				ended <- g
			}()
		}
		if progress(done, len(t.games)); running > 0 {
			occupy(<-ended, false)
			running, done = running-1, done+1
		}
	}
	t.mu.Lock()
	defer t.mu.Unlock()
	t.stopped = true
	return context.Cause(ctx)
}

func mayReturn(e *coordinator.Entrant) bool {
	return e != nil && e.Command == nil && e.Away()
}
