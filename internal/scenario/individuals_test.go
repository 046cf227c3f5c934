package scenario_test

import (
	"math"
	"slices"
	"strings"
	"testing"

	"gonum.org/v1/gonum/floats"

	"github.com/hustings/hustings/internal/coordinator/bot"
	"github.com/hustings/hustings/internal/scenario"
)

func TestValuesAndStubbornnessAreNumbersOrLists(t *testing.T) {
	s := mustLoad(t, race+"carry_over: 50%\nindividuals: {value: [3, 1/2]}", "individuals.stubbornness=20%")
	if s.CarryOver != 0.5 || !slices.Equal(s.Network.Values, []float64{3, 0.5}) || !slices.Equal(s.Network.Stubbornness, []float64{0.2, 0.2}) ||
		math.Abs(floats.Sum(s.Reach[0])-3.5) > 1e-12 {
		t.Errorf("carry-over %v, network %+v, reach %v", s.CarryOver, s.Network, s.Reach)
	}
	plain, spelled := mustLoad(t, race), mustLoad(t, race+"carry_over: 0\nindividuals: {value: [1, 100%], stubbornness: 0}")
	if spelled.Network.Values != nil || spelled.Network.Stubbornness != nil || spelled.Fingerprint() != plain.Fingerprint() {
		t.Errorf("the defaults, spelled out, give %+v", spelled.Network)
	}
}

func TestAGeneratedNetworkKeepsItsIndividualsForEverySeed(t *testing.T) {
	generated := edit(laplacian, "generate: {model: scale-free, individuals: 30}") + "individuals: {value: 2, stubbornness: 0.5}"
	other, err := mustLoad(t, generated, "seed=1").ForSeed(t.Context(), "2")
	if err != nil {
		t.Fatal(err)
	}
	if want := mustLoad(t, generated, "seed=2"); !slices.Equal(other.Reach[0], want.Reach[0]) || other.Setup("2").Value != 60 {
		t.Errorf("reach %v, but want %v", other.Reach[0], want.Reach[0])
	}
}

func TestBadCarryOverAndIndividualsAreRefused(t *testing.T) {
	for keys, want := range map[string]string{
		"carry_over: 90":                          "race.yaml:12: carry_over must be from 0 to 1, but is 90",
		"carry_over: true":                        "carry_over must be a number",
		"individuals: 100":                        "individuals must be a mapping",
		"individuals: {values: 2}":                "did you mean value?",
		"individuals: {value: [1, 2, 3]}":         "race.yaml:12: individuals.value has 3 numbers, but the network has 2 individuals",
		"individuals: {value: [1, -2]}":           "individuals.value[1] must be from 0 to 1e+15, but is -2",
		"individuals: {value: [1, .nan]}":         "individuals.value[1] must be a number",
		"individuals: {value: 0}":                 "individuals.value is 0 for everyone",
		"individuals: {value: 1e-200}":            "individuals.value is below 1e-15 for everyone",
		"individuals: {stubbornness: 1e16}":       "individuals.stubbornness must be from 0 to 1e+15",
		"individuals: {stubbornness: [0,5, 1,5]}": "seems to have decimal commas",
	} {
		if _, err := load(t, race+keys); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got  %v\nwant %s", err, want)
		}
	}
}

func TestWhatCostsTooMuchIsRefusedBeforeANetworkIsBuilt(t *testing.T) {
	large := edit(laplacian, "generate: {model: ring, individuals: 1000000}")
	for yaml, want := range map[string]string{
		strings.Replace(large, "rounds: 10", "rounds: 51\ncarry_over: 1", 1): "race.yaml:1: rounds is too large: individuals × influencers × rounds is 102,000,000, and with carry_over the limit is 100,000,000",
		strings.Replace(large, "[2, 4]", "[3000]", 1) + "carry_over: 1":      "race.yaml:12: carry_over would take",
		large + "individuals: {stubbornness: 1e6}":                           "stubbornness, here up to 1e+06, adds to an individual's weight",
	} {
		err := scenario.CheckSizes(t.Context(), scenario.Input{Name: "race.yaml", Data: []byte(yaml)}, bot.Options())
		if err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got  %v\nwant %s", err, want)
		}
	}
}
