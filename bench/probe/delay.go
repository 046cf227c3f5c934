package main

import (
	"context"
	"fmt"
	"net"
	"time"

	"github.com/hustings/hustings/agent"
)

// delay passes connections on to a port of this machine, and holds all bytes for half a round trip
// each way. It prints its own address, and serves until it is stopped.
func delay(port string, trip time.Duration) {
	listener := must(net.Listen("tcp", "127.0.0.1:0"))
	fmt.Println(listener.Addr())
	for {
		near := must(listener.Accept())
		go func() {
			time.Sleep(trip) // for TCP's own handshake
			far, err := net.Dial("tcp", net.JoinHostPort("127.0.0.1", port))
			if err != nil {
				_ = near.Close()
				return
			}
			go carry(near, far, trip/2)
			carry(far, near, trip/2)
		}()
	}
}

// carry copies late, with no limit on what is under way but that of its channel.
func carry(from, to net.Conn, late time.Duration) {
	type parcel struct {
		data []byte
		due  time.Time
	}
	parcels := make(chan parcel, 4096)
	go func() {
		defer close(parcels)
		for {
			data := make([]byte, 16<<10)
			size, err := from.Read(data)
			if err != nil {
				return
			}
			parcels <- parcel{data[:size], time.Now().Add(late)}
		}
	}()
	for p := range parcels {
		time.Sleep(time.Until(p.due))
		_, _ = to.Write(p.data) // the other direction notices a broken connection
	}
	_ = to.Close()
}

// sleeper is an agent that takes its time over each round, and invests nothing.
type sleeper struct{ pause time.Duration }

func (sleeper) Start(*agent.Match) error { return nil }

func (s sleeper) Move(*agent.Round) (agent.Move, error) {
	time.Sleep(s.pause)
	return agent.Move{}, nil
}

func playSleeper(pause time.Duration) {
	check(agent.Play(context.Background(), sleeper{pause}, agent.Options{}))
}
