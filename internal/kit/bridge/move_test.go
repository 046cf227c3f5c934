package bridge

import (
	"encoding/json"
	"errors"
	"math"
	"math/rand/v2"
	"reflect"
	"slices"
	"strings"
	"testing"

	"github.com/hustings/hustings/agent"
)

func limitsFor(individuals int) Limits {
	return Limits{Individuals: individuals, Cap: 1, Remaining: 1.5, Budget: 10}
}

func TestAMoveIsReadAsEachLanguageWritesIt(t *testing.T) {
	one, two := agent.Move{Investments: []float64{0.5}}, agent.Move{Investments: []float64{0.5, 0}}
	noted := agent.Move{Investments: two.Investments, NextPrice: new(2.0), Note: "NaN, \"Inf\" é"}
	for line, want := range map[string]agent.Move{
		`0.5`: one, `[0.5]`: one, `[[0.5]]`: one, `{"investments": 5e-1}`: one,
		`[0.5, 0]`: two, `[[0.5],[0]]`: two, `[[0.5,0]]`: two, "\uFEFF[0.5,0.0] \r\n": two,
		`{"investments":[0.5,0],"next_price":{},"note":null}`:                  two,
		`{"investments":[0.5,0],"next_price":[],"note":""}`:                    two,
		`{"investments":[0.5,0],"next_price":2,"note":"NaN, \"Inf\" é"}`:       noted,
		`{"note":["NaN, \"Inf\" é"],"next_price":[2],"investments":[[0.5],0]}`: noted,
	} {
		got, err := ReadMove([]byte(line), limitsFor(len(want.Investments)))
		if err != nil || !reflect.DeepEqual(got, want) {
			t.Errorf("%q gave %+v, %v", line, got, err)
		}
	}
}

func TestAFaultIsNamed(t *testing.T) {
	const missing = "investment 2 of 2 is NA, NaN or null"
	for _, c := range []struct {
		line   string
		status agent.Status // empty if it is no move
		want   string
	}{
		{`[0,"NA"]`, agent.NotFinite, missing},
		{`[0,NA]`, agent.NotFinite, missing},
		{`[0,null]`, agent.NotFinite, missing},
		{`{"investments":[0,NaN]}`, agent.NotFinite, missing},
		{`[-Infinity,0]`, agent.NotFinite, "investment 1 of 2 is -Inf"},
		{`[1e999,0]`, agent.NotFinite, "investment 1 of 2 is +Inf"},
		{`{"investments":[0,0],"next_price":["NA"]}`, agent.NotFinite, "the next price is NaN"},
		{`[]`, agent.WrongLength, "0 investments for 2"},
		{`0`, agent.WrongLength, "1 investments for 2"},
		{`[0,-0.1]`, agent.Negative, "investment 2 of 2 is -0.1, below 0"},
		{`[1.1,0]`, agent.OverCap, "above the cap of 1"},
		{`[1,1]`, agent.NotAffordable, "only 1.5 is left"},
		{` `, "", "empty"},
		{`[1] 0.5 0.5`, "", "is not JSON"},
		{`[0,0][0,1]`, "", "is not JSON"},
		{`I invest [0,0]`, "", "is not JSON"},
		{`"hello"`, "", "not an array of investments"},
		{`[0,"0.5"]`, "", `investment 2 of 2 is "0.5"`},
		{`[true,false]`, "", "investment 1 of 2 is true"},
		{`[[0,0],[0,0]]`, "", "a matrix of 2 by 2"},
		{`{"note":"none"}`, "", `"investments" is missing`},
		{`{"investments":null}`, agent.WrongLength, "1 investments for 2"},
		{`{"investment":[0,0]}`, "", `no key "investment"`},
		{`{"investments":[0,0],"investments":[1,0]}`, "", "twice"},
		{`{"investments":[0,0],"note":3}`, "", "the note is 3"},
		{`{"investments":[0,0],"next_price":[1,2]}`, "", "next_price is [1,2]"},
	} {
		move, err := ReadMove([]byte(c.line), limitsFor(2))
		var status agent.Status
		if invalid, ok := errors.AsType[*Invalid](err); ok {
			status = invalid.Status
		}
		if err == nil || status != c.status || !strings.Contains(err.Error(), c.want) {
			t.Errorf("%s gave %q and %v", c.line, status, err)
		}
		// The SDK would take nil for a legal move that invests nothing.
		if (move.Investments != nil) != (status != "") {
			t.Errorf("%s gave the investments %#v", c.line, move.Investments)
		}
	}
}

func TestBothWaysOfReadingKeepEveryBit(t *testing.T) {
	r := rand.New(rand.NewPCG(1, 2))
	for range 500 {
		want := make([]float64, 1+r.IntN(5))
		for i := range want {
			want[i] = math.Ldexp(r.NormFloat64(), r.IntN(200)-100)
		}
		line, _ := json.Marshal(want)
		quick, ok := parsePlainArray(line)
		slow, err := parseAnyMove(line)
		if !ok || err != nil || !slices.Equal(quick, want) || !slices.Equal(slow.Investments, want) {
			t.Fatalf("%s gave %v, and %v with %v", line, quick, slow.Investments, err)
		}
	}
}
