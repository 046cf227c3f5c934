package queue

import (
	"context"
	"crypto/rand"
	"encoding/json"
	"errors"
	"fmt"
	"slices"
	"time"

	"github.com/nats-io/nats.go/jetstream"

	"github.com/hustings/hustings/internal/experiment/sweep"
)

// serve takes one job after another.
func (w *Worker) serve(ctx context.Context, player *sweep.Player) error {
	for ctx.Err() == nil {
		s := w.shift.Load()
		if s == nil || w.clearing.Load() {
			sleep(ctx, 10*time.Millisecond)
			continue
		}
		waiting, cancel := context.WithTimeout(s.over, 2*pulse)
		msg, err := s.consumer.Next(jetstream.FetchContext(waiting))
		if cancel(); err != nil {
			sleep(s.over, 50*time.Millisecond)
			continue
		}
		if player.Loader != s.loader {
			player.Close()
			player.Loader = s.loader
		}
		player.Timeouts = &s.timeouts
		idle, err := w.take(ctx, s, player, msg)
		if err != nil {
			return err
		} else if idle { // so that the job gets past this worker's slots, to one that is to play it
			sleep(ctx, pulse/4)
		}
	}
	return nil
}

// take claims the job in a notice, and plays it. It reports whether the job is left to another
// worker, with nothing else to do. A notice that is neither acknowledged nor refused comes again,
// and a second claim does no harm, so the errors of both are of no account.
func (w *Worker) take(ctx context.Context, s *shift, player *sweep.Player, msg jetstream.Msg) (idle bool, err error) {
	var n notice
	if json.Unmarshal(msg.Data(), &n) != nil {
		_ = msg.Ack()
		return false, nil //nolint:nilerr // it is not this sweep's
	}
	// The job is claimed only when it can begin, since a death counts against it from then on.
	switch {
	case !n.Alone:
		w.playing.RLock()
		defer w.playing.RUnlock()
	case w.clearing.CompareAndSwap(false, true):
		defer w.clearing.Store(false)
		waiting, done := context.WithCancel(ctx)
		go every(waiting, heartbeat(s.Lease), func() { _ = msg.InProgress() })
		w.playing.Lock()
		defer w.playing.Unlock()
		done()
	default:
		_ = msg.Nak()
		return false, nil
	}
	var g grant
	question, _ := json.Marshal(claim{w.hello, n.Job})
	switch err := w.insist(ctx, "claim", question, &g); {
	case err != nil || g.Pass && g.Idle:
		_ = msg.Nak()
		return err == nil, err
	case g.Pass:
		_ = msg.NakWithDelay(pulse)
		return false, nil
	}
	if _ = msg.Ack(); g.Matches == nil {
		return false, nil
	} else if slices.ContainsFunc(g.Matches, func(m sweep.Match) bool { return !s.loader.Plan.Has(m) }) {
		return false, fmt.Errorf("%w: it was given a match that is not in the sweep's plan", errUnfit)
	}
	return false, w.play(ctx, player, report{Plan: s.Plan, Job: n.Job}, g.Matches)
}

// play plays a job's matches, and reports them at its end, or sooner if it takes long.
func (w *Worker) play(ctx context.Context, player *sweep.Player, r report, matches []sweep.Match) (err error) {
	for i, sent := 0, time.Now(); err == nil && !r.Last; i++ {
		var outcome sweep.Outcome
		if outcome, err = player.Play(ctx, matches[i]); err != nil {
			break
		}
		w.count(outcome)
		r.Outcomes, r.Last = append(r.Outcomes, outcome), i == len(matches)-1 || outcome.Unstarted
		if r.Last || time.Since(sent) > pulse {
			if err = w.send(ctx, r); err == nil {
				r.Outcomes, sent = nil, time.Now()
			}
		}
	}
	if ctx.Err() != nil && r.Outcomes != nil && !errors.Is(context.Cause(ctx), errFinished) {
		brief, cancel := context.WithTimeout(context.WithoutCancel(ctx), pulse)
		defer cancel()
		_ = w.send(brief, r) // otherwise they are played again
	}
	return err
}

// send delivers a report, in as many parts as the server's limit takes.
func (w *Worker) send(ctx context.Context, r report) error {
	data, err := json.Marshal(r)
	if err != nil {
		return fmt.Errorf("%w: it cannot send its results: %w", errUnfit, err)
	}
	for p := (part{Worker: w.hello, Report: rand.Text(), Size: len(data)}); p.Offset < p.Size; {
		line, _ := json.Marshal(p)
		var got receipt
		if err := w.insist(ctx, "results", slices.Concat(line, []byte("\n"), data[p.Offset:min(p.Offset+room(w.conn), p.Size)]), &got); err != nil {
			return err
		}
		p.Offset = max(got.Next, 0)
	}
	return nil
}

// insist asks until the sweep answers. If that stays away, attend ends ctx.
func (w *Worker) insist(ctx context.Context, subject string, question []byte, answer any) error {
	for ctx.Err() == nil {
		if err := w.request(ctx, subject, question, answer); err == nil || errors.Is(err, errUnfit) {
			return err
		}
		sleep(ctx, pulse/4)
	}
	return context.Cause(ctx)
}
