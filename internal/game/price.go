package game

import "math"

// MinPrice is the lowest price that is played.
const MinPrice = 1e-12

// Pace is how Algorithm 1 moves one seat's price.
type Pace struct {
	PerRound float64 // α, the budget per round
	StepSize float64 // η
	MaxPrice float64 // Σv/α + 1, above which the paper shows that no price need go
}

// NewPace returns the pace of a seat with the given budget for the whole match. value is
// Σv, which by default is the number of individuals.
func NewPace(budget, stepSize, value float64, rounds int) Pace {
	perRound := budget / float64(rounds)
	return Pace{PerRound: perRound, StepSize: stepSize, MaxPrice: min(value/perRound+1, 1e300)}
}

// Clamp brings a price into [MinPrice, MaxPrice].
func (p Pace) Clamp(price float64) float64 {
	return min(max(price, MinPrice), p.MaxPrice)
}

// Entropy is the mirror step for the entropy regulariser:
// θ·exp(clip(−η·(α − spending), −1, 1)).
func (p Pace) Entropy(price, spending float64) float64 {
	return price * math.Exp(min(max(-p.StepSize*(p.PerRound-spending), -1), 1))
}

// Euclidean is the mirror step for the Euclidean regulariser: θ − η·(α − spending).
func (p Pace) Euclidean(price, spending float64) float64 {
	return price - p.StepSize*(p.PerRound-spending)
}

// DefaultStepSize is η = 1/(α·√K). A seat with no budget has no use for a price
// and gets 0.
func DefaultStepSize(budget float64, rounds int) float64 {
	if budget == 0 {
		return 0
	}
	return math.Sqrt(float64(rounds)) / budget
}
