package paper

import (
	"cmp"

	"github.com/hustings/hustings/internal/report/figure"
)

// entry is a line in a figure of strategies. It looks the same in each of them.
type entry struct {
	strategy      string
	information   string // empty for a baseline, which uses no more in one mode than in another
	colour, style int
}

var (
	partialMirror = entry{"mirror", "partial", 0, 0}
	fullMirror    = entry{"mirror", "full", 1, 1}
	resolve       = entry{"resolve", "full", 2, 2}
	learner       = entry{"learner", "partial", 3, 3}
	budgeter      = entry{"budgeter", "partial", 4, 0}
	planner       = entry{"planner", "full", 5, 4}
	uniform       = entry{"uniform", "", figure.Black, 2}
	greedy        = entry{"greedy", "", figure.Black, 0}
	random        = entry{"random", "", figure.Black, 6}
)

// strategies compares the built-in strategies on the third experiment.
func (s *Study) strategies() func() {
	return s.compare("strategies", "How near to equilibrium each strategy plays", "The third experiment, all seats alike.", longMatches,
		[]entry{partialMirror, fullMirror, resolve, learner, budgeter, planner, uniform, greedy, random})
}

// lastingStrategies does the same where opinions carry over.
func (s *Study) lastingStrategies() func() {
	return s.compare("strategies-carry-over", "The strategies when opinions carry over", "The third experiment with a carry-over of 0.9.", []float64{10, 30, 100, 300},
		[]entry{fullMirror, resolve, learner, budgeter, planner, uniform, greedy}, "carry_over=0.9")
}

// compare draws ε against the number of rounds, with all seats alike.
func (s *Study) compare(file, title, subtitle string, lengths []float64, entries []entry, settings ...string) func() {
	seeds, curves := min(s.seeds, longSeeds), make([]curve, len(entries))
	for i, e := range entries {
		own := []string{"influencers.*.strategy=" + e.strategy, "information=" + cmp.Or(e.information, "partial")}
		if e == planner {
			own = append(own, "reveal=[network, distribution]")
		}
		curves[i] = s.plan("paper-3", seeds, lengths, rounds, append(own, settings...)...)
	}
	return func() {
		c := figure.Chart{Title: title, Subtitle: subtitle, X: logRoundsAxis, Y: epsilonAxis}
		for i, e := range entries {
			name := e.strategy
			if e.information != "" {
				name += ", " + e.information
			}
			c.Series = append(c.Series, curves[i].series(name, e.colour, e.style, epsilon))
		}
		s.draw(file, seeds, c)
	}
}
