package timeline

import (
	"context"
	"slices"

	"github.com/hustings/hustings/agent"
	"github.com/hustings/hustings/internal/game/match"
)

// Progress is the course of a match, as a few hundred points at most.
type Progress struct {
	Played int           `json:"played"`
	From   int           `json:"from"`   // how many points are left out before these
	Rounds []int         `json:"rounds"` // the last of each point
	Seats  []Course      `json:"seats"`
	Result *match.Result `json:"result"`
}

// Course has one seat's value at each point.
type Course struct {
	Price Numbers `json:"price"`
	// Saved is what the seat has beyond an even pace, in rounds' worth of budget.
	Saved   Numbers `json:"saved"`
	Utility Numbers `json:"utility"` // per round so far
	Seconds Numbers `json:"seconds"` // for the slowest move since the point before
	Missed  Numbers `json:"missed"`  // so far
}

func (c *Course) lists() [5]*Numbers {
	return [...]*Numbers{&c.Price, &c.Saved, &c.Utility, &c.Seconds, &c.Missed}
}

// course is the Progress as far as it has been worked out.
type course struct {
	Progress
	utility, missed []float64
}

// Progress returns the points after the first few. The last may cover only a part of its
// rounds, so ask for it again.
func (s *Story) Progress(ctx context.Context, from int) (*Progress, error) {
	s.work.Lock()
	defer s.work.Unlock()
	history, result := s.now()
	c := &s.course
	if count := len(s.setup.Seats); c.Seats == nil {
		c.Seats, c.utility, c.missed = make([]Course, count), make([]float64, count), make([]float64, count)
	}
	for record := range history.After(c.Played) {
		if err := ctx.Err(); err != nil {
			return nil, err
		}
		s.add(record)
	}
	from = min(max(from, 0), len(c.Rounds))
	p := &Progress{Played: c.Played, From: from, Rounds: append([]int{}, c.Rounds[from:]...), Seats: slices.Clone(c.Seats), Result: result}
	for j := range p.Seats {
		for _, list := range p.Seats[j].lists() {
			*list = slices.Clone((*list)[from:])
		}
	}
	return p, nil
}

func (s *Story) add(record *match.Record) {
	c, at := &s.course, s.course.Played/s.stride
	if c.Played++; at == len(c.Rounds) {
		c.Rounds = append(c.Rounds, 0)
		for j := range c.Seats {
			for _, list := range c.Seats[j].lists() {
				*list = append(*list, 0)
			}
		}
	}
	c.Rounds[at] = c.Played
	for j := range record.Turns {
		turn, seat := &record.Turns[j], &c.Seats[j]
		if c.utility[j] += turn.Utility; turn.Status != agent.Accepted {
			c.missed[j]++
		}
		seat.Price[at], seat.Saved[at] = turn.Price, s.saved(j, c.Played, turn.Remaining)
		seat.Utility[at], seat.Missed[at] = c.utility[j]/float64(c.Played), c.missed[j]
		seat.Seconds[at] = max(seat.Seconds[at], turn.Timing.Elapsed.Seconds())
	}
}

// saved is NaN for a seat with no budget.
func (s *Story) saved(seat, round int, remaining float64) float64 {
	return remaining/s.setup.Seats[seat].Budget*float64(s.setup.Rounds) - float64(s.setup.Rounds-round)
}

// Nash is how the same rounds go at the offline equilibrium, at the points of the Progress.
type Nash struct {
	Prices  Numbers   `json:"prices"`
	Saved   []Numbers `json:"saved"`
	Utility []Numbers `json:"utility"`
}

// Nash returns nil if the match is unfinished, or its equilibrium was not found.
func (s *Story) Nash(ctx context.Context) (*Nash, error) {
	s.work.Lock()
	defer s.work.Unlock()
	history, result := s.now()
	if s.nash != nil || result == nil || result.Unsolved != "" {
		return s.nash, nil
	}
	count := len(s.setup.Seats)
	nash := &Nash{Saved: make([]Numbers, count), Utility: make([]Numbers, count)}
	allSpent, allUtility := make([]float64, count), make([]float64, count)
	var err error
	nash.Prices, err = history.Equilibrium(ctx, func(round int, spent, utility []float64) {
		for j, seat := range s.setup.Seats {
			allSpent[j], allUtility[j] = allSpent[j]+spent[j], allUtility[j]+utility[j]
			if round%s.stride == 0 || round == s.setup.Rounds {
				nash.Saved[j] = append(nash.Saved[j], s.saved(j, round, seat.Budget-allSpent[j]))
				nash.Utility[j] = append(nash.Utility[j], allUtility[j]/float64(round))
			}
		}
	})
	if err == nil {
		s.nash = nash
	}
	return s.nash, err
}
