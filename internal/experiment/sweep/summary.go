package sweep

import (
	"math"
	"slices"

	"github.com/hustings/hustings/internal/experiment"

	"github.com/hustings/hustings/internal/base/text"
	"github.com/hustings/hustings/internal/game/match"
)

// Summary is what a sweep found.
type Summary struct {
	Matches int            `json:"matches"`
	Played  int            `json:"played"`  // this time
	Missing int            `json:"missing"` // that are left to other shards
	Failed  []Failure      `json:"failed"`
	Points  []PointSummary `json:"points"`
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

func measure(i match.Influencer) []float64 {
	nash := math.NaN()
	if i.NashUtility != nil {
		nash = *i.NashUtility
	}
	return []float64{i.Utility, nash, i.Regret, i.Spent, float64(i.Missed)}
}

// Results returns the results that a point has, by seed.
func (l *Ledger) Results(point int) (results []*match.Result) {
	for _, outcome := range l.Outcomes[point] {
		if outcome != nil && outcome.Result != nil {
			results = append(results, outcome.Result)
		}
	}
	return results
}

// Summary sums the sweep up. program is how hustings is started.
func (l *Ledger) Summary(program []string) *Summary {
	s := &Summary{Matches: l.Plan.Matches(), Failed: []Failure{}}
	for i, point := range l.Plan.Points {
		values := map[string]string{}
		for k, key := range l.Plan.Keys {
			values[key] = point.Values()[k]
		}
		for _, outcome := range l.Outcomes[i] {
			if outcome == nil {
				s.Missing++
			} else if outcome.Result == nil {
				command := text.Shell(slices.Concat(program, l.Plan.Repeat(outcome.Match))...)
				s.Failed = append(s.Failed, Failure{values, l.Plan.Seed(outcome.Seed), outcome.Failure, command, outcome.Worker, i})
			}
		}
		s.Points = append(s.Points, summarise(values, l.Results(i)))
	}
	return s
}

func summarise(values map[string]string, results []*match.Result) PointSummary {
	var epsilons []float64
	var names []string
	var samples [][5][]float64 // by seat and measure
	for _, result := range results {
		epsilons = append(epsilons, result.Epsilon)
		for j, influencer := range result.Influencers {
			if j == len(names) {
				names, samples = append(names, influencer.Name), append(samples, [5][]float64{})
			}
			for k, v := range measure(influencer) {
				if !math.IsNaN(v) {
					samples[j][k] = append(samples[j][k], v)
				}
			}
		}
	}
	p := PointSummary{Values: values, Matches: len(results), Epsilon: experiment.Mean(epsilons), Influencers: []SeatSummary{}}
	for j, s := range samples {
		p.Influencers = append(p.Influencers, SeatSummary{names[j], experiment.Mean(s[0]), experiment.Mean(s[1]), experiment.Mean(s[2]), experiment.Mean(s[3]), experiment.Mean(s[4])})
	}
	return p
}
