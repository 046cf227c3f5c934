package random

import (
	"math"
	"slices"
	"testing"

	"gonum.org/v1/gonum/stat"
)

// The oracle is the mean a/A and the variance a·(A − a)/(A²·(A + 1)) of a share.
func TestDirichletHasTheRightMoments(t *testing.T) {
	for _, parameters := range [][]float64{{1, 1, 1}, {0.3, 2.5}, {40, 7, 1}, {1e-5, 3e-5}} {
		stream, shares, first := New("1", "test", 0), make([]float64, len(parameters)), make([]float64, 40_000)
		for i := range first {
			stream.Dirichlet(shares, parameters)
			first[i] = shares[0]
		}
		a, total := parameters[0], 0.0
		for _, p := range parameters {
			total += p
		}
		wantVariance := a * (total - a) / (total * total * (total + 1))
		mean, variance := stat.MeanVariance(first, nil)
		if !(math.Abs(mean-a/total) < 4*math.Sqrt(wantVariance/40_000) && math.Abs(variance/wantVariance-1) < 0.05) {
			t.Errorf("%v: mean %v and variance %v, want %v and %v", parameters, mean, variance, a/total, wantVariance)
		}
	}
}

func TestManyRowsAtOnceAreEachRowInTurn(t *testing.T) {
	for _, parameters := range [][]float64{{1.01, 1.01}, {10, 10, 10}, {1, 1}, {0.3, 0.3}, {0.3, 2.5, 1}} {
		together, inTurn := New("1", "test", 0), New("1", "test", 0)
		got, want := make([]float64, 6000), make([]float64, 6000)
		together.Dirichlet(got, parameters)
		for row := range slices.Chunk(want, len(parameters)) {
			inTurn.Dirichlet(row, parameters)
		}
		if !slices.Equal(got, want) || together.Uint64() != inTurn.Uint64() {
			t.Errorf("%v: the draws differ", parameters)
		}
	}
}

func TestTheShortCutAgreesWithTheLogarithm(t *testing.T) {
	stream := New("1", "test", 0)
	for range 10_000 {
		u := 1 - math.Pow(stream.Float(), 8)
		exact := math.Log(u)
		for _, bound := range []float64{exact, math.Nextafter(exact, 1), u - 1, -stream.Float(), 0} {
			if logIsBelow(u, bound) != (exact < bound) {
				t.Fatalf("log %v is %v, and the bound is %v", u, exact, bound)
			}
		}
	}
}

func TestChoiceFollowsItsWeights(t *testing.T) {
	choice, stream, counts := NewChoice([]float64{0, 1, 0, 3, 0}), New("1", "test", 0), make([]int, 5)
	for range 40_000 {
		counts[choice.Draw(stream)]++
	}
	if counts[0]+counts[2]+counts[4] > 0 || math.Abs(float64(counts[1])-10_000) > 350 {
		t.Errorf("counts %v", counts)
	}
}

func TestStreamsDifferInEveryPartOfTheirKey(t *testing.T) {
	seen := map[uint64]bool{}
	for _, s := range []*Stream{New("1", "a", 1), New("2", "a", 0), New("1", "a", 0), New("1", "b", 0), New("1a", "", 0), New("0", "a", 0)} {
		seen[s.Uint64()] = true
	}
	if len(seen) != 6 {
		t.Errorf("only %d different streams", len(seen))
	}
}
