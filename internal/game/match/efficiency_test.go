package match

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"github.com/hustings/hustings/agent"
	"github.com/hustings/hustings/internal/game/lasting"
	"github.com/hustings/hustings/internal/network"
)

// denseMatch is a small match written out in matrices, with a row for each individual and a column for each seat.
type denseMatch struct {
	setup       Setup
	values      *mat.VecDense
	weights     *mat.Dense   // W
	spreading   []*mat.Dense // A, for each duration
	durations   []int        // per round, as are the next two
	draws       []*mat.Dense
	investments []*mat.Dense
}

func (d *denseMatch) Draw(round int, dst *Draw) {
	dst.Duration = d.durations[round]
	dst.Opinions = append(dst.Opinions[:0], d.draws[round].RawMatrix().Data...)
}

// newDenseMatch draws a network, the rounds and everyone's moves.
func newDenseMatch(t *testing.T, seed uint64, seats int, carryOver float64) *denseMatch {
	t.Helper()
	const n, rounds = 5, 6
	r := rand.New(rand.NewPCG(seed, 0))
	var links network.Links
	weights := mat.NewDense(n, n, nil)
	generator := mat.NewDense(2*n, 2*n, nil) // [[−L − S, S], [0, 0]]
	for i := range n {
		speaker, weight := (i+1+r.IntN(n-1))%n, r.ExpFloat64()
		links.Add(i, speaker, weight)
		weights.Set(i, speaker, weight)
		generator.Set(i, speaker, weight)
		generator.Set(i, i, -weight)
	}
	net := network.New(n, links)
	d := &denseMatch{weights: weights, values: mat.NewVecDense(n, []float64{1, 1, 1, 1, 1})}
	if seed%2 == 1 {
		net.Values = []float64{30, 1, 0.5, 0, 7}
		d.values = mat.NewVecDense(n, net.Values)
	}
	if seed%4 >= 2 {
		net.Stubbornness = []float64{0, 2, 0.25, 0, 1}
	}
	for i, s := range net.Stubbornness {
		generator.Set(i, i, generator.At(i, i)-s)
		generator.Set(i, n+i, s)
	}
	durations := []float64{0.3, 2}
	for _, duration := range durations {
		var power, a mat.Dense
		power.Scale(duration, generator)
		power.Exp(mat.DenseCopyOf(&power))
		a.Add(power.Slice(0, n, 0, n), power.Slice(0, n, n, 2*n))
		d.spreading = append(d.spreading, &a)
	}
	reach, err := net.Reach(t.Context(), durations, nil)
	if err != nil {
		t.Fatal(err)
	}
	d.setup = Setup{
		Rounds: rounds, Individuals: n, Information: agent.Full, PriceMode: agent.Relayed,
		Durations: durations, Reach: reach, Value: mat.Sum(d.values), Graph: net,
		Carry: lasting.Carry{Share: carryOver, Spreading: net.Spreading(durations)},
	}
	for range seats {
		d.setup.Seats = append(d.setup.Seats, Seat{Budget: 0.3 * n * rounds, Cap: 1, StepSize: 0.1})
	}
	for range rounds {
		draw, investments := mat.NewDense(n, seats, nil), mat.NewDense(n, seats, nil)
		for i := range n {
			shares := make([]float64, max(seats, 2))
			for j := range shares {
				shares[j] = r.ExpFloat64()
			}
			for j := range seats {
				draw.Set(i, j, shares[j]/floats.Sum(shares))
				investments.Set(i, j, max(0.5*r.Float64()-0.2, 0))
			}
		}
		d.durations = append(d.durations, r.IntN(len(durations)))
		d.draws = append(d.draws, draw)
		d.investments = append(d.investments, investments)
	}
	return d
}

// finalOpinions has each round's y by the model's definition, with a seat's investments multiplied by a factor.
func (d *denseMatch) finalOpinions(own int, factor float64) (finals []*mat.Dense) {
	share := d.setup.Carry.Share
	var spread mat.Dense
	for k, draw := range d.draws {
		b := mat.DenseCopyOf(d.investments[k])
		for i := range d.setup.Individuals {
			b.Set(i, own, factor*b.At(i, own))
		}
		var shifted mat.Dense
		shifted.Apply(func(i, j int, x float64) float64 {
			if k > 0 {
				x = (1-share)*x + share*spread.At(i, j)
			}
			return (x + b.At(i, j)) / (1 + floats.Sum(b.RawRowView(i)))
		}, draw)
		spread.Mul(d.spreading[d.durations[k]], &shifted)
		finals = append(finals, mat.DenseCopyOf(&spread))
	}
	return finals
}

