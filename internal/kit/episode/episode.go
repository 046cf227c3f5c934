// Package episode plays matches a step at a time, for reinforcement learning: any number of copies
// of a scenario in one call, on every core.
//
// Nothing here is stored, watched or timed, and the caller is the loop. So it uses the rules and the
// built-in strategies directly, with no coordinator between.
package episode

import (
	"context"
	"math"
	"slices"

	"github.com/hustings/hustings/agent"
	"github.com/hustings/hustings/internal/coordinator/bot"
	"github.com/hustings/hustings/internal/game/match"
	"github.com/hustings/hustings/internal/network"
)

// episode is one match.
type episode struct {
	match   *match.Match
	bots    bot.Seats
	players []player
	entries []match.Entry
	result  *match.Result // once it is over
}

// player is a seat that the caller plays.
type player struct {
	coding
	raw   bool // its actions are investments, and then a price or NaN
	round agent.Round
	move  agent.Move
	price float64
	// idle has the opinions that it would have been left with, had it never invested. It is nil in round 1.
	idle []float64
}

// begin starts a match, and writes its first observations.
func (b *batch) begin(ctx context.Context, at int, seed string) error {
	s, err := b.scenario.ForSeed(ctx, seed)
	if err != nil {
		return err
	}
	setup := s.Setup(seed)
	setup.ID = "episode"
	setup.Graph = nil // an environment gives no measures of the final opinions
	e := &episode{players: make([]player, len(b.seats)), entries: make([]match.Entry, len(setup.Seats))}
	if e.match, err = match.New(ctx, setup, s.Source(seed)); err != nil {
		return err
	}
	e.match.Analysed = b.seats
	if e.bots, err = bot.SitAll(ctx, e.match, b.bots); err != nil {
		return err
	}
	for k, j := range b.seats {
		p := &e.players[k]
		e.match.View(j, &p.round)
		p.coding, p.raw = newCoding(e.match.Setup().Welcome(j), &p.round, b.Seats[k].Version, b.Seats[k].Most), b.Seats[k].Raw
		p.move.Investments = make([]float64, setup.Individuals)
		p.observe(b.observation(at, k), &p.round)
	}
	b.episodes[at] = e
	return nil
}

// advance plays a round of one copy, and writes what comes of it.
func (b *batch) advance(ctx context.Context, at int, actions []float64) (err error) {
	e, first := b.episodes[at], at*len(b.seats)
	for k, j := range b.seats {
		p, action := &e.players[k], actions[(first+k)*b.width:][:b.width]
		n := len(p.move.Investments)
		if p.move.NextPrice = nil; !p.raw {
			p.invest(p.move.Investments, action[:n], &p.round)
		} else if copy(p.move.Investments, action); !math.IsNaN(action[n]) {
			p.price, p.move.NextPrice = action[n], &p.price
		}
		e.entries[j].Move = &p.move
	}
	if err := e.bots.Move(e.match, e.entries); err != nil {
		return err
	}
	if e.match.Settle(e.entries); e.match.Over() {
		if e.result, err = e.match.Result(ctx); err != nil {
			return err
		}
	}
	for k, j := range b.seats {
		p := &e.players[k]
		if e.result == nil {
			e.match.View(j, &p.round)
			p.observe(b.observation(at, k), &p.round)
		} else {
			p.round.Last = e.match.End(j, e.result).Last
			p.observeOutcome(b.observation(at, k), p.round.Last, 0, p.round.Remaining-p.round.Last.Spent)
		}
		if b.rewards[first+k], b.spent[first+k] = p.round.Last.Utility, p.round.Last.Spent; p.version > 0 {
			b.rewards[first+k] -= p.idleUtility(e.match)
		}
	}
	return nil
}

// idleUtility is what the seat would have earned in the last round, had it never invested and its
// rivals played as they did.
func (p *player) idleUtility(m *match.Match) (utility float64) {
	setup, last := m.Setup(), m.Last()
	carried := setup.Carry.Share
	if p.idle == nil {
		p.idle, carried = make([]float64, setup.Individuals), 0
	}
	for i, reach := range setup.Reach[last.Draw.Duration] {
		drawn := last.Draw.Opinions[i*len(setup.Seats)+p.welcome.Seat]
		p.idle[i] = ((1-carried)*drawn + carried*p.idle[i]) / (1 + p.round.Last.Others[i])
		utility += reach * p.idle[i]
	}
	if setup.Lasting() {
		setup.Carry.Spreading.Forward(p.idle, 1, last.Draw.Duration, network.Exact)
	}
	return utility
}

// view returns a seat's open round or, at the end, its last one with that end.
func (e *episode) view(j int) (round agent.Round, end *agent.End, err error) {
	if e.result == nil {
		e.match.View(j, &round)
		return round, nil, nil
	}
	err = new(match.Replayer).View(*e.match.History(), j, e.match.Settled(), &round)
	round.Replay = false
	return round, e.match.End(j, e.result), err
}

// appendState adds all that there is to know, whatever the seats may see. docs/environments.md has the layout.
func (e *episode) appendState(dst []float32) []float32 {
	setup, last, unit := e.match.Setup(), e.match.Last(), e.players[0].unit
	rounds := make([]agent.Round, len(setup.Seats))
	for j, turn := range last.Turns {
		if e.result == nil {
			e.match.View(j, &rounds[j])
		} else {
			rounds[j] = agent.Round{Reach: setup.Reach[last.Draw.Duration], Remaining: turn.Remaining, Price: turn.Price}
			for row := range slices.Chunk(last.Opinions, len(rounds)) {
				rounds[j].Opinions = append(rounds[j].Opinions, row[j])
			}
		}
	}
	for _, reach := range rounds[0].Reach {
		dst = append(dst, squash(reach/unit))
	}
	for j, round := range rounds {
		for _, opinion := range round.Opinions {
			dst = append(dst, share(opinion))
		}
		for _, invested := range last.Turns[j].Investments {
			dst = append(dst, squash(invested))
		}
		dst = append(dst, share(round.Remaining/max(setup.Seats[j].Budget, math.SmallestNonzeroFloat64)), squash(round.Price/unit))
	}
	return append(dst, share(1-float64(e.match.Settled())/float64(setup.Rounds)))
}
