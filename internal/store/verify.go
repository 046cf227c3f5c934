package store

import (
	"context"
	"errors"
	"fmt"
	"math"
	"slices"
	"time"

	"github.com/hustings/hustings/internal/game/match"
)

// Restore plays the stored moves through the rules, and returns the match where it
// stopped, with the time played. It fails with a *RoundError at the first round whose
// draws are not the seed's, or whose numbers are not the rules'.
func (m *Match) Restore(ctx context.Context, progress func(done, total int)) (*match.Match, time.Duration, error) {
	restored, err := match.New(ctx, m.Setup(), m.Scenario.Source(m.Scenario.Seed))
	if err != nil {
		return nil, 0, err
	}
	restored.Ticketed = m.ticketed()
	played, err := m.Rounds(ctx, func(r *match.Record) error {
		err := restored.Repeat(r)
		if restored.Settled() > 0 && err == nil {
			if drawn := restored.Last().Draw; drawn.Duration != r.Draw.Duration || !slices.EqualFunc(drawn.Opinions, r.Draw.Opinions, match.Agree) {
				return errors.New("its duration and opinions are not the ones that the seed gives")
			}
		}
		progress(restored.Settled(), m.Scenario.Rounds)
		return err
	})
	return restored, played, err
}

// ticketed lists the seats whose agents joined by themselves.
func (m *Match) ticketed() (seats []int) {
	for j, influencer := range m.Scenario.Influencers {
		served := m.Hosting.Mode == "serve" && j < len(m.Hosting.TokenHashes) && m.Hosting.TokenHashes[j] != ""
		if served || influencer.Remote {
			seats = append(seats, j)
		}
	}
	return seats
}

// Complete works out the measures that an earlier release did not store with its result. They stay empty
// if the rounds cannot be played again.
func (m *Match) Complete(ctx context.Context, progress func(done, total int)) error {
	if m.Result == nil || !m.Result.Incomplete() {
		return nil
	}
	restored, _, err := m.Restore(ctx, progress)
	if err != nil {
		return err
	}
	return restored.Complete(ctx, m.Result)
}

// Verify checks every stored round, and the result if there is one. It returns the
// number of rounds.
func (m *Match) Verify(ctx context.Context, progress func(done, total int)) (int, error) {
	restored, _, err := m.Restore(ctx, progress)
	if err != nil {
		return 0, err
	}
	if m.Result == nil {
		return restored.Settled(), nil
	}
	restored.Progress = progress
	result, err := restored.Result(ctx)
	if err != nil {
		return 0, err
	}
	gained, err := restored.Gained(ctx)
	if err != nil {
		return 0, err
	}
	// Regret is a small difference of utilities, and as exact as they are.
	scale := m.Scenario.Network.TotalValue()
	check := func(what string, stored, actual, offset float64) {
		if err == nil && !match.Agree(stored+offset, actual+offset) {
			err = fmt.Errorf("the result: %s is recorded as %v, but the rounds give %v", what, stored, actual)
		}
	}
	// An earlier release stored none of these.
	checkMeasure := func(what string, stored, actual *float64) {
		switch {
		case err != nil || stored == nil:
		case actual == nil:
			err = fmt.Errorf("the result: %s is recorded as %v, but the rounds give none", what, *stored)
		default:
			check(what, *stored, *actual, 0)
		}
	}
	check("ε", m.Result.Epsilon, result.Epsilon, scale)
	checkMeasure("the polarisation", m.Result.Polarisation, result.Polarisation)
	checkMeasure("the disagreement", m.Result.Disagreement, result.Disagreement)
	for j, actual := range result.Influencers {
		stored := m.Result.Influencers[j]
		check("the utility of "+actual.Name, stored.Utility, actual.Utility, 0)
		check("the regret of "+actual.Name, stored.Regret, actual.Regret, scale)
		check("the spending of "+actual.Name, stored.Spent, actual.Spent, 0)
		check("the number of misses of "+actual.Name, float64(stored.Missed), float64(actual.Missed), 0)
		checkMeasure("the final share of "+actual.Name, stored.FinalShare, actual.FinalShare)
		if stored.NashUtility != nil && actual.NashUtility != nil {
			check("the Nash utility of "+actual.Name, *stored.NashUtility, *actual.NashUtility, scale)
		}
		if err == nil && stored.Efficiency != nil {
			err = checkEfficiency(*stored.Efficiency, actual, gained[j], scale)
		}
		if err == nil && stored.PriceRatio != nil {
			err = checkPriceRatio(*stored.PriceRatio, actual, restored.Setup().Lasting())
		}
	}
	return restored.Settled(), err
}

// checkPriceRatio allows for the search for a best response, which ends before its price is as exact as its utility.
func checkPriceRatio(stored float64, actual match.Influencer, carriesOver bool) error {
	recorded := fmt.Sprintf("the result: the price ratio of %s is recorded as %v", actual.Name, stored)
	if actual.PriceRatio == nil {
		return fmt.Errorf("%s, but the rounds give none", recorded)
	}
	tolerance := 1e-6
	if carriesOver {
		tolerance = 1e-3
	}
	if math.Abs(stored-*actual.PriceRatio) > tolerance**actual.PriceRatio {
		return fmt.Errorf("%s, but the rounds give %v", recorded, *actual.PriceRatio)
	}
	return nil
}

// checkEfficiency compares the utility that each share stands for, since a share of very little is not exact.
func checkEfficiency(stored float64, actual match.Influencer, gained, scale float64) error {
	recorded := fmt.Sprintf("the result: the efficiency of %s is recorded as %v", actual.Name, stored)
	if actual.Efficiency == nil {
		return fmt.Errorf("%s, but the rounds give none", recorded)
	}
	attainable := gained + actual.Regret
	if !match.Agree(stored*attainable+scale, gained+scale) {
		return fmt.Errorf("%s, but the rounds give %v", recorded, *actual.Efficiency)
	}
	return nil
}
