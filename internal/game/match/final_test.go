package match

import (
	"math"
	"testing"

	"gonum.org/v1/gonum/mat"

	"github.com/hustings/hustings/internal/network"
)

// finalMeasures works them out by their definitions.
func (d *denseMatch) finalMeasures() (shares []float64, polarisation, disagreement float64) {
	finals := d.finalOpinions(0, 1)
	y := finals[len(finals)-1]
	var p mat.VecDense
	p.ScaleVec(1/mat.Sum(d.values), d.values)
	for j := range d.setup.Seats {
		shares = append(shares, mat.Dot(&p, y.ColView(j)))
		for i := range d.setup.Individuals {
			polarisation += p.AtVec(i) * math.Pow(y.At(i, j)-shares[j], 2)
			for l := range d.setup.Individuals {
				disagreement += d.weights.At(i, l) * math.Pow(y.At(i, j)-y.At(l, j), 2) / mat.Sum(d.weights)
			}
		}
	}
	return shares, polarisation, disagreement
}

func TestTheFinalOpinionsMeasuresAreThoseOfADenseComputation(t *testing.T) {
	for _, carryOver := range []float64{0, 0.6, 1} {
		for seed := range uint64(20) {
			d := newDenseMatch(t, seed, 1+int(seed%5), carryOver)
			m := d.play(t)
			played, err := m.Result(t.Context())
			if err != nil {
				t.Fatal(err)
			}
			completed := &Result{Influencers: make([]Influencer, len(d.setup.Seats))}
			if err := m.Complete(t.Context(), completed); err != nil {
				t.Fatal(err)
			}
			check := func(what string, got *float64, want float64) {
				if !(math.Abs(*got-want) < 1e-12) || want <= 0 {
					t.Errorf("c = %v, seed %d: %s is %v, want %v", carryOver, seed, what, *got, want)
				}
			}
			shares, polarisation, disagreement := d.finalMeasures()
			for _, result := range []*Result{played, completed} {
				check("polarisation", result.Polarisation, polarisation)
				check("disagreement", result.Disagreement, disagreement)
				for j, own := range result.Influencers {
					check("a final share", own.FinalShare, shares[j])
				}
			}
		}
	}
}

func TestAMeasureThatAMatchDoesNotHaveIsNil(t *testing.T) {
	var heavy network.Links
	heavy.Add(0, 1, 1e9)
	for name, c := range map[string]struct {
		graph                *network.Network
		shares, polarisation bool
	}{
		"not asked for": {nil, false, false},
		"no links":      {network.New(5, network.Links{}), true, true},
		"too much work": {network.New(100_000, heavy), true, false},
	} {
		d := newDenseMatch(t, 0, 2, 0)
		d.setup.Graph = c.graph
		result, err := d.play(t).Result(t.Context())
		if err != nil {
			t.Fatal(err)
		}
		hasShares, hasPolarisation := result.Influencers[0].FinalShare != nil, result.Polarisation != nil
		if hasShares != c.shares || hasPolarisation != c.polarisation || result.Disagreement != nil {
			t.Errorf("%s: got %+v", name, result)
		}
	}
}
