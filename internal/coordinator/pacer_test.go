package coordinator

import (
	"context"
	"sync/atomic"
	"testing"
	"testing/synctest"
	"time"
)

func TestThePacerHoldsRoundsBack(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		ctx, cancel := context.WithCancel(t.Context())
		defer cancel()
		p := &Pacer{changed: make(chan struct{}, 1), pace: 10, paused: true}
		var rounds atomic.Int64
		go func() {
			for p.wait(ctx) == nil {
				rounds.Add(1)
			}
		}()
		for _, c := range []struct {
			what   string
			change func()
			want   int64
		}{
			{"paused", func() {}, 0},
			{"two steps", func() { p.steps = 2 }, 2},
			{"ten a second, with none made up for the pause", func() { p.paused = false }, 31},
			{"a pace that is all but a pause", func() { p.pace = SlowestPace }, 0},
			{"a faster one, at once", func() { p.pace = 1 }, 4},
		} {
			p.change(c.change)
			time.Sleep(3050 * time.Millisecond)
			if got := rounds.Swap(0); got != c.want {
				t.Errorf("%s: %d rounds, want %d", c.what, got, c.want)
			}
		}
	})
}
