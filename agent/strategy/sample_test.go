package strategy

import (
	"math"
	"math/rand/v2"
	"testing"

	"github.com/hustings/hustings/internal/game/equilibrium"
)

func TestASampleStaysSmallAndInProportion(t *testing.T) {
	r := rand.New(rand.NewPCG(1, 1))
	s := sample{Cells: equilibrium.Cells{Influencers: 1}, size: 500}
	var want, got float64
	for range 500 {
		s.thin()
		s.Merge(5000, []float64{0.5}, 1) // one individual of great reach
		for range 100 {
			reach, x := r.ExpFloat64(), r.Float64()
			s.Merge(reach, []float64{x}, 1)
			want += reach * x
		}
		if s.Len() > 500+125+101 {
			t.Fatalf("it has grown to %d cells", s.Len())
		}
	}
	for i, reach := range s.Reach {
		if reach < 5000 {
			got += s.Weights[i] * reach * s.Opinions[i]
		} else if s.Weights[i] != 500 {
			t.Errorf("the great one has the weight %v", s.Weights[i])
		}
	}
	if math.Abs(got/want-1) > 0.06 {
		t.Errorf("Σ reach·opinion is %v in the sample, and %v in all", got, want)
	}
}

func TestASampleOfCellsWithoutReachShrinks(t *testing.T) {
	s := sample{Cells: equilibrium.Cells{Influencers: 1}, size: 4}
	s.Merge(1, []float64{0}, 1)
	for i := range 20 {
		s.Merge(0, []float64{float64(i) / 20}, 1)
	}
	if s.thin(); s.Len() != 1 || s.Weights[0] != 1 {
		t.Errorf("left: %v with weights %v", s.Reach, s.Weights)
	}
}
