package strategy

import (
	"math"

	"github.com/hustings/hustings/agent"
	"github.com/hustings/hustings/internal/game"
)

// learner has no model of its rivals and ignores their prices. It learns how much
// they tend to put on an individual of a given reach and opinion, and gives its best
// answer to that. Its price moves as mirror's does.
type learner struct {
	match *agent.Match
	pace  game.Pace
	// byReach is made as reaches are met. There are only so many kinds of them.
	byReach map[uint64]*reachBin

	last      []lesson // per individual, where the last round's outcome belongs
	wish      []float64
	nextPrice float64
}

const opinionBins = 32

// reachBin has the rivals' mean total at one reach: for each kind of opinion, and
// over all of them, for an opinion that is new.
type reachBin struct {
	byOpinion [opinionBins + 1]mean
	overall   mean
}

type lesson struct{ narrow, wide *mean }

type mean struct{ value, count float64 }

func (m *mean) add(v float64) {
	m.count++
	m.value += (v - m.value) / m.count
}

func (l *learner) Start(match *agent.Match) error {
	*l = learner{
		match: match, pace: game.NewPace(match.Budget, match.StepSize, float64(match.Individuals), match.Rounds),
		byReach: map[uint64]*reachBin{}, last: make([]lesson, match.Individuals), wish: make([]float64, match.Individuals),
	}
	return onlyParams(match, "learner")
}

func (l *learner) Move(round *agent.Round) (agent.Move, error) {
	if round.Last != nil {
		for i, others := range round.Last.Others {
			l.last[i].narrow.add(others)
			l.last[i].wide.add(others)
		}
	}
	for i, reach := range round.Reach {
		l.last[i] = l.find(reach, round.Opinions[i])
		expected := l.last[i].narrow
		if expected.count == 0 {
			expected = l.last[i].wide
		}
		l.wish[i] = game.Respond(reach, round.Opinions[i], expected.value, round.Price, l.match.Cap)
	}
	l.nextPrice = l.pace.Entropy(round.Price, game.Spending(l.wish))
	game.Fit(l.wish, round.Remaining)
	return agent.Move{Investments: l.wish, NextPrice: &l.nextPrice}, nil
}

// find bins a reach by its exponent and first four binary digits, so 16 bins span
// a doubling. All below a millionth share one.
func (l *learner) find(reach, opinion float64) lesson {
	key := math.Float64bits(max(reach, 1e-6)) >> 48
	bin := l.byReach[key]
	if bin == nil {
		bin = new(reachBin)
		l.byReach[key] = bin
	}
	return lesson{narrow: &bin.byOpinion[int(math.Round(opinion*opinionBins))], wide: &bin.overall}
}
