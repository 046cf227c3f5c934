package match

import (
	"context"

	"github.com/hustings/hustings/internal/game"
	"github.com/hustings/hustings/internal/game/equilibrium"
)

// Offline returns the game in which all of a match's rounds are known at once, and nothing carries over.
func Offline(setup Setup, source Source) equilibrium.Game {
	count := len(setup.Seats)
	g := equilibrium.Game{Cells: &equilibrium.Cells{Influencers: count}}
	for _, s := range setup.Seats {
		g.Budgets, g.Caps = append(g.Budgets, s.Budget), append(g.Caps, s.Cap)
	}
	var draw Draw
	var seen *sightings
	for round := range setup.Rounds {
		source.Draw(round, &draw)
		repeats := len(draw.Rows) > 0 // opinions that are not from the table never do
		if round == 0 && repeats {
			seen = newSightings(&setup, g.Cells)
		} else if round == 0 {
			g.Cells.Grow(setup.Rounds * setup.Individuals)
		}
		for i, reach := range setup.Reach[draw.Duration] {
			switch opinions := draw.Opinions[i*count : (i+1)*count]; {
			case !repeats:
				g.Cells.Append(reach, opinions, 1)
			case seen == nil:
				g.Cells.Merge(reach, opinions, 1)
			default:
				s := seen.of(&draw, i)
				if s.times++; s.times == 1 {
					s.cell = int32(g.Cells.Merge(reach, opinions, 0))
				}
			}
		}
	}
	if seen != nil {
		for _, s := range seen.table {
			g.Cells.Weights[s.cell] += float64(s.times)
		}
	}
	return g
}

// sightings counts how often each individual has drawn each profile with each duration.
// It is read in order, where a search among the cells would jump about in memory.
type sightings struct {
	table             []sighting
	rows, individuals int
}

type sighting struct{ cell, times int32 }

// newSightings returns nil if the table would be mostly empty, or very large.
func newSightings(setup *Setup, cells *equilibrium.Cells) *sightings {
	s := &sightings{rows: len(setup.Profiles) / len(setup.Seats), individuals: setup.Individuals}
	if each := len(setup.Durations) * s.rows; each > min(setup.Rounds, 256) || each*s.individuals > 1<<25 {
		return nil
	}
	s.table = make([]sighting, len(setup.Durations)*s.rows*s.individuals)
	cells.Grow(len(s.table))
	cells.Weights = make([]float64, 0, len(s.table))
	return s
}

func (s *sightings) of(draw *Draw, individual int) *sighting {
	return &s.table[(draw.Duration*s.individuals+individual)*s.rows+int(draw.Rows[individual])]
}

// Equilibrium plays a whole history over again at its offline equilibrium. It shows visit
// what each seat spends and earns in each round, counted from 1, and returns the prices.
func (h *History) Equilibrium(ctx context.Context, visit func(round int, spent, utility []float64)) ([]float64, error) {
	if h.setup.Lasting() {
		return h.replayOpenLoop(ctx, visit)
	}
	offline, count := Offline(*h.setup, h), len(h.setup.Seats)
	solution, err := equilibrium.Newton(ctx, offline)
	if err != nil {
		return nil, err
	}
	var draw Draw
	spent, utility, invested := make([]float64, count), make([]float64, count), make([]float64, count)
	for round := 0; round < h.Len() && ctx.Err() == nil; round++ {
		h.Draw(round, &draw)
		clear(spent)
		clear(utility)
		for i, reach := range h.setup.Reach[draw.Duration] {
			opinions, cell := draw.Opinions[i*count:(i+1)*count], round*h.setup.Individuals+i
			if len(draw.Rows) > 0 {
				cell = offline.Cells.Merge(reach, opinions, 0)
			}
			solution.Investments(invested, cell)
			total := game.Spending(invested)
			for j, b := range invested {
				spent[j] += b
				utility[j] += game.Reward(reach, opinions[j], b, total-b)
			}
		}
		visit(round+1, spent, utility)
	}
	return solution.Prices, ctx.Err()
}
