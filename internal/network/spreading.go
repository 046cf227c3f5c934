package network

import (
	"context"
	"math"
	"slices"
	"sync"

	"gonum.org/v1/gonum/floats"
)

// Spreading applies the matrix A that takes the opinions after a round's investments to those at its
// end, and A's transpose, again and again. It is safe for any goroutine.
//
// With λ the largest L_ii + s_i and P = I − (L + S)/λ, uniformization gives
//
//	A = I − Σ_k Pr(N > k)·P^k·L/λ,  N ~ Poisson(λT)
//
// Its terms shrink as opinions settle, so the sum can often stop early. A itself is formed only for
// a network so small, or so fast to settle, that this is cheaper.
type Spreading struct {
	Values []float64 // v, for every individual

	pull              []float64 // s/λ; nil if nobody is stubborn
	forward, backward func() *sliced
	durations         []spreadTime
	work              float64
	scratch, columns  sync.Pool
}

type spreadTime struct {
	tails func() []float64 // Pr(N > k)
	dense func() []float64 // A, row by row; nil if it is not to be formed
}

// Exact is the error that Forward and Backward are allowed when it is to be lost in rounding.
const Exact = 1e-15

// How many columns one matrix A is expected to spread, which decides whether it is worth forming.
const manyUses, fewUses = 3000, 2

// Spreading prepares for these durations. The work is done as each is first used.
func (g *Network) Spreading(durations []float64) *Spreading {
	return g.spreadingFor(manyUses, durations)
}

func (g *Network) spreadingFor(uses float64, durations []float64) *Spreading {
	// Degrees come from the links alone, so that a stored or revealed network gives the same bits.
	n, links := g.Individuals(), sync.OnceValue(g.Links)
	rates := make([]float64, n)
	for k, a := range g.listener {
		rates[a] += g.weight[k]
	}
	s := &Spreading{Values: g.values()}
	if g.Stubbornness != nil {
		floats.Add(rates, g.Stubbornness)
	}
	rate := max(slices.Max(rates), 1e-300)
	if g.Stubbornness != nil {
		s.pull = floats.ScaleTo(make([]float64, n), 1/rate, g.Stubbornness)
	}
	for i := range rates {
		rates[i] = 1 - rates[i]/rate
	}
	s.forward = sync.OnceValue(func() *sliced { return newSliced(rates, g.listener, links().Speakers, g.weight, 1/rate) })
	s.backward = sync.OnceValue(func() *sliced { return newSliced(rates, links().Speakers, g.listener, g.weight, 1/rate) })
	size := g.Size()
	for _, duration := range durations {
		t := spreadTime{tails: sync.OnceValue(func() []float64 { return newPoisson(rate * duration).tails() })}
		work, dense := size.spreadWork(n, duration, len(durations), uses)
		if s.work = max(s.work, work); dense {
			t.dense = sync.OnceValue(func() []float64 { return New(n, links()).with(g).matrix(duration) })
		}
		s.durations = append(s.durations, t)
	}
	return s
}

// with gives a network the individuals of another.
func (g *Network) with(other *Network) *Network {
	g.Values, g.Stubbornness = other.Values, other.Stubbornness
	return g
}

// spreadWork is about how many multiplications it takes to spread one column over n individuals,
// and whether that is with A formed.
func (s Size) spreadWork(n int, duration float64, durations int, uses float64) (work float64, dense bool) {
	const mostValues = 1 << 26 // in all the matrices
	events, square, nodes := s.Rate*duration, float64(n)*float64(n), float64(s.Individuals)
	sparse := (events + 6*math.Sqrt(events) + 10) * float64(s.Links+2*n+40)
	forming := (8 + math.Log2(2+events)) * (nodes*nodes*nodes/4 + 3000)
	if square*float64(durations) <= mostValues && forming+uses*square/2 < uses*sparse {
		return square / 2, true
	}
	return sparse, false
}

// Work is about how many multiplications one column of the longest duration takes.
func (s *Spreading) Work() float64 { return s.work }

// matrix forms A.
func (g *Network) matrix(duration float64) []float64 {
	n, whole := g.Individuals(), g
	if g.Stubbornness != nil {
		whole = g.anchored()
	}
	power, _ := whole.exp(context.Background(), duration) // only a context can fail it
	a := make([]float64, n*n)
	for i := range n {
		for part := range slices.Chunk(power.RawRowView(i), n) {
			floats.Add(a[i*n:(i+1)*n], part)
		}
	}
	return a
}

