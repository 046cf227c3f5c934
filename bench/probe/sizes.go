package main

import (
	"context"
	"sync/atomic"

	"google.golang.org/grpc"
	"google.golang.org/protobuf/proto"

	"github.com/hustings/hustings/agent"
	"github.com/hustings/hustings/agent/strategy"
	"github.com/hustings/hustings/internal/coordinator"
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
	var down, up atomic.Int64
	c := coordinator.New(coordinator.Config{
		Intercept: func(service any, stream grpc.ServerStream, _ *grpc.StreamServerInfo, handle grpc.StreamHandler) error {
			return handle(service, scales{stream, &down, &up})
		},
	})
	defer c.Close()
	weighed := must(c.Enter(ctx, coordinator.Entry{Name: "weighed"}))
	go func() { _ = agent.Play(ctx, must(strategy.New("mirror")), agent.Options{Ticket: weighed.Ticket}) }()
	must(c.Play(ctx, coordinator.Plan{Scenario: &short, Entrants: []*coordinator.Entrant{weighed}, Gather: true}))
	return int(down.Load()), int(up.Load())
}
