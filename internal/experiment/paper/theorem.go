package paper

import (
	"fmt"
	"math"

	"github.com/hustings/hustings/internal/game"
	"github.com/hustings/hustings/internal/report/figure"
)

var (
	longMatches   = []float64{10, 30, 100, 300, 1000, 3000, 10000}
	logRoundsAxis = figure.Axis{Label: "rounds K", Log: true}
	epsilonAxis   = figure.Axis{Label: "ε, the largest regret per round", Log: true}
)

// theorem1 sets the theorem's bound beside the regret that it bounds.
func (s *Study) theorem1() func() {
	seeds := min(s.seeds, longSeeds)
	theirs := s.plan("paper-1", seeds, longMatches, rounds, theoremSettings...)
	ours := s.plan("paper-1", seeds, longMatches, rounds)
	return func() {
		theorem := game.Theorem1{Individuals: 4, PerRound: 0.4, Cap: 1}
		bound, closest := figure.Series{Name: "Theorem 1's bound", Colour: figure.Black}, math.Inf(1)
		for _, k := range longMatches {
			theorem.Rounds = int(k)
			bound.Points = append(bound.Points, figure.Point{X: k, Y: theorem.Bound(), Low: theorem.Bound(), High: theorem.Bound()})
			closest = min(closest, theorem.Bound()/theirs.at(k, epsilon).mean())
		}
		s.draw("theorem-1", seeds, figure.Chart{
			Title:    "Theorem 1's bound beside the measured regret",
			Subtitle: fmt.Sprintf("One influencer, α = 0.4, cap 1, σ1 = 1/(n/α + 1) = 1/%.0f.", 1/theorem.Convexity()),
			X:        logRoundsAxis, Y: figure.Axis{Label: "regret per round", Log: true},
			Series: []figure.Series{bound, theirs.series("θ0 = 1/e, the theorem's η", 0, 1, epsilon), ours.series("default θ0 and η", 1, 2, epsilon)},
		})
		s.claim("Theorem 1", "Regret stays below the bound", closest > 1, "with the theorem's θ0 and η, at every K from 10 to 10,000",
			"the bound is at least %.0f times the regret", closest)
		slope := math.Log(theirs.at(10000, epsilon).mean()/theirs.at(100, epsilon).mean()) / math.Log(100)
		s.claim("Theorem 1", "Regret per round falls as 1/√K", slope < -0.4, "from K = 100 to 10,000 it goes as a power of K below −0.4", "the power is %.2f", slope)
	}
}
