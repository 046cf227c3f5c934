package lasting

import (
	"context"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
)

// Work is about how many multiplications an iteration of so many rounds and influencers takes.
func Work(carry Carry, rounds, influencers int) float64 {
	const cell = 150 // for one influencer, over all passes
	return float64(rounds) * (carry.Spreading.Work()*float64(max(influencers, 2)) + float64(cell*influencers*len(carry.Spreading.Values)) + 300)
}

// Bytes is about how much memory it takes to solve so many cells, garbage included.
func Bytes(cells, influencers int) int { return cells * (130 + 50*influencers) }

// converge iterates until the certificate is within Tolerance, and further if that is cheap. It
// gives up after most iterations.
func (s *Solver) converge(ctx context.Context, most int, progress func(share float64)) (*Solution, error) {
	rounds := float64(len(s.game.Durations))
	unit, work := rounds*floats.Sum(s.game.Carry.Spreading.Values), Work(s.game.Carry, len(s.game.Durations), s.m)
	goal := Tolerance
	if work < 1e6 {
		goal = 1e-13
	}
	var best *Solution
	// The certificate costs as much as an iteration, so it is worked out when the change promises that it will do.
	for change, trigger, least, gap, checked := 1.0, goal/2, 1.0, math.Inf(1), 0; ; change = s.advance(ctx) {
		s.forward(ctx)
		if err := s.reprice(ctx); err != nil {
			return nil, err
		}
		if least = min(least, change); progress != nil {
			progress(min(math.Log(least)/math.Log(goal/2), 1))
		}
		if change > trigger && s.iterations < min(checked+50, most) {
			continue
		}
		solution, before := s.certify(ctx), gap
		if err := ctx.Err(); err != nil {
			return nil, err
		}
		found := slices.Max(solution.Certificates) / unit
		if checked = s.iterations; found < gap || best == nil {
			best, gap = solution, found
		}
		best.Iterations = s.iterations
		switch {
		case gap <= goal || gap <= Tolerance && (found > before/4 || s.iterations >= most):
			return best, nil
		case s.iterations >= most:
			return best, errGaveUp(s.iterations, gap*unit/rounds)
		}
		trigger = change * min(goal/found, 1) / 2
	}
}
