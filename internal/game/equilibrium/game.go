package equilibrium

import (
	"context"
	"errors"
	"iter"

	"github.com/hustings/hustings/internal/game"
)

// ErrNotConverged is wrapped by the error of a method that gave up.
var ErrNotConverged = errors.New("did not converge")

// Game is an offline game.
type Game struct {
	Cells *Cells
	// Blocks stands for Cells where those would be too many to hold. It yields them a part at a time,
	// and may reuse one. Only Newton's method can solve such a game.
	Blocks  iter.Seq[*Cells]
	Budgets []float64
	Caps    []float64 // +Inf for none
}

// blocks yields the game's cells, however it has them.
func (g Game) blocks(yield func(*Cells) bool) {
	if g.Cells != nil {
		yield(g.Cells)
	} else {
		g.Blocks(yield)
	}
}

// Solution is a way to play a Game.
type Solution struct {
	// Prices has 0 for an influencer that cannot spend its budget. For one with no
	// budget, it has what a first unit of budget would earn.
	Prices []float64
	// Passes counts the sweeps over all cells that it took.
	Passes int
	// Investments fills dst with everyone's investment in one of Game.Cells.
	Investments func(dst []float64, cell int)
	// Play does the same for a cell of Game.Blocks.
	Play func(dst []float64, reach float64, opinions []float64)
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
func (g Game) Scores(ctx context.Context, s Solution) []Score {
	scores := make([]Score, len(g.Budgets))
	reviews := Regrets(ctx, g.Budgets, g.Caps, blockSize, func(hindsight []*Hindsight) {
		clear(scores)
		g.each(s, func(j int, reach, opinion, others, invested, weight float64) {
			scores[j].Spent += weight * invested
			scores[j].Utility += weight * game.Reward(reach, opinion, invested, others)
			hindsight[j].Add(reach, opinion, others, invested, weight)
		})
	})
	for j, review := range reviews {
		scores[j].Regret = review.Regret
	}
	return scores
}

func (g Game) each(s Solution, visit func(j int, reach, opinion, others, invested, weight float64)) {
	investments := make([]float64, len(g.Budgets))
	for cells := range g.blocks {
		for i, reach := range cells.Reach {
			if g.Cells != nil {
				s.Investments(investments, i)
			} else {
				s.Play(investments, reach, cells.Row(i))
			}
			total := game.Spending(investments)
			for j, opinion := range cells.Row(i) {
				visit(j, reach, opinion, total-investments[j], investments[j], cells.Weight(i))
			}
		}
	}
}
