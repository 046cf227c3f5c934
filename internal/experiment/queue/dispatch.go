package queue

import (
	"bytes"
	"context"
	"crypto/rand"
	"crypto/sha256"
	"encoding/json"
	"errors"
	"fmt"
	"sync"
	"time"

	"github.com/nats-io/nats.go"
	"github.com/nats-io/nats.go/jetstream"
	"github.com/rs/zerolog"

	"github.com/hustings/hustings/internal/base/text"
	"github.com/hustings/hustings/internal/base/version"
	"github.com/hustings/hustings/internal/experiment/sweep"
)

// Dispatcher is the sweep's end of a queue.
type Dispatcher struct {
	Address Address
	Name    Name
	Lease   time.Duration // how long a worker may be silent before its job goes to another
	Jobs    int           // matches to play at once in this process
	Log     zerolog.Logger
	Ready   func() // called when workers can join
}

// dispatch is one run of a Dispatcher.
type dispatch struct {
	*Dispatcher
	loader  *sweep.Loader
	record  func(sweep.Outcome) error
	stop    context.CancelCauseFunc
	js      jetstream.JetStream
	plan    []byte
	changed chan struct{}

	mu      sync.Mutex
	offer   offer
	feed    *feed
	workers map[string]bool
	slots   int // of all workers so far
	closed  bool
}

// Drive is an sweep.Driver.
func (d *Dispatcher) Drive(ctx context.Context, loader *sweep.Loader, matches []sweep.Match, record func(sweep.Outcome) error) error {
	conn, err := d.Address.connect()
	if err != nil {
		return err
	}
	defer conn.Close()
	if _, err := conn.Request(d.Name.subject("hello"), []byte("{}"), pulse); err == nil {
		return fmt.Errorf("another sweep is using the queue %s at %s; choose another with --queue", d.Name, d.Address)
	}
	ctx, stop := context.WithCancelCause(ctx)
	r := &dispatch{
		Dispatcher: d, loader: loader, record: record, stop: stop, changed: make(chan struct{}, 1),
		feed: newFeed(matches), workers: map[string]bool{},
	}
	var local sync.WaitGroup
	defer func() {
		stop(nil)
		r.mu.Lock()
		r.closed = true
		r.mu.Unlock()
		local.Wait()
	}()
	r.plan, _ = json.Marshal(loader.Plan) // it has only strings and whole numbers
	r.offer = offer{Version: version.Version(), Plan: fmt.Sprintf("%x", sha256.Sum256(r.plan)), Lease: d.Lease}
	if r.js, err = jetstream.New(conn); err == nil {
		err = r.setUp(ctx)
	}
	if errors.Is(err, jetstream.ErrJetStreamNotEnabled) || errors.Is(err, nats.ErrNoResponders) {
		return fmt.Errorf("%s has no JetStream; start it with -js", d.Address)
	} else if err != nil {
		return fmt.Errorf("cannot set up the queue at %s: %w", d.Address, err)
	}
	_, deaf := conn.Subscribe(d.Name.subject("hello"), r.greet)
	_, err = conn.Subscribe(d.Name.subject("results"), r.receive)
	if err := errors.Join(deaf, err, conn.Flush()); err != nil {
		return err
	}
	if d.Ready(); d.Jobs > 0 {
		worker := Worker{Address: d.Address, Name: d.Name, Jobs: d.Jobs, RunCommands: true, Log: d.Log.Level(zerolog.WarnLevel), own: loader}
		local.Go(func() { _, _ = worker.Work(ctx) }) // the others go on without it
	}
	if err := r.run(ctx); err != nil {
		return err
	}
	// All results are in, so nothing here can fail the sweep.
	_ = conn.Publish(d.Name.subject("done"), nil)
	_ = r.js.DeleteStream(ctx, d.Name.store())
	_ = r.js.DeleteObjectStore(ctx, d.Name.store())
	return nil
}

// setUp stores the files, and makes an empty queue.
func (r *dispatch) setUp(ctx context.Context) error {
	if err := r.storeFiles(ctx); err != nil {
		return err
	}
	if err := r.js.DeleteStream(ctx, r.Name.store()); err != nil && !errors.Is(err, jetstream.ErrStreamNotFound) {
		return err
	}
	stream, err := r.js.CreateStream(ctx, jetstream.StreamConfig{
		Name: r.Name.store(), Subjects: []string{r.Name.subject("jobs")}, Retention: jetstream.WorkQueuePolicy, Storage: jetstream.MemoryStorage,
	})
	if err != nil {
		return err
	}
	// Workers count the deliveries. The server would drop a job without a word to the sweep.
	consumer := jetstream.ConsumerConfig{Durable: rand.Text(), AckWait: r.Lease, MaxDeliver: -1, MaxAckPending: -1, MaxWaiting: 1 << 16}
	if _, err := stream.CreateConsumer(ctx, consumer); err != nil {
		return err
	}
	r.mu.Lock()
	defer r.mu.Unlock()
	r.offer.Consumer = consumer.Durable
	r.feed.takeBack()
	return nil
}

