package sweep

import (
	"strings"
	"testing"

	"github.com/hustings/hustings/internal/scenario"
)

func TestAPointPastALimitIsRefusedBeforeAnyIsLoaded(t *testing.T) {
	in := scenario.Input{Name: "ring.yaml", Data: []byte(`
rounds: 10
network: {generate: {model: ring, individuals: 100000}}
durations: 2
opinions: {dirichlet: 1}
influencers: [{budget: 1, count: 2}]`)}
	for want, axis := range map[string]Axis{
		"individuals × influencers × rounds": {"rounds", []string{"10", "10000000"}},
		"reach would take":                   {"durations", []string{"2", "1e9"}},
	} {
		plan, err := NewPlan(in, []Axis{axis}, 1)
		if err != nil {
			t.Fatal(err)
		}
		_, err = NewLoader(plan, scenario.Dir("."), ".").Prepare(t.Context(), nil, func(int, int) { t.Error("a point was loaded") })
		if err == nil || !strings.Contains(err.Error(), want) || !strings.HasSuffix(err.Error(), axis.Key+"="+axis.Values[1]) {
			t.Errorf("got %v, want %s", err, want)
		}
	}
}
