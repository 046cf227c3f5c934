package agent_test

import (
	"context"
	"log"

	"github.com/hustings/hustings/agent"
)

// byReach spreads an even share of what is left over the individuals, by their reach.
type byReach struct{ match *agent.Match }

func (s *byReach) Start(match *agent.Match) error { s.match = match; return nil }

func (s *byReach) Move(round *agent.Round) (agent.Move, error) {
	share := round.Remaining / float64(s.match.Rounds-round.Number+1)
	investments := make([]float64, s.match.Individuals)
	total := 0.0
	for _, reach := range round.Reach {
		total += reach
	}
	for i, reach := range round.Reach {
		investments[i] = min(share*reach/total, s.match.Cap)
	}
	return agent.Move{Investments: investments}, nil
}

// A whole agent. It finds its ticket in HUSTINGS_TICKET.
func Example() {
	if err := agent.Play(context.Background(), &byReach{}, agent.Options{}); err != nil {
		log.Fatal(err)
	}
}
