package main

import (
	"fmt"
	"math"
	"strconv"
	"testing"
)

func TestExportedFinalOpinionsGiveTheUtilitiesAndTheMeasures(t *testing.T) {
	t.Parallel()
	for carryOver, lastColumns := range map[string]string{"0": "outcome,final_opinion", "0.5": "draw,final_opinion"} {
		dir := t.TempDir()
		played := hustings(t, dir, "run", "paper-3", "--rounds", "3", "--in-process", "--set", "carry_over="+carryOver)
		history := items(hustings(t, dir, "export", "last", "--final-opinions")["history"])
		write(t, dir, "rounds.csv", string(exported(t, dir, "csv", "--final-opinions")))
		const individuals, seats = 4, 3
		rows := rowsEndingIn(t, dir, "rounds.csv", lastColumns)
		var sums, squares [3][seats]float64 // by round
		for at, row := range rows {
			round, i, j := at/seats/individuals, at/seats%individuals, at%seats
			y, err := strconv.ParseFloat(row["final_opinion"], 64)
			must(t, err)
			inJSON := history[round]["final_opinions"].([]any)[i].([]any)[j]
			if inJSON != y {
				t.Errorf("JSON has %v for %v", inJSON, row)
			}
			sums[round][j] += y
			squares[round][j] += y * y
		}
		polarisation := 0.0
		for j, seat := range items(played["influencers"]) {
			utility, share := (sums[0][j]+sums[1][j]+sums[2][j])/3, sums[2][j]/individuals
			contains(t, "a seat", seat, document{"utility": utility, "final_share": share}, 1e-12)
			polarisation += squares[2][j]/individuals - share*share
		}
		if got := number(played["polarisation"]); math.Abs(got-polarisation) > 1e-14 {
			t.Errorf("the polarisation is %v, but the opinions give %v", got, polarisation)
		}
	}
}

func TestASweepHasTheFinalOpinionsMeasuresThatRunGives(t *testing.T) {
	t.Parallel()
	dir := t.TempDir()
	played := hustings(t, dir, "run", "paper-3", "--rounds", "9", "--seed", "4", "--in-process")
	hustings(t, dir, "sweep", "paper-3", "--rounds", "9", "--seed", "4", "--seeds", "1", "--out", "out")
	for j, row := range rowsEndingIn(t, dir, "out/results.csv", "final_share,price_ratio,polarisation,disagreement") {
		share := items(played["influencers"])[j]["final_share"]
		want := fmt.Sprintln(number(share), number(played["polarisation"]), number(played["disagreement"]))
		if got := fmt.Sprintln(row["final_share"], row["polarisation"], row["disagreement"]); got != want {
			t.Errorf("the sweep has %s, and run %s", got, want)
		}
	}
}
