package episode

import (
	"math"

	"gonum.org/v1/gonum/floats"

	"github.com/hustings/hustings/agent"
)

// coding translates between what a seat is sent and does, and observations and actions.
// docs/environments.md has the formulas, and Python's Coding is its slow twin.
type coding struct {
	welcome *agent.Match
	version int
	most    float64 // what an action of 1 stands for; 0 for the version's default
	unit    float64 // the individuals' mean value, in which reach and price are seen
}

func newCoding(welcome *agent.Match, first *agent.Round, version int, most float64) coding {
	c := coding{welcome, version, most, floats.Sum(first.Reach) / float64(welcome.Individuals)}
	if math.Abs(c.unit-1) < 1e-9 {
		c.unit = 1
	}
	return c
}

func observationSize(information agent.Information, n, m int) int {
	switch information {
	case agent.Full:
		return 3*n + 3 + n*(m-1)
	case agent.Mediated:
		return 4*n + 3
	default:
		return 3*n + 3
	}
}

// invest turns any action into a move that the rules allow.
func (c *coding) invest(dst, action []float64, round *agent.Round) {
	m, most, power := c.welcome, c.most, 3.0
	if c.version > 0 {
		even := round.Remaining / float64((m.Rounds-round.Number+1)*m.Individuals)
		if most == 0 {
			most = min(m.Cap, round.Remaining)
		}
		if most = max(most, 8*even); even > 0 {
			power = math.Log2(most / even)
		}
	} else if most == 0 {
		most = 8 * m.Budget / float64(m.Rounds*m.Individuals)
	}
	cost := 0.0
	for i, a := range action {
		u := (min(max(a, -1), 1) + 1) / 2
		if dst[i] = u * u * u; power != 3 {
			dst[i] = math.Exp(power * math.Log(u))
		}
		dst[i] = min(most*dst[i], m.Cap)
		cost += dst[i]
	}
	if cost > round.Remaining {
		floats.Scale(round.Remaining/cost, dst)
	}
}

func squash(v float64) float32 { return share(v / (1 + v)) }

func share(v float64) float32 { return float32(min(max(v, 0), 1)) }

// observe lays a round out.
func (c *coding) observe(dst []float32, round *agent.Round) {
	m := c.welcome
	n := m.Individuals
	for i, reach := range round.Reach {
		dst[i], dst[n+i] = squash(reach/c.unit), share(round.Opinions[i])
	}
	c.observeOutcome(dst, round.Last, m.Rounds-round.Number+1, round.Remaining)
	dst[3*n+2] = share(round.Price / (c.unit + round.Price))
	rest := dst[3*n+3 : 3*n+3]
	for at := 0; at < len(round.AllOpinions); at += m.Influencers {
		for j, opinion := range round.AllOpinions[at : at+m.Influencers] {
			if j != m.Seat {
				rest = append(rest, share(opinion))
			}
		}
	}
	for _, total := range round.Totals {
		rest = append(rest, squash(total-1))
	}
}

// observeOutcome is the part of observe that changes at a match's end, where there is no new round.
func (c *coding) observeOutcome(dst []float32, last *agent.Outcome, roundsLeft int, remaining float64) {
	m := c.welcome
	n := m.Individuals
	if clear(dst[2*n : 3*n+2]); last != nil {
		for i, others := range last.Others {
			dst[2*n+i] = squash(others)
		}
	}
	if dst[3*n] = share(float64(roundsLeft) / float64(m.Rounds)); m.Budget > 0 {
		dst[3*n+1] = share(remaining / m.Budget)
	}
}
