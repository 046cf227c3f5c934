package main

import (
	"strings"

	"github.com/spf13/cobra"

	"github.com/hustings/hustings/agent"
	"github.com/hustings/hustings/agent/strategy"
	"github.com/hustings/hustings/internal/base/version"
	"github.com/hustings/hustings/internal/kit/standalone"
	"github.com/hustings/hustings/internal/wire/ticket"
)

func (a *app) agentCommand() *cobra.Command {
	var name string
	options := agent.Options{Name: "hustings", Version: version.Version()}
	cmd := &cobra.Command{
		Use:   "agent --ticket FILE|TEXT",
		Short: "Play one seat with a built-in strategy",
		Long: "Join the coordinator that a ticket names, and play its seat. If the connection\n" +
			"is lost, the agent comes back by itself and catches up.",
		Example: "  hustings agent --ticket tickets/red.ticket",
		Args:    atMost(0),
		RunE: func(cmd *cobra.Command, _ []string) error {
			return standalone.Play(cmd.Context(), name, options, a.Console, threadsFor)
		},
	}
	cmd.Flags().StringVar(&options.Ticket, "ticket", "", "the ticket, as a `FILE` or its text (default: $"+ticket.Variable+")")
	cmd.Flags().StringVar(&name, "strategy", "", "play `NAME`: "+strings.Join(strategy.Names(), ", ")+" (default: the seat's)")
	cmd.Flags().DurationVar(&options.Patience, "patience", 0, "give up on a coordinator that is away for this `TIME` (default: 1m at first, then 1h)")
	_ = cmd.RegisterFlagCompletionFunc("strategy", choices(strategy.Names()))
	return cmd
}
