package match

import (
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/hustings/hustings/agent"
	"github.com/hustings/hustings/internal/game/equilibrium"
)

// varied draws durations and profiles for two seats.
type varied struct{ individuals int }

func (v varied) Draw(round int, dst *Draw) {
	r := rand.New(rand.NewPCG(uint64(round), 0))
	dst.Duration, dst.Rows = r.IntN(2), dst.Rows[:0]
	for range v.individuals {
		dst.Rows = append(dst.Rows, r.Uint32N(2))
	}
	dst.Expand(profiles, 2)
}

// The oracles are a search for every cell, and one pass for all seats.
func TestALargeMatchsShortcutsChangeNothing(t *testing.T) {
	const n, rounds = 2100, 1000
	setup := Setup{
		Rounds: rounds, Individuals: n, Information: agent.Full, PriceMode: agent.Relayed, Durations: []float64{1, 2}, Profiles: profiles,
		Reach: [][]float64{slices.Repeat([]float64{0.5, 1.5, 1}, n/3), slices.Repeat([]float64{1, 0.25, 1.75}, n/3)},
		Seats: []Seat{{Budget: 3e5, Cap: 1}, {Budget: 1e5, Cap: 1}},
	}
	m, err := New(t.Context(), setup, varied{n})
	if err != nil || !setup.Large() {
		t.Fatal(err)
	}
	want := &equilibrium.Cells{Influencers: 2}
	moves := []Entry{invest(slices.Repeat([]float64{0.1}, n)...), invest(slices.Repeat([]float64{0, 0.05}, n/2)...)}
	for ; !m.Over(); m.Settle(moves) {
		for i, reach := range m.reach() {
			want.Merge(reach, m.draw.Opinions[2*i:2*i+2], 1)
		}
	}
	if got := Offline(setup, m.history).Cells; !slices.Equal(got.Weights, want.Weights) || !slices.Equal(got.Opinions, want.Opinions) || !slices.Equal(got.Reach, want.Reach) {
		t.Errorf("cells: got %v, want %v", got, want)
	}
	together := make([]float64, 2)
	m.someRegrets(t.Context(), together, 0)
	if apart, err := m.regrets(t.Context()); !slices.Equal(apart, together) || slices.Min(apart) <= 0 {
		t.Errorf("regrets: got %v, want %v: %v", apart, together, err)
	}
}
