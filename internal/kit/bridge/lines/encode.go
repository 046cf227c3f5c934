package lines

import (
	"bytes"
	"encoding/json"
	"math"
	"strconv"

	"github.com/hustings/hustings/internal/kit/bridge"
)

// encoder writes messages as lines of JSON. Rounds are most of the bridge's work, so they are written
// by hand. The tests hold that to what encoding/json writes.
type encoder struct {
	line  []byte
	reach map[float64][]byte // as text, by duration, for this match
}

// encode returns a message's line, which is valid until the next call.
func (e *encoder) encode(message any) ([]byte, error) {
	if round, ok := message.(*bridge.Round); ok {
		e.line = e.appendRound(e.line[:0], round)
		return e.line, nil
	}
	e.reach = map[float64][]byte{}
	line, err := json.Marshal(message)
	return append(line, '\n'), err
}

func (e *encoder) appendRound(b []byte, r *bridge.Round) []byte {
	b = append(b, `{"type":"round"`...)
	b = appendInt(key(b, "number"), r.Number)
	b = appendInt(key(b, "rounds_left"), r.RoundsLeft)
	b = strconv.AppendBool(key(b, "replay"), r.Replay)
	b = appendFloat(key(b, "duration"), r.Duration)
	b = e.appendReach(key(b, "reach"), r)
	b = appendFloats(key(b, "opinions"), r.Opinions)
	b = appendList(key(b, "all_opinions"), r.AllOpinions, appendFloats)
	b = appendFloats(key(b, "totals"), r.Totals)
	b = appendFloat(key(b, "remaining"), r.Remaining)
	b = appendFloats(key(b, "all_remaining"), r.AllRemaining)
	b = appendFloat(key(b, "price"), r.Price)
	b = appendFloats(key(b, "prices"), r.Prices)
	b = appendOptional(key(b, "price_sum"), r.PriceSum, appendFloat)
	b = appendOptional(key(b, "price_count"), r.PriceCount, appendInt)
	b = appendList(key(b, "sitting_out"), r.SittingOut, strconv.AppendBool)
	b = appendOptional(key(b, "time_left"), r.TimeLeft, appendFloat)
	b = appendOptional(key(b, "bank_left"), r.BankLeft, appendFloat)
	b = appendOptional(key(b, "last"), r.Last, appendOutcome)
	return append(b, "}\n"...)
}

// appendReach remembers the text of the first few durations' reach, which does not change in a match.
func (e *encoder) appendReach(b []byte, r *bridge.Round) []byte {
	const remembered = 16
	if known, ok := e.reach[r.Duration]; ok {
		return append(b, known...)
	}
	start := len(b)
	b = appendFloats(b, r.Reach)
	if len(e.reach) < remembered {
		e.reach[r.Duration] = bytes.Clone(b[start:])
	}
	return b
}

func appendOutcome(b []byte, o bridge.Outcome) []byte {
	b = appendInt(append(b, `{"round":`...), o.Round)
	b = strconv.AppendQuote(key(b, "status"), string(o.Status))
	detail, _ := json.Marshal(o.Detail) // a string cannot fail
	b = append(key(b, "detail"), detail...)
	b = appendFloat(key(b, "spent"), o.Spent)
	b = appendFloat(key(b, "utility"), o.Utility)
	b = appendFloats(key(b, "others"), o.Others)
	b = appendFloat(key(b, "elapsed"), o.Elapsed)
	return append(b, '}')
}

func key(b []byte, name string) []byte {
	b = append(b, `,"`...)
	b = append(b, name...)
	return append(b, `":`...)
}

func appendInt(b []byte, v int) []byte { return strconv.AppendInt(b, int64(v), 10) }

func appendFloat(b []byte, v float64) []byte {
	switch size := math.Abs(v); {
	case v == 0:
		return append(b, '0')
	case math.IsNaN(v) || math.IsInf(v, 0):
		return append(b, "null"...)
	case size < 1e-6 || size >= 1e21:
		return strconv.AppendFloat(b, v, 'e', -1, 64)
	}
	return strconv.AppendFloat(b, v, 'f', -1, 64)
}

func appendFloats(b []byte, list []float64) []byte { return appendList(b, list, appendFloat) }

func appendList[T any](b []byte, list []T, appendItem func([]byte, T) []byte) []byte {
	if list == nil {
		return append(b, "null"...)
	}
	b = append(b, '[')
	for i, item := range list {
		if i > 0 {
			b = append(b, ',')
		}
		b = appendItem(b, item)
	}
	return append(b, ']')
}

func appendOptional[T any](b []byte, value *T, appendValue func([]byte, T) []byte) []byte {
	if value == nil {
		return append(b, "null"...)
	}
	return appendValue(b, *value)
}
