package tournament

import (
	"fmt"
	"strings"
	"testing"
)

func TestEntrantsWithParams(t *testing.T) {
	for given, want := range map[string]string{
		"quick=mirror{regulariser: euclidean}":  `quick=mirror{"regulariser":"euclidean"}`,
		" q = mirror { b: 1/2, a: [1, 'x=y'] }": `q=mirror{"a":[1,"x=y"],"b":0.5}`,
		"mirror{a: 'x=y'}":                      `mirror=mirror{"a":"x=y"}`,
		"mirror{}":                              "mirror=mirror",
		"mine=python3 agent.py {a: 1}":          "mine=python3 agent.py {a: 1}",
		"mine=run {}":                           "mine=run {}",
	} {
		e, err := ParseEntrant("--agent", given)
		if err != nil || e.String() != want {
			t.Errorf("%s gives %v, %v", given, e, err)
		}
	}
	for given, want := range map[string]string{
		"q=miror{a: 1}":        "mirror",
		"q=mirror{a:1}":        `the param "a:1" has no value`,
		"mirror{a=1}":          `the param "a=1" has no value`,
		"q=mirror{a: 1":        "write them as in",
		"q=mirror{a: 1} more":  "write them as in",
		"q=mirror{a: 1, a: 2}": "write them as in",
		"python3 agent.py":     "NAME=COMMAND",
	} {
		_, err := ParseEntrant("--agent", given)
		if got := fmt.Sprint(err); !strings.Contains(got, want) || !strings.HasPrefix(got, "--agent ") {
			t.Errorf("%s gives %v, want %s", given, err, want)
		}
	}
}

func TestUnnamedEntrantsOfOneStrategyAreNumbered(t *testing.T) {
	entrants, err := ParseEntrants([]string{"mirror", "mirror{a: 1}"}, nil)
	if err != nil || entrants[1].Name != "mirror-2" {
		t.Error(entrants, err)
	}
}
