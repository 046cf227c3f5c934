package equilibrium

import (
	"errors"
	"math/rand/v2"
	"testing"
)

// lopsidedGame has budgets so far apart that one is lost in the other's rounding.
func lopsidedGame(seed uint64) Game {
	r := rand.New(rand.NewPCG(seed, 0))
	g := randomGame(r)
	for j := range g.Budgets {
		g.Budgets[j] = []float64{1e9, 1e-9}[j%2]
	}
	return g
}

func TestASearchThatWandersGivesUpWithinItsRation(t *testing.T) {
	const lastSearch = 25 // a line search may begin with one pass left
	var hard Game
	for seed := uint64(0); hard.Cells == nil; seed++ {
		if seed == 5000 {
			t.Fatal("no game was hard enough")
		}
		solver, g := new(Solver), lopsidedGame(seed)
		_, err := solver.Solve(t.Context(), g, nil)
		if solver.passes > usualPasses+reservePasses+lastSearch {
			t.Fatalf("seed %d took %d passes", seed, solver.passes)
		}
		if errors.Is(err, ErrNotConverged) && solver.passes > reservePasses {
			hard = g
		}
	}

	const solves = 50
	for name, c := range map[string]struct {
		before  func(*Solver)
		reserve int
	}{
		"moves":      {(*Solver).NextMove, moveReserve + solves*moveIncome},
		"iterations": {(*Solver).ShareReserve, reservePasses},
	} {
		solver, total := new(Solver), 0
		for range solves {
			c.before(solver)
			_, _ = solver.Solve(t.Context(), hard, nil)
			total += solver.passes
		}
		if total > c.reserve+solves*(usualPasses+lastSearch) {
			t.Errorf("%d %s took %d passes", solves, name, total)
		}
		easy := &Cells{Influencers: 2}
		easy.Append(1, []float64{0.3, 0.7}, 1)
		_, err := solver.Solve(t.Context(), Game{Cells: easy, Budgets: []float64{1, 2}, Caps: []float64{9, 9}}, nil)
		if err != nil {
			t.Errorf("after those %s, an easy game fails: %v", name, err)
		}
	}
}
