// Package tournament ranks strategies. Every entrant plays every seat, so that the seats'
// advantages cancel, and by default on the same draws, so that luck does too.
package tournament

import (
	"cmp"
	"context"
	"fmt"
	"slices"
	"sync"
	"time"

	"github.com/rs/zerolog"

	"github.com/hustings/hustings/agent/strategy"
	"github.com/hustings/hustings/internal/base/limit"
	"github.com/hustings/hustings/internal/base/random"
	"github.com/hustings/hustings/internal/base/text"
	"github.com/hustings/hustings/internal/coordinator"
	"github.com/hustings/hustings/internal/coordinator/bot"
	"github.com/hustings/hustings/internal/game/match"
	"github.com/hustings/hustings/internal/scenario"
)

// Rules say which matches are played, and how the entrants come to them.
type Rules struct {
	Seed    string
	Seeds   int
	Lineups int  // the most matches for one seed
	Fresh   bool // every match has draws of its own

	Tickets string        // the folder for the remote entrants' tickets
	Wait    time.Duration // if above 0, how long to wait for entrants
}

// Tournament is a schedule, and the results so far.
type Tournament struct {
	Rules
	Scenario *scenario.Scenario
	Entrants []Entrant
	Full     bool // every lineup is played

	coordinator *coordinator.Coordinator
	outside     []*coordinator.Entrant // per entrant; nil for a built-in strategy

	mu      sync.Mutex // guards what follows, and the games' results
	games   []*game
	faults  []faults // per entrant
	stopped bool
}

// game is one match of the schedule.
type game struct {
	group  int   // which of the seeds
	lineup []int // each seat's entrant, or house
	seed   string
	result *match.Result
}

type faults struct {
	count int
	first string
}

// New makes the schedule, and lets the entrants into a coordinator.
func New(ctx context.Context, c *coordinator.Coordinator, s *scenario.Scenario, entrants []Entrant, rules Rules) (*Tournament, error) {
	if rules.Seeds < 1 || rules.Lineups < 1 || rules.Lineups > limit.TournamentMatches || rules.Wait < 0 {
		return nil, fmt.Errorf("--seeds and --lineups must be from 1 to %s, and --wait cannot be negative", text.Number(limit.TournamentMatches))
	}
	t := &Tournament{
		Rules: rules, Scenario: s, Entrants: entrants, coordinator: c,
		outside: make([]*coordinator.Entrant, len(entrants)), faults: make([]faults, len(entrants)),
	}
	for group := range rules.Seeds {
		var all [][]int
		all, t.Full = lineups(len(entrants), len(s.Influencers), rules.Lineups, random.New(rules.Seed, "tournament lineups", group))
		if len(all)*min(rules.Seeds, limit.TournamentMatches+1) > limit.TournamentMatches {
			return nil, fmt.Errorf("the tournament would have more than the limit of %s; lower --seeds or --lineups", text.Count(limit.TournamentMatches, "match"))
		}
		for _, lineup := range all {
			draws := group
			if rules.Fresh {
				draws = len(t.games)
			}
			t.games = append(t.games, &game{group: group, lineup: lineup, seed: matchSeed(rules.Seed, draws)})
		}
	}
	for i, e := range entrants {
		setup := t.seat(s, slices.Repeat([]int{i}, len(s.Influencers))).Setup("0")
		for j := 0; e.Strategy != "" && j < len(setup.Seats); j++ {
			if _, err := bot.Sit(setup.Welcome(j)); err != nil {
				return nil, fmt.Errorf("%s cannot play this scenario: %w", e.Name, err)
			}
		}
	}
	return t, t.enter(ctx)
}

// seat returns the scenario with a lineup's strategies. No absent seat may hold up the others.
func (t *Tournament) seat(s *scenario.Scenario, lineup []int) *scenario.Scenario {
	seated := *s
	seated.Influencers, seated.Clock.OnAbsent = slices.Clone(s.Influencers), match.Continue
	for j, entrant := range lineup {
		switch seat := &seated.Influencers[j]; {
		case entrant != house:
			seat.Strategy, seat.Params, seat.Human = t.Entrants[entrant].Strategy, nil, false
		case seat.Command != nil || seat.Remote || seat.Human:
			seat.Strategy, seat.Params, seat.Human = strategy.Names()[0], nil, false
		}
	}
	return &seated
}

// seated returns the outside entrant of each of a match's seats.
func (t *Tournament) seated(g *game) []*coordinator.Entrant {
	seated := make([]*coordinator.Entrant, len(g.lineup))
	for j, entrant := range g.lineup {
		if entrant != house {
			seated[j] = t.outside[entrant]
		}
	}
	return seated
}

func (t *Tournament) play(ctx context.Context, g *game, log zerolog.Logger) error {
	seated := t.seated(g)
	result, err := t.coordinator.Play(ctx, coordinator.Plan{Scenario: t.seat(t.Scenario, g.lineup), Seed: g.seed, Entrants: seated})
	if err != nil {
		return err
	}
	t.mu.Lock()
	defer t.mu.Unlock()
	g.result = result
	for j, e := range seated {
		if e == nil || e.Fault() == nil {
			continue
		}
		f := &t.faults[g.lineup[j]]
		if f.count, f.first = f.count+1, cmp.Or(f.first, e.Fault().Error()); f.count == 1 {
			log.Warn().Str("entrant", e.Name).Msgf("%v\nIt loses the rounds that it misses, and the tournament goes on.", e.Fault())
		}
	}
	return nil
}
