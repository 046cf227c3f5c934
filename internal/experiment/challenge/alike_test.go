package challenge

import (
	"fmt"
	"testing"

	"github.com/hustings/hustings/internal/coordinator/bot"
	"github.com/hustings/hustings/internal/scenario"
)

func TestWhichSeatsAreAlike(t *testing.T) {
	for settings, want := range map[string]string{
		"rounds=5":                        "[[0 1 2]]",
		"influencers.blue.cap=2":          "[[0 2] [1]]",
		"influencers.red.budget=3":        "[[0] [1 2]]",
		"influencers.green.theta0=0.5":    "[[0 1] [2]]",
		"influencers.green.eta=0.5":       "[[0 1] [2]]",
		"opinions={dirichlet: [1, 2, 1]}": "[[0 2] [1]]",

		"opinions={profiles: [[0.2, 0.3, 0.5], [0.3, 0.2, 0.5]]}":                  "[[0 1] [2]]",
		"opinions={profiles: [[0.2, 0.3, 0.5], [0.3, 0.2, 0.5]], weights: [1, 2]}": "[[0] [1] [2]]",
		"opinions={profiles: [[0.2, 0.3, 0.5], [0.3, 0.5, 0.2], [0.5, 0.2, 0.3]]}": "[[0] [1] [2]]",
	} {
		in := scenario.Example("lesson-agent")
		if err := in.Set("--set", settings); err != nil {
			t.Fatal(err)
		}
		s, err := scenario.Load(t.Context(), in, bot.Options())
		if err != nil {
			t.Fatal(err)
		}
		if got := fmt.Sprint(alikeSeats(s)); got != want {
			t.Errorf("%s: %s, not %s", settings, got, want)
		}
	}
}
