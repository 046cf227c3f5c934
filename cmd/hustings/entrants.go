package main

import (
	"context"
	"errors"
	"fmt"
	"os"
	"os/exec"
	"slices"
	"strings"
	"sync"
	"time"

	"github.com/hustings/hustings/internal/base/text"
	"github.com/hustings/hustings/internal/coordinator"
	"github.com/hustings/hustings/internal/coordinator/endpoint"
	"github.com/hustings/hustings/internal/experiment/tournament"
	"github.com/hustings/hustings/internal/scenario"
	"github.com/hustings/hustings/internal/wire/ticket"
)

// readRoster reads a name from each line that is not blank or a comment.
func readRoster(file string) (names []string, err error) {
	if file == "" {
		return nil, nil
	}
	if _, err := os.Stat(file); err != nil {
		return nil, fmt.Errorf("cannot read the roster: %w", err)
	}
	in, _, err := scenario.Open(file)
	if err != nil {
		return nil, err
	}
	content, err := in.Text()
	for i, line := range strings.Split(content, "\n") {
		if line = strings.TrimSpace(line); line == "" || line[0] == '#' {
			continue
		}
		if quoted := len(line) > 1 && line[0] == '"' && line[len(line)-1] == '"'; quoted { // as a spreadsheet saves it
			line = strings.ReplaceAll(line[1:len(line)-1], `""`, `"`)
		}
		if err := scenario.CheckName(line); err != nil {
			return nil, fmt.Errorf("%s:%d: the name %w; a roster has one name to a line", in.Name, i+1, err)
		}
		names = append(names, line)
	}
	return names, err
}

// gatherEntrants starts the commands, writes the tickets, and waits for everyone.
func (a *app) gatherEntrants(ctx context.Context, t *tournament.Tournament, listener *endpoint.Listener, f *tournamentFlags) error {
	var remote, local []*coordinator.Guest
	for i, guest := range t.Guests {
		switch {
		case guest == nil:
		case t.Entrants[i].Remote():
			if err := ticket.WritePrivate(ticketFile(f.tickets, guest.Name), guest.Ticket+"\n"); err != nil {
				return input(fmt.Errorf("cannot write the tickets: %w", err))
			}
			remote = append(remote, guest)
		default:
			if _, err := exec.LookPath(guest.Command[0]); err != nil {
				return input(fmt.Errorf("--entrant %s: cannot start %s: %w", guest.Name, text.Quote(guest.Command[0]), errors.Unwrap(err)))
			}
			local = append(local, guest)
		}
	}
	var starting sync.WaitGroup
	defer starting.Wait()
	for _, guest := range local {
		starting.Go(func() { _ = guest.Start(ctx) }) // its first match reports a fault
	}
	if remote == nil {
		return nil
	}
	a.Log.Info().Str("address", listener.Advertise).Msgf("the tournament is open at %s (%s)", listener.Advertise, security(listener))
	a.Log.Info().Msgf("Give each entrant their ticket, to be their agent's %s:", ticket.Variable)
	for _, guest := range remote {
		file := ticketFile(f.tickets, guest.Name)
		a.Log.Info().Str("entrant", guest.Name).Str("ticket", file).Msgf("  %s: %s", guest.Name, text.Shell(file))
	}
	for start, before := time.Now(), []string(nil); ctx.Err() == nil; time.Sleep(20 * time.Millisecond) {
		var missing []string
		for _, guest := range remote {
			if agent := guest.Agent(); agent == "" {
				missing = append(missing, guest.Name)
			} else if slices.Contains(before, guest.Name) {
				a.Log.Info().Str("entrant", guest.Name).Msgf("%s joined (%s)", guest.Name, agent)
			}
		}
		switch {
		case missing == nil:
			return nil
		case f.wait > 0 && time.Since(start) > f.wait:
			a.Log.Warn().Msgf("starting without %s; their matches come last", text.Few(missing))
			for _, guest := range remote {
				if slices.Contains(missing, guest.Name) {
					guest.NoShow()
				}
			}
			return nil
		case !slices.Equal(missing, before):
			a.Log.Info().Msgf("waiting for %d of %s: %s", len(missing), text.Count(len(remote), "remote entrant"), text.Few(missing))
		}
		before = missing
	}
	return ctx.Err()
}
