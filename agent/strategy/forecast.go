package strategy

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/hustings/hustings/agent"
	"github.com/hustings/hustings/internal/base/random"
	"github.com/hustings/hustings/internal/game/lasting"
	"github.com/hustings/hustings/internal/network"
)

// forecast says what rounds are to come, from a revealed distribution. It uses no seat's seed, so
// seats that have seen the same rounds make the same plan.
type forecast struct {
	*agent.Distribution
	match *agent.Match
	carry lasting.Carry

	states []int // per individual, the profile or matrix that was drawn last; all 0 unless they form a chain

	from      int // the round that the next two start with
	durations []int
	draws     []float64

	own      []float64 // the last round's opinions of this seat
	duration int       // of that round
}

func newForecast(match *agent.Match, carry lasting.Carry) *forecast {
	return &forecast{Distribution: match.Distribution, match: match, carry: carry, states: make([]int, match.Individuals)}
}

// certain reports whether chance has no say in the rounds to come.
func (f *forecast) certain() bool {
	return len(f.Durations) == 1 && (f.carry.Share == 1 || len(f.Weights) == 1)
}

// row is an individual's opinions in a profile or a matrix.
func (f *forecast) row(state, individual int) []float64 {
	m := f.match.Influencers
	if f.Matrices != nil {
		return f.Matrices[(state*f.match.Individuals+individual)*m:][:m]
	}
	return f.Profiles[state*m:][:m]
}

// observe takes in a round. For a Markov chain it works out what was drawn, by taking from this seat's
// opinions the part that has carried over. invested is this seat's last move.
func (f *forecast) observe(round *agent.Round, invested []float64) {
	c, m, before := f.carry.Share, f.match.Influencers, f.duration
	if f.duration = max(slices.Index(f.Durations, round.Duration), 0); f.Transitions == nil || c == 1 {
		return
	}
	drawn := slices.Clone(round.Opinions)
	if c > 0 && f.own != nil {
		for i, b := range invested {
			if round.Last.Status != agent.Accepted {
				b = 0
			}
			f.own[i] = (f.own[i] + b) / (1 + b + round.Last.Others[i])
		}
		f.carry.Spreading.Forward(f.own, 1, before, network.Exact)
		floats.AddScaled(drawn, -c, f.own)
		floats.Scale(1/(1-c), drawn)
	}
	f.own = append(f.own[:0], round.Opinions...)
	misses := make([]float64, len(f.Weights))
	for i := range f.states {
		if f.Matrices == nil {
			clear(misses)
		}
		for state := range misses { // the rivals' opinions only settle ties
			row := f.row(state, i)
			misses[state] += math.Abs(row[f.match.Seat]-drawn[i]) + 1e-6*floats.Distance(row, round.AllOpinions[i*m:(i+1)*m], 1)
		}
		f.states[i] = floats.MinIdx(misses)
	}
	for i := 0; f.Matrices != nil && i < len(f.states); i++ {
		f.states[i] = f.states[len(f.states)-1]
	}
}

// chances follows the chances of each state, for every state that someone is in now.
type chances map[int][]float64

func (f *forecast) present() chances {
	all := chances{}
	for _, state := range f.states {
		if all[state] == nil {
			all[state] = make([]float64, len(f.Weights))
			all[state][state] = 1
		}
	}
	return all
}

// step goes a round ahead, and reports whether that made a difference.
func (f *forecast) step(all chances) (moved bool) {
	for from, now := range all {
		next := f.Weights
		if count := len(now); f.Transitions != nil {
			next = make([]float64, count)
			for state, chance := range now {
				floats.AddScaled(next, chance, f.Transitions[state*count:(state+1)*count])
			}
		}
		all[from], moved = next, moved || floats.Distance(now, next, 1) > 1e-6
	}
	return moved
}

// expected returns how often each individual can expect each state in so many more rounds.
func (f *forecast) expected(rounds int) [][]float64 {
	ahead, counts := f.present(), chances{}
	for from := range ahead {
		counts[from] = make([]float64, len(f.Weights))
	}
	// Once the chain has settled, or enough work is done, the rest are like the last.
	for steps := min(2e7/(len(ahead)*len(f.Weights)*len(f.Weights)), 2000); rounds > 0; steps-- {
		alike := 1
		if !f.step(ahead) || steps <= 0 {
			alike = rounds
		}
		for from, now := range ahead {
			floats.AddScaled(counts[from], float64(alike), now)
		}
		rounds -= alike
	}
	expected := make([][]float64, len(f.states))
	for i, state := range f.states {
		expected[i] = counts[state]
	}
	return expected
}

// quantile returns the choice at a point that goes round the unit interval.
func quantile(weights []float64, point float64) int {
	_, point = math.Modf(point)
	for i, weight := range weights {
		if point -= weight; point < 0 {
			return i
		}
	}
	return floats.MaxIdx(weights)
}

// standIns returns so many rounds, of which the first is the present one. The others are kept from
// round to round. They go by irrational steps through the distribution, which covers it more evenly
// than chance would.
func (f *forecast) standIns(round *agent.Round, rounds int) (durations []int, draws []float64) {
	n, m := f.match.Individuals, f.match.Influencers
	gone := min(round.Number-f.from, len(f.durations))
	if f.Transitions != nil { // they depend on the present
		gone = len(f.durations)
	}
	f.from, f.durations, f.draws = round.Number, slices.Delete(f.durations, 0, gone), slices.Delete(f.draws, 0, gone*n*m)
	if len(f.durations) == 0 {
		f.durations, f.draws = append(f.durations, 0), append(f.draws, round.AllOpinions...)
	}
	f.durations[0] = f.duration
	copy(f.draws, round.AllOpinions)
	var ahead chances
	if f.Dirichlet == nil {
		ahead = f.present()
	}
	for shares := make([]float64, len(f.Dirichlet)); len(f.durations) < rounds; {
		number := f.from + len(f.durations)
		f.durations = append(f.durations, quantile(f.DurationWeights, float64(number)*math.Phi))
		f.step(ahead)
		stream := random.New("0", "planner", number)
		for i, point := 0, float64(number)*math.Sqrt2; i < n; i++ {
			if f.Dirichlet != nil {
				stream.Dirichlet(shares, f.Dirichlet)
				f.draws = append(f.draws, shares[:m]...)
				continue
			}
			if f.draws = append(f.draws, f.row(quantile(ahead[f.states[i]], point), i)...); f.Matrices == nil {
				point += math.SqrtE
			}
		}
	}
	return f.durations, f.draws
}
