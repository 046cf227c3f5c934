package equilibrium

import (
	"cmp"
	"context"
	"math"
	"math/rand/v2"

	"github.com/hustings/hustings/internal/game"
)

// mostOffers is how many cells Regrets holds, for all its influencers together.
const mostOffers = 300_000

// Review is an influencer's play as hindsight judges it, in totals over all cells.
type Review struct {
	Gained float64 // what its investments added to its utility
	Regret float64 // how much more the best response would have added
	Price  float64 // of the best response; 0 if it cannot spend the budget
}

// Regrets reviews each influencer, in memory that does not grow with the cells. show must add
// the same cells each time that it is called, which is once if they are few and about four times otherwise.
func Regrets(ctx context.Context, budgets, caps []float64, cells int, show func([]*Hindsight)) []Review {
	return regrets(ctx, budgets, caps, cells, max(mostOffers/len(budgets), 2048), show)
}

func regrets(ctx context.Context, budgets, caps []float64, cells, most int, show func([]*Hindsight)) []Review {
	all, found := make([]*Hindsight, len(budgets)), make([]Review, len(budgets))
	for j := range all {
		all[j] = NewHindsight(budgets[j], caps[j], cells)
		all[j].most = most
	}
	for again := true; again && ctx.Err() == nil; {
		show(all)
		again = false
		for j, h := range all {
			switch p := h.passes; {
			case p == nil:
				level := h.level()
				found[j] = Review{Gained: h.gained, Regret: h.regretAt(level), Price: priceAt(level)}
				h.passes = &passes{done: true}
			case p.done:
			case p.level == 0:
				p.search, p.gained, again = newSearch(min(h.level(), cmp.Or(p.ample, 1))), h.gained, true
			default:
				found[j].Gained = p.gained
				found[j].Regret, p.done = p.conclude(h)
				found[j].Price = priceAt(p.level)
				again = again || !p.done
			}
			h.gained, h.blocks = 0, nil
		}
	}
	return found
}

// passes is how a Hindsight goes on that cannot keep its cells. In the first pass it keeps a random
// sample of them, for a guess at the level. Each further pass is a step of Newton's method from there.
type passes struct {
	random rand.PCG
	ample  float64 // a level at which every cell is full, for when the sample cannot take the budget
	odds   uint64  // against being in the sample; a power of 2

	gained float64 // the Hindsight's, from the first pass
	search
	spending
	best, weights float64 // at this pass's level: the gain, and that of all cells that can take anything
	done          bool
}

// thin halves the sample.
func (h *Hindsight) thin() {
	if h.passes == nil {
		h.passes = &passes{odds: 1}
	}
	h.passes.odds *= 2
	h.filter(func(o *offer) bool {
		o.weight *= 2
		return h.passes.random.Uint64()&1 == 0
	})
	if h.offers == h.most {
		h.thin()
	}
}

// sample takes in an offer, and reports whether it is to be kept, with a new weight.
func (p *passes) sample(o *offer, limit, budget float64) bool {
	switch {
	case p.done:
	case p.level == 0:
		if full := o.base + min(limit, budget); o.slope > 0 && o.slope*p.ample < full {
			p.ample = min(full/o.slope, 1e100)
		}
		o.weight *= float64(p.odds)
		return p.random.Uint64()&(p.odds-1) == 0
	case o.slope > 0:
		p.add(*o, p.level, limit)
		p.best, p.weights = p.best+o.gain(game.Clip(o.slope*p.level-o.base, limit)), p.weights+o.weight
	}
	return false
}

// AddRound is Add for each cell of a round, with a weight of 1. Its opinions are stride apart, and totals
// has what everyone invested.
func (h *Hindsight) AddRound(reach, opinions []float64, stride int, totals, invested []float64) {
	totals, invested = totals[:len(reach)], invested[:len(reach)]
	p := h.passes
	if p == nil || p.level == 0 && !p.done {
		for i, r := range reach {
			h.Add(r, opinions[i*stride], totals[i]-invested[i], invested[i], 1)
		}
		return
	} else if p.done {
		return
	}
	// This is sample's last case, with no branch that could be guessed wrongly.
	at, best, weights, level, limit := p.spending, p.best, p.weights, p.level, h.limit
	for i, r := range reach {
		others := totals[i] - invested[i]
		if o := (offer{math.Sqrt(r * (1 - opinions[i*stride] + others)), 1 + others, 1}); o.slope > 0 {
			b := o.slope*level - o.base
			atCap := mask(b >= limit)
			capped, free := masked(limit, atCap), mask(b > 0)&^atCap
			at = spending{at.capped + capped, at.slope + masked(o.slope, free), at.base + masked(o.base, free)}
			best, weights = best+o.gain(capped+masked(b, free)), weights+1
		}
	}
	p.spending, p.best, p.weights = at, best, weights
}

// conclude ends a pass. What is left over is valued at the price, so the regret's error is of the second
// order in the level's.
func (p *passes) conclude(h *Hindsight) (regret float64, done bool) {
	at, level, best, weights := p.spending, p.level, p.best, p.weights
	p.spending, p.best, p.weights = spending{}, 0, 0
	if weights*h.limit <= h.budget { // every cell goes to its cap
		p.level = math.Inf(1)
		return max(best-p.gained, 0), math.IsInf(level, 1)
	}
	best += (h.budget - (at.capped + at.slope*level - at.base)) / (level * level)
	return max(best-p.gained, 0), p.step(at, h.budget, 1e-8)
}
