// Package person lets someone play a seat from a page. It has nothing but the seat's
// View to go on, so the page can show no more than an agent would be sent.
package person

import (
	"crypto/rand"
	"fmt"
	"sync"

	"gonum.org/v1/gonum/floats"

	"github.com/hustings/hustings/agent"
	"github.com/hustings/hustings/agent/strategy"
	"github.com/hustings/hustings/internal/coordinator/exchange"
	"github.com/hustings/hustings/internal/game"
	"github.com/hustings/hustings/internal/game/match"
)

var (
	// ErrClosed is the error for a round that takes no move.
	ErrClosed = exchange.ErrClosed
	// ErrNotStored is the error for a move that could not be committed, and may be sent again.
	ErrNotStored = exchange.ErrNotStored
)

// Player is a person at a seat. It is safe for any goroutine.
type Player struct {
	seat  *exchange.Seat
	match *agent.Match
	id    string // tells its tags from those of an earlier process

	tenure  sync.RWMutex // shared by moves that are under way, and taken before mu
	givenUp bool         // the seat has gone to someone else

	mu       sync.Mutex
	offered  map[float64]Offer // by duration
	settled  int               // rounds taken into what follows
	others   []float64         // the rivals' total on each individual
	earned   float64
	standIns int // rounds that a bot played
	last     *Last
	review   *Review

	adviser  agent.Strategy
	replayer match.Replayer
	advised  int       // the last round that it was asked about
	advice   []float64 // and what it said
}

// New puts a person in a seat.
func New(seat *exchange.Seat) *Player {
	return &Player{seat: seat, match: seat.Welcome, id: rand.Text()[:8], offered: map[float64]Offer{}, others: make([]float64, seat.Welcome.Individuals)}
}

// Seat is the player's seat, for saying who is at it.
func (p *Player) Seat() *exchange.Seat { return p.seat }

// offer returns the individuals of a round that the person can invest in, in their order.
func (p *Player) offer(round *agent.Round) Offer {
	if p.offered[round.Duration] == nil {
		p.offered[round.Duration] = NewOffer(round.Reach)
	}
	return p.offered[round.Duration]
}

// look returns the seat's view once the rounds that it has settled are taken in.
func (p *Player) look() *exchange.View {
	look := p.seat.View()
	for memory := range look.Recall(p.settled) {
		p.settled, p.earned = memory.Round, p.earned+memory.Utility
		if memory.Timing.StandIn {
			p.standIns++
		}
		floats.Add(p.others, memory.Others)
		p.last = &Last{Round: memory.Round, Status: memory.Status, Spent: game.Spending(memory.Invested), Utility: memory.Utility, StandIn: memory.Timing.StandIn}
		p.last.Others = game.Spending(memory.Others)
		for i, reach := range memory.Reach {
			p.last.Gain += game.Reward(reach, memory.Opinions[i], memory.Invested[i], memory.Others[i]) -
				game.Reward(reach, memory.Opinions[i], 0, memory.Others[i])
		}
	}
	return &look
}

// Move hands in an investment for each individual on offer. A move that the rules would
// refuse is not handed in, so the person can mend it. In a stored match, one that is taken
// outlasts a crash.
func (p *Player) Move(round int, investments []float64) error {
	p.tenure.RLock()
	defer p.tenure.RUnlock()
	if p.givenUp {
		return ErrClosed
	}
	move, err := p.check(round, investments)
	if err != nil {
		return err
	}
	return p.seat.HandIn(round, move)
}

// check returns the move over all individuals, if it is valid in the open round.
func (p *Player) check(round int, investments []float64) (*agent.Move, error) {
	p.mu.Lock()
	defer p.mu.Unlock()
	look := p.look()
	if !look.Open || look.Round.Number != round {
		return nil, ErrClosed
	}
	offered := p.offer(&look.Round)
	status, detail := match.Check(&agent.Move{Investments: investments}, len(offered), p.match.Cap, look.Round.Remaining, p.match.Budget)
	if status != agent.Accepted {
		return nil, fmt.Errorf("the move is not valid: %s", detail)
	}
	return &agent.Move{Investments: offered.Widen(investments, p.match.Individuals)}, nil
}

// Hint is what Algorithm 1 would invest in the open round, at the seat's price.
type Hint struct {
	Round       int       `json:"round"`
	Investments []float64 `json:"investments"` // in those on offer
	Elsewhere   float64   `json:"elsewhere"`   // in all the others
}

// Hint asks the built-in mirror, which is shown the seat's rounds as any agent would be.
func (p *Player) Hint() (*Hint, error) {
	p.mu.Lock()
	defer p.mu.Unlock()
	look := p.look()
	if !look.Open {
		return nil, ErrClosed
	}
	if p.adviser == nil {
		welcome := *p.match
		welcome.Params = nil
		adviser, err := strategy.New("mirror")
		if err != nil {
			return nil, err
		}
		if err := adviser.Start(&welcome); err != nil {
			return nil, err
		}
		p.adviser = adviser
	}
	for ; p.advised < look.Round.Number; p.advised++ {
		round := look.Round
		if p.advised+1 < round.Number {
			if err := look.Replay(&p.replayer, p.advised+1, &round); err != nil {
				return nil, err
			}
		}
		move, err := p.adviser.Move(&round)
		if err != nil {
			return nil, err
		}
		p.advice = make([]float64, p.match.Individuals)
		copy(p.advice, move.Investments)
	}
	hint := &Hint{Round: p.advised, Investments: pick(p.advice, p.offer(&look.Round))}
	hint.Elsewhere = game.Spending(p.advice) - game.Spending(hint.Investments)
	return hint, nil
}

func pick(values []float64, which []int) []float64 {
	picked := make([]float64, len(which))
	for place, i := range which {
		picked[place] = values[i]
	}
	return picked
}
