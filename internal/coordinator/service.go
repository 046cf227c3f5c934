package coordinator

import (
	"cmp"
	"context"
	"crypto/rand"
	"crypto/subtle"
	"fmt"
	"slices"
	"strconv"
	"strings"
	"sync"

	"github.com/hustings/hustings/internal/coordinator/endpoint"

	"github.com/rs/zerolog"
	"google.golang.org/grpc/codes"
	"google.golang.org/grpc/metadata"
	"google.golang.org/grpc/status"

	"github.com/hustings/hustings/internal/base/limit"
	"github.com/hustings/hustings/internal/base/random"
	"github.com/hustings/hustings/internal/base/text"
	"github.com/hustings/hustings/internal/coordinator/bot"
	"github.com/hustings/hustings/internal/coordinator/stream"
	"github.com/hustings/hustings/internal/game/match"
	"github.com/hustings/hustings/internal/scenario"
	hustingsv1 "github.com/hustings/hustings/proto/hustings/v1"
)

// service implements HostService.
type service struct {
	hustingsv1.UnimplementedHostServiceServer

	ctx      context.Context
	server   *stream.Server
	listener *endpoint.Listener
	token    string
	playing  sync.WaitGroup

	mu      sync.Mutex
	callers map[string]*caller // by the seat's name
	matches map[string]*started
	// An environment asks for one scenario over and over, so the last is kept.
	loaded    *scenario.Scenario
	loadedKey string
}

// caller is a seat's name, which keeps its ticket from match to match.
type caller struct {
	entrant *stream.Entrant
	ticket  string
	busy    bool
}

type started struct {
	cancel func()
	done   chan struct{}
}

// Serve starts matches on request until ctx ends. It first calls ready with the host's ticket.
func Serve(ctx context.Context, listener *endpoint.Listener, log zerolog.Logger, ready func(ticket string) error) error {
	ctx, cancel := context.WithCancel(ctx)
	defer cancel()
	s := &service{
		ctx: ctx, listener: listener, token: rand.Text(), callers: map[string]*caller{}, matches: map[string]*started{},
		server: stream.New(listener, stream.Options{Certificate: listener.Certificate, Individuals: limit.Individuals, Log: log}),
	}
	hustingsv1.RegisterHostServiceServer(s.server, s)
	s.server.Start()
	defer s.server.Close(grace)
	if err := ready(listener.Ticket(s.token, false)); err != nil {
		return err
	}
	<-ctx.Done()
	s.mu.Lock() // no match starts after this
	s.loaded = nil
	s.mu.Unlock()
	s.playing.Wait()
	return nil
}

func (s *service) authorise(ctx context.Context) error {
	for _, given := range metadata.ValueFromIncomingContext(ctx, "authorization") {
		if subtle.ConstantTimeCompare([]byte(given), []byte("Bearer "+s.token)) == 1 {
			s.server.Trust(ctx)
			return nil
		}
	}
	return status.Error(codes.Unauthenticated, "this call needs the host's token, as the metadata \"authorization: Bearer TOKEN\"")
}

func (s *service) StartMatch(ctx context.Context, request *hustingsv1.StartMatchRequest) (*hustingsv1.StartMatchResponse, error) {
	if err := s.authorise(ctx); err != nil {
		return nil, err
	}
	s.mu.Lock()
	defer s.mu.Unlock()
	m, names, err := s.open(ctx, request)
	switch {
	case err != nil:
		return nil, status.Error(codes.InvalidArgument, err.Error())
	case s.ctx.Err() != nil:
		return nil, status.Error(codes.Unavailable, "the coordinator is stopping")
	}
	response := &hustingsv1.StartMatchResponse{Match: m.Setup().ID, Seed: m.Setup().Seed, Seats: names}
	entrants, callers := make([]*stream.Entrant, len(m.Setup().Seats)), []*caller{}
	for _, name := range names {
		c := s.callers[name]
		if c == nil {
			token := rand.Text()
			c = &caller{entrant: s.server.Enter(name, stream.Hash(token)), ticket: s.listener.Ticket(token, false)}
			s.callers[name] = c
		}
		if c.busy {
			return nil, status.Errorf(codes.FailedPrecondition, "%s is still in another match; abandon that first", name)
		}
		entrants[slices.IndexFunc(m.Setup().Seats, func(seat match.Seat) bool { return seat.Name == name })] = c.entrant
		callers, response.Tickets = append(callers, c), append(response.Tickets, c.ticket)
	}
	s.start(m, s.server.Seat(m, entrants), callers)
	return response, nil
}

