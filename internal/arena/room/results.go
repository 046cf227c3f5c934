package room

import (
	"cmp"
	"context"
	"math"
	"slices"

	"gonum.org/v1/gonum/stat"

	"github.com/hustings/hustings/internal/base/input"
	rules "github.com/hustings/hustings/internal/game"
	"github.com/hustings/hustings/internal/game/match"
	"github.com/hustings/hustings/internal/report/timeline"
)

// outcome is what a room keeps of a finished match, which can then be deleted.
type outcome struct {
	Seats []showing `json:"seats"`
	Lost  string    `json:"lost,omitempty"` // why there are none
}

// showing is how one seat did. The lists are only for people.
type showing struct {
	Utility     float64  `json:"utility"`
	NashUtility *float64 `json:"nash_utility"`
	Regret      float64  `json:"regret"`
	Budget      float64  `json:"budget"`
	BotRounds   []int    `json:"bot_rounds,omitempty"`
	// What it spent in each round, and what it would have at the equilibrium.
	Spent     timeline.Numbers `json:"spent,omitempty"`
	NashSpent timeline.Numbers `json:"nash_spent,omitempty"`
}

func summarise(ctx context.Context, history *match.History, result *match.Result, members []int) (*outcome, error) {
	o := new(outcome)
	for j, own := range result.Influencers {
		s := showing{Utility: own.Utility, NashUtility: own.NashUtility, Regret: own.Regret, Budget: own.Budget}
		if members[j] > 0 {
			for memory := range history.Recall(j, 0) {
				if s.Spent = append(s.Spent, rules.Spending(memory.Invested)); memory.Timing.StandIn {
					s.BotRounds = append(s.BotRounds, memory.Round)
				}
			}
		}
		o.Seats = append(o.Seats, s)
	}
	if result.Unsolved != "" {
		return o, nil
	}
	_, err := history.Equilibrium(ctx, func(_ int, spent, _ []float64) {
		for j, number := range members {
			if number > 0 {
				o.Seats[j].NashSpent = append(o.Seats[j].NashSpent, spent[j])
			}
		}
	})
	return o, err
}

// Result is how one student did in one game. Utilities and regret are per round.
type Result struct {
	Game        int      `json:"game"`
	Group       int      `json:"group"`
	Match       string   `json:"match"`
	Name        string   `json:"name"`
	Seat        string   `json:"seat"`
	Utility     float64  `json:"utility"`
	NashUtility *float64 `json:"nash_utility"`
	Regret      float64  `json:"regret"`
	Missed      int      `json:"missed"`     // rounds in which they did not move
	BotRounds   []int    `json:"bot_rounds"` // which those were
	Place       int      `json:"place"`      // in the group, by utility

	member int
	own    *showing
}

// results are those of a game's finished groups. It needs the lock.
func (r *Room) results(g *game) (all []Result) {
	for _, group := range g.groups {
		for j, number := range group.Members {
			if number == 0 || group.outcome == nil || group.outcome.Lost != "" {
				continue
			}
			own, place := &group.outcome.Seats[j], 1
			for _, other := range group.outcome.Seats {
				if other.Utility > own.Utility*(1+1e-9) {
					place++
				}
			}
			all = append(all, Result{
				g.number, group.number, group.Match, r.members[number-1].name(), g.Seats[j], own.Utility, own.NashUtility, own.Regret,
				len(own.BotRounds), append([]int{}, own.BotRounds...), place, number, own,
			})
		}
	}
	return all
}

// Results lists everyone's, game by game.
func (r *Room) Results() []Result {
	r.mu.Lock()
	defer r.mu.Unlock()
	all := []Result{}
	for _, g := range r.games {
		all = append(all, r.results(g)...)
	}
	return all
}

// Debrief is a finished game, for the projector.
type Debrief struct {
	About
	Game int `json:"game"`
	// Ranking has the least regret first. Those whose bot played most of the game come last.
	Ranking []Result `json:"ranking"`
	// Each of these has a share of the budget for each round. They leave out the rounds that bots played.
	Spent     timeline.Numbers `json:"spent"` // the class's mean
	Low       timeline.Numbers `json:"low"`   // a quarter of the class spent less
	High      timeline.Numbers `json:"high"`  // and a quarter more
	NashSpent timeline.Numbers `json:"nash_spent"`
}

// Debrief refuses a game that is still being played, since it gives away the rounds to come.
func (r *Room) Debrief(number int) (*Debrief, error) {
	r.mu.Lock()
	defer r.mu.Unlock()
	g := r.game(number)
	if g == nil || g.unfinished() {
		return nil, input.Errorf("game %d is not finished", number)
	}
	d := &Debrief{About: g.About, Game: number, Ranking: append([]Result{}, r.results(g)...)}
	slices.SortStableFunc(d.Ranking, func(a, b Result) int {
		return cmp.Or(min(2*a.Missed/(g.Rounds+1), 1)-min(2*b.Missed/(g.Rounds+1), 1), cmp.Compare(a.Regret, b.Regret))
	})
	for round := range g.Rounds {
		var spent, nash []float64
		for _, result := range d.Ranking {
			if own := result.own; own.Budget > 0 && round < len(own.Spent) {
				if round < len(own.NashSpent) {
					nash = append(nash, own.NashSpent[round]/own.Budget)
				}
				if _, byBot := slices.BinarySearch(own.BotRounds, round+1); !byBot {
					spent = append(spent, own.Spent[round]/own.Budget)
				}
			}
		}
		low, high := math.NaN(), math.NaN()
		if slices.Sort(spent); spent != nil {
			low, high = stat.Quantile(0.25, stat.Empirical, spent, nil), stat.Quantile(0.75, stat.Empirical, spent, nil)
		}
		d.Spent, d.NashSpent = append(d.Spent, stat.Mean(spent, nil)), append(d.NashSpent, stat.Mean(nash, nil))
		d.Low, d.High = append(d.Low, low), append(d.High, high)
	}
	return d, nil
}
