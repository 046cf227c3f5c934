package game

import (
	"math"
	"testing"

	"pgregory.net/rapid"

	"gonum.org/v1/gonum/floats"

	"github.com/hustings/hustings/internal/base/property"
)

type cell struct {
	reach                  float64
	opinions, prices, caps []float64
}

func drawCell(t *rapid.T) cell {
	power := func(name string, low, high float64) float64 {
		return math.Pow(10, rapid.Float64Range(low, high).Draw(t, name))
	}
	m := rapid.IntRange(1, 9).Draw(t, "m")
	c := cell{reach: power("reach", -3, 3)}
	left := 1.0
	for j := range m {
		x := left
		if j < m-1 || m == 1 {
			x *= rapid.Float64Range(0, 1).Draw(t, "share")
		}
		left -= x
		c.opinions, c.prices = append(c.opinions, x), append(c.prices, power("price", -4, 1))
		c.caps = append(c.caps, rapid.SampledFrom([]float64{math.Inf(1), 1, 0.05, 30, 0}).Draw(t, "cap"))
	}
	return c
}

func (c cell) wishes(total float64) []float64 {
	wishes := make([]float64, len(c.opinions))
	for j, x := range c.opinions {
		wishes[j] = Wish(total, c.reach, x, c.prices[j], c.caps[j])
	}
	return wishes
}

// bisect is Total's slow twin.
func (c cell) bisect() float64 {
	low, high := 1.0, 1e12
	for range 200 {
		if middle := (low + high) / 2; 1+Spending(c.wishes(middle)) > middle {
			low = middle
		} else {
			high = middle
		}
	}
	return low
}

func TestTotalAgreesWithBisection(t *testing.T) {
	property.Check(t, func(t *rapid.T) {
		c := drawCell(t)
		want := c.bisect()
		for _, guess := range []float64{1, want, 1.5, 1e6} {
			// Where F is near 0, G is a square root of it, and both lose half their digits.
			if got := Total(c.reach, c.opinions, c.prices, c.caps, guess); math.Abs(got-want) > 1e-8*want {
				t.Fatalf("from %v: got %v, bisection gives %v", guess, got, want)
			}
		}
	})
}

func TestEachWishIsTheBestResponseToTheOthers(t *testing.T) {
	property.Check(t, func(t *rapid.T) {
		c := drawCell(t)
		total := Total(c.reach, c.opinions, c.prices, c.caps, 1)
		wishes := c.wishes(total)
		for j, wish := range wishes {
			others := Spending(wishes) - wish
			profit := func(b float64) float64 { return Reward(c.reach, c.opinions[j], b, others) - c.prices[j]*b }
			for _, b := range []float64{0, wish * 0.99, wish + 0.01, Respond(c.reach, c.opinions[j], others, c.prices[j], c.caps[j])} {
				if b = min(b, c.caps[j]); profit(b) > profit(wish)+1e-12*c.reach {
					t.Fatalf("influencer %d does better with %v than with its wish of %v", j, b, wish)
				}
			}
		}
	})
}

func TestInteriorIsExactWhereNobodyIsAtABound(t *testing.T) {
	inf := math.Inf(1)
	for _, c := range []cell{
		{10, []float64{0.2, 0.3, 0.5}, []float64{0.5, 0.6, 0.7}, []float64{inf, inf, inf}},
		{2, []float64{0.4}, []float64{0.3}, []float64{inf}},
	} {
		for j, want := range c.wishes(c.bisect()) {
			got := Interior(c.reach, c.opinions[j], c.prices[j], Spending(c.prices), len(c.prices))
			if want <= 0 || math.Abs(got-want) > 1e-12 {
				t.Errorf("%v: influencer %d gets %v, want %v", c, j, got, want)
			}
		}
	}
}

func TestNobodyInvestsWithoutReach(t *testing.T) {
	for _, reach := range []float64{0, 5e-324, 1e-300} {
		c := cell{reach, []float64{0, 1}, []float64{MinPrice, MinPrice}, []float64{math.Inf(1), 1}}
		total := Total(reach, c.opinions, c.prices, c.caps, 7)
		if total != 1 || Spending(c.wishes(total)) != 0 || Respond(reach, 0, 0, MinPrice, 1) != 0 {
			t.Errorf("reach %v: total %v, wishes %v", reach, total, c.wishes(total))
		}
	}
}

func TestPriceStepsAreBounded(t *testing.T) {
	pace := NewPace(50, 100, 4, 100)
	if up, down := pace.Entropy(1, 1e9), pace.Entropy(1, 0); up != math.Exp(1) || down != math.Exp(-1) {
		t.Errorf("steps of %v and %v, want e and 1/e", up, down)
	}
	if high, low := pace.Clamp(1e9), pace.Clamp(-1); high != 9 || low != MinPrice {
		t.Errorf("clamped to %v and %v", high, low)
	}
}

func TestTheIteratedRuleIsRightWhereItSettles(t *testing.T) {
	outcomes := map[bool]int{}
	property.Check(t, func(t *rapid.T) {
		c := drawCell(t)
		exact, iterated := make([]float64, len(c.caps)), make([]float64, len(c.caps))
		Stage(exact, c.reach, c.opinions, c.prices, c.caps)
		settled := Iterate(iterated, c.reach, c.opinions, c.prices, c.caps)
		if outcomes[settled]++; settled && !floats.EqualApprox(exact, iterated, 1e-5) {
			t.Fatalf("settled at %v, not at %v", iterated, exact)
		}
	})
	if outcomes[true] == 0 || outcomes[false] == 0 {
		t.Errorf("it should both settle and oscillate: %v", outcomes)
	}
}

// The oracle is the theorem's inequality, written out for n = 4, α = 0.4 and a cap of 1.
func TestTheorem1sStepMinimisesItsBound(t *testing.T) {
	theorem := Theorem1{Individuals: 4, Rounds: 100, PerRound: 0.4, Cap: 1}
	bound := func(eta float64) float64 {
		return (2*(4+0.16/4)*11*eta*100 + 4/math.E/eta + 4*(math.Log(11)+1)/(eta*0.4) + 4/0.4) / 100
	}
	eta := theorem.StepSize()
	if math.Abs(bound(eta)-theorem.Bound()) > 1e-12 || bound(eta*1.01) < bound(eta) || bound(eta/1.01) < bound(eta) {
		t.Errorf("η = %v, bound %v, want %v", eta, theorem.Bound(), bound(eta))
	}
}
