package equilibrium

import (
	"errors"

	"github.com/hustings/hustings/internal/game"
)

// ErrNotConverged is wrapped by the error of a method that gave up.
var ErrNotConverged = errors.New("did not converge")

// Game is an offline game.
type Game struct {
	Cells   *Cells
	Budgets []float64
	Caps    []float64 // +Inf for none
}

// Solution is a way to play a Game.
type Solution struct {
	// Prices has 0 for an influencer that cannot spend its budget. For one with no
	// budget, it has what a first unit of budget would earn.
	Prices []float64
	// Passes counts the sweeps over all cells that it took.
	Passes int
	// Investments fills dst with everyone's investment in a cell.
	Investments func(dst []float64, cell int)
}

// Score is how a Solution does for one influencer, in totals over all cells.
type Score struct{ Utility, Spent, Regret float64 }

// Utilities returns each influencer's total utility under a solution.
func (g Game) Utilities(s Solution) []float64 {
	utilities := make([]float64, len(g.Budgets))
	g.each(s, func(j int, reach, opinion, others, invested, weight float64) {
		utilities[j] += weight * game.Reward(reach, opinion, invested, others)
	})
	return utilities
}

// Scores measures a solution, trusting nothing but its investments.
func (g Game) Scores(s Solution) []Score {
	scores := make([]Score, len(g.Budgets))
	hindsight := make([]*Hindsight, len(scores))
	for j := range hindsight {
		hindsight[j] = NewHindsight(g.Budgets[j], g.Caps[j], g.Cells.Len())
	}
	g.each(s, func(j int, reach, opinion, others, invested, weight float64) {
		scores[j].Spent += weight * invested
		hindsight[j].Add(reach, opinion, others, invested, weight)
	})
	for j, utility := range g.Utilities(s) {
		scores[j].Utility, scores[j].Regret = utility, hindsight[j].Regret()
	}
	return scores
}

func (g Game) each(s Solution, visit func(j int, reach, opinion, others, invested, weight float64)) {
	investments := make([]float64, len(g.Budgets))
	for i, reach := range g.Cells.Reach {
		s.Investments(investments, i)
		total := game.Spending(investments)
		for j, opinion := range g.Cells.Row(i) {
			visit(j, reach, opinion, total-investments[j], investments[j], g.Cells.Weight(i))
		}
	}
}
