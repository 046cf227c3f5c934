package lines

import (
	"fmt"
	"sync"
	"time"
)

const flushAdvice = "If it has printed its move, it must end the line and flush its output: flush(stdout()) in R, " +
	"fflush(stdout) in Octave, flush(stdout) in Julia. It must also answer every round, a replay too"

// silence watches a program that owes an answer. One that is only slow is left to the coordinator's
// clock, as any agent is. One that waits for its next line will never answer, and is stopped.
type silence struct {
	*Strategy
	round int
	began time.Time

	mu      sync.Mutex // while it is held, the watch may use the program's input and the warnings
	timer   *time.Timer
	stopped bool
	fault   error
}

func (s *Strategy) watchSilence(round int) *silence {
	wait := 10 * time.Second
	if !s.program.answered {
		wait = time.Second
	}
	if s.match.Deadline > 0 {
		wait = min(wait, s.match.Deadline/2)
	}
	w := &silence{Strategy: s, round: round, began: time.Now()}
	w.mu.Lock()
	defer w.mu.Unlock()
	w.timer = time.AfterFunc(wait, w.look)
	return w
}

func (w *silence) look() {
	w.mu.Lock()
	defer w.mu.Unlock()
	if w.stopped {
		return
	}
	waited, deadline := time.Since(w.began), w.match.Deadline
	timed, first := deadline > 0, !w.program.answered
	reading := w.program.isReading()
	if reading || first && timed && waited > deadline*3/4 {
		w.warnOnce("silence", "%s has not answered round %d after %v. %s",
			w.program.name, w.round, waited.Round(10*time.Millisecond), flushAdvice)
	}
	// A program may also read ahead while it thinks, as one behind ssh does. So it gets all of its time,
	// and more if it has shown that it can answer.
	patience := deadline + w.match.TimeBank
	if !first {
		patience += time.Minute
	}
	if reading && timed && waited > patience {
		w.fault = fmt.Errorf("%s waits for its next line, but has not answered. %s", w.program.name, flushAdvice)
		w.program.process.Stop(0)
		return
	}
	w.timer.Reset(min(waited/8+time.Millisecond, time.Second))
}

// stop ends the watch. It returns an error if the watch has stopped the program.
func (w *silence) stop() error {
	w.mu.Lock()
	defer w.mu.Unlock()
	w.stopped = true
	w.timer.Stop()
	return w.fault
}
