package equilibrium

import (
	"context"
	"fmt"
	"math"
	"slices"
)

// followPath is the fallback for games so full of kinks that Newton's method
// stalls. Searching one price at a time can cycle there. Instead, a made-up
// demand that falls with the price gives every influencer a slope everywhere,
// and the solution is followed while that demand fades to nothing.
func (s *Solver) followPath(ctx context.Context) (Solution, error) {
	for _, j := range s.unknown {
		s.prices[j] = s.guess[j]
	}
	reached, solved := 10.0, slices.Clone(s.prices) // the last point on the path
	fade := 0.1
	s.measure()
	for stage := 0; stage < 200 && reached > 1e-70; stage++ {
		s.barrier = reached * fade
		for step := 0; step < 100 && s.miss() > 0; step++ {
			if err := ctx.Err(); err != nil {
				return Solution{}, err
			}
			if s.exhausted() {
				return Solution{}, s.errGaveUp()
			}
			// A search that fails ends just past the kink that stopped it.
			s.newtonStep(s.miss(), 24)
		}
		if s.miss() == 0 || stage == 0 {
			reached, fade = s.barrier, max(math.Pow(fade, 1.5), 1e-4)
			copy(solved, s.prices)
			continue
		}
		fade = math.Pow(fade, 0.25)
		copy(s.prices, solved)
		s.measure()
	}
	if s.barrier = 0; s.miss() > 0 {
		return Solution{}, s.errGaveUp()
	}
	return s.solution(), nil
}

func (s *Solver) errGaveUp() error {
	return fmt.Errorf("newton %w in %d passes", ErrNotConverged, s.passes)
}

// madeUp is j's made-up demand. It is 0 off the path.
func (s *Solver) madeUp(j int) float64 {
	return s.barrier * s.game.Budgets[j] * s.guess[j] / s.prices[j]
}

func (s *Solver) spent(j int) float64 { return s.demand.spent[j] + s.madeUp(j) }
