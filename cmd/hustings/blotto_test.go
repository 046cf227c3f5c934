package main

import (
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"strconv"
	"strings"
	"testing"
)

// With no carry-over, no caps and budgets so large that nothing is clipped, the game is lottery Blotto, in which
// each side's stake on a cell is in proportion to that cell's worth (Friedman, 1958). Here a stake is x + b, so
//
//	b_ij = (B_j + Σx_j)·ρ_i/Σρ − x_ij, with the sums over all cells.
func TestTheEquilibriumIsThatOfLotteryBlotto(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 1))
	for _, seats := range []int{2, 3, 7} {
		var budgets []float64
		var influencers []string
		for j := range seats {
			budgets = append(budgets, math.Round(2000+8000*random.Float64()))
			influencers = append(influencers, fmt.Sprintf("{name: s%d, budget: %v}", j, budgets[j]))
		}
		dir, scenario := t.TempDir(), []string{
			"lesson-agent", "--seed", "4", "--rounds", "9", "--set", "durations=[0.3, 1, 4]",
			"--set", "influencers=[" + strings.Join(influencers, ", ") + "]",
		}
		hustings(t, dir, append([]string{"solve", "--investments", "b.csv"}, scenario...)...)
		hustings(t, dir, append([]string{"run", "--in-process"}, scenario...)...)
		draws := csvRows(t, exported(t, dir, "csv"))
		reach, opinions := numbersUnder(t, draws, "reach"), numbersUnder(t, draws, "opinion")
		investments := numbersUnder(t, csvRows(t, contents(t, dir, "b.csv")), "investment")

		// The rows go by round, individual and influencer.
		totalReach, totalOpinion := 0.0, make([]float64, seats)
		for row := range reach {
			totalReach += reach[row] / float64(seats)
			totalOpinion[row%seats] += opinions[row]
		}
		worst := 0.0
		for row, got := range investments {
			j := row % seats
			stake := (budgets[j] + totalOpinion[j]) * reach[row] / totalReach
			worst = max(worst, math.Abs(got+opinions[row]-stake)/stake)
		}
		t.Logf("%d influencers: within %.1e", seats, worst)
		if len(investments) != 9*20*seats || !(worst < 1e-10) {
			t.Errorf("%d influencers: %d stakes, of which one is off by a share of %v", seats, len(investments), worst)
		}
	}
}

func numbersUnder(t *testing.T, rows [][]string, heading string) (numbers []float64) {
	t.Helper()
	at := slices.Index(rows[0], heading)
	for _, row := range rows[1:] {
		number, err := strconv.ParseFloat(row[at], 64)
		if err != nil {
			t.Fatal(err)
		}
		numbers = append(numbers, number)
	}
	return numbers
}
