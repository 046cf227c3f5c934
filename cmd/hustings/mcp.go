package main

import (
	"cmp"
	"os"

	sdk "github.com/modelcontextprotocol/go-sdk/mcp"
	"github.com/spf13/cobra"
	"golang.org/x/term"

	"github.com/hustings/hustings/internal/base/input"
	"github.com/hustings/hustings/internal/kit/bridge/mcp"
	"github.com/hustings/hustings/internal/wire/ticket"
)

func (a *app) mcpCommand() *cobra.Command {
	var given string
	cmd := &cobra.Command{
		Use:   "mcp [--ticket FILE]",
		Short: "Let an MCP client play one seat",
		Long: "Serve the tools rules, observe and invest to a client of the Model Context Protocol,\n" +
			"on standard input and output. The ticket is read, and its seat taken, when the client\n" +
			"first calls a tool. So the file need not exist before then.",
		Example: "  hustings mcp --ticket /home/ada/tickets/red.ticket",
		Args:    atMost(0),
		RunE: func(cmd *cobra.Command, _ []string) error {
			if cmp.Or(given, os.Getenv(ticket.Variable)) == "" {
				return input.Errorf("no ticket: give --ticket FILE, or have the MCP client pass %s on; "+
					"most pass on only what their configuration lists", ticket.Variable)
			}
			if term.IsTerminal(int(os.Stdin.Fd())) {
				a.Log.Warn().Msg("this command is for an MCP client to start, and now waits for one's messages")
			}
			return mcp.Serve(cmd.Context(), &sdk.StdioTransport{}, given, a.Console)
		},
	}
	cmd.Flags().StringVar(&given, "ticket", "", "the ticket, as a `FILE` or its text (default: $"+ticket.Variable+")")
	return cmd
}
