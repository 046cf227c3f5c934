package match

import (
	"cmp"
	"context"
	"slices"
)

// Incomplete reports whether a result may lack a measure that the program which stored it did not have.
func (r *Result) Incomplete() bool {
	return r.lacksFinalOpinions() || r.lacksEfficiency() || r.lacksPriceRatios()
}

func (r *Result) lacksFinalOpinions() bool {
	return slices.ContainsFunc(r.Influencers, func(own Influencer) bool { return own.FinalShare == nil })
}

func (r *Result) lacksEfficiency() bool {
	lacks := func(own Influencer) bool { return own.Efficiency == nil && own.Budget > 0 }
	return slices.ContainsFunc(r.Influencers, lacks)
}

func (r *Result) lacksPriceRatios() bool {
	return !slices.ContainsFunc(r.Influencers, func(own Influencer) bool { return own.PriceRatio != nil })
}

// Complete gives this match's stored result the measures that it lacks, and keeps the numbers that it has.
func (m *Match) Complete(ctx context.Context, stored *Result) error {
	if !m.Over() || len(stored.Influencers) != len(m.seats) {
		return nil
	}
	if stored.lacksFinalOpinions() {
		m.measureFinalOpinions(stored)
	}
	if stored.lacksPriceRatios() {
		prices, err := m.bestPrices(ctx)
		if err != nil {
			return err
		}
		for j, price := range prices {
			stored.Influencers[j].PriceRatio = m.priceRatio(j, price)
		}
		stored.FarPrices = m.farPrices(stored.Influencers)
	}
	if !stored.lacksEfficiency() {
		return nil
	}
	gained, err := m.Gained(ctx)
	if err != nil {
		return err
	}
	for j := range stored.Influencers {
		own := &stored.Influencers[j]
		own.Efficiency = cmp.Or(own.Efficiency, m.setup.efficiency(gained[j], own.Regret))
	}
	return nil
}
