package equilibrium

import "github.com/hustings/hustings/internal/game"

// Splitter spends a sum where it gains the most in one round, as if there were no rivals.
// Its zero value is ready, and it keeps its memory from one round to the next.
type Splitter struct{ best *Hindsight }

// Split overwrites dst with the investments, each of which is at most limit.
func (s *Splitter) Split(dst, reach, opinions []float64, sum, limit float64) {
	if sum == 0 {
		clear(dst)
		return
	}
	if s.best == nil {
		s.best = NewHindsight(sum, limit, len(dst))
	}
	s.best.Reset()
	s.best.budget, s.best.limit = sum, limit
	for i := range reach {
		s.best.Add(reach[i], opinions[i], 0, 0, 1)
	}
	price := s.best.Price()
	for i := range reach {
		dst[i] = game.Respond(reach[i], opinions[i], 0, price, limit)
	}
}
