package standalone

import (
	"github.com/hustings/hustings/agent"
	"github.com/hustings/hustings/agent/strategy"
	"github.com/hustings/hustings/internal/base/input"
)

// BuiltIn returns the agent that plays a built-in strategy. An empty name plays each seat's own.
func BuiltIn(name string, options agent.Options) (Agent, error) {
	chosen, err := strategy.New(name)
	if err != nil {
		return Agent{}, input.Bad(err)
	}
	options.Version += " " + name // a ladder scores each strategy apart
	return Agent{Strategy: builtIn{chosen, name}, Playing: name, Options: options}, nil
}

type builtIn struct {
	agent.Strategy
	name string
}

func (s builtIn) Start(match *agent.Match) error {
	if s.name != "" && s.name != match.Strategy {
		match.Params = nil // they were meant for another strategy
	}
	return input.Bad(s.Strategy.Start(match))
}
