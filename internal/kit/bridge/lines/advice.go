package lines

import (
	"bytes"
	"encoding/json"
	"regexp"
	"slices"

	"github.com/hustings/hustings/agent"
	"github.com/hustings/hustings/internal/game"
	"github.com/hustings/hustings/internal/kit/bridge"
)

const debugAdvice = "a debugging print belongs on stderr: message(…) in R, fprintf(2, …) in Octave and MATLAB, " +
	"where a statement with no semicolon prints too"

var bareNumbers = regexp.MustCompile(`^[-+.\deE]+([\s,;]+[-+.\deE]+)+$`)

// adviseOnLine names the likely mistake behind a line that is no move, as the end of a sentence.
func adviseOnLine(line []byte) string {
	opened := bytes.Count(line, []byte("[")) + bytes.Count(line, []byte("{"))
	closed := bytes.Count(line, []byte("]")) + bytes.Count(line, []byte("}"))
	switch {
	case opened > closed:
		return "; a move must be all on one line, and not pretty-printed"
	case bareNumbers.Match(line):
		return "; investments need brackets and commas, as in [0.5, 0], and " + debugAdvice
	case bytes.HasPrefix(line, []byte("{")) && json.Valid(line):
		return "" // it was meant as a move, and the fault says all
	}
	return "; " + debugAdvice
}

// adviseOnInvalid does the same for a move that the rules refuse.
func adviseOnInvalid(status agent.Status, move *agent.Move, limits bridge.Limits) string {
	const (
		lastDigit = 0.5e-4 // jsonlite rounds to four decimals by default
		rounding  = "; that may come of rounding, so write every digit (digits = NA in R) " +
			"and stay a hair below the limit"
	)
	switch status {
	case agent.WrongLength:
		return "; a move has one number for each individual, in the order of reach"
	case agent.NotFinite:
		return "; look for 0/0, or for a field that is null in this match, such as cap, or last in round 1"
	case agent.OverCap:
		if slices.Max(move.Investments)-limits.Cap <= lastDigit {
			return rounding
		}
	case agent.NotAffordable:
		if game.Spending(move.Investments)-limits.Remaining <= lastDigit*float64(limits.Individuals) {
			return rounding
		}
	default:
	}
	return ""
}
