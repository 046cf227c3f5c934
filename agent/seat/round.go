package seat

import "time"

// Round is what a seat sees of one round. A field that the match's modes
// withhold is nil or 0. Slices have one value per individual, unless they are
// said to be per seat.
type Round struct {
	Number int  // from 1 to Match.Rounds
	Replay bool // the round is already settled, and the move will be dropped

	Duration float64   // T, how long opinions spread
	Reach    []float64 // ρ; sums to the individuals' values, by default 1 each, and may hold zeros
	Opinions []float64 // x, each individual's opinion of this seat

	// AllOpinions has individual i's opinion of seat j at i·Influencers + j, in
	// full information.
	AllOpinions []float64
	// Totals is G = 1 + Σb at this round's equilibrium for the current prices, in
	// mediated information.
	Totals []float64

	Remaining    float64   // what is left of the budget
	AllRemaining []float64 // per seat, in full information

	Price      float64   // this seat's θ
	Prices     []float64 // per seat, with relayed or authority prices
	PriceSum   float64   // Θ, over this seat and the rivals that do not sit out; 0 with private prices
	PriceCount int       // the number of seats in PriceSum
	// SittingOut is true, per seat, for those that have invested nothing for 10
	// rounds or never had a budget. It is nil with sum prices.
	SittingOut []bool

	TimeLeft time.Duration // until the deadline; 0 if there is none
	BankLeft time.Duration // extra time that is left for the rest of the match

	Last *Outcome // what became of the round before; nil in round 1
}

// Move is a seat's answer to a round. Its slice and pointers are not kept past
// the next call of the strategy's Move, so a strategy may reuse them.
type Move struct {
	// Investments has one value per individual, from 0 to the cap. They may sum to
	// Round.Remaining + 1e-9·Match.Budget at most. Nil invests nothing.
	Investments []float64
	// NextPrice is the seat's θ for the next round. If it is nil, the coordinator
	// moves θ by what the seat spent.
	NextPrice *float64
	// Remaining is what the seat reports to have left. If it is nil, that is worked
	// out from the investments.
	Remaining *float64
	// Note says why the seat moved so. Replays show it to the host and to this seat,
	// and never to a rival. One of more than 4 KiB is cut to fit, and bytes that are not
	// UTF-8 become U+FFFD.
	Note string
	// Declined, unless it is empty, is why the seat makes no move. The round is then
	// missed at once, and of the other fields only Note counts. It is cut to 512 bytes.
	Declined string
}

// Status says what became of a move. Any but Accepted invests nothing, and counts
// as missed.
type Status string

// What can become of a move.
const (
	Accepted      Status = "accepted"
	Late          Status = "late"
	WrongLength   Status = "wrong_length"
	Negative      Status = "negative"
	NotFinite     Status = "not_finite"
	OverCap       Status = "over_cap"
	NotAffordable Status = "not_affordable"
	Declined      Status = "declined"
)

// Outcome is how a round went for one seat.
type Outcome struct {
	Round   int
	Status  Status
	Detail  string // what was wrong with the move, or why it was declined
	Spent   float64
	Utility float64
	Others  []float64     // S, what the rivals together put on each individual
	Elapsed time.Duration // how long the move took, or was waited for
}

// End closes a match.
type End struct {
	Last      *Outcome // nil if no round was settled
	Result    *Result  // nil if the match was abandoned
	Abandoned string   // why, if it was
}

// Result is how a match went for one seat.
type Result struct {
	Utility     float64  // per round
	NashUtility *float64 // per round at the offline equilibrium; nil if that was not found
	Regret      float64  // what the best response in hindsight would have added per round, with the rivals' moves fixed
	Spent       float64
	Missed      int
}
