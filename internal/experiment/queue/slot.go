package queue

import (
	"context"
	"encoding/json"
	"fmt"
	"time"

	"github.com/nats-io/nats.go/jetstream"

	"github.com/hustings/hustings/internal/coordinator"
	"github.com/hustings/hustings/internal/experiment/sweep"
)

// mostSeats bounds the seats in one message of results, to keep it under NATS's 1 MB.
const mostSeats = 500

// serve takes one job after another.
func (w *Worker) serve(ctx context.Context, c *coordinator.Coordinator) error {
	player := sweep.Player{Coordinator: c, Timeouts: new(sweep.Timeouts), NoCommands: !w.RunCommands}
	defer player.Close()
	for ctx.Err() == nil {
		s := w.shift.Load()
		if s == nil {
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
		if err := w.do(ctx, s, &player, msg); err != nil {
			_ = msg.Nak() // otherwise it goes to another when its lease ends
			return err
		}
	}
	return nil
}

// do plays a job, and keeps its lease alive until the sweep has the results.
func (w *Worker) do(ctx context.Context, s *shift, player *sweep.Player, msg jetstream.Msg) error {
	var j job
	facts, err := msg.Metadata()
	if err != nil || json.Unmarshal(msg.Data(), &j) != nil || j.Plan != s.Plan {
		_ = msg.Term()
		return nil //nolint:nilerr // it is not this sweep's
	}
	if facts.NumDelivered > 1 {
		w.Log.Info().Msg("taking over a job whose worker was lost")
	}
	alive, finished := context.WithCancel(ctx)
	defer finished()
	go func() {
		for sleep(alive, s.Lease/4); alive.Err() == nil; sleep(alive, s.Lease/4) {
			_ = msg.InProgress() // there are three more chances
		}
	}()
	results, seats := delivery{Plan: s.Plan}, 0
	for i, m := range j.Matches {
		outcome := sweep.Outcome{Match: m, Failure: fmt.Sprintf("%d workers in turn died or fell silent over its job; "+
			"it may need more memory than they have", mostDeliveries)}
		if facts.NumDelivered <= mostDeliveries && s.loader.Plan.Has(m) {
			if outcome, err = player.Play(ctx, m); err != nil {
				return err
			}
			w.played.Add(1)
		}
		outcome.Worker = w.hello.Name
		results.Outcomes = append(results.Outcomes, outcome)
		if seats += 10; outcome.Result != nil { // a failure is as long as ten seats
			seats += len(outcome.Result.Influencers) - 9
		}
		if seats >= mostSeats || i == len(j.Matches)-1 {
			for w.request(ctx, "results", results, nil) != nil {
				if sleep(ctx, pulse/4); ctx.Err() != nil {
					return ctx.Err()
				}
			}
			results.Outcomes, seats = nil, 0
		}
	}
	_ = msg.Ack() // at worst it is played again, and counted once
	return nil
}
