package match

import "iter"

// History holds a match's settled rounds, encoded. A copy of it stays valid, and
// safe to read on another goroutine, while the match goes on.
type History struct {
	setup   *Setup
	rounds  [][]byte
	block   []byte // the unused end of the allocation that rounds are cut from
	scratch []byte
}

func (h *History) add(r *Record) {
	h.scratch = r.encode(h.scratch[:0], h.setup)
	size := len(h.scratch)
	if len(h.block) < size {
		h.block = make([]byte, max(size, min(size*(h.setup.Rounds-len(h.rounds)), 1<<16)))
	}
	copy(h.block, h.scratch)
	h.rounds, h.block = append(h.rounds, h.block[:size:size]), h.block[size:]
}

// Len is the number of rounds held.
func (h *History) Len() int { return len(h.rounds) }

// Bytes returns a round, counted from 0, in the form that Record.Decode reads.
func (h *History) Bytes(round int) []byte { return h.rounds[round] }

// Draw makes a History the Source of the same match over again.
func (h *History) Draw(round int, dst *Draw) {
	d := decoder{rest: h.rounds[round]}
	d.draw(dst, h.setup)
}

// All yields each round in turn, reusing one Record.
func (h *History) All() iter.Seq[*Record] { return h.After(0) }

// After is All without the first few rounds.
func (h *History) After(rounds int) iter.Seq[*Record] {
	return func(yield func(*Record) bool) {
		var record Record
		for _, b := range h.rounds[rounds:] {
			if err := record.Decode(b, h.setup); err != nil {
				panic(err) // add wrote these bytes
			}
			if !yield(&record) {
				return
			}
		}
	}
}
