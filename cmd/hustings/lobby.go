package main

import (
	"fmt"
	"os"
	"path/filepath"

	"github.com/hustings/hustings/internal/base/text"
	"github.com/hustings/hustings/internal/coordinator/endpoint"
	"github.com/hustings/hustings/internal/scenario"
	"github.com/hustings/hustings/internal/wire/ticket"
)

// invite writes the tickets of the seats that join by themselves, and has the host
// show who has come and how the others can.
func (h *hosted) invite() error {
	a, s := h.app, h.scenario
	joining := make([]string, len(s.Influencers))
	for j := range s.Influencers {
		if h.needsTicket(j) {
			var err error
			if joining[j], err = h.rejoin(j); err != nil {
				return input(err)
			}
		}
	}
	var before []string
	h.Lobby = func(agents []string) {
		if before == nil {
			a.Log.Info().Str("address", h.Listener.Advertise).Msgf("%s is open at %s (%s)", text.Plain(s.Name), h.Listener.Advertise, security(h.Listener))
		}
		a.showLobby(s, joining, before, agents)
		before = agents
	}
	return nil
}

func security(listener *endpoint.Listener) string {
	if !listener.Loopback() {
		return "TLS; copy a ticket to the machine that is to use it"
	} else if listener.Certificate != nil {
		return "this machine only, with TLS"
	}
	return "this machine only"
}

// rejoin returns the command that takes a seat, having seen to its ticket's file.
func (h *hosted) rejoin(seat int) (string, error) {
	influencer, dir := h.scenario.Influencers[seat], h.flags.tickets
	switch {
	case dir == "" && h.lease != nil:
		return joinCommand(influencer, nearby(ticketFile(h.lease.Dir(), influencer.Name)), h.Dir), nil
	case dir == "":
		dir = filepath.Join("tickets", h.Match.Setup().ID)
	}
	return joinCommand(influencer, nearby(ticketFile(dir, influencer.Name)), h.Dir), h.writeTicket(dir, seat)
}

// nearby shortens the path of a file that is under the working directory.
func nearby(path string) string {
	dir, _ := os.Getwd() // without it, the path stays whole
	if short, err := filepath.Rel(dir, path); err == nil && filepath.IsLocal(short) {
		return short
	}
	return path
}

func joinCommand(influencer scenario.Influencer, file, dir string) string {
	if influencer.Command == nil {
		return text.Shell(append(program(), "agent", "--ticket", file)...)
	}
	command := text.Shell(influencer.Command...)
	if dir != "." && dir != "" {
		command = fmt.Sprintf("(cd %s && %s)", text.Shell(dir), command)
	}
	return fmt.Sprintf("export %s=\"$(cat %s)\"; %s", ticket.Variable, text.Shell(file), command)
}

func (a *app) showLobby(s *scenario.Scenario, joining, before, agents []string) {
	var empty []int
	for j, agent := range agents {
		switch name := s.Influencers[j].Name; {
		case joining[j] == "":
		case agent == "":
			if empty = append(empty, j); before != nil && before[j] != "" {
				a.Log.Info().Str("seat", name).Msgf("%s left", name)
			}
		case before == nil || before[j] != agent:
			a.Log.Info().Str("seat", name).Msgf("%s joined (%s)", name, agent)
		}
	}
	if len(empty) == 0 {
		return
	}
	a.Log.Info().Msgf("waiting for %d of %s:", len(empty), text.Count(len(agents), "seat"))
	// A class of thirty need not see thirty commands thirty times.
	if before != nil {
		empty = empty[:min(len(empty), 5)]
	}
	widest := 0
	for _, j := range empty {
		widest = max(widest, len([]rune(s.Influencers[j].Name)))
	}
	for _, j := range empty {
		a.Log.Info().Str("seat", s.Influencers[j].Name).Str("command", joining[j]).Msgf("  %-*s  %s", widest, s.Influencers[j].Name, joining[j])
	}
}
