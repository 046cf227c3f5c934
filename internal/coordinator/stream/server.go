// Package stream is the coordinator's end of the protocol: it lets entrants in,
// seats them at matches and keeps the clock.
//
// One mutex guards who is connected, who sits where and what has been announced.
// It is never held during I/O. Each stream has a goroutine that receives and one
// that sends; the sender works out from that state what its agent still lacks, so
// nothing queues up behind an agent that does not read.
package stream

import (
	"context"
	"crypto/sha256"
	"crypto/subtle"
	"crypto/tls"
	"net"
	"sync"
	"sync/atomic"
	"time"

	"github.com/rs/zerolog"
	"google.golang.org/grpc"
	"google.golang.org/grpc/credentials"
	"google.golang.org/grpc/health"
	healthv1 "google.golang.org/grpc/health/grpc_health_v1"
	"google.golang.org/grpc/peer"
	"google.golang.org/grpc/reflection"

	"github.com/hustings/hustings/internal/base/limit"
	"github.com/hustings/hustings/internal/wire"
	hustingsv1 "github.com/hustings/hustings/proto/hustings/v1"
)

// Options configure a Server.
type Options struct {
	Certificate *tls.Certificate // nil for no TLS
	Individuals int              // in the largest match, which bounds the size of a move
	OneMatch    bool             // no match follows the first
	Log         zerolog.Logger
	// Intercept, if not nil, stands between the server and every stream.
	Intercept grpc.StreamServerInterceptor
}

// Server serves MatchService.
type Server struct {
	hustingsv1.UnimplementedMatchServiceServer

	grpc     *grpc.Server
	gate     *gate
	log      zerolog.Logger
	oneMatch bool
	running  sync.WaitGroup
	done     chan struct{} // closed when it stops

	mu       sync.Mutex
	entrants []*Entrant
	closing  bool // streams end with OK once they have nothing more to tell
	stopped  bool
	awake    awake
}

// TokenHash stands for a token, which the server need not keep.
type TokenHash [sha256.Size]byte

// Hash returns a token's hash.
func Hash(token string) TokenHash { return sha256.Sum256([]byte(token)) }

// Entrant is whoever holds one token.
type Entrant struct {
	name   string
	hash   TokenHash
	stream *stream // nil while it is away
	seat   *seat   // in its present or latest match

	misses   atomic.Int64 // invalid moves, in all its matches
	streams  int          // so far
	joins    int          // in quick succession
	lastJoin time.Time
}

// New prepares a server on a listener, which it will close. Enter the entrants,
// then call Start.
func New(listener net.Listener, options Options) *Server {
	grpcOptions := append(wire.ServerOptions(),
		// Room for a move of the wrong length, which is answered rather than cut off.
		grpc.MaxRecvMsgSize(min(4<<20+16*options.Individuals, limit.MessageBytes)),
		grpc.MaxConcurrentStreams(limit.Influencers+10), grpc.WaitForHandlers(true))
	if options.Certificate != nil {
		grpcOptions = append(grpcOptions, grpc.Creds(credentials.NewServerTLSFromCert(options.Certificate)))
	}
	if options.Intercept != nil {
		grpcOptions = append(grpcOptions, grpc.StreamInterceptor(options.Intercept))
	}
	s := &Server{grpc: grpc.NewServer(grpcOptions...), gate: newGate(listener), log: options.Log, oneMatch: options.OneMatch, done: make(chan struct{})}
	hustingsv1.RegisterMatchServiceServer(s.grpc, s)
	healthy := health.NewServer()
	healthy.SetServingStatus(hustingsv1.MatchService_ServiceDesc.ServiceName, healthv1.HealthCheckResponse_SERVING)
	healthv1.RegisterHealthServer(s.grpc, healthy)
	reflection.Register(s.grpc)
	return s
}

// Start begins to accept connections.
func (s *Server) Start() {
	s.running.Go(func() { _ = s.grpc.Serve(s.gate) }) // it returns when stopped
	s.running.Go(func() {
		ticker := time.NewTicker(pulse)
		defer ticker.Stop()
		for {
			select {
			case <-ticker.C:
				s.mu.Lock()
				s.now()
				s.mu.Unlock()
			case <-s.done:
				return
			}
		}
	})
}

// now is the time by which seats are charged. It needs the lock.
func (s *Server) now() time.Time { return s.awake.at(time.Now()) }

// RegisterService adds another service, before Start. It implements grpc.ServiceRegistrar.
func (s *Server) RegisterService(service *grpc.ServiceDesc, implementation any) {
	s.grpc.RegisterService(service, implementation)
}

// Trust lifts the limits on strangers from the connection of a call that has shown a token.
func (s *Server) Trust(ctx context.Context) {
	if from, ok := peer.FromContext(ctx); ok {
		s.gate.admit(from.Addr)
	}
}

// Enter admits the holder of a token. A person, who plays at a Desk, has the zero hash.
func (s *Server) Enter(name string, hash TokenHash) *Entrant {
	s.mu.Lock()
	defer s.mu.Unlock()
	e := &Entrant{name: name, hash: hash}
	s.entrants = append(s.entrants, e)
	return e
}

// Presence says which agent holds an entrant's token, or "" if none is connected, and
// how many have connected so far.
func (s *Server) Presence(e *Entrant) (agent string, streams int) {
	s.mu.Lock()
	defer s.mu.Unlock()
	if e.stream != nil {
		agent = e.stream.agentName()
	}
	return agent, e.streams
}

func (s *Server) find(token string) (found *Entrant) {
	hash := Hash(token)
	s.mu.Lock()
	defer s.mu.Unlock()
	for _, e := range s.entrants {
		if subtle.ConstantTimeCompare(e.hash[:], hash[:]) == 1 {
			found = e
		}
	}
	return found
}

// Dismiss tells the agents that there are no more matches.
func (s *Server) Dismiss() {
	s.mu.Lock()
	defer s.mu.Unlock()
	s.closing = true
	for _, e := range s.entrants {
		e.wake()
	}
}

// Close dismisses the agents, and stops. It waits up to grace for those that are slow
// to read.
func (s *Server) Close(grace time.Duration) {
	s.Dismiss()
	s.gate.dismissStrangers()
	timeout := time.AfterFunc(grace, s.gate.hangUp)
	defer timeout.Stop()
	s.grpc.GracefulStop()
	s.Stop()
}

// Stop drops every connection. Agents take that as a fault, and wait for the
// coordinator to come back.
func (s *Server) Stop() {
	s.mu.Lock()
	if !s.stopped {
		s.stopped = true
		close(s.done)
	}
	s.mu.Unlock()
	_ = s.gate.Close()
	s.gate.hangUp()
	s.grpc.Stop()
	s.running.Wait()
}

func (e *Entrant) wake() {
	if e.stream != nil {
		signal(e.stream.wake)
	}
}

func signal(c chan struct{}) {
	select {
	case c <- struct{}{}:
	default:
	}
}
