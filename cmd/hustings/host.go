package main

import (
	"context"
	"fmt"
	"io"
	"os"
	"os/signal"

	"github.com/spf13/cobra"

	"github.com/hustings/hustings/internal/kit/environment"
)

func (a *app) hostCommand() *cobra.Command {
	cmd := &cobra.Command{
		Use:   "host",
		Short: "Start matches for another program, such as an RL environment",
		Long: "Serve the HostService of host.proto on loopback, and print the host's ticket on\n" +
			"stdout. Nothing is stored. The Python environments start this by themselves.",
		Args: atMost(0),
	}
	attached := cmd.Flags().Bool("attached", false, "stop when stdin closes, so as never to outlive the parent")
	cmd.RunE = func(cmd *cobra.Command, _ []string) error {
		ctx := cmd.Context()
		if *attached {
			// Ctrl-C, as in a notebook, is the parent's to handle.
			signal.Ignore(os.Interrupt)
			var cancel func()
			ctx, cancel = context.WithCancel(ctx)
			defer cancel()
			go func() {
				_, _ = io.Copy(io.Discard, cmd.InOrStdin())
				cancel()
			}()
		}
		return environment.Serve(ctx, a.Log, func(ticket string) error {
			_, err := fmt.Fprintln(a.stdout, ticket)
			return err
		})
	}
	return cmd
}
