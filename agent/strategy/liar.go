package strategy

import (
	"errors"
	"math"

	"gonum.org/v1/gonum/floats"

	"github.com/hustings/hustings/agent"
	"github.com/hustings/hustings/internal/game"
)

// liar invests as budgeter does, but reports a false price. Rivals that trust a low one expect a flood
// of investment, and hold back.
type liar struct {
	budgeter budgeter
	match    *agent.Match
	factor   float64 // its report as a multiple of its true price; 0 for the lowest that is allowed
	swing    int     // after so many such reports comes one of the highest price; 0 for never

	truePrice float64 // that budgeter would be playing at
	report    float64
}

func (l *liar) Start(match *agent.Match) error {
	*l = liar{match: match}
	if value, given := match.Params["factor"]; given {
		factor, isNumber := value.(float64)
		if !isNumber || factor < 0 || math.IsInf(factor, 0) {
			return errors.New("params.factor must be a number of 0 or more")
		}
		l.factor = factor
	}
	if value, given := match.Params["swing"]; given {
		swing, isNumber := value.(float64)
		isWhole := isNumber && swing == math.Trunc(swing)
		if !isWhole || swing < 0 || swing > 1e9 {
			return errors.New("params.swing must be a whole number of rounds, or 0 for never")
		}
		l.swing = int(swing)
	}
	if err := onlyParams(match, "liar", "factor", "swing"); err != nil {
		return err
	}
	withoutParams := *match
	withoutParams.Params = nil
	return l.budgeter.Start(&withoutParams)
}

func (l *liar) Move(round *agent.Round) (agent.Move, error) {
	// The coordinator hands a report back as the seat's price, and liar must not believe its own.
	truthful := *round
	if round.Number > 1 && l.match.PriceMode != agent.Authority {
		truthful.Price = l.truePrice
	}
	move, err := l.budgeter.Move(&truthful)
	if err != nil {
		return move, err
	}

	pace := game.NewPace(l.match.Budget, l.match.StepSize, floats.Sum(round.Reach), l.match.Rounds)
	l.truePrice = truthful.Price
	if move.NextPrice != nil {
		l.truePrice = pace.Clamp(*move.NextPrice)
	}
	l.report = pace.Clamp(l.factor * l.truePrice)
	if l.swing > 0 && round.Number%(l.swing+1) == 0 {
		l.report = pace.MaxPrice
	}
	move.NextPrice = &l.report
	return move, nil
}
