package generate

import (
	"math/bits"

	"github.com/hustings/hustings/internal/base/random"
)

func pairs(n int) int { return n * (n - 1) / 2 }

// pair returns the k-th pair of n individuals on a circle: first those one step
// apart, then those two steps apart, and so on. So any first few are a ring lattice.
func pair(n, k int) (a, b int) { return k % n, (k%n + k/n + 1) % n }

// pairIndex undoes pair, for a and b in either order.
func pairIndex(n, a, b int) int {
	steps := (b - a + n) % n
	return min((steps-1)*n+a, (n-steps-1)*n+b)
}

// sample visits count different numbers below total, any set being as likely as any
// other. It is Floyd's method, which takes one draw each however few are left.
func sample(stream *random.Stream, count, total int, visit func(k int)) {
	if count == total {
		for k := range total {
			visit(k)
		}
		return
	}
	taken := make(map[int]struct{}, count)
	for last := total - count; last < total; last++ {
		draw, _ := bits.Mul64(stream.Uint64(), uint64(last+1)) // Below has too few bits for 10¹⁴ pairs
		k := int(draw)
		if _, ok := taken[k]; ok {
			k = last
		}
		taken[k] = struct{}{}
		visit(k)
	}
}
