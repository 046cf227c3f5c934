package scenario

import (
	"cmp"
	"errors"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/hustings/hustings/agent"
	"github.com/hustings/hustings/internal/base/limit"
	"github.com/hustings/hustings/internal/base/text"
	"github.com/hustings/hustings/internal/game/match"
)

// Check makes sure that a Scenario which did not come from Load can be played. One
// from a stranger's database may hold anything.
func (s *Scenario) Check() error {
	n, m := s.Network.Individuals(), len(s.Influencers)
	switch {
	case n < 1 || m < 1 || m > limit.Influencers || s.Rounds < 1 || s.Rounds > limit.Rounds ||
		n*m > limit.RoundOpinions || n*m*s.Rounds > limit.MatchOpinions:
		return errors.New("its sizes are out of range")
	case !slices.Contains([]agent.Information{agent.Full, agent.Partial, agent.Mediated}, s.Information) ||
		!slices.Contains([]agent.PriceMode{agent.Relayed, agent.Sum, agent.Authority, agent.Private}, s.PriceMode) ||
		!slices.Contains([]match.OnAbsent{match.Continue, match.Pause, match.Abort}, s.Clock.OnAbsent) ||
		min(s.Clock.Deadline, s.Clock.HumanDeadline, s.Clock.TimeBank) < 0 || max(s.Clock.Deadline, s.Clock.HumanDeadline, s.Clock.TimeBank) > longestTime:
		return errors.New("its modes or times are unknown")
	case slices.ContainsFunc(s.Influencers, func(i Influencer) bool {
		return i.Name == "" || text.Plain(i.Name) != i.Name || !(i.Cap > 0) || i.Command != nil && len(i.Command) == 0 ||
			!within([]float64{i.Budget}, 0, limit.Amount) || !within([]float64{i.InitialPrice, i.StepSize}, 0, math.MaxFloat64)
	}):
		return errors.New("an influencer's terms are out of range")
	case !s.individualsFit(n):
		return errors.New("its individuals' values or stubbornness are out of range")
	case !within([]float64{s.CarryOver}, 0, 1) || s.CarryOver > 0 && (n*m*s.Rounds > limit.LastingOpinions || !within(s.Network.Links().Weights, 0, math.MaxFloat64)):
		return errors.New("its opinions cannot carry over")
	case len(s.Durations) == 0 || len(s.Reach) != len(s.Durations) || !within(s.Durations, 0, limit.Amount) ||
		slices.ContainsFunc(s.Reach, func(reach []float64) bool { return len(reach) != n || !within(reach, 0, 2*s.Network.TotalValue()) }):
		return errors.New("its reach does not fit its network")
	case !within(s.Opinions.Table, 0, 1) || !s.drawable(n, m):
		return errors.New("its rounds cannot be drawn")
	}
	return cmp.Or(match.CheckModes(s.Information, s.PriceMode, m), s.checkSpreading(s.Network.Size(), n))
}

func (s *Scenario) individualsFit(n int) bool {
	fit := func(each []float64) bool { return len(each) == n && within(each, 0, limit.Amount) }
	g := s.Network
	return (g.Values == nil || fit(g.Values) && checkValues(g.Values) == nil) && (g.Stubbornness == nil || fit(g.Stubbornness))
}

func (s *Scenario) drawable(n, m int) bool {
	o := s.Opinions
	if s.Trace != nil {
		return len(s.Trace) == s.Rounds && len(o.Table) == s.Rounds*n*m && slices.Min(s.Trace) >= 0 && slices.Max(s.Trace) < len(s.Durations)
	}
	if len(s.DurationWeights) != len(s.Durations) || !probabilities(s.DurationWeights) {
		return false
	}
	if states := len(o.Weights); o.Transitions != nil && (states == 0 || len(o.Transitions) != states*states ||
		slices.ContainsFunc(slices.Collect(slices.Chunk(o.Transitions, states)), func(row []float64) bool { return !probabilities(row) })) {
		return false
	}
	switch o.Kind {
	case "profiles":
		return probabilities(o.Weights) && len(o.Table) == len(o.Weights)*m
	case "matrices":
		return probabilities(o.Weights) && len(o.Table) == len(o.Weights)*n*m
	case "dirichlet":
		return len(o.Dirichlet) == max(m, 2) && within(o.Dirichlet, 1e-6, 1e9)
	}
	return false
}

func probabilities(values []float64) bool {
	return within(values, 0, 1+1e-9) && math.Abs(floats.Sum(values)-1) < 1e-6
}

func within(values []float64, low, high float64) bool {
	return !slices.ContainsFunc(values, func(v float64) bool { return !(v >= low && v <= high) })
}
