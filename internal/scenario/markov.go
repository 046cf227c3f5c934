package scenario

import (
	"math"

	"gonum.org/v1/gonum/floats"

	"github.com/hustings/hustings/internal/base/text"
	"github.com/hustings/hustings/internal/scenario/yaml"
)

// mostStates keeps the table of transitions small.
const mostStates = 1000

// readMarkov reads opinions that depend on the round before. The states are profiles,
// with a chain for each individual, or matrices, with one chain for all.
func (l *loader) readMarkov(n *yaml.Node) {
	n.Only("profiles", "matrices", "weights", "transitions", "stay")
	kind, states := n.OneOf("profiles", "matrices")
	l.readStates(n, kind, states)
	count := len(l.Opinions.Weights)
	if count > mostStates {
		states.Fail("has %d states, and the limit for a Markov chain is %d", count, mostStates)
		return
	}
	switch key, value := n.OneOf("transitions", "stay"); key {
	case "stay":
		stay := value.Between(0, 1)
		for from := range count {
			row := floats.ScaleTo(make([]float64, count), 1-stay, l.Opinions.Weights)
			row[from] += stay
			l.Opinions.Transitions = append(l.Opinions.Transitions, row...)
		}
	case "transitions":
		if len(value.List()) != count {
			value.Fail("has %s, but there are %s", text.Count(len(value.List()), "row"), text.Count(count, "state"))
			return
		}
		for _, row := range value.List() {
			row.Expect(count)
			if sum := floats.Sum(numbers(row.List(), 0, 1)); math.Abs(sum-1) > 0.02+1e-12 {
				row.Fail("sums to %.6g, but a row has the chances of going from one state to each, which sum to 1", sum)
			}
			l.Opinions.Transitions = append(l.Opinions.Transitions, readWeights(row, count, "state")...)
		}
	}
}
