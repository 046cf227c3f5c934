package network

import (
	"slices"

	"gonum.org/v1/gonum/floats"
)

// keptSpreading is a Spreading with the durations that it is for.
type keptSpreading struct {
	durations []float64
	*Spreading
}

// SpreadingOnce is Spreading for matches that each spread one round. It forms A only if that costs no more than
// such a round, and the matches share it. The network must not be changed afterwards.
func (g *Network) SpreadingOnce(durations []float64) *Spreading {
	kept := g.once.Load()
	if kept == nil || !slices.Equal(kept.durations, durations) {
		kept = &keptSpreading{durations, g.spreadingFor(fewUses, durations)}
		g.once.Store(kept)
	}
	return kept.Spreading
}

// Polarisation is the variance of opinions among individuals, weighted by their values, and summed
// over the columns. y has a row for each individual.
func (g *Network) Polarisation(y []float64) float64 {
	columns, total := len(y)/g.Individuals(), g.TotalValue()
	value := func(i int) float64 {
		if g.Values == nil {
			return 1
		}
		return g.Values[i]
	}
	means := make([]float64, columns)
	for i := range g.Individuals() {
		floats.AddScaled(means, value(i), y[i*columns:][:columns])
	}
	floats.Scale(1/total, means)
	sum := 0.0
	for i := range g.Individuals() {
		sum += value(i) * squaredDistance(y[i*columns:][:columns], means)
	}
	return sum / total
}

// Disagreement is the mean over the links, by weight, of the squared distance between the opinions at
// their ends. y has a row for each individual. The network must have a link.
func (g *Network) Disagreement(y []float64) float64 {
	columns := len(y) / g.Individuals()
	sum := 0.0
	for speaker := range g.Individuals() {
		spoken := y[speaker*columns:][:columns]
		for link := g.first[speaker]; link < g.first[speaker+1]; link++ {
			heard := y[int(g.listener[link])*columns:][:columns]
			sum += g.weight[link] * squaredDistance(spoken, heard)
		}
	}
	return sum / floats.Sum(g.weight)
}

func squaredDistance(a, b []float64) (sum float64) {
	for j := range a {
		sum += (a[j] - b[j]) * (a[j] - b[j])
	}
	return sum
}
