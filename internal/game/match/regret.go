package match

import (
	"context"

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
	reader, regrets := m.history.Reader(), make([]float64, count)
	found := equilibrium.Regrets(ctx, budgets, caps, m.setup.Rounds*m.setup.Individuals, func(hindsight []*equilibrium.Hindsight) {
		for round := 0; round < m.settled && ctx.Err() == nil && reader.Record(round, &record) == nil; round++ {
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
	})
	for k, j := range seats {
		regrets[j] = found[k]
	}
	return regrets
}
