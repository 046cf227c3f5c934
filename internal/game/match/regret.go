package match

import (
	"context"
	"runtime"
	"runtime/debug"

	"github.com/hustings/hustings/internal/base/parallel"
	"github.com/hustings/hustings/internal/game/equilibrium"
)

// regrets takes a large match's seats in quarters, two at a time, since a seat's best
// response needs more memory than its moves do.
func (m *Match) regrets(ctx context.Context) ([]float64, error) {
	seats := m.analysed()
	count, regrets := len(seats), make([]float64, len(m.seats))
	if !m.setup.Large() {
		m.someRegrets(ctx, regrets, seats)
		return regrets, ctx.Err()
	}
	for _, half := range [][2]int{{0, count / 2}, {count / 2, count}} {
		runtime.GC()
		first := half[0]
		parallel.Each(half[1]-first, min(half[1]-first, 2), func(_, from, to int) { m.someRegrets(ctx, regrets, seats[first+from:first+to]) })
	}
	debug.FreeOSMemory()
	return regrets, ctx.Err()
}

func (m *Match) analysed() []int {
	seats := m.Analysed
	for j := 0; m.Analysed == nil && j < len(m.seats); j++ {
		seats = append(seats, j)
	}
	return seats
}

// someRegrets fills in the regrets of some seats.
func (m *Match) someRegrets(ctx context.Context, dst []float64, seats []int) {
	count := len(m.seats)
	hindsight := make([]*equilibrium.Hindsight, len(seats))
	for k, j := range seats {
		s := m.setup.Seats[j]
		hindsight[k] = equilibrium.NewHindsight(s.Budget, s.Cap, m.setup.Rounds*m.setup.Individuals)
	}
	for record := range m.history.All() {
		if ctx.Err() != nil {
			return
		}
		for i, reach := range m.setup.Reach[record.Draw.Duration] {
			total := 0.0
			for j := range record.Turns {
				total += record.Turns[j].Investments[i]
			}
			for k, h := range hindsight {
				own := record.Turns[seats[k]].Investments[i]
				h.Add(reach, record.Draw.Opinions[i*count+seats[k]], total-own, own, 1)
			}
		}
	}
	for k, h := range hindsight {
		dst[seats[k]] = h.Regret()
	}
}
