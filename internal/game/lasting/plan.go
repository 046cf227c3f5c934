package lasting

import (
	"context"
	"slices"
)

// Plan improves a plan by at most so many iterations, and stops sooner if it changes by less than
// tolerance. It fills first with everyone's investments in the first round, and returns the prices.
//
// If g is the game of the last call, but for a first round that has gone and a last one that may be
// new, say that it follows: the search then starts from the last plan.
func (s *Solver) Plan(g Game, follows bool, iterations int, tolerance float64, first []float64) (prices []float64, err error) {
	ctx := context.Background()
	if !follows {
		s.prepare(g)
		err = s.guess(ctx)
	} else {
		s.shift(g)
	}
	for change := 1.0; err == nil; change = s.advance(ctx) {
		s.forward(ctx)
		if err = s.reprice(ctx); err == nil && (change <= tolerance || s.iterations >= iterations) {
			for i := range s.n {
				s.solved.Investments(first[i*s.m:(i+1)*s.m], i)
			}
			return s.solved.Prices, nil
		}
	}
	return nil, err
}

// shift drops the plan's first round, and lets its last stand for a new one too.
func (s *Solver) shift(g Game) {
	cells := len(s.totals)
	reach := s.state[:cells]
	copy(reach, reach[s.n:])
	prices := slices.Clone(s.prices)
	s.prepare(g)
	copy(s.prices, prices)
	s.packPrices(s.state)
	s.precision = 1e-6
}
