package scenario

import (
	"errors"
	"fmt"
	"slices"

	"github.com/hustings/hustings/internal/base/limit"
	"github.com/hustings/hustings/internal/base/text"
	"github.com/hustings/hustings/internal/scenario/yaml"
)

// readIndividuals reads what sets individuals apart: their values and their stubbornness.
func (l *loader) readIndividuals(root *yaml.Node) {
	n := root.Get("individuals")
	if n == nil {
		return
	}
	n.Only("value", "stubbornness")
	l.values, l.stubbornness = l.readTrait(n.Get("value"), 1), l.readTrait(n.Get("stubbornness"), 0)
	if l.values != nil {
		if err := checkValues(l.values); err != nil {
			n.Get("value").Fail("%v", err)
		}
	}
	if l.Network != nil {
		l.Network.Values, l.Network.Stubbornness = l.values, l.stubbornness
	}
}

// readTrait returns a number for each individual, or nil if all have the usual one.
func (l *loader) readTrait(n *yaml.Node, usual float64) (each []float64) {
	switch {
	case n == nil:
	case n.IsList():
		n.Expect(l.population)
		if each = numbers(n.List(), 0, limit.Amount); len(each) != l.population {
			n.Fail("has %s, but the network has %s", text.Count(len(each), "number"), text.Count(l.population, "individual"))
		}
	default:
		each = slices.Repeat([]float64{n.Between(0, limit.Amount)}, l.population)
	}
	if !slices.ContainsFunc(each, func(v float64) bool { return v != usual }) {
		return nil
	}
	return each
}

// checkValues says, as the end of a sentence, why there is nothing to win.
func checkValues(values []float64) error {
	switch largest := slices.Max(values); {
	case largest == 0:
		return errors.New("is 0 for everyone, so there is nothing to win")
	case largest < 1/limit.Amount:
		return fmt.Errorf("is below %v for everyone; use a smaller unit", 1/limit.Amount)
	}
	return nil
}
