package random

import (
	"sort"
	"testing"
)

func TestAChoiceAmongFewIsTheOneThatASearchFinds(t *testing.T) {
	for _, weights := range [][]float64{{1}, {0, 1, 0, 2, 0}, {1, 1, 1}, append(make([]float64, 14), 3, 1, 2)} {
		c, counted, searched := NewChoice(weights), New("1", "test", 0), New("1", "test", 0)
		for range 1000 {
			if got, want := c.Draw(counted), sort.SearchFloat64s(c.upTo, searched.Float()); got != want {
				t.Fatalf("weights %v gave %d, want %d", weights, got, want)
			}
		}
	}
}
