package match

import (
	"cmp"
	"context"
	"math"

	"github.com/hustings/hustings/internal/game"
	"github.com/hustings/hustings/internal/game/equilibrium"
)

// Offline returns the game in which all of a match's rounds are known at once, and nothing carries over.
func Offline(setup Setup, source Source) equilibrium.Game {
	g, _ := gather(&setup, source, math.MaxInt)
	return g
}

// gather merges equal cells, and gives up if there are more than most.
func gather(setup *Setup, source Source, most int) (g equilibrium.Game, fits bool) {
	count := len(setup.Seats)
	g.Cells = &equilibrium.Cells{Influencers: count}
	for _, s := range setup.Seats {
		g.Budgets, g.Caps = append(g.Budgets, s.Budget), append(g.Caps, s.Cap)
	}
	var draw Draw
	var seen *sightings
	var cells []int32 // for each of its places
	for round := range setup.Rounds {
		source.Draw(round, &draw)
		repeats := len(draw.Rows) > 0 // opinions that are not from the table never do
		switch {
		case round > 0:
		case repeats:
			if seen = newSightings(setup, min(most, 1<<25)); seen != nil {
				cells, g.Cells.Weights = make([]int32, len(seen.times)), make([]float64, 0, len(seen.times))
				g.Cells.Grow(len(cells))
			}
		case setup.Rounds*setup.Individuals > most:
			return g, false
		default:
			g.Cells.Grow(setup.Rounds * setup.Individuals)
		}
		for i, reach := range setup.Reach[draw.Duration] {
			switch opinions := draw.Opinions[i*count : (i+1)*count]; {
			case !repeats:
				g.Cells.Append(reach, opinions, 1)
			case seen == nil:
				if g.Cells.Merge(reach, opinions, 1) == most {
					return g, false
				}
			default:
				at := seen.place(&draw, i)
				if seen.times[at]++; seen.times[at] == 1 {
					cells[at] = int32(g.Cells.Merge(reach, opinions, 0))
				}
			}
		}
	}
	for at, cell := range cells {
		g.Cells.Weights[cell] += float64(seen.times[at])
	}
	return g, true
}

// sightings counts how often each individual has drawn each profile with each duration.
// It is read in order, where a search among the cells would jump about in memory.
type sightings struct {
	times             []int32
	rows, individuals int
}

// newSightings returns nil if the table would be mostly empty, or have more places than most.
func newSightings(setup *Setup, most int) *sightings {
	s := &sightings{rows: len(setup.Profiles) / len(setup.Seats), individuals: setup.Individuals}
	each := len(setup.Durations) * s.rows
	if each > min(setup.Rounds, 256) || each*s.individuals > most {
		return nil
	}
	s.times = make([]int32, each*s.individuals)
	return s
}

func (s *sightings) place(draw *Draw, individual int) int {
	return (draw.Duration*s.individuals+individual)*s.rows + int(draw.Rows[individual])
}

// Invest fills dst with everyone's investments in a round, counted from 0, under a solution of the
// match's offline game. It has a row for each individual.
func Invest(dst []float64, setup *Setup, g equilibrium.Game, s equilibrium.Solution, round int, draw *Draw) {
	count := len(setup.Seats)
	for i, reach := range setup.Reach[draw.Duration] {
		switch row, opinions := dst[i*count:][:count], draw.Opinions[i*count:][:count]; {
		case g.Cells == nil:
			s.Play(row, reach, opinions)
		case len(draw.Rows) > 0:
			s.Investments(row, g.Cells.Merge(reach, opinions, 0))
		default:
			s.Investments(row, round*setup.Individuals+i)
		}
	}
}

// Equilibrium plays a whole history over again at its offline equilibrium. It shows visit
// what each seat spends and earns in each round, counted from 1, and returns the prices.
func (h *History) Equilibrium(ctx context.Context, visit func(round int, spent, utility []float64)) ([]float64, error) {
	if h.setup.Lasting() {
		return h.replayOpenLoop(ctx, visit)
	}
	offline, count := h.Offline(ctx), len(h.setup.Seats)
	solution, err := equilibrium.Newton(ctx, offline)
	if err != nil {
		return nil, err
	}
	var draw Draw
	spent, utility, all, reader := make([]float64, count), make([]float64, count), make([]float64, h.setup.Individuals*count), h.Reader()
	for round := 0; round < h.Len() && ctx.Err() == nil; round++ {
		reader.Draw(round, &draw)
		Invest(all, h.setup, offline, solution, round, &draw)
		clear(spent)
		clear(utility)
		for i, reach := range h.setup.Reach[draw.Duration] {
			opinions, invested := draw.Opinions[i*count:][:count], all[i*count:][:count]
			total := game.Spending(invested)
			for j, b := range invested {
				spent[j] += b
				utility[j] += game.Reward(reach, opinions[j], b, total-b)
			}
		}
		visit(round+1, spent, utility)
	}
	return solution.Prices, cmp.Or(ctx.Err(), h.Err())
}
