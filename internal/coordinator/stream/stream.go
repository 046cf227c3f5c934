package stream

import (
	"context"
	"errors"
	"io"
	"strings"
	"time"

	"google.golang.org/grpc/codes"
	"google.golang.org/grpc/status"
	"google.golang.org/protobuf/proto"

	"github.com/hustings/hustings/agent"
	"github.com/hustings/hustings/internal/base/text"
	"github.com/hustings/hustings/internal/wire"
	hustingsv1 "github.com/hustings/hustings/proto/hustings/v1"
)

// stream is one call of Play.
type stream struct {
	server  *Server
	rpc     hustingsv1.MatchService_PlayServer
	hello   *hustingsv1.Hello
	entrant *Entrant
	wake    chan struct{} // tells the sender to look again
	end     context.CancelCauseFunc

	// credit is how many more messages the agent may send. Each round adds one.
	credit int
	outbox
}

// errNoMoreMatches ends a stream with the status OK.
var errNoMoreMatches = errors.New("no more matches")

// Play implements MatchService. Neither Send nor Recv can be interrupted but by
// returning from here, so both run on goroutines of their own.
func (s *Server) Play(rpc hustingsv1.MatchService_PlayServer) error {
	ctx, end := context.WithCancelCause(rpc.Context())
	defer end(nil)
	st := &stream{server: s, rpc: rpc, wake: make(chan struct{}, 1), end: end, credit: 100}
	timeout := time.AfterFunc(helloTime, func() {
		end(status.Errorf(codes.DeadlineExceeded, "no Hello came within %v", helloTime))
	})
	defer timeout.Stop()
	s.running.Go(func() {
		err := st.greet()
		timeout.Stop()
		if err == nil {
			err = st.serve(ctx)
		}
		end(err)
	})
	<-ctx.Done()
	cause := context.Cause(ctx)
	if errors.Is(cause, errNoMoreMatches) {
		return nil
	}
	if _, isStatus := status.FromError(cause); !isStatus {
		return status.Error(codes.Unavailable, cause.Error())
	}
	return cause
}

func (st *stream) greet() error {
	request, err := st.rpc.Recv()
	if err != nil && !errors.Is(err, io.EOF) {
		return err
	}
	if st.hello = request.GetHello(); st.hello == nil || proto.Size(st.hello) > 4<<10 {
		return status.Error(codes.InvalidArgument, "the first message must be a Hello of at most 4 KiB")
	}
	if st.entrant = st.server.find(st.hello.Token); st.entrant == nil {
		return status.Error(codes.Unauthenticated, "this ticket is not for this coordinator; it may be from an earlier match")
	}
	st.server.Trust(st.rpc.Context())
	if st.hello.ProtocolVersion != wire.Version {
		return status.Errorf(codes.FailedPrecondition, "Hello.protocol_version is %d, but this coordinator speaks version %d",
			st.hello.ProtocolVersion, wire.Version)
	}
	return nil
}

func (st *stream) serve(ctx context.Context) error {
	select {
	case <-time.After(st.joinDelay()):
	case <-ctx.Done():
		return context.Cause(ctx)
	}
	if err := st.join(); err != nil {
		st.server.log.Warn().Str("seat", st.entrant.name).Msgf("%s was turned away: %s", st.entrant.name, status.Convert(err).Message())
		return err
	}
	st.server.running.Go(func() { st.end(st.send(ctx)) })
	err := st.receive()
	if errors.Is(err, io.EOF) {
		// It will send no more, but may still want to hear how the match ends.
		st.server.mu.Lock()
		st.entrant.setConnected(st, false)
		st.server.mu.Unlock()
		<-ctx.Done()
	}
	st.end(err)
	st.leave(context.Cause(ctx))
	return err
}

// joinDelay slows an entrant that joins over and over, since showing it the match
// again each time is work.
func (st *stream) joinDelay() time.Duration {
	st.server.mu.Lock()
	defer st.server.mu.Unlock()
	e := st.entrant
	if e.joins++; time.Since(e.lastJoin) > time.Second {
		e.joins = 0
	}
	if e.lastJoin = time.Now(); e.joins > 10 {
		return 250 * time.Millisecond
	}
	return 0
}

func (st *stream) join() error {
	st.server.mu.Lock()
	defer st.server.mu.Unlock()
	e := st.entrant
	if e.seat != nil {
		if err := st.fits(e.seat); err != nil {
			return err
		}
	}
	if e.stream != nil {
		e.stream.end(status.Errorf(codes.Aborted, "another agent (%s) joined with the same ticket and took over", st.agentName()))
	}
	e.stream = st
	e.streams++
	e.setConnected(st, true)
	return nil
}

func (st *stream) fits(seat *seat) error {
	limit := int(st.hello.MaxMessageBytes)
	if limit == 0 {
		limit = 4 << 20
	}
	if seat.largestMessage > limit {
		return status.Errorf(codes.FailedPrecondition, "this match sends messages of up to %d bytes, but the agent can receive only %d; "+
			"raise its gRPC receive limit, and say so in Hello.max_message_bytes", seat.largestMessage, limit)
	}
	return nil
}

func (st *stream) leave(cause error) {
	st.server.mu.Lock()
	e := st.entrant
	playing := e.stream == st && e.seat != nil && e.seat.end == nil && e.seat.live != nil && !st.server.stopped
	if e.setConnected(st, false); e.stream == st {
		e.stream = nil
	}
	noisy := e.joins > 3
	st.server.mu.Unlock()
	if playing && !noisy {
		reason := ""
		if s, _ := status.FromError(cause); s.Code() != codes.Canceled && s.Code() != codes.Unknown {
			reason = ": " + text.Plain(s.Message())
		}
		st.server.log.Warn().Str("seat", e.name).Msgf("%s lost its connection%s", e.name, reason)
	}
}

// setConnected tells the entrant's seat whether st can move for it, unless st has
// been replaced.
func (e *Entrant) setConnected(st *stream, connected bool) {
	if e.stream != st || e.seat == nil {
		return
	}
	c := &e.seat.clock
	c.advance(st.server.now())
	c.connected = connected
	c.catchingUp = connected && st.knownRound(e.seat) < e.seat.table.history.Len()
	signal(e.seat.table.changed)
}

// knownRound is the last round of the seat's match that the agent need not be
// shown again. One that knows more than has happened starts over.
func (st *stream) knownRound(seat *seat) int {
	if known := int(st.hello.KnownRound); st.hello.Match == seat.welcome.ID && known <= seat.table.history.Len()+1 {
		return known
	}
	return 0
}

func (st *stream) agentName() string {
	name := strings.TrimSpace(st.hello.Name + " " + st.hello.Version)
	if name == "" {
		return "unnamed"
	}
	return text.Plain(text.Shorten(name, 60))
}

func (st *stream) receive() error {
	for {
		request, err := st.rpc.Recv()
		if err != nil {
			return err
		}
		if request.GetHello() != nil {
			return status.Error(codes.InvalidArgument, "Hello may come only once, as a stream's first message")
		}
		st.server.mu.Lock()
		st.credit--
		flooding := st.credit < 0
		if move, e := request.GetMove(), st.entrant; move != nil && e.stream == st && e.seat != nil && move.Match == e.seat.welcome.ID {
			e.seat.take(int(move.Round), &agent.Move{Investments: move.Investments, Remaining: move.Remaining, NextPrice: move.NextPrice})
		}
		st.server.mu.Unlock()
		if flooding {
			return status.Error(codes.ResourceExhausted, "the agent sent far more messages than there were rounds; send one Move per Round")
		}
	}
}
