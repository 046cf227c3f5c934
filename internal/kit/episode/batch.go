package episode

import (
	"cmp"
	"context"
	"errors"
	"math"
	"slices"

	"github.com/hustings/hustings/internal/base/input"
	"github.com/hustings/hustings/internal/base/limit"
	"github.com/hustings/hustings/internal/base/parallel"
	"github.com/hustings/hustings/internal/base/random"
	"github.com/hustings/hustings/internal/base/text"
	"github.com/hustings/hustings/internal/game/lasting"
	"github.com/hustings/hustings/internal/scenario"
)

// batch is the copies of one environment. Its arrays have a row for each copy and each of the plan's seats.
type batch struct {
	plan
	scenario    *scenario.Scenario
	carry       lasting.Carry // the scenario's, whose matrices are formed once for all the episodes
	seats, bots []int
	layouts     []layout // of each of the seats
	width, size int      // of a row of actions, and of observations: the longest that any seat needs

	episodes       []*episode
	observations   []float32
	rewards, spent []float64
}

func newBatch(p plan, s *scenario.Scenario) (*batch, error) {
	n, names := s.Network.Individuals(), s.SeatNames()
	b := &batch{plan: p, scenario: s, carry: s.Setup(s.Seed).Carry}
	for _, seat := range p.Seats {
		switch j := slices.Index(names, seat.Name); {
		case j < 0:
			return nil, input.Errorf("there is no seat %s; %s", text.Quote(seat.Name), text.Suggest(seat.Name, names))
		case slices.Contains(b.seats, j):
			return nil, input.Errorf("the seat %s is named twice", text.Quote(seat.Name))
		default:
			own := seat.layout(s.Information, n, len(names))
			b.seats, b.layouts = append(b.seats, j), append(b.layouts, own)
			b.width, b.size = max(b.width, own.Action), max(b.size, own.Observation)
		}
	}
	for j, seat := range s.Influencers {
		switch {
		case slices.Contains(b.seats, j):
		case seat.Command != nil:
			return nil, input.Errorf("%s has a command, which is not run here; play that seat, or give it a strategy or one of rivals=", seat.Name)
		case seat.Remote:
			return nil, input.Errorf("%s is remote, but nobody can join an environment; play that seat, give it one of rivals=, or set remote to false", seat.Name)
		default:
			b.bots = append(b.bots, j)
		}
	}
	rows := min(p.Copies, limit.BatchOpinions) * len(b.seats)
	if cells := n * len(names) * s.Rounds; rows < 1 || p.Copies > max(limit.BatchOpinions/max(cells, 1000), 1) {
		return nil, input.Errorf("an environment needs a seat to play, and this scenario allows from 1 to %s", text.Count(max(limit.BatchOpinions/max(cells, 1000), 1), "environment"))
	}
	b.episodes, b.observations, b.rewards, b.spent = make([]*episode, p.Copies), make([]float32, rows*b.size), make([]float64, rows), make([]float64, rows)
	return b, nil
}

func (b *batch) observation(at, seat int) []float32 {
	return b.observations[(at*len(b.seats)+seat)*b.size:][:b.size]
}

// each calls do for so many copies, on every core if that is worth it.
func (b *batch) each(count int, do func(int) error) error {
	cells := b.scenario.Network.Individuals() * (len(b.scenario.Influencers) + 2)
	chunks := min(parallel.Chunks(count*cells, 400), count)
	errs := make([]error, max(chunks, 1))
	parallel.Each(count, chunks, func(chunk, from, to int) {
		for i := from; i < to && errs[chunk] == nil; i++ {
			errs[chunk] = do(i)
		}
	})
	return cmp.Or(errs...)
}

// reset starts a new match in some of the copies.
func (b *batch) reset(ctx context.Context, copies []int, seeds []string) (err error) {
	if len(copies) != len(seeds) || !slices.IsSorted(copies) || len(slices.Compact(slices.Clone(copies))) != len(seeds) ||
		len(copies) > 0 && (copies[0] < 0 || copies[len(copies)-1] >= b.Copies) {
		return errMalformed
	}
	for i := range seeds {
		if seeds[i], err = random.ParseSeed(seeds[i]); err != nil {
			return input.Errorf("the seed %w", err)
		}
	}
	return b.each(len(copies), func(i int) error { return b.begin(ctx, copies[i], seeds[i]) })
}

// step plays a round in the copies that are marked. Actions that are refused change nothing.
func (b *batch) step(ctx context.Context, marks []byte, actions []float64) error {
	for at, e := range b.episodes {
		if marks[at] == 0 {
			continue
		} else if e == nil || e.result != nil {
			return errors.New("no episode is under way; call reset() first")
		}
		for k, seat := range b.Seats {
			action := actions[(at*len(b.seats)+k)*b.width:][:b.layouts[k].Action]
			if !seat.Raw && slices.ContainsFunc(action, math.IsNaN) {
				return input.Errorf("an action is numbers from -1 to 1, but that of %s in environment %d has NaN", seat.Name, at)
			}
		}
	}
	clear(b.rewards)
	clear(b.spent)
	return b.each(b.Copies, func(at int) error {
		if marks[at] == 0 {
			return nil
		}
		return b.advance(ctx, at, actions)
	})
}

// results has five numbers in each row, which are 0 unless its match is over. It is nil if none is.
func (b *batch) results() (all []float64) {
	for at, e := range b.episodes {
		for k := 0; e != nil && e.result != nil && k < len(b.seats); k++ {
			if all == nil {
				all = make([]float64, 5*len(b.rewards))
			}
			own := e.result.Influencers[b.seats[k]]
			copy(all[5*(at*len(b.seats)+k):], []float64{own.Utility, *cmp.Or(own.NashUtility, new(math.NaN())), own.Regret, own.Spent, float64(own.Missed)})
		}
	}
	return all
}
