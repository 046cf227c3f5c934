package queue

import (
	"context"
	"errors"
	"strings"
	"testing"
	"time"

	"github.com/nats-io/nats.go"
	"github.com/rs/zerolog"

	"github.com/hustings/hustings/internal/coordinator/endpoint"
	"github.com/hustings/hustings/internal/experiment/sweep"
	"github.com/hustings/hustings/internal/scenario"
	"github.com/hustings/hustings/internal/wire/ticket"
)

func embed(t testing.TB) (*Embedded, ticket.Ticket) {
	t.Helper()
	e, err := Embed(endpoint.Endpoint{TLS: true}, t.TempDir())
	if err != nil {
		t.Fatal(err)
	}
	t.Cleanup(e.Close)
	found, err := ticket.Parse(e.Ticket)
	if err != nil {
		t.Fatal(err)
	}
	return e, found
}

func work(ctx context.Context, t ticket.Ticket, jobs int) error {
	address, err := Ticketed(t)
	if err == nil {
		_, err = (&Worker{Address: address, Name: DefaultName, Jobs: jobs, Patience: 20 * time.Second}).Work(ctx)
	}
	return err
}

// sweep plays so many of the shortest matches with a driver.
func play(t testing.TB, matches int, drive sweep.Driver) {
	t.Helper()
	plan, err := sweep.NewPlan(scenario.Example("paper-3"), []sweep.Axis{{Key: "rounds", Values: []string{"1"}}}, matches)
	if err != nil {
		t.Fatal(err)
	}
	loader := sweep.NewLoader(plan, scenario.Dir("."), ".")
	if _, err := loader.Prepare(t.Context(), nil, func(int, int) {}); err != nil {
		t.Fatal(err)
	}
	ledger, err := sweep.Open(t.Context(), t.TempDir(), plan, sweep.Shard{})
	if err != nil {
		t.Fatal(err)
	}
	_, err = ledger.Play(t.Context(), loader, drive, func(int, int) {})
	if err := errors.Join(err, ledger.Close()); err != nil || len(ledger.Results(0)) != matches {
		t.Fatal(len(ledger.Results(0)), err)
	}
}

func throughQueue(t testing.TB, matches int) {
	e, found := embed(t)
	done := make(chan error, 1)
	d := &Dispatcher{Address: e.Address, Name: DefaultName, Lease: time.Minute, Ready: func() {
		go func() { done <- work(t.Context(), found, 8) }()
	}}
	if play(t, matches, d.Drive); <-done != nil {
		t.Error("the worker did not hear the end")
	}
}

func TestManyShortMatchesOverTLS(t *testing.T) { throughQueue(t, 2000) }

func TestWhoIsRefused(t *testing.T) {
	e, good := embed(t)
	_, other := embed(t)
	conn, err := e.connect()
	if err != nil {
		t.Fatal(err)
	}
	defer conn.Close()
	if _, err := conn.Subscribe(DefaultName.subject("hello"), func(m *nats.Msg) { _ = m.Respond([]byte(`{"version": "v99"}`)) }); err != nil {
		t.Fatal(err)
	}
	for want, given := range map[string]ticket.Ticket{
		"the sweep is v99":          good,
		"uthorization":              {Address: good.Address, Token: other.Token, Certificate: good.Certificate},
		"not the one in the ticket": {Address: good.Address, Token: good.Token, Certificate: other.Certificate},
	} {
		if err := work(t.Context(), given, 1); err == nil || !strings.Contains(err.Error(), want) || strings.Contains(err.Error(), "gave up") {
			t.Errorf("got %v, want %s", err, want)
		}
	}
	if _, err := nats.Connect(good.Address, nats.Token(good.Token), nats.Timeout(200*time.Millisecond)); err == nil {
		t.Error("it was let in without TLS")
	}
	d := &Dispatcher{Address: e.Address, Name: DefaultName}
	if err := d.Drive(t.Context(), nil, nil, nil); err == nil || !strings.Contains(err.Error(), "another sweep") {
		t.Errorf("a second sweep: %v", err)
	}
}

// BenchmarkCost plays one-round matches, so that the differences are the queue's: server,
// sweep and worker together, over TLS.
func BenchmarkCost(b *testing.B) {
	b.Run("no queue", func(b *testing.B) { play(b, b.N, sweep.Here(8, zerolog.Nop())) })
	b.Run("batched", func(b *testing.B) { throughQueue(b, b.N) })
	b.Run("a job each", func(b *testing.B) {
		defer func(before int) { jobMatches = before }(jobMatches)
		jobMatches = 1
		throughQueue(b, b.N)
	})
}
