package main

import (
	"os"
	"runtime"
	"runtime/debug"

	"github.com/hustings/hustings/internal/game/match"
)

// The runtime's settings belong to the whole process, so they are made here, and only
// where the user has made none.

// ballast lets the heap grow by its size between collections. Short matches leave so
// little alive that the collector would otherwise run all the time. It is never touched,
// so it takes no memory itself.
var ballast []byte //nolint:unused // it only has to be there

func collectLess() {
	if os.Getenv("GOGC") == "" && debug.SetMemoryLimit(-1) > 1<<30 {
		ballast = make([]byte, 32<<20)
	}
}

// collectFor suits the collector to one match. A large one is long lists of numbers,
// which cost next to nothing to collect around, and much to have twice over.
func collectFor(setup *match.Setup) {
	if collectLess(); setup.Large() && os.Getenv("GOGC") == "" {
		debug.SetGCPercent(40)
	}
}

// threadsFor suits an agent's threads to its match. A small round is mostly handing
// messages between goroutines, which is quickest on one thread.
func threadsFor(individuals int) {
	switch {
	case os.Getenv("GOMAXPROCS") != "":
	case individuals < 2000:
		runtime.GOMAXPROCS(1)
	default:
		runtime.SetDefaultGOMAXPROCS()
	}
}
