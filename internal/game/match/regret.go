package match

import (
	"context"

	"gonum.org/v1/gonum/floats"

	"github.com/hustings/hustings/internal/game/equilibrium"
)

func (m *Match) analysed() []int {
	seats := m.Analysed
	for j := 0; m.Analysed == nil && j < len(m.seats); j++ {
		seats = append(seats, j)
	}
	return seats
}

// regrets has a total for each seat, which is 0 unless it is analysed.
func (m *Match) regrets(ctx context.Context) []float64 {
	count, seats := len(m.seats), m.analysed()
	budgets, caps := make([]float64, len(seats)), make([]float64, len(seats))
	for k, j := range seats {
		budgets[k], caps[k] = m.setup.Seats[j].Budget, m.setup.Seats[j].Cap
	}
	var record Record
	reader, regrets, totals := m.history.Reader(), make([]float64, count), make([]float64, m.setup.Individuals)
	found := equilibrium.Regrets(ctx, budgets, caps, m.setup.Rounds*m.setup.Individuals, func(hindsight []*equilibrium.Hindsight) {
		for round := 0; round < m.settled && ctx.Err() == nil && reader.Record(round, &record) == nil; round++ {
			clear(totals)
			for j := range record.Turns {
				floats.Add(totals, record.Turns[j].Investments)
			}
			for k, h := range hindsight {
				h.AddRound(m.setup.Reach[record.Draw.Duration], record.Draw.Opinions[seats[k]:], count, totals, record.Turns[seats[k]].Investments)
			}
		}
	})
	for k, j := range seats {
		regrets[j] = found[k]
	}
	return regrets
}
