package tournament

import (
	"fmt"
	"slices"
	"strings"

	"github.com/kballard/go-shellquote"

	"github.com/hustings/hustings/agent/strategy"
	"github.com/hustings/hustings/internal/base/limit"
	"github.com/hustings/hustings/internal/base/text"
	"github.com/hustings/hustings/internal/scenario"
)

// Entrant is a built-in strategy, a command, or, with neither, someone with a ticket.
type Entrant struct {
	Name     string   `json:"name"`
	Strategy string   `json:"strategy,omitempty"`
	Command  []string `json:"command,omitempty"`
}

// Remote reports whether the entrant joins by itself.
func (e Entrant) Remote() bool { return e.Strategy == "" && e.Command == nil }

// ParseEntrants reads entrants that are given as STRATEGY, NAME=STRATEGY or NAME=COMMAND,
// and the names of remote ones.
func ParseEntrants(given, remote []string) ([]Entrant, error) {
	var entrants []Entrant
	repeats := map[string]int{}
	for _, one := range given {
		name, command, named := strings.Cut(one, "=")
		e := Entrant{Name: strings.TrimSpace(name)}
		if !named {
			command = e.Name
		}
		words, err := shellquote.Split(command)
		switch {
		case err != nil || len(words) == 0:
			return nil, fmt.Errorf("--entrant %s: its command is empty, or has a quote that is not closed", text.Quote(one))
		case len(words) == 1 && slices.Contains(strategy.Names(), words[0]):
			e.Strategy = words[0]
		case !named:
			return nil, fmt.Errorf("--entrant %s is no built-in strategy; %s. For a program write NAME=COMMAND, and for someone with a ticket --remote NAME",
				text.Quote(one), strings.TrimSuffix(text.Suggest(one, strategy.Names()), "?"))
		default:
			e.Command = words
		}
		if repeats[one]++; !named && repeats[one] > 1 {
			e.Name = fmt.Sprintf("%s-%d", e.Name, repeats[one])
		}
		entrants = append(entrants, e)
	}
	for _, name := range remote {
		entrants = append(entrants, Entrant{Name: strings.TrimSpace(name)})
	}
	if len(entrants) < 2 || len(entrants) > limit.Entrants {
		return nil, fmt.Errorf("a tournament takes from 2 to %s, such as --entrant mirror --entrant 'mine=python3 agent.py', but got %d",
			text.Count(limit.Entrants, "entrant"), len(entrants))
	}
	taken := map[string]bool{}
	for _, e := range entrants {
		if err := scenario.CheckName(e.Name); err != nil {
			return nil, fmt.Errorf("an entrant's name %w", err)
		}
		if taken[strings.ToLower(e.Name)] {
			return nil, fmt.Errorf("two entrants have the name %s", text.Quote(e.Name))
		}
		taken[strings.ToLower(e.Name)] = true
	}
	return entrants, nil
}
