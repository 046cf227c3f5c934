package main

import (
	"context"
	"flag"
	"log"
	"os"
	"time"

	"github.com/nats-io/nats-server/v2/server"

	"github.com/hustings/hustings/agent"
	"github.com/hustings/hustings/agent/strategy"
)

// natsServer is NATS's own command, as a process of its own.
func natsServer() {
	options, err := server.ConfigureOptions(flag.NewFlagSet("nats-server", flag.ExitOnError), os.Args[1:], nil, nil, nil)
	if err != nil {
		log.Fatal(err)
	}
	s, err := server.NewServer(options)
	if err != nil {
		log.Fatal(err)
	}
	s.ConfigureLogger()
	s.Start()
	s.WaitForShutdown()
}

// slowAgent plays as mirror does, and takes the time in its first argument for each
// move. With "crash" or "hang" after that, it does so in round 3 on a budget above 6, and with
// "kill" it then kills the process that started it. With "broken" it crashes in every match.
// It also hangs once the file that HOLD names exists, and says so.
func slowAgent() {
	log.SetFlags(0)
	log.Print("started")
	s := &slow{fault: append(os.Args, "")[2]}
	s.parent, _ = os.FindProcess(os.Getppid())
	s.Strategy, _ = strategy.New("mirror")
	s.pause, _ = time.ParseDuration(os.Args[1])
	if err := agent.Play(context.Background(), s, agent.Options{}); err != nil {
		log.Fatal(err)
	}
}

type slow struct {
	agent.Strategy
	pause  time.Duration
	fault  string
	budget float64
	parent *os.Process
}

func (s *slow) Start(m *agent.Match) error {
	s.budget = m.Budget
	return s.Strategy.Start(m)
}

func (s *slow) Move(round *agent.Round) (agent.Move, error) {
	if s.fault == "broken" {
		log.Fatal("no GPU")
	}
	if _, err := os.Stat(os.Getenv("HOLD")); err == nil {
		log.Print("holding")
		time.Sleep(time.Hour)
	}
	if time.Sleep(s.pause); round.Number == 3 && s.budget > 6 {
		switch s.fault {
		case "crash":
			log.Fatal("division by zero")
		case "kill":
			log.Fatal(s.parent.Kill())
		case "hang":
			time.Sleep(time.Hour)
		}
	}
	return s.Strategy.Move(round)
}
