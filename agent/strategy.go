// Package agent plays hustings matches over gRPC. Write a [Strategy] and hand it
// to [Play], which connects, reconnects and catches up by itself.
//
// In each round, individual i has a reach ρ_i and an opinion x_i of you. If you
// invest b_i in it and your rivals S_i together, you earn
//
//	Σ_i ρ_i·(x_i + b_i)/(1 + b_i + S_i).
//
// Your budget has to last for the whole match.
package agent

// Strategy decides what a seat invests.
//
// It needs no way to save or load. An agent that is started again in the middle
// of a match is shown all earlier rounds first, so a strategy that takes its
// randomness from [Match.Seed] ends up exactly where it was.
type Strategy interface {
	// Start begins a match. The same Strategy may be started again for another.
	Start(match *Match) error
	// Move is called once for each round, in order. The round and its slices must
	// not be changed, and are valid only until the next call.
	Move(round *Round) (Move, error)
}

// Ender is a Strategy that wants to hear how a match ended.
type Ender interface {
	End(end *End)
}