func (r *dispatch) storeFiles(ctx context.Context) error {
	store, err := r.js.CreateOrUpdateObjectStore(ctx, jetstream.ObjectStoreConfig{Bucket: r.Name.store()})
	if err != nil {
		return err
	}
	for name, file := range r.loader.Plan.Files {
		if _, err := store.GetInfo(ctx, file.SHA256); err == nil {
			continue
		}
		content, err := r.loader.Open(name)
		if err != nil {
			return err
		}
		_, err = store.Put(ctx, jetstream.ObjectMeta{Name: file.SHA256}, content)
		if err := errors.Join(err, content.Close()); err != nil {
			return fmt.Errorf("%s: %w", text.Plain(name), err)
		}
	}
	_, err = store.Put(ctx, jetstream.ObjectMeta{Name: r.offer.Plan}, bytes.NewReader(r.plan))
	return err
}

// run keeps the queue fed until every match has an outcome.
func (r *dispatch) run(ctx context.Context) error {
	audit := time.NewTicker(pulse)
	defer audit.Stop()
	for suspect := false; ; {
		r.mu.Lock()
		batches, done := r.feed.next(8+3*r.slots), r.feed.done()
		r.mu.Unlock()
		if done {
			return nil
		}
		for _, batch := range batches {
			data, _ := json.Marshal(job{r.offer.Plan, batch})
			_ = r.js.Conn().Publish(r.Name.subject("jobs"), data) // the audit finds what is lost
		}
		select {
		case <-r.changed:
		case <-audit.C:
			// Once may be a job on its way.
			if lost := r.lost(ctx); lost && suspect {
				r.Log.Warn().Msg("the queue has lost its jobs, and is being made again")
				suspect = r.setUp(ctx) != nil
			} else {
				suspect = lost
			}
		case <-ctx.Done():
			return context.Cause(ctx)
		}
	}
}

// lost reports whether the queue is gone or empty, which it should not be while
// matches are out.
func (r *dispatch) lost(ctx context.Context) bool {
	ctx, cancel := context.WithTimeout(ctx, pulse)
	defer cancel()
	consumer, err := r.js.Consumer(ctx, r.Name.store(), r.offer.Consumer)
	if err != nil {
		return errors.Is(err, jetstream.ErrConsumerNotFound) || errors.Is(err, jetstream.ErrStreamNotFound)
	}
	return consumer.CachedInfo().NumPending == 0 && consumer.CachedInfo().NumAckPending == 0
}

func (r *dispatch) greet(msg *nats.Msg) {
	var worker hello
	_ = json.Unmarshal(msg.Data, &worker) // anyone may hear the offer
	r.mu.Lock()
	defer r.mu.Unlock()
	if name := text.Plain(text.Shorten(worker.Name, 80)); worker.ID != "" && !r.workers[worker.ID] {
		r.workers[worker.ID] = true
		if worker.Version != r.offer.Version {
			r.Log.Warn().Str("worker", name).Msgf("the worker %s is refused: it is version %s, and this is %s", name, text.Quote(worker.Version), r.offer.Version)
		} else if r.slots += min(max(worker.Jobs, 1), 4096); name != "" {
			r.Log.Info().Str("worker", name).Msgf("the worker %s joined (%s, %d at once)", name, text.Plain(worker.Platform), worker.Jobs)
		}
		r.wake()
	}
	data, _ := json.Marshal(r.offer)
	_ = msg.Respond(data) // it asks again
}

// receive keeps a worker's results, and only then confirms them.
func (r *dispatch) receive(msg *nats.Msg) {
	var d delivery
	readable := json.Unmarshal(msg.Data, &d) == nil
	r.mu.Lock()
	defer r.mu.Unlock()
	if r.closed {
		return
	}
	for _, outcome := range d.Outcomes {
		if !readable || d.Plan != r.offer.Plan || !outcome.Whole() || outcome.Result != nil && outcome.Result.Version != r.offer.Version || !r.feed.settle(outcome) {
			continue
		}
		if err := r.record(outcome); err != nil {
			r.closed = true
			r.feed.takeBack(outcome.Match)
			r.stop(err)
			return
		}
	}
	_ = msg.Respond(nil) // it sends them again
	r.wake()
}

func (r *dispatch) wake() {
	select {
	case r.changed <- struct{}{}:
	default:
	}
}
