package coordinator

import (
	"context"
	"fmt"
	"slices"
	"strings"
	"time"

	"github.com/hustings/hustings/internal/coordinator/process"
	"github.com/hustings/hustings/internal/coordinator/stream"
)

// joinTime is how long a process that was started here may take to join.
const joinTime = 2 * time.Minute

// gather starts the local agents and waits for everyone.
func (h *Host) gather(ctx context.Context, table *stream.Table, local *process.Group) error {
	if h.Match.Over() {
		return nil
	}
	seats := h.Match.Setup().Seats
	for j, command := range h.Commands {
		if command != nil {
			a := process.Agent{Name: seats[j].Name, Command: command, Dir: h.Dir, Ticket: h.Listener.Ticket(h.Tokens[j], true)}
			if err := local.Start(a); err != nil {
				return err
			}
		}
	}
	var joined []string
	report := func(agents []string) {
		if !slices.Equal(agents, joined) && h.Lobby != nil {
			h.Lobby(agents)
		}
		joined = agents
	}
	start, said := time.Now(), false
	for {
		step := 5 * time.Second
		if h.Wait > 0 {
			step = min(step, h.Wait-time.Since(start))
		}
		limited, cancel := context.WithTimeout(ctx, step)
		err := table.Await(limited, report)
		if cancel(); err == nil || ctx.Err() != nil {
			return context.Cause(ctx)
		}
		var slow []string
		for j, command := range h.Commands {
			if command != nil && joined[j] == "" {
				slow = append(slow, seats[j].Name)
			}
		}
		switch waited := time.Since(start); {
		case h.Wait > 0 && waited >= h.Wait:
			h.Log.Warn().Msgf("not everyone has joined after %v; the match starts, and empty seats draw on their time banks", h.Wait)
			return nil
		case slow != nil && h.Wait == 0 && waited >= joinTime:
			return fmt.Errorf("the agent of %s did not join within %v; it finds its ticket in HUSTINGS_TICKET, and --wait gives it longer",
				strings.Join(slow, ", "), joinTime)
		case slow != nil && !said:
			said = true
			h.Log.Info().Msgf("waiting for the agent of %s to join", strings.Join(slow, ", "))
		}
	}
}
