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

// reviews has one for each seat, which is zero unless the seat is analysed.
func (m *Match) reviews(ctx context.Context) []equilibrium.Review {
	count, seats := len(m.seats), m.analysed()
	budgets, caps := make([]float64, len(seats)), make([]float64, len(seats))
	for k, j := range seats {
		budgets[k], caps[k] = m.setup.Seats[j].Budget, m.setup.Seats[j].Cap
	}
	var record Record
	reader, totals := m.history.Reader(), make([]float64, m.setup.Individuals)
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
	reviews := make([]equilibrium.Review, count)
	for k, j := range seats {
		reviews[j] = found[k]
	}
	return reviews
}
