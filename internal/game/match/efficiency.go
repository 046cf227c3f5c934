package match

import (
	"cmp"
	"context"

	"github.com/hustings/hustings/internal/game"
	"github.com/hustings/hustings/internal/game/lasting"
)

// efficiency is the share that a seat won of what its budget could have won. Both arguments are per round.
// It is nil where there was nothing to win but rounding errors.
func (s *Setup) efficiency(gained, regret float64) *float64 {
	gained = max(gained, 0)
	attainable := gained + regret
	if attainable < 1e-9*s.TotalValue() {
		return nil
	}
	return new(gained / attainable)
}

// Gained returns what each seat's investments added to its utility, per round, in a match that is over.
// Result has no need of it, since the search for a best response finds the same on its way.
func (m *Match) Gained(ctx context.Context) ([]float64, error) {
	gained := make([]float64, len(m.seats))
	if m.setup.Lasting() {
		for j := range gained {
			faced, err := m.history.facedBy(j)
			if err != nil {
				return nil, err
			}
			gained[j] = m.gainedIn(ctx, faced, j)
		}
		return gained, ctx.Err()
	}
	for record := range m.history.All() {
		if ctx.Err() != nil {
			break
		}
		for i, reach := range m.setup.Reach[record.Draw.Duration] {
			total := 0.0
			for j := range record.Turns {
				total += record.Turns[j].Investments[i]
			}
			for j := range record.Turns {
				opinion, own := record.Draw.Opinions[i*len(gained)+j], record.Turns[j].Investments[i]
				added := game.Reward(reach, opinion, own, total-own) - game.Reward(reach, opinion, 0, total-own)
				gained[j] += added / float64(m.setup.Rounds)
			}
		}
	}
	return gained, cmp.Or(ctx.Err(), m.history.Err())
}

// gainedIn is Gained for one seat where opinions carry over, given the game that it faced.
func (m *Match) gainedIn(ctx context.Context, faced lasting.Game, j int) float64 {
	if m.seats[j].spent == 0 { // the difference would be one of rounding errors
		return 0
	}
	return (m.seats[j].utility - faced.IdleUtility(ctx)) / float64(m.setup.Rounds)
}
