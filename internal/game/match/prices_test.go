package match

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"gonum.org/v1/gonum/mat"

	"github.com/hustings/hustings/agent"
	"github.com/hustings/hustings/internal/game/lasting"
)

// playReporting plays the match, with each seat reporting what report gives it.
func (d *denseMatch) playReporting(t *testing.T, report func(seat int) *float64) (*Match, *Result) {
	t.Helper()
	m, err := New(t.Context(), d.setup, d)
	if err != nil {
		t.Fatal(err)
	}
	for _, investments := range d.investments {
		var entries []Entry
		for j := range d.setup.Seats {
			move := &agent.Move{Investments: mat.Col(nil, j, investments), NextPrice: report(j)}
			entries = append(entries, Entry{Move: move})
		}
		m.Settle(entries)
	}
	result, err := m.Result(t.Context())
	if err != nil {
		t.Fatal(err)
	}
	return m, result
}

// repeat makes the match so many times as long, with the same rounds and moves over again.
func (d *denseMatch) repeat(times int) {
	d.setup.Rounds *= times
	for j := range d.setup.Seats {
		d.setup.Seats[j].Budget *= float64(times)
	}
	d.durations = slices.Repeat(d.durations, times)
	d.draws = slices.Repeat(d.draws, times)
	d.investments = slices.Repeat(d.investments, times)
}

// priceByBisection finds the price at which a seat's best answers spend its budget, without carry-over.
// It reads only the rounds that a longer match repeats.
func (d *denseMatch) priceByBisection(j int) float64 {
	const rounds = 6
	budget := d.setup.Seats[j].Budget * rounds / float64(d.setup.Rounds)
	low, high := 1e-12, 1e3
	for range 50 {
		price, spent := math.Sqrt(low*high), 0.0
		for k, investments := range d.investments[:rounds] {
			for i, reach := range d.setup.Reach[d.durations[k]] {
				others := mat.Sum(investments.RowView(i)) - investments.At(i, j)
				wish := math.Sqrt(reach*(1-d.draws[k].At(i, j)+others)/price) - 1 - others
				spent += min(max(wish, 0), d.setup.Seats[j].Cap)
			}
		}
		if spent > budget {
			low = price
		} else {
			high = price
		}
	}
	return low
}

// priceBySlope is what a little more budget adds to the utility of a seat's best response.
func priceBySlope(t *testing.T, m *Match, j int) float64 {
	t.Helper()
	const step = 1e-3
	utility := func(extra float64) float64 {
		faced, err := m.history.facedBy(j)
		if err != nil {
			t.Fatal(err)
		}
		faced.Budgets[0] += extra
		best, err := lasting.Solve(t.Context(), faced, nil)
		if err != nil {
			t.Fatal(err)
		}
		return best.Total(best.Utility, 0)
	}
	return (utility(step) - utility(-step)) / (2 * step)
}

func TestThePriceRatioIsThatOfItsDefinition(t *testing.T) {
	for seed := range uint64(18) {
		carryOver := []float64{0, 0.6, 1}[seed%3]
		d := newDenseMatch(t, seed, 2+int(seed%4), carryOver)
		for j := range d.setup.Seats {
			d.setup.Seats[j].Budget = 8.5 // no whole number of caps, at which many prices would spend it
		}
		if seed == 0 {
			d.repeat(5500) // more cells than a Hindsight keeps
		}
		r := rand.New(rand.NewPCG(seed, 1))
		m, played := d.playReporting(t, func(int) *float64 { return new(math.Exp(4*r.NormFloat64() - 5)) })
		completed := &Result{Influencers: make([]Influencer, len(d.setup.Seats))}
		if err := m.Complete(t.Context(), completed); err != nil {
			t.Fatal(err)
		}
		for j := range d.setup.Seats {
			logs := 0.0
			for record := range m.History().All() {
				logs += math.Log(record.Turns[j].Price)
			}
			best, tolerance := d.priceByBisection(j), 1e-7
			if carryOver > 0 {
				best, tolerance = priceBySlope(t, m, j), 1e-3
			}
			want := math.Exp(logs/float64(d.setup.Rounds)) / best
			for _, result := range []*Result{played, completed} {
				if got := *result.Influencers[j].PriceRatio; !(math.Abs(got/want-1) < tolerance) {
					t.Errorf("c = %v, seed %d, seat %d: %v, want %v", carryOver, seed, j, got, want)
				}
			}
		}
	}
}

func TestThereIsNoPriceRatioWithoutABudgetThatBinds(t *testing.T) {
	for _, carryOver := range []float64{0, 0.6} {
		d := newDenseMatch(t, 0, 3, carryOver)
		d.setup.Seats[0].Budget = 0
		d.setup.Seats[1].Budget = 1000 // more than its caps can take
		_, result := d.playReporting(t, func(int) *float64 { return nil })
		for j, own := range result.Influencers {
			if (own.PriceRatio != nil) != (j == 2) {
				t.Errorf("c = %v: seat %d has %+v", carryOver, j, own)
			}
		}
	}
}

func TestWhichPricesAreNamedAsFar(t *testing.T) {
	type trial struct {
		*denseMatch
		rival    *Seat
		report   *float64
		ticketed []int
	}
	for name, c := range map[string]struct {
		change func(*trial)
		named  bool
	}{
		"too low":             {func(*trial) {}, true},
		"too high":            {func(c *trial) { c.report = new(1e9) }, true},
		"near enough":         {func(c *trial) { c.report = new(c.priceByBisection(0) / 9) }, false},
		"sum":                 {func(c *trial) { c.setup.PriceMode = agent.Sum }, true},
		"private":             {func(c *trial) { c.setup.PriceMode = agent.Private }, false},
		"authority":           {func(c *trial) { c.setup.PriceMode = agent.Authority }, false},
		"carry-over":          {func(c *trial) { c.setup.Carry.Share = 0.5 }, false},
		"nothing reported":    {func(c *trial) { c.report = nil }, false},
		"sat out":             {func(c *trial) { c.setMoves(0, 0) }, false},
		"a wary rival":        {func(c *trial) { c.rival.Strategy = "budgeter" }, false},
		"a command":           {func(c *trial) { c.rival.Strategy = "" }, true},
		"a person":            {func(c *trial) { c.rival.Strategy, c.rival.Human = "", true }, false},
		"a rival's ticket":    {func(c *trial) { c.rival.Strategy, c.ticketed = "budgeter", []int{1} }, true},
		"only its own ticket": {func(c *trial) { c.rival.Strategy, c.ticketed = "budgeter", []int{0} }, false},
	} {
		d := newDenseMatch(t, 0, 2, 0)
		d.repeat(10)
		own, rival := &d.setup.Seats[0], &d.setup.Seats[1]
		own.Name, own.Strategy, own.InitialPrice, rival.Strategy = "own", "mirror", 1e-9, "mirror"
		changed := &trial{denseMatch: d, rival: rival, report: new(0.0)}
		c.change(changed)
		if changed.report != nil && *changed.report > 0 {
			own.InitialPrice = *changed.report
		}
		m, result := d.playReporting(t, func(j int) *float64 { return []*float64{changed.report, nil}[j] })
		m.Ticketed = changed.ticketed
		if got := m.farPrices(result.Influencers); slices.Contains(got, "own") != c.named {
			t.Errorf("%s: named %q, with a ratio of %v", name, got, *result.Influencers[0].PriceRatio)
		}
	}
}
