package sweep

import (
	"strings"
	"testing"

	"github.com/hustings/hustings/internal/scenario"
)

func planOf(t *testing.T, vary ...string) *Plan {
	t.Helper()
	axes, err := Axes(vary)
	if err != nil {
		t.Fatal(err)
	}
	plan, err := NewPlan(scenario.Example("paper-3"), axes, 1)
	if err != nil {
		t.Fatal(err)
	}
	return plan
}

func TestWhichKeysGetALogarithmicAxis(t *testing.T) {
	for values, want := range map[string]bool{
		"1,2,4": true, "16,8,4,2": true, "1,2,5,10": true, "10,30,100": true, "0.01,0.1,1": true, "1/8,1/4,1/2": true, "10,1000": true, "1,2,3,1000": true,
		"1,2,3,4,5": false, "10,20": false, "0,1,10,100": false, "-1,-10,-100": false, "1,100,200,300": false, "100,110,121": false,
		"1,1.0": false, "5": false, "a,b,c": false, "0.2,0.4,0.6": false,
	} {
		if axis, _ := planOf(t, "k="+values).xAxis(); axis.Log != want {
			t.Errorf("%s: got %v", values, axis.Log)
		}
	}
}

func TestALegendNamesAKeyOnlyWhereItsValueSaysTooLittle(t *testing.T) {
	for vary, want := range map[string]string{
		"influencers.*.strategy=mirror,greedy":                                    "mirror",
		"influencers.*.strategy=mirror,greedy information=full,partial":           "mirror, full",
		"influencers.*.params.depth=1,2 information=full":                         "depth=1, full",
		"influencers.red.params.warm=true,false":                                  "red.warm=true",
		"influencers.red.strategy=mirror,greedy influencers.blue.strategy=greedy": "red.strategy=mirror, blue.strategy=greedy",
		"influencers.*.cap=1 influencers.*.params.cap=2":                          "influencers.*.cap=1, influencers.*.params.cap=2",
	} {
		plan := planOf(t, strings.Fields("rounds=1,2 "+vary)...)
		if got := plan.lineNames(len(plan.Points) / 2)[0]; got != want {
			t.Errorf("%s: got %q, want %q", vary, got, want)
		}
	}
}

func TestAMappingIsLabelledByWhatSetsItApart(t *testing.T) {
	for values, want := range map[string]string{
		"{generate: {model: small-world, individuals: 50}},{generate: {model: ring, individuals: 50}}": "small-world | ring",
		"{generate: {model: ring, individuals: 5}},{file: a.csv, directed: true}":                      "ring, individuals=5 | a.csv, directed=true",
		"{},{rule: iterated}":     "{} | iterated",
		"{a: {x: 1}},{b: {x: 1}}": "{a: {x: 1}} | {b: {x: 1}}",
	} {
		axis, _ := planOf(t, "network="+values).xAxis()
		if got := strings.Join(axis.Names, " | "); got != want {
			t.Errorf("%s: got %q, want %q", values, got, want)
		}
	}
}
