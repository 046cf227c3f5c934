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
	count := len(m.seats)
	regrets := make([]float64, count)
	if !m.setup.Large() {
		m.someRegrets(ctx, regrets, 0)
		return regrets, ctx.Err()
	}
	for _, half := range [][2]int{{0, count / 2}, {count / 2, count}} {
		runtime.GC()
		first := half[0]
		parallel.Each(half[1]-first, min(half[1]-first, 2), func(_, from, to int) { m.someRegrets(ctx, regrets[first+from:first+to], first+from) })
	}
	debug.FreeOSMemory()
	return regrets, ctx.Err()
}

// someRegrets fills dst with the regrets of the seats from first on.
func (m *Match) someRegrets(ctx context.Context, dst []float64, first int) {
	count := len(m.seats)
	hindsight := make([]*equilibrium.Hindsight, len(dst))
	for k, s := range m.setup.Seats[first:][:len(dst)] {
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
				own := record.Turns[first+k].Investments[i]
				h.Add(reach, record.Draw.Opinions[i*count+first+k], total-own, own, 1)
			}
		}
	}
	for k, h := range hindsight {
		dst[k] = h.Regret()
	}
}