// tails returns Pr(N > k) for each k at which it matters.
func (p poisson) tails() []float64 {
	tails := make([]float64, p.first+len(p.weights))
	for k := len(tails) - 2; k >= 0; k-- {
		tails[k] = tails[k+1] + p.at(k+1)
	}
	return tails
}

// series is the scratch of one sum.
type series struct{ start, old, next, sum []float64 }

func (s *Spreading) borrow(m *sliced, width int) *series {
	v, _ := s.scratch.Get().(*series)
	if room := 2 * len(m.diagonal); v == nil {
		v = &series{make([]float64, room), make([]float64, room), make([]float64, room), make([]float64, room)}
	}
	for _, list := range []*[]float64{&v.start, &v.old, &v.next, &v.sum} {
		*list = (*list)[:width*len(m.diagonal)]
		clear((*list)[width*len(m.order):])
	}
	return v
}

// drift sets dst to −L/λ or its transpose times from, which is (P − I + S/λ)·from.
func (s *Spreading) drift(m *sliced, dst, from []float64) {
	m.step(dst, from, dst, 0)
	floats.Sub(dst, from)
	for p, width := 0, len(from)/len(m.diagonal); s.pull != nil && p < width*len(m.order); p++ {
		dst[p] += s.pull[m.order[p/width]] * from[p]
	}
}

// add sets v.sum to Σ_k tails[k]·P^k·v.old. It stops once what is left, by norm, is within tolerance.
func (v *series) add(m *sliced, tails []float64, tolerance float64, norm func(size) float64) {
	floats.ScaleTo(v.sum, tails[0], v.old)
	left := floats.Sum(tails[1:])
	for _, tail := range tails[1:] {
		reached := m.step(v.next, v.old, v.sum, tail)
		if v.old, v.next, left = v.next, v.old, left-tail; norm(reached)*left <= tolerance {
			return
		}
	}
}

// Forward replaces the first columns of x, which has a row for each individual, by A·x, for one of the
// durations. No opinion is off by more than tolerance.
func (s *Spreading) Forward(x []float64, columns, duration int, tolerance float64) {
	n, t := len(s.Values), &s.durations[duration]
	stride := len(x) / n
	if t.dense != nil {
		a, column := t.dense(), s.column()
		for j := range columns {
			for i := range n {
				(*column)[i] = x[i*stride+j]
			}
			for i := range n {
				x[i*stride+j] = floats.Dot(a[i*n:(i+1)*n], *column)
			}
		}
		s.columns.Put(column)
		return
	}
	for m, j := s.forward(), 0; j < columns; j += 2 {
		width := min(columns-j, 2)
		v := s.borrow(m, width)
		for p, i := range m.order {
			copy(v.start[p*width:], x[int(i)*stride+j:][:width])
		}
		s.drift(m, v.old, v.start)
		v.add(m, t.tails(), tolerance, func(s size) float64 { return s.largest })
		for p, i := range m.order {
			for k := range width {
				x[int(i)*stride+j+k] += v.sum[p*width+k]
			}
		}
		s.scratch.Put(v)
	}
}

// Backward replaces w, which has no negative entry, by Aᵀ·w. The errors add up to no more than
// tolerance times its sum.
func (s *Spreading) Backward(w []float64, duration int, tolerance float64) {
	n, t := len(w), &s.durations[duration]
	if t.dense != nil {
		a, column := t.dense(), s.column()
		copy(*column, w)
		clear(w)
		for i, weight := range *column {
			floats.AddScaled(w, weight, a[i*n:(i+1)*n])
		}
		s.columns.Put(column)
		return
	}
	m, total := s.backward(), func(s size) float64 { return s.total }
	v := s.borrow(m, 1)
	for p, i := range m.order {
		v.old[p] = w[i]
	}
	change := v.sum
	if s.pull == nil { // P and L commute, and the terms shrink faster this way round
		copy(v.start, v.old)
		s.drift(m, v.old, v.start)
	}
	if v.add(m, t.tails(), tolerance*floats.Sum(w)/2, total); s.pull != nil {
		change = v.start
		s.drift(m, change, v.sum)
	}
	for p, i := range m.order {
		w[i] = max(w[i]+change[p], 0)
	}
	s.scratch.Put(v)
}

func (s *Spreading) column() *[]float64 {
	if column, ok := s.columns.Get().(*[]float64); ok {
		return column
	}
	return new(make([]float64, len(s.Values)))
}
