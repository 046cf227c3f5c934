package report

import (
	"fmt"
	"io"
	"time"

	"github.com/hustings/hustings/internal/base/text"
	"github.com/hustings/hustings/internal/base/version"
	"github.com/hustings/hustings/internal/game/equilibrium"
	"github.com/hustings/hustings/internal/game/match"
)

// Equilibrium is the result of solving a scenario offline.
type Equilibrium struct {
	Rounds       int     `json:"rounds"`
	Seed         string  `json:"seed"`
	Method       string  `json:"method"`
	Tolerance    float64 `json:"tolerance,omitempty"` // of a method that is not exact
	Epsilon      float64 `json:"epsilon"`
	Passes       int     `json:"passes"`
	SolveSeconds float64 `json:"solve_seconds"`
	Influencers  []Share `json:"influencers"`
	Version      string  `json:"version"`
	Platform     string  `json:"platform"`
}

// Share is one influencer's part of an Equilibrium.
type Share struct {
	Name    string  `json:"name"`
	Utility float64 `json:"utility"` // per round
	Spent   float64 `json:"spent"`
	Theta   float64 `json:"theta"`
}

// NewEquilibrium measures a solution of a setup's offline game.
func NewEquilibrium(setup *match.Setup, g equilibrium.Game, s equilibrium.Solution, method string, took time.Duration) *Equilibrium {
	e := &Equilibrium{
		Rounds: setup.Rounds, Seed: setup.Seed, Method: method, Passes: s.Passes, SolveSeconds: took.Seconds(),
		Version: version.Version(), Platform: version.Platform,
	}
	rounds := float64(setup.Rounds)
	for j, score := range g.Scores(s) {
		e.Epsilon = max(e.Epsilon, score.Regret/rounds)
		e.Influencers = append(e.Influencers, Share{Name: setup.Seats[j].Name, Utility: score.Utility / rounds, Spent: score.Spent, Theta: s.Prices[j]})
	}
	return e
}

// Write writes the equilibrium as a table.
func (e *Equilibrium) Write(w io.Writer, title string, setup *match.Setup) error {
	table := Table{Words: 1}
	table.Add("influencer", "utility", "spent", "budget", "price θ")
	for j, share := range e.Influencers {
		table.Add(share.Name, utility(share.Utility), Amount(share.Spent), Amount(setup.Seats[j].Budget), fmt.Sprintf("%#.6g", share.Theta))
	}
	within := ""
	if e.Tolerance > 0 {
		within = fmt.Sprintf(" for a tolerance of %v", e.Tolerance)
	}
	_, err := fmt.Fprintf(w, "%s, offline Nash equilibrium\n\n%s\n"+
		"ε = %s: no influencer could gain more than this per round by playing\ndifferently. "+
		"Utilities are per round; θ is what a further unit of budget earns.\n\n%s took %s%s, seed %s\n",
		heading(title, setup), &table, Small(e.Epsilon), e.Method, text.Count(e.Passes, "pass"), within, e.Seed)
	return err
}
