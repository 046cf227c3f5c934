package replay

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"sync"
	"time"

	"github.com/hustings/hustings/internal/base/text"
	"github.com/hustings/hustings/internal/coordinator"
	"github.com/hustings/hustings/internal/game/match"
	"github.com/hustings/hustings/internal/kit/bridge/model"
	"github.com/hustings/hustings/internal/scenario"
)

// mostUp bounds the agents that stay up from one replay to the next.
const mostUp = 8

// Stage is where matches are replayed. It starts agents of its own, so that those which play
// on afterwards have not seen the replays.
type Stage struct {
	Coordinator *coordinator.Coordinator // with no store
	Dir         string                   // where commands run
	JoinTime    time.Duration            // that an agent has to join; 0 for the coordinator's default

	up     map[string]*coordinator.Entrant // by label
	played int                             // matches, since the agents were cleared
	// starting is the time that agents took to start for the first time.
	starting time.Duration
	started  map[string]bool // by label
}

// startError is the failure of an agent to start.
type startError struct{ error }

// errModel keeps a language model off the stage. A replay would be paid for, and could show
// nothing, since a model need not answer the same twice.
var errModel = errors.New("a language model's matches are not replayed, to save tokens")

func name(seat scenario.Influencer) string { return cmp.Or(seat.Player, seat.Name) }

// label tells an outside agent from all others, for people too.
func label(seat scenario.Influencer) string {
	return fmt.Sprintf("%s (%s)", text.Plain(name(seat)), text.Plain(text.Shell(seat.Command...)))
}

// labels lists the outside agents of a scenario.
func labels(s *scenario.Scenario) (agents []string) {
	for _, seat := range s.Influencers {
		if seat.Command != nil {
			agents = append(agents, label(seat))
		}
	}
	return agents
}

// play plays a match with the agents that are up, and starts the others.
func (st *Stage) play(ctx context.Context, s *scenario.Scenario, seed string) (Course, error) {
	plan := coordinator.Plan{Scenario: new(*s), Seed: seed, Entrants: make([]*coordinator.Entrant, len(s.Influencers))}
	plan.Scenario.Clock.OnAbsent = match.Continue
	for j, seat := range s.Influencers {
		if seat.Command == nil {
			continue
		}
		entrant, err := st.start(ctx, seat)
		if err != nil {
			return Course{}, err
		}
		plan.Entrants[j] = entrant
	}
	result, err := st.Coordinator.Play(ctx, plan)
	if err != nil {
		return Course{}, err
	}
	st.played++
	course := CourseOf(result)
	for _, entrant := range plan.Entrants {
		if entrant != nil {
			course.crashed = course.crashed || entrant.Fault() != nil
			entrant.Forgive()
		}
	}
	return course, nil
}

func (st *Stage) start(ctx context.Context, seat scenario.Influencer) (_ *coordinator.Entrant, err error) {
	entrant := st.up[label(seat)]
	if entrant == nil {
		entry := coordinator.Entry{Name: name(seat), Command: seat.Command, Dir: st.Dir, JoinTime: st.JoinTime}
		entrant, err = st.Coordinator.Enter(ctx, entry)
		if err != nil {
			return nil, err
		}
		st.up[label(seat)] = entrant
	}
	begun := time.Now()
	err = entrant.Start(ctx)
	if !st.started[label(seat)] {
		st.started[label(seat)] = true
		st.starting += time.Since(begun)
	}
	if err != nil {
		return nil, startError{err}
	}
	// Its name gives it away inside a script too, and it asks nothing before round 1.
	if model.IsAgent(entrant.Agent()) {
		return nil, errModel
	}
	return entrant, nil
}

// clear ends the agents, so that the next match has new ones.
func (st *Stage) clear() {
	var leaving sync.WaitGroup
	for _, entrant := range st.up {
		leaving.Go(entrant.Dismiss)
	}
	leaving.Wait()
	st.up, st.played = map[string]*coordinator.Entrant{}, 0
	if st.started == nil {
		st.started = map[string]bool{}
	}
}
