package queue

import (
	"context"
	"crypto/rand"
	"encoding/json"
	"errors"
	"fmt"
	"os"
	"sync"
	"sync/atomic"
	"time"

	"github.com/nats-io/nats.go"
	"github.com/nats-io/nats.go/jetstream"
	"github.com/rs/zerolog"

	"github.com/hustings/hustings/internal/base/text"
	"github.com/hustings/hustings/internal/base/version"
	"github.com/hustings/hustings/internal/coordinator"
	"github.com/hustings/hustings/internal/experiment/sweep"
)

// Worker plays a sweep's jobs.
type Worker struct {
	Address     Address
	Name        Name
	Jobs        int // matches at once
	RunCommands bool
	Patience    time.Duration // with a sweep that is away; 0 for no limit
	Log         zerolog.Logger

	own *sweep.Loader // if this is the sweep's own process

	hello  hello
	conn   *nats.Conn
	dir    string
	shift  atomic.Pointer[shift]
	played atomic.Int64
}

// shift is what a worker is working on.
type shift struct {
	offer
	loader   *sweep.Loader
	consumer jetstream.Consumer
	over     context.Context // ends when the next begins
	end      context.CancelFunc
}

var errFinished = errors.New("the sweep is finished")

// Work plays until the sweep is finished, and returns how many matches that was.
func (w *Worker) Work(ctx context.Context) (played int, err error) {
	w.hello = hello{ID: rand.Text(), Version: version.Version(), Platform: version.Platform, Jobs: w.Jobs}
	if w.own == nil {
		machine, _ := os.Hostname() // the process's number will do
		w.hello.Name = fmt.Sprintf("%s/%d", machine, os.Getpid())
		if w.dir, err = os.MkdirTemp("", "hustings-worker-"); err != nil {
			return 0, err
		}
		defer func() { err = errors.Join(err, os.RemoveAll(w.dir)) }()
	}
	ctx, stop := context.WithCancelCause(ctx)
	c := coordinator.New(coordinator.Config{Log: w.Log})
	defer c.Close()
	var slots sync.WaitGroup
	for range w.Jobs {
		slots.Go(func() { stop(w.serve(ctx, c)) })
	}
	stop(w.attend(ctx, stop))
	if slots.Wait(); w.conn != nil {
		_ = w.conn.FlushTimeout(pulse) // for the jobs that it gave back
		w.conn.Close()
	}
	if err = context.Cause(ctx); errors.Is(err, errFinished) {
		err = nil
	}
	return int(w.played.Load()), err
}

// attend keeps the worker at whatever the sweep offers.
func (w *Worker) attend(ctx context.Context, stop context.CancelCauseFunc) error {
	for heard, away := time.Now(), false; ; {
		worked := w.shift.Load() != nil
		err := w.ask(ctx, stop)
		switch {
		case ctx.Err() != nil:
			return nil //nolint:nilerr // being told to stop is no fault
		case errors.Is(err, errUnfit) || hopeless(err):
			return err
		case err == nil:
			if heard = time.Now(); away && worked {
				w.Log.Info().Msg("the sweep is back")
			}
		case w.Patience > 0 && time.Since(heard) > w.Patience:
			return fmt.Errorf("gave up after %v: %w", w.Patience, err)
		case !away:
			w.Log.Info().Msgf("waiting for the sweep, for up to %v: %v", w.Patience, err)
		}
		wait := pulse
		if away = err != nil; away {
			wait /= 4
		}
		sleep(ctx, wait)
	}
}

func sleep(ctx context.Context, d time.Duration) {
	select {
	case <-time.After(d):
	case <-ctx.Done():
	}
}

func (w *Worker) ask(ctx context.Context, stop context.CancelCauseFunc) (err error) {
	if w.conn == nil {
		if w.conn, err = w.Address.connect(); err != nil {
			return err
		}
		if _, err := w.conn.Subscribe(w.Name.subject("done"), func(*nats.Msg) { stop(errFinished) }); err != nil {
			return err
		}
	}
	if w.conn.IsClosed() { // as it is when a new server refuses the old token
		return fmt.Errorf("%w: %s no longer lets it in: %w", errUnfit, w.Address, w.conn.LastError())
	}
	var o offer
	if err := w.request(ctx, "hello", w.hello, &o); err != nil {
		return err
	}
	if o.Version != w.hello.Version {
		return fmt.Errorf("%w: it is version %s, and the sweep is %s; their numbers could differ, so install the same one",
			errUnfit, w.hello.Version, text.Plain(o.Version))
	}
	if now := w.shift.Load(); now == nil || now.offer != o {
		return w.begin(ctx, o, now)
	}
	return nil
}

func (w *Worker) request(ctx context.Context, subject string, question, answer any) error {
	if !w.conn.IsConnected() {
		return fmt.Errorf("the connection to %s is lost", w.Address)
	}
	ctx, cancel := context.WithTimeout(ctx, answerTime)
	defer cancel()
	data, _ := json.Marshal(question) // a result's numbers are finite
	reply, err := w.conn.RequestWithContext(ctx, w.Name.subject(subject), data)
	if err != nil {
		return fmt.Errorf("no sweep answers on the queue %s at %s", w.Name, w.Address)
	} else if answer == nil {
		return nil
	}
	return json.Unmarshal(reply.Data, answer)
}

func (w *Worker) begin(ctx context.Context, o offer, before *shift) error {
	js, err := jetstream.New(w.conn)
	if err != nil {
		return err
	}
	next := &shift{offer: o, loader: w.own}
	if before != nil && before.Plan == o.Plan {
		next.loader = before.loader
	} else if w.own == nil {
		files := cache{dir: w.dir, said: func(name string, bytes int64) {
			w.Log.Info().Msgf("fetched %s (%s)", text.Plain(name), text.Count(int(bytes), "byte"))
		}}
		if files.store, err = js.ObjectStore(ctx, w.Name.store()); err != nil {
			return err
		}
		if next.loader, err = files.load(ctx, o.Plan); err != nil {
			return err
		}
		if commands := next.loader.Plan.Commands; len(commands) > 0 && !w.RunCommands {
			return fmt.Errorf("%w: %w", errUnfit, sweep.Forbidden(commands))
		}
		w.Log.Info().Msgf("working on %s at %s, %d at once", text.Quote(next.loader.Plan.Name), w.Address, w.Jobs)
	}
	if next.consumer, err = js.Consumer(ctx, w.Name.store(), o.Consumer); err != nil {
		return err
	}
	next.over, next.end = context.WithCancel(ctx)
	if w.shift.Store(next); before != nil {
		before.end()
	}
	return nil
}
