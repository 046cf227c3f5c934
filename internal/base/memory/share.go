package memory

import (
	"context"
	"math"
	"sync"

	"golang.org/x/sync/semaphore"
)

// Room is how much the tasks of this process may plan to use together. It leaves a part of the Limit
// for what they have in common, and leaves what other programs were using when it was first called.
var Room = sync.OnceValue(func() int {
	limit, _ := Limit()
	if limit == 0 {
		return math.MaxInt / 2
	}
	free := available()
	if free > 0 {
		limit = min(limit, free)
	}
	return max(limit/4*3, 1)
})

// Pool has tasks take turns, in order of arrival, where they would not fit side by side.
type Pool struct {
	size  int
	bytes *semaphore.Weighted
}

// NewPool shares out so many bytes.
func NewPool(size int) *Pool { return &Pool{size, semaphore.NewWeighted(int64(size))} }

// Take waits until there is room for a task. One that asks for the whole pool, or more, runs alone.
func (p *Pool) Take(ctx context.Context, bytes int) (giveBack func(), err error) {
	share := int64(min(max(bytes, 1), p.size))
	if err := p.bytes.Acquire(ctx, share); err != nil {
		return nil, err
	}
	return func() { p.bytes.Release(share) }, nil
}
