package sweep

import (
	"cmp"
	"encoding/json"
	"fmt"
	"io"
	"iter"
	"math"
	"slices"

	"github.com/hustings/hustings/internal/experiment"

	"github.com/hustings/hustings/internal/base/text"
	"github.com/hustings/hustings/internal/game/match"
	"github.com/hustings/hustings/internal/report"
)

// Summary counts what became of a sweep's matches. Its ledger has the failures and the means.
type Summary struct {
	Matches int
	Played  int // this time
	Missing int // that are left to other shards
	Failed  int

	program []string // how hustings is started
}

// Failure is a match that has no result.
type Failure struct {
	Values  map[string]string `json:"values"`
	Seed    string            `json:"seed"`
	Cause   string            `json:"cause"`
	Command string            `json:"command"` // that repeats it
	Worker  string            `json:"worker"`  // where it failed; "" for the sweep's own machine
	point   int
}

// PointSummary has the means over a point's matches that have a result.
type PointSummary struct {
	Values      map[string]string   `json:"values"`
	Matches     int                 `json:"matches"`
	Epsilon     experiment.Estimate `json:"epsilon"`
	Influencers []SeatSummary       `json:"influencers"`
}

// SeatSummary is one seat's part of a PointSummary.
type SeatSummary struct {
	Name  string
	Means []experiment.Estimate // for each of averaged
}

// averaged are the measures that a summary has for a seat.
var averaged = slices.DeleteFunc(slices.Clone(report.Measures), func(m report.Measure) bool { return m.Given })

// Mean returns that of a measure, by its column's name.
func (s SeatSummary) Mean(measure string) experiment.Estimate {
	return s.Means[slices.IndexFunc(averaged, func(m report.Measure) bool { return m.Name == measure })]
}

// MarshalJSON writes the name, and then a field for each measure in the columns' order.
func (s SeatSummary) MarshalJSON() ([]byte, error) {
	name, err := json.Marshal(s.Name)
	data := fmt.Appendf(nil, `{"name":%s`, name)
	for k, m := range averaged {
		mean, failed := json.Marshal(s.Means[k])
		data, err = fmt.Appendf(data, ",%q:%s", m.Name, mean), cmp.Or(err, failed)
	}
	return append(data, '}'), err
}

// eachSeat yields each seat's part of a result.
func eachSeat(result *match.Result) iter.Seq[report.SeatResult] {
	return func(yield func(report.SeatResult) bool) {
		for j := range result.Influencers {
			if !yield(report.SeatResult{Match: result, Influencer: &result.Influencers[j]}) {
				return
			}
		}
	}
}

// Results yields the results that a point has, by seed, with only the fields that are in results.csv.
// See Err.
func (l *Ledger) Results(point int) iter.Seq[*match.Result] {
	return func(yield func(*match.Result) bool) {
		for _, r := range l.shelf.each(&l.shelf.results, l.number[point], l.Plan.Points[point].Seeds) {
			if !yield(r.result()) {
				return
			}
		}
	}
}

// Failures yields the matches that have failed, by point and seed. See Err.
func (l *Ledger) Failures(s *Summary) iter.Seq[Failure] {
	return func(yield func(Failure) bool) {
		for i := 0; s.Failed > 0 && i < len(l.Plan.Points); i++ {
			for seed, r := range l.shelf.each(&l.shelf.failures, l.number[i], l.Plan.Points[i].Seeds) {
				cause, worker := r.failure()
				command := text.Shell(slices.Concat(s.program, l.Plan.Repeat(Match{i, seed}))...)
				if !yield(Failure{l.Plan.valuesByKey(i), l.Plan.Seed(seed), cause, command, worker, i}) {
					return
				}
			}
		}
	}
}

// Err says why Results or Failures stopped short, if they did.
func (l *Ledger) Err() error { return l.shelf.err() }

// Summary sums the sweep up. program is how hustings is started.
func (l *Ledger) Summary(program []string) *Summary {
	matches, failed := l.Plan.Matches(), l.shelf.failures.count
	return &Summary{Matches: matches, Missing: matches - l.shelf.results.count - failed, Failed: failed, program: program}
}

func (p *Plan) valuesByKey(point int) map[string]string {
	byKey, values := map[string]string{}, p.Points[point].Values()
	for k, key := range p.Keys {
		byKey[key] = values[k]
	}
	return byKey
}

// summarise takes the means at a point, in the order of the seeds. It shows each result to visit, unless that is nil.
func (l *Ledger) summarise(point int, visit func(*match.Result)) PointSummary {
	p := PointSummary{Values: l.Plan.valuesByKey(point), Influencers: []SeatSummary{}}
	var epsilons experiment.Sample
	var samples [][]experiment.Sample // by seat and measure
	for result := range l.Results(point) {
		if p.Matches++; visit != nil {
			visit(result)
		}
		epsilons.Add(result.Epsilon)
		for j := range result.Influencers {
			seat := report.SeatResult{Match: result, Influencer: &result.Influencers[j]}
			if j == len(samples) {
				p.Influencers = append(p.Influencers, SeatSummary{Name: seat.Name})
				samples = append(samples, make([]experiment.Sample, len(averaged)))
			}
			for k, m := range averaged {
				if v := m.Of(seat); !math.IsNaN(v) {
					samples[j][k].Add(v)
				}
			}
		}
	}
	p.Epsilon = epsilons.Estimate()
	for j := range samples {
		for k := range samples[j] {
			p.Influencers[j].Means = append(p.Influencers[j].Means, samples[j][k].Estimate())
		}
	}
	return p
}

// JSON writes a summary for programs, with every failure and the means at every point.
func (l *Ledger) JSON(w io.Writer, s *Summary) error {
	points := func(yield func(PointSummary) bool) {
		for i := range l.Plan.Points {
			if !yield(l.summarise(i, nil)) {
				return
			}
		}
	}
	err := streamJSON(w, struct {
		Matches int `json:"matches"`
		Played  int `json:"played"`
		Missing int `json:"missing"`
		Failed  any `json:"failed"`
		Points  any `json:"points"`
	}{Matches: s.Matches, Played: s.Played, Missing: s.Missing}, listOf("failed", l.Failures(s)), listOf("points", points))
	return cmp.Or(l.Err(), err)
}
