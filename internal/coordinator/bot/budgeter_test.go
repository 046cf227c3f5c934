package bot_test

import (
	"fmt"
	"math"
	"testing"
)

const budgeters = "influencers.*.strategy=budgeter"

func TestBudgeterHasAFifthOfLearnersRegret(t *testing.T) {
	for _, rounds := range []string{"rounds=100", "rounds=1000"} {
		learner := meanEpsilon(t, rounds, "information=partial", "influencers.*.strategy=learner")
		if budgeter := meanEpsilon(t, rounds, "information=partial", budgeters); !(budgeter < learner/5) {
			t.Errorf("%s: mean ε is %v, and learner's %v", rounds, budgeter, learner)
		}
	}
}

func TestBudgeterPlaysTheSameInEveryMode(t *testing.T) {
	want := result(t, load(t, "paper-3", budgeters), 1).Epsilon
	for _, mode := range [][]string{{"information=partial"}, {"information=mediated", "prices=sum"}, {"prices=private"}} {
		if got := result(t, load(t, "paper-3", append(mode, budgeters)...), 1).Epsilon; got != want {
			t.Errorf("%v: ε is %v, want %v", mode, got, want)
		}
	}
}

func TestBudgeterSpendsAllThatItCan(t *testing.T) {
	for _, settings := range [][]string{
		{"rounds=1"},
		{"prices=authority"},
		{"influencers.blue.budget=0"},
		{"influencers.red.cap=0.1"},
		{"influencers.*.cap=none", "influencers.red.budget=1e12", "influencers.blue.budget=1e-6"},
		{"influencers.*.theta0=1e-12"},
		{"opinions.dirichlet=[0.2, 0.2, 0.2]"},
		{"durations.values=[0, 1000]"},
	} {
		s := load(t, "paper-3", append(settings, budgeters)...)
		for j, seat := range result(t, s, 1).Influencers {
			want := min(seat.Budget, 4*float64(s.Rounds)*s.Influencers[j].Cap)
			if seat.Missed > 0 || math.Abs(seat.Spent-want) > 1e-6*want {
				t.Errorf("%v: seat %d spent %v of %v, and missed %d rounds", settings, j, seat.Spent, want, seat.Missed)
			}
		}
	}
}

func TestTheScaleOfValuesDoesNotChangeBudgetersPlay(t *testing.T) {
	epsilon := func(scale float64) float64 {
		values := fmt.Sprintf("individuals.value=[%v, %v, %v, 0]", 3*scale, scale, scale/2)
		return result(t, load(t, "paper-3", budgeters, values), 1).Epsilon / scale
	}
	for want, scales := epsilon(1), []float64{1e-8, 1e9}; len(scales) > 0; scales = scales[1:] {
		if got := epsilon(scales[0]); !(math.Abs(got-want) < 1e-4*want) {
			t.Errorf("at a scale of %v, ε is %v of it, want %v", scales[0], got, want)
		}
	}
}