// utility is that seat's mean per round.
func (d *denseMatch) utility(own int, factor float64) (total float64) {
	for _, y := range d.finalOpinions(own, factor) {
		total += mat.Dot(d.values, y.ColView(own))
	}
	return total / float64(len(d.draws))
}

// play takes the moves through the rules.
func (d *denseMatch) play(t *testing.T) *Match {
	t.Helper()
	m, err := New(t.Context(), d.setup, d)
	if err != nil {
		t.Fatal(err)
	}
	for _, investments := range d.investments {
		var entries []Entry
		for j := range d.setup.Seats {
			entries = append(entries, invest(mat.Col(nil, j, investments)...))
		}
		m.Settle(entries)
	}
	return m
}

// result analyses some seats, or with nil all. It checks that a stored result would be completed to the same.
func (d *denseMatch) result(t *testing.T, analysed []int) []Influencer {
	t.Helper()
	m := d.play(t)
	m.Analysed = analysed
	result, err := m.Result(t.Context())
	if err != nil {
		t.Fatal(err)
	}
	stored := &Result{Influencers: slices.Clone(result.Influencers)}
	for j := range stored.Influencers {
		stored.Influencers[j].Efficiency = nil
	}
	if err := m.Complete(t.Context(), stored); err != nil {
		t.Fatal(err)
	}
	for _, j := range m.analysed() {
		got, want := stored.Influencers[j].Efficiency, result.Influencers[j].Efficiency
		if (got == nil) != (want == nil) || got != nil && math.Abs(*got-*want) > 1e-12 {
			t.Errorf("seat %d was completed to %+v, want %+v", j, stored.Influencers[j], result.Influencers[j])
		}
	}
	return result.Influencers
}

// setMoves replaces all of a seat's investments.
func (d *denseMatch) setMoves(own int, investment float64) {
	for _, investments := range d.investments {
		for i := range d.setup.Individuals {
			investments.Set(i, own, investment)
		}
	}
}

func TestEfficiencyIsThatOfADenseComputation(t *testing.T) {
	for _, carryOver := range []float64{0, 0.6, 1} {
		for seed := range uint64(12) {
			d := newDenseMatch(t, seed, 1+int(seed%3), carryOver)
			for j, own := range d.result(t, nil) {
				gained := d.utility(j, 1) - d.utility(j, 0)
				want := gained / (gained + own.Regret)
				if math.Abs(*own.Efficiency-want) > 1e-9 || want <= 0 || want >= 1 {
					t.Errorf("c = %v, seed %d, seat %d: %v, want %v", carryOver, seed, j, *own.Efficiency, want)
				}
			}
		}
	}
}

func TestEfficiencyAtItsEnds(t *testing.T) {
	const idle, full, broke, tiny = 0, 1, 2, 3
	for _, carryOver := range []float64{0, 0.6, 1} {
		d := newDenseMatch(t, 3, 4, carryOver)
		d.setMoves(idle, 0)
		d.setup.Seats[full].Cap = 0.125
		d.setMoves(full, 0.125)
		d.setup.Seats[broke].Budget = 0
		d.setMoves(broke, 0)
		d.setup.Seats[tiny].Budget = 1e-10
		d.setMoves(tiny, 1e-12)

		seats := d.result(t, nil)
		if got := *seats[idle].Efficiency; got != 0 {
			t.Errorf("c = %v: a seat that never invested has %v", carryOver, got)
		}
		if got := *seats[full].Efficiency; got > 1 || got < 1-1e-9 {
			t.Errorf("c = %v: a seat that was always at its cap has %v", carryOver, got)
		}
		if seats[broke].Efficiency != nil || seats[tiny].Efficiency != nil {
			t.Errorf("c = %v: seats with nothing to win have %+v", carryOver, seats[broke:])
		}
		some := d.result(t, []int{full})
		if some[idle].Efficiency != nil || *some[full].Efficiency != *seats[full].Efficiency {
			t.Errorf("c = %v: with one seat analysed, got %+v", carryOver, some)
		}
	}
}
