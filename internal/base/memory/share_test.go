package memory

import (
	"context"
	"testing"
	"testing/synctest"
)

func TestTasksThatDoNotFitTogetherTakeTurns(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		pool, started := NewPool(100), make(chan func(), 3)
		for _, bytes := range []int{60, 1000, 10} {
			go func() {
				giveBack, _ := pool.Take(context.Background(), bytes)
				started <- giveBack
			}()
			synctest.Wait()
		}
		for range 3 { // the last would fit beside the first, but must not pass the second
			if len(started) != 1 {
				t.Fatalf("%d tasks run at once", len(started))
			}
			(<-started)()
			synctest.Wait()
		}
	})
}
