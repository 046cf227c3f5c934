package lines

import (
	"encoding/json"
	"math/rand"
	"reflect"
	"testing"
	"testing/quick"

	"github.com/hustings/hustings/internal/kit/bridge"
)

func decoded(t *testing.T, line []byte) (value any) {
	t.Helper()
	if err := json.Unmarshal(line, &value); err != nil {
		t.Fatalf("%v in %s", err, line)
	}
	return value
}

func TestARoundIsWrittenAsEncodingJSONWouldWriteIt(t *testing.T) {
	r := rand.New(rand.NewSource(1))
	var e encoder
	for match := range 30 {
		if _, err := e.encode(&bridge.Match{}); err != nil {
			t.Fatal(err)
		}
		for number := range 5 {
			var round bridge.Round
			if number > 0 { // every field is filled at random, so one that the encoder lacks shows
				value, _ := quick.Value(reflect.TypeOf(round), r)
				round, _ = value.Interface().(bridge.Round)
			}
			round.Type, round.Duration = "round", float64(number%2)
			round.Reach = []float64{float64(match), round.Duration / 3, 1e-9}
			if round.Last != nil {
				round.Last.Status = "late"
			}
			got, _ := e.encode(&round)
			want, _ := json.Marshal(round)
			if !reflect.DeepEqual(decoded(t, got), decoded(t, want)) {
				t.Fatalf("got  %s\nwant %s", got, want)
			}
		}
	}
}
