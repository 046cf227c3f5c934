package coordinator

import (
	"context"
	"fmt"
	"slices"
	"strings"
	"sync"
	"sync/atomic"
	"time"

	"github.com/hustings/hustings/internal/coordinator/process"
)

// gather readies the entrants for the first round, and watches their processes. The caller calls
// leave after the last round, even if there is an error, and says whether it was reached.
func (m *Match) gather(ctx context.Context) (leave func(played bool), err error) {
	if len(m.bots) == len(m.entrants) || m.state.Over() {
		return func(bool) {}, nil
	}
	watching, left := new(sync.WaitGroup), make(chan struct{})
	watch := func(e *Entrant, exited func(*process.Exit)) {
		if p := e.running(); p != nil {
			watching.Go(func() {
				select {
				case <-p.Done():
					exited(p.Exit())
				case <-left:
				}
			})
		}
	}
	var awaited []int
	leave = func(played bool) {
		close(left)
		watching.Wait()
		for i := 0; played && i < len(awaited); i++ {
			m.entrants[awaited[i]].judge(m.state.Last().Turns[awaited[i]].Timing.Absent)
		}
	}
	if m.gathers {
		return leave, m.awaitAll(ctx, watch)
	}
	// Nobody is there to mend a seat, so one that is lost is not waited for.
	for j, e := range m.entrants {
		switch {
		case e == nil:
		case e.Away() || e.Start(ctx) != nil:
			m.exchange.Seat(j).Excuse()
		default:
			awaited = append(awaited, j)
			watch(e, func(*process.Exit) { m.exchange.Seat(j).Excuse() })
		}
	}
	return leave, ctx.Err()
}

// awaitAll starts the local agents and waits for everyone.
func (m *Match) awaitAll(ctx context.Context, watch func(*Entrant, func(*process.Exit))) error {
	log, wait := m.coordinator.config.Log, time.Duration(0)
	show, err := m.openLobby()
	if err != nil {
		return err
	} else if m.hosted != nil {
		wait = m.hosted.Wait
	}
	var begun atomic.Bool
	defer begun.Store(true)
	for j, e := range m.entrants {
		if e == nil {
			continue
		}
		if _, err := e.launch(); err != nil {
			return err
		}
		watch(e, func(exit *process.Exit) {
			if begun.Load() {
				log.Warn().Str("seat", e.Name).Msg(exit.Error())
				m.offerSeat(j)
			} else {
				m.stop(fmt.Errorf("before the match began, %w", exit))
			}
		})
	}
	var joined []string
	report := func(players []string) {
		if !slices.Equal(players, joined) {
			show(joined, players)
		}
		joined = players
	}
	for start, said := time.Now(), false; ; {
		step := 5 * time.Second
		if wait > 0 {
			step = min(step, wait-time.Since(start))
		}
		limited, cancel := context.WithTimeout(ctx, step)
		err := m.exchange.Await(limited, report)
		if cancel(); err == nil || ctx.Err() != nil {
			return context.Cause(ctx)
		}
		var slow []string
		for j, e := range m.entrants {
			if e != nil && e.Command != nil && joined[j] == "" {
				slow = append(slow, e.Name)
			}
		}
		switch waited := time.Since(start); {
		case wait > 0 && waited >= wait:
			log.Warn().Msgf("not everyone has joined after %v; the match starts, and empty seats draw on their time banks", wait)
			return nil
		case slow != nil && wait == 0 && waited >= joinTime:
			return fmt.Errorf("the agent of %s did not join within %v; it finds its ticket in HUSTINGS_TICKET, and --wait gives it longer",
				strings.Join(slow, ", "), joinTime)
		case slow != nil && !said:
			said = true
			log.Info().Msgf("waiting for the agent of %s to join", strings.Join(slow, ", "))
		}
	}
}