// open returns the match of a request, and the names of the seats that the caller plays.
func (s *service) open(ctx context.Context, request *hustingsv1.StartMatchRequest) (*match.Match, []string, error) {
	if err := s.load(ctx, request); err != nil {
		return nil, nil, err
	}
	var all []string
	for _, influencer := range s.loaded.Influencers {
		if all = append(all, influencer.Name); influencer.Command != nil && request.Seats != nil && !slices.Contains(request.Seats, influencer.Name) {
			return nil, nil, fmt.Errorf("%s has a command, which is not run here; play that seat, or give it a strategy", influencer.Name)
		}
	}
	for i, name := range request.Seats {
		if !slices.Contains(all, name) {
			return nil, nil, fmt.Errorf("there is no seat %s; %s", text.Quote(name), text.Suggest(name, all))
		} else if slices.Contains(request.Seats[:i], name) {
			return nil, nil, fmt.Errorf("the seat %s is named twice", text.Quote(name))
		}
	}
	if request.Seats != nil {
		all = request.Seats
	}
	seed, err := random.ParseSeed(cmp.Or(request.Seed, s.loaded.Seed, random.NewSeed()))
	if err != nil {
		return nil, nil, err
	}
	m, err := SeededMatch(ctx, s.loaded, seed)
	return m, all, err
}

func (s *service) load(ctx context.Context, request *hustingsv1.StartMatchRequest) error {
	in, _, err := scenario.Open(request.Scenario)
	settings := request.Settings
	if request.Rounds > 0 {
		settings = append(settings, "rounds="+strconv.Itoa(int(request.Rounds)))
	}
	key := strings.Join(append([]string{request.Scenario, string(in.Data)}, settings...), "\x00")
	if err = cmp.Or(err, in.Set("the setting", settings...)); err != nil || s.loaded != nil && key == s.loadedKey {
		return err
	}
	if s.loaded, err = scenario.Load(ctx, in, bot.Options()); err == nil {
		s.loaded.WithoutHumans()
	}
	s.loadedKey = key
	return err
}

func (s *service) start(m *match.Match, table *stream.Table, callers []*caller) {
	ctx, cancel := context.WithCancel(s.ctx)
	this := &started{cancel, make(chan struct{})}
	s.matches[m.Setup().ID] = this
	for _, c := range callers {
		c.busy = true
	}
	s.playing.Go(func() {
		defer close(this.done)
		defer cancel()
		var result *match.Result
		err := table.Await(ctx, nil)
		if err == nil {
			result, err = playOut(ctx, m, table)
		}
		// A caller that hears the end may start the next match at once.
		s.mu.Lock()
		defer s.mu.Unlock()
		delete(s.matches, m.Setup().ID)
		for _, c := range callers {
			c.busy = false
		}
		conclude(ctx, table, result, err)
	})
}

func (s *service) AbandonMatch(ctx context.Context, request *hustingsv1.AbandonMatchRequest) (*hustingsv1.AbandonMatchResponse, error) {
	if err := s.authorise(ctx); err != nil {
		return nil, err
	}
	s.mu.Lock()
	found := s.matches[request.Match]
	s.mu.Unlock()
	if found != nil {
		found.cancel()
		<-found.done
	}
	return &hustingsv1.AbandonMatchResponse{}, nil
}
