// Package seat has what a seat sees of a match and what it answers, as plain values with no
// gRPC behind them. Package agent has the same types under the same names.
package seat

import "time"

// Information says how much of a round a seat sees.
type Information string

// The information modes.
const (
	Full     Information = "full"     // everyone's opinions, caps and budgets
	Partial  Information = "partial"  // only the seat's own
	Mediated Information = "mediated" // its own, and Round.Totals
)

// PriceMode says who moves the prices and who hears them.
type PriceMode string

// The price modes.
const (
	Relayed   PriceMode = "relayed"   // agents report their prices, and all are passed on
	Sum       PriceMode = "sum"       // agents report their prices, and only the sum is passed on
	Authority PriceMode = "authority" // the coordinator moves the prices by real spending
	Private   PriceMode = "private"   // no price is passed on
)

// Match is what a seat knows before the first round.
type Match struct {
	ID   string
	Seat int    // from 0: this seat's place in every per-seat slice
	Name string // the seat's name

	Individuals int // n
	Influencers int // m, this seat included
	Rounds      int // K
	Information Information
	PriceMode   PriceMode
	// CarryOver is c, from 0 to 1: the share of a round's final opinions that the next round starts
	// from. The rest is drawn afresh.
	CarryOver float64

	Budget       float64 // for the whole match; may be 0
	Cap          float64 // the most for one individual in one round; +Inf for none
	InitialPrice float64 // θ0
	StepSize     float64 // η

	Strategy string         // the built-in strategy that the scenario names, if any
	Params   map[string]any // the seat's params, with the types of encoding/json
	Seed     uint64         // for the strategy's own randomness

	Deadline time.Duration // per move; 0 for none
	TimeBank time.Duration // extra time for the whole match

	Seats []Seat // all seats, in full information or with private prices

	// These are nil unless the scenario reveals them.
	Distribution *Distribution
	Network      *Network
	Names        *Names
}

// Seat is what is known of an influencer before the match.
type Seat struct {
	Budget       float64
	Cap          float64 // +Inf for none
	InitialPrice float64 // only with private prices
	StepSize     float64 // only with private prices
}

// Distribution says how rounds are drawn. One of Profiles, Matrices and Dirichlet
// is set.
type Distribution struct {
	Durations       []float64
	DurationWeights []float64 // the probability of each duration

	Profiles []float64 // rows of m opinions, end to end; each individual draws one
	Matrices []float64 // n×m matrices laid out as Round.AllOpinions; each round draws one
	Weights  []float64 // the probability of each profile or matrix
	// Dirichlet has the parameters that each individual draws from. With one
	// influencer there are two, and the opinion is the first share.
	Dirichlet []float64
	// Transitions is set if opinions follow a Markov chain: the chances of going from each
	// profile or matrix to each, row by row. Weights are then those of round 1.
	Transitions []float64
}

// Network lists links: the opinion of Listeners[k] moves toward that of
// Speakers[k] at the rate Weights[k].
type Network struct {
	Listeners []uint32
	Speakers  []uint32
	Weights   []float64

	// Values has what each individual's opinion is worth. It is nil if all are 1.
	Values []float64
	// Stubbornness has the rate at which each is pulled back to the opinion that it held right
	// after the investments. It is nil if all are 0.
	Stubbornness []float64
}

// Names has the seats' and the individuals' names.
type Names struct {
	Influencers []string
	Individuals []string
}
