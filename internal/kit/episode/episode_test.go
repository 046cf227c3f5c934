package episode

import (
	"bytes"
	"encoding/binary"
	"encoding/json"
	"fmt"
	"math/rand/v2"
	"strings"
	"testing"

	"github.com/hustings/hustings/internal/coordinator/bot"
	"github.com/hustings/hustings/internal/scenario"
)

func request(call uint32, body string) []byte {
	return append(binary.LittleEndian.AppendUint64(binary.LittleEndian.AppendUint64(nil, uint64(call)), uint64(len(body))), body...)
}

func TestAPipeThatIsOutOfStepGetsAnError(t *testing.T) {
	for _, in := range [][]byte{[]byte("GET / HTTP/1.1\r\n\r\n"), request(callRead, "{}")[:17], request(callStep, "x"), request(callLoad, "x"), request(callOpen, "[")} {
		var out bytes.Buffer
		if err := Serve(t.Context(), bytes.NewReader(in), &out); !strings.Contains(fmt.Sprint(err, &out), "malformed") {
			t.Errorf("%q: %v, %q", in, err, &out)
		}
	}
}

// An operation is a whole episode of 64 copies of paper-3.
func BenchmarkEpisodes(b *testing.B) {
	s, err := scenario.Load(b.Context(), scenario.Example("paper-3"), bot.Options())
	var p plan
	if err != nil || json.Unmarshal([]byte(`{"copies": 64, "seats": [{"name": "red"}]}`), &p) != nil {
		b.Fatal(err)
	}
	batch, _ := newBatch(p, s)
	copies, seeds, actions := make([]int, p.Copies), make([]string, p.Copies), make([]float64, 4*p.Copies)
	for b.Loop() {
		for i := range copies {
			copies[i], seeds[i] = i, fmt.Sprint(rand.Uint64())
		}
		err = batch.reset(b.Context(), copies, seeds)
		for round := 0; round < s.Rounds && err == nil; round++ {
			for i := range actions {
				actions[i] = 1.4*rand.Float64() - 1
			}
			err = batch.step(b.Context(), bytes.Repeat([]byte{1}, p.Copies), actions)
		}
		if err != nil {
			b.Fatal(err)
		}
	}
}
