package coordinator_test

import (
	"bytes"
	"slices"
	"strings"
	"testing"

	"google.golang.org/protobuf/encoding/protowire"
	"google.golang.org/protobuf/proto"

	"github.com/hustings/hustings/agent"
	"github.com/hustings/hustings/coordinator"
	hustingsv1 "github.com/hustings/hustings/proto/hustings/v1"
)

// pairOfRemotes has no time bank, and stops at the first time-out.
const pairOfRemotes = `{rounds: 14, information: full, reveal: [names, network, distribution],
	deadline: 1m, time_bank: 0s, on_absent: abort, durations: [1],
	network: {laplacian: [[1, -1], [-2, 2]]}, opinions: {profiles: [[0.5, 0.5]]},
	influencers: [{name: red, budget: 5, remote: true}, {name: blue, budget: 5, remote: true}]}`

// moves is a strategy with no memory.
type moves func(*agent.Round) agent.Move

func (moves) Start(*agent.Match) error { return nil }

func (m moves) Move(round *agent.Round) (agent.Move, error) { return m(round), nil }

func (r *raw) send(round *hustingsv1.Round, move *hustingsv1.Move) {
	move.Match, move.Round = round.Match, round.Round
	_ = r.Send(&hustingsv1.PlayRequest{Message: &hustingsv1.PlayRequest_Move{Move: move}})
}

func TestNoRivalIsSentANoteOrACause(t *testing.T) {
	m := host(t, pairOfRemotes, coordinator.Options{})
	m.play(m.ctx, 1, moves(func(round *agent.Round) agent.Move {
		if round.Number%2 == 0 {
			return agent.Move{Declined: "SECRET cause", Note: "SECRET note"}
		}
		return agent.Move{Note: "SECRET note"}
	}))
	for _, message := range record(m) {
		if sent, _ := proto.Marshal(message); bytes.Contains(sent, []byte("SECRET")) {
			t.Errorf("red was sent %v", message)
		}
	}
	if missed := m.finish().Influencers[1].Missed; missed != 7 {
		t.Errorf("blue missed %d rounds", missed)
	}
}

func TestADeclinedRoundIsMissedAtOnceAndCostsNoBank(t *testing.T) {
	m := host(t, strings.Replace(pairOfRemotes, "time_bank: 0s", "time_bank: 1m", 1), coordinator.Options{})
	m.play(m.ctx, 1, moves(func(*agent.Round) agent.Move { return agent.Move{} }))
	r := m.join(0)
	first := r.round()
	r.send(first, &hustingsv1.Move{Declined: "no\x1b[2Jidea", Investments: []float64{1, 1}, NextPrice: new(9.0)})
	second := r.round()
	last := second.Last
	if last.Status != hustingsv1.Status_STATUS_DECLINED || last.Detail != "no\x1b[2Jidea" {
		t.Errorf("the outcome is %v", last)
	}
	if second.Remaining != 5 || second.Price != first.Price || !proto.Equal(second.BankLeft, first.BankLeft) {
		t.Errorf("after %v came %v", first, second)
	}
	m.awaitLog(`red missed round 1: no\x1b[2Jidea`)

	r.close()
	r = m.join(0)
	r.round()
	if again := r.round().Last; again.Status != last.Status || again.Detail != last.Detail {
		t.Errorf("an agent that catches up is told %v", again)
	}
}

func TestWordsThatAreTooLongOrNoUTF8LoseNoMove(t *testing.T) {
	m := host(t, pairOfRemotes, coordinator.Options{})
	m.play(m.ctx, 1, moves(func(*agent.Round) agent.Move {
		return agent.Move{Note: "\xff" + strings.Repeat("more than a message holds", 200_000)}
	}))
	// Go's library sends no bad string, but it sends any bytes as a field that it does not know.
	withBytes := func(field protowire.Number, words string, investments ...float64) *hustingsv1.Move {
		move := &hustingsv1.Move{Investments: investments}
		tag := protowire.AppendTag(nil, field, protowire.BytesType)
		move.ProtoReflect().SetUnknown(protowire.AppendString(tag, words))
		return move
	}
	const note, declined = 6, 7
	r := m.join(0)
	round := r.round()
	for _, c := range []struct {
		move   *hustingsv1.Move
		spent  float64
		detail string
	}{
		{withBytes(note, "caf\xe9", 0.25, 0.5), 0.75, ""},
		{withBytes(note, strings.Repeat("caf\xe9", 100_000), 0.25, 0), 0.25, ""},
		{withBytes(declined, "caf\xe9"), 0, "caf\ufffd"},
		{withBytes(declined, strings.Repeat("é", 1000)), 0, strings.Repeat("é", 254) + "…"},
	} {
		r.send(round, c.move)
		round = r.round()
		if round.Last.Spent != c.spent || round.Last.Detail != c.detail {
			t.Errorf("the outcome is %v", round.Last)
		}
	}
	for ; round != nil; round = r.round() {
		r.move(round, 0, 0)
	}
	seats := m.finish().Influencers
	if missed := []int{seats[0].Missed, seats[1].Missed}; !slices.Equal(missed, []int{2, 0}) {
		t.Errorf("the seats missed %v", missed)
	}
}
