package generate

import (
	"slices"
	"testing"

	"github.com/hustings/hustings/internal/base/random"
)

// If Size said more than is built, a scenario within the limits could be refused.
func TestSizeIsKnownBeforehand(t *testing.T) {
	for _, model := range Models() {
		for _, n := range []int{1, 2, 7, 100} {
			spec := Spec{Model: model, Individuals: n}
			size, links, degrees := spec.Size(), spec.Network(random.New("1", "network", 0)).Links(), make([]float64, n)
			for _, a := range links.Listeners {
				degrees[a]++
			}
			if size.Individuals != n || size.Links != len(links.Listeners) || size.Rate > slices.Max(degrees) {
				t.Errorf("%s of %d: got %+v for %d links", model, n, size, len(links.Listeners))
			}
		}
	}
}
