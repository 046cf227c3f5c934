package paper

import (
	"fmt"
	"math"

	"github.com/hustings/hustings/internal/report/figure"
)

var (
	roundsAxis  = figure.Axis{Label: "rounds K"}
	utilityAxis = figure.Axis{Label: "utility per round"}
)

// theoremSettings are the θ0 and η of Theorem 1. The paper does not say which it
// used for its figures.
var theoremSettings = []string{"influencers.red.theta0=1/e", "influencers.red.eta=theorem-1"}

// oneInfluencer is Figure 2, with the default θ0 and η and with the theorem's.
func (s *Study) oneInfluencer() func() {
	budgets, ks := []float64{0.2, 0.4, 0.6}, append([]float64{2, 4, 6, 8, 10, 15}, steps(20, 100, 10)...)
	var ours, theirs []curve
	for _, alpha := range budgets {
		budget := []string{fmt.Sprint("influencers.red.budget_per_round=", alpha)}
		ours = append(ours, s.plan("paper-1", s.seeds, ks, rounds, budget...))
		theirs = append(theirs, s.plan("paper-1", s.seeds, ks, rounds, append(budget, theoremSettings...)...))
	}
	judge := func(file, settings string, curves []curve) {
		c := figure.Chart{
			Title: "Figure 2. One influencer's regret", Subtitle: "With " + settings + ".",
			X: roundsAxis, Y: figure.Axis{Label: "regret per round", FromZero: true},
		}
		falls := true
		for i, curve := range curves {
			c.Series = append(c.Series, curve.series(fmt.Sprint("α = ", budgets[i]), i, i, epsilon))
			falls = falls && curve.at(100, epsilon).below(curve.at(30, epsilon)) && curve.at(30, epsilon).below(curve.at(10, epsilon))
		}
		s.draw(file, s.seeds, c)
		s.claim("Figure 2", "Regret per round falls toward 0, with "+settings, falls,
			"for each α, it is lower at K = 30 than at 10, and at 100 than at 30", "with α = 0.4 it is %.2g, %.2g and %.2g",
			curves[1].at(10, epsilon).mean(), curves[1].at(30, epsilon).mean(), curves[1].at(100, epsilon).mean())
		poor, rich := curves[0].at(100, epsilon), curves[2].at(100, epsilon)
		s.claim("Figure 2", "It falls more slowly on a small budget, with "+settings, rich.below(poor),
			"at K = 100, regret is higher with α = 0.2 than with 0.6", "%.2g against %.2g; per unit of budget, %.2g against %.2g",
			poor.mean(), rich.mean(), poor.mean()/budgets[0], rich.mean()/budgets[2])
	}
	return func() {
		judge("figure-2", "the default θ0 and η", ours)
		s.explain("The effect comes from the start. The smaller the budget, the further its right price is from the paper's θ0 = 1/e, " +
			"and the longer it takes to get there. The default θ0 starts near the right price, and then a smaller budget just has less to lose.")
		judge("figure-2-theorem", "Theorem 1's θ0 and η", theirs)
	}
}

// twoInfluencers is Figure 3.
func (s *Study) twoInfluencers() func() {
	race := s.plan("paper-2", s.seeds, steps(10, 60, 5), rounds)
	return func() {
		s.draw("figure-3a", s.seeds, figure.Chart{
			Title: "Figure 3a. Two influencers' utilities, online and offline", X: roundsAxis, Y: utilityAxis,
			Series: []figure.Series{
				race.series("α = 0.7, offline", 0, 0, offline(0)), race.series("α = 0.7, online", 0, 1, online(0)),
				race.series("α = 0.5, offline", 1, 0, offline(1)), race.series("α = 0.5, online", 1, 1, online(1)),
			},
		})
		s.draw("figure-3b", s.seeds, figure.Chart{
			Title: "Figure 3b. The first influencer's distance from its offline utility", X: roundsAxis,
			Y:      figure.Axis{Label: "|online − offline utility| per round", FromZero: true},
			Series: []figure.Series{race.series("α = 0.7", 0, 0, gap(1))},
		})
		richer := true
		for _, k := range race.xs {
			richer = richer && race.at(k, online(1)).below(race.at(k, online(0)))
		}
		s.claim("Figure 3a", "The richer influencer earns more", richer, "its online utility is higher at every K",
			"at K = 60, %.3f against %.3f", race.at(60, online(0)).mean(), race.at(60, online(1)).mean())
		s.claim("Figure 3b", "Online utility nears offline utility", race.at(60, gap(1)).below(race.at(10, gap(1))),
			"the distance is lower at K = 60 than at 10", "%.2g against %.2g", race.at(60, gap(1)).mean(), race.at(10, gap(1)).mean())
	}
}

// threeInfluencers is Figure 4.
func (s *Study) threeInfluencers() func() {
	ks := steps(10, 100, 10)
	full, partial := s.plan("paper-3", s.seeds, ks, rounds), s.plan("paper-3", s.seeds, ks, rounds, "information=partial")
	return func() {
		c := figure.Chart{Title: "Figure 4a. Three influencers' utilities", X: roundsAxis, Y: utilityAxis}
		worst := 0.0
		for j, alpha := range []string{"α = 0.7", "α = 0.5", "α = 0.3"} {
			c.Series = append(c.Series, full.series(alpha+", offline", j, 0, offline(j)),
				full.series(alpha+", full", j, 1, online(j)), partial.series(alpha+", partial", j, 2, online(j)))
			worst = max(worst, relativeGap(full, 100, j), relativeGap(partial, 100, j))
		}
		s.draw("figure-4a", s.seeds, c)
		s.draw("figure-4b", s.seeds, figure.Chart{
			Title: "Figure 4b. Three influencers' total distance from their offline utilities", X: roundsAxis,
			Y:      figure.Axis{Label: "Σ |online − offline utility| per round", FromZero: true},
			Series: []figure.Series{full.series("full information", 1, 0, gap(3)), partial.series("partial information", 0, 1, gap(3))},
		})
		s.claim("Figure 4a", "Both information modes come close to offline", worst < 0.05,
			"at K = 100, every mean utility is within 5% of the offline one", "%.1f%% at most", 100*worst)
		s.claim("Figure 4b", "Full information beats partial as K grows", full.at(100, gap(3)).below(partial.at(100, gap(3))),
			"at K = 100, the total distance is lower in full information", "%.2g against %.2g", full.at(100, gap(3)).mean(), partial.at(100, gap(3)).mean())
	}
}

// relativeGap is how far j's mean online utility is from its offline one, as a share of that.
func relativeGap(c curve, x float64, j int) float64 {
	return math.Abs(c.at(x, online(j)).mean()/c.at(x, offline(j)).mean() - 1)
}
