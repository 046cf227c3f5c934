package lasting

import (
	"github.com/hustings/hustings/internal/game"
	"github.com/hustings/hustings/internal/network"
)

// Carry is the rule by which opinions last from one round to the next.
type Carry struct {
	Share     float64 // c: how much of a round's final opinions the next one starts from
	Spreading *network.Spreading
}

// Next turns the opinions after a round's investments into those that the next round starts from:
// (1 − c)·draw + c·A·x⁺. Both have a row for each individual. If whole, each row sums to 1, which
// saves spreading the last column. tolerance is as in [network.Spreading.Forward].
func (c Carry) Next(opinions, draw []float64, duration int, whole bool, tolerance float64) {
	columns := len(opinions) / len(c.Spreading.Values)
	spread := columns
	if whole {
		spread--
	}
	c.Spreading.Forward(opinions, spread, duration, tolerance)
	for at := 0; at < len(opinions); at += columns {
		row, rest := opinions[at:at+columns], 1.0
		for j, y := range row {
			if j == spread {
				y = rest
			}
			rest -= y
			row[j] = game.Clip((1-c.Share)*draw[at+j]+c.Share*y, 1)
		}
	}
}
