package agent

import "github.com/hustings/hustings/agent/seat"

// What a seat sees and answers. Package seat describes every field.
type (
	// Match is what a seat knows before the first round.
	Match = seat.Match
	// Round is what a seat sees of one round.
	Round = seat.Round
	// Move is a seat's answer to a round.
	Move = seat.Move
	// Outcome is how a round went for one seat.
	Outcome = seat.Outcome
	// End closes a match.
	End = seat.End
	// Result is how a match went for one seat.
	Result = seat.Result
	// Seat is what is known of an influencer before the match.
	Seat = seat.Seat
	// Distribution says how rounds are drawn.
	Distribution = seat.Distribution
	// Network lists the links between the individuals.
	Network = seat.Network
	// Names has the seats' and the individuals' names.
	Names = seat.Names
	// Information says how much of a round a seat sees.
	Information = seat.Information
	// PriceMode says who moves the prices and who hears them.
	PriceMode = seat.PriceMode
	// Status says what became of a move.
	Status = seat.Status
)

// The information modes.
const (
	Full     = seat.Full
	Partial  = seat.Partial
	Mediated = seat.Mediated
)

// The price modes.
const (
	Relayed   = seat.Relayed
	Sum       = seat.Sum
	Authority = seat.Authority
	Private   = seat.Private
)

// What can become of a move.
const (
	Accepted      = seat.Accepted
	Late          = seat.Late
	WrongLength   = seat.WrongLength
	Negative      = seat.Negative
	NotFinite     = seat.NotFinite
	OverCap       = seat.OverCap
	NotAffordable = seat.NotAffordable
	Declined      = seat.Declined
)
