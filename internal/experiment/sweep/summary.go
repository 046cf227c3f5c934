package sweep

import (
	"cmp"
	"io"
	"iter"
	"math"
	"slices"

	"github.com/hustings/hustings/internal/experiment"

	"github.com/hustings/hustings/internal/base/text"
	"github.com/hustings/hustings/internal/game/match"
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
	Name        string              `json:"name"`
	Utility     experiment.Estimate `json:"utility"`
	NashUtility experiment.Estimate `json:"nash_utility"`
	Regret      experiment.Estimate `json:"regret"`
	Spent       experiment.Estimate `json:"spent"`
	Missed      experiment.Estimate `json:"missed"`
}

// measures are the columns for a seat, in the order of SeatSummary.
var measures = []string{"utility", "nash_utility", "regret", "spent", "missed"}

func measure(i match.Influencer) [5]float64 {
	nash := math.NaN()
	if i.NashUtility != nil {
		nash = *i.NashUtility
	}
	return [5]float64{i.Utility, nash, i.Regret, i.Spent, float64(i.Missed)}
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
	var samples [][5]experiment.Sample // by seat and measure
	for result := range l.Results(point) {
		if p.Matches++; visit != nil {
			visit(result)
		}
		epsilons.Add(result.Epsilon)
		for j, influencer := range result.Influencers {
			if j == len(samples) {
				p.Influencers, samples = append(p.Influencers, SeatSummary{Name: influencer.Name}), append(samples, [5]experiment.Sample{})
			}
			for k, v := range measure(influencer) {
				if !math.IsNaN(v) {
					samples[j][k].Add(v)
				}
			}
		}
	}
	p.Epsilon = epsilons.Estimate()
	for j, s := range samples {
		p.Influencers[j] = SeatSummary{p.Influencers[j].Name, s[0].Estimate(), s[1].Estimate(), s[2].Estimate(), s[3].Estimate(), s[4].Estimate()}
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
