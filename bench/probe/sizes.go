package main

import (
	"context"
	"sync/atomic"
	"time"

	"github.com/rs/zerolog"
	"google.golang.org/grpc"
	"google.golang.org/protobuf/proto"

	"github.com/hustings/hustings/agent"
	"github.com/hustings/hustings/agent/strategy"
	"github.com/hustings/hustings/internal/coordinator"
	"github.com/hustings/hustings/internal/coordinator/endpoint"
	"github.com/hustings/hustings/internal/coordinator/stream"
	"github.com/hustings/hustings/internal/scenario"
	hustingsv1 "github.com/hustings/hustings/proto/hustings/v1"
)

// scales notes the size of the latest Round and Move on a stream.
type scales struct {
	grpc.ServerStream
	down, up *atomic.Int64
}

func (s scales) SendMsg(message any) error {
	if response, _ := message.(*hustingsv1.PlayResponse); response.GetRound() != nil {
		s.down.Store(int64(proto.Size(response)))
	}
	return s.ServerStream.SendMsg(message)
}

func (s scales) RecvMsg(message any) error {
	err := s.ServerStream.RecvMsg(message)
	if request, _ := message.(*hustingsv1.PlayRequest); request.GetMove() != nil {
		s.up.Store(int64(proto.Size(request)))
	}
	return err
}

// messageSizes plays one seat of a short match, and weighs its last round.
func messageSizes(s *scenario.Scenario) (round, move int) {
	ctx, short := context.Background(), *s
	short.Rounds = 200
	m, listener := must(coordinator.NewMatch(ctx, &short)), must(endpoint.Endpoint{}.Open())
	var down, up atomic.Int64
	server := stream.New(listener, stream.Options{
		Log: zerolog.Nop(), OneMatch: true,
		Intercept: func(service any, stream grpc.ServerStream, _ *grpc.StreamServerInfo, handle grpc.StreamHandler) error {
			return handle(service, scales{stream, &down, &up})
		},
	})
	entrants := make([]*stream.Entrant, len(s.Influencers))
	token := coordinator.NewTokens(1)[0]
	entrants[0] = server.Enter("weighed", stream.Hash(token))
	table := server.Seat(m, entrants)
	server.Start()
	defer server.Close(time.Second)
	go func() {
		_ = agent.Play(ctx, must(strategy.New("mirror")), agent.Options{Ticket: listener.Ticket(token, true)})
	}()
	check(table.Await(ctx, nil))
	check(table.Play(ctx, nil))
	table.Finish(must(m.Result(ctx)))
	return int(down.Load()), int(up.Load())
}
