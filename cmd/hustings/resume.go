package main

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"os"
	"slices"
	"strings"
	"time"

	"github.com/spf13/cobra"

	"github.com/hustings/hustings/internal/base/text"
	"github.com/hustings/hustings/internal/coordinator"
	"github.com/hustings/hustings/internal/coordinator/endpoint"
	"github.com/hustings/hustings/internal/scenario"
	"github.com/hustings/hustings/internal/store"
)

func (a *app) resumeCommand() *cobra.Command {
	cmd := &cobra.Command{
		Use:   "resume MATCH",
		Short: "Go on with an interrupted match",
		Long: "Go on with a match where it stopped, at the same address and with the same\n" +
			"tickets. Agents that are waiting come back by themselves, and those that `run`\n" +
			"started are started again. A finished match just has its results printed." + matchHelp,
		Example: "  hustings resume last",
		Args:    needs(aMatch),
	}
	flags := addHostFlags(cmd)
	cmd.Flags().Lookup("listen").Usage = "listen on `ADDR`, which takes new tickets (default: as before)"
	runCommands := cmd.Flags().Bool("run-commands", false, "run the commands of a match that someone else stored")
	dir := cmd.Flags().String("dir", "", "run the scenario's commands in `DIR`, if its folder has moved")
	cmd.RunE = func(cmd *cobra.Command, args []string) error {
		ctx := cmd.Context()
		return withMatch(ctx, *flags.db, args[0], func(db *store.Store, id string) error {
			lease, refused := db.Lease(ctx, id)
			if refused == nil {
				defer lease.Release()
			}
			stored, err := db.Load(ctx, id)
			switch {
			case err != nil:
				return err
			case refused != nil && stored.Result != nil: // as in a folder that is not the user's
				return a.show(stored.Scenario, new(stored.Setup()), stored.Result, flags.json)
			case refused != nil:
				return refused
			}
			return a.resume(ctx, lease, stored, flags, *runCommands, *dir)
		})
	}
	return cmd
}

func (a *app) resume(ctx context.Context, lease *store.Lease, stored *store.Match, flags *hostFlags, runCommands bool, dir string) error {
	s, hosting, own := stored.Scenario, stored.Hosting, lease.Approved(stored)
	// The private folder goes once the agents have heard the end.
	if stored.Result != nil && !own {
		a.Log.Info().Msgf("match %s is already finished", stored.ID)
		return errors.Join(lease.Discard(), a.show(s, new(stored.Setup()), stored.Result, flags.json))
	}
	stored.Hosting.Dir = cmp.Or(dir, hosting.Dir)
	if hosting = stored.Hosting; hosting.Dir != "" && hosting.Mode == withLocalAgents {
		if info, err := os.Stat(hosting.Dir); err != nil || !info.IsDir() {
			return input(fmt.Errorf("the commands of match %s run in %s, which is not a folder here; say where it is now with --dir", stored.ID, text.Shell(hosting.Dir)))
		}
	}
	if own && flags.tickets == "" {
		flags.tickets = hosting.Tickets
	}
	if !own && !runCommands && hosting.Mode == withLocalAgents {
		if err := refuseCommands(stored); err != nil {
			return input(err)
		}
	}
	flags.fullSync = flags.fullSync || hosting.FullSync
	h, err := a.newHosted(s, hosting.Mode, hosting.Dir, flags)
	if err != nil {
		return err
	}
	h.lease = lease
	h.Match, h.Played, err = stored.Restore(ctx, func(done, total int) { a.Progress("reading rounds", done, total) })
	if a.Clear(); err != nil {
		return fmt.Errorf("match %s cannot be resumed: %w", stored.ID, err)
	}
	if h.mode != withoutNetwork {
		if err := h.listenAgain(ctx, hosting, own); err != nil {
			return err
		}
		defer h.Listener.Close()
	}
	private := ""
	if own {
		private, flags.web.listen = lease.Dir(), cmp.Or(flags.web.listen, hosting.Web)
		flags.endpoint.Advertise = cmp.Or(flags.endpoint.Advertise, hosting.WebAdvertise)
	}
	if err := h.openSite(private); err != nil {
		return err
	}
	defer h.closeSite()
	if hosting, err = h.keepSecrets(); err == nil {
		h.Keeper, err = lease.Continue(ctx, stored, h.Match.Settled(), hosting)
	}
	if err != nil {
		return err
	}
	a.Log.Info().Str("match", stored.ID).Msgf("resuming match %s after %s of %s", stored.ID, text.Number(h.Match.Settled()), text.Count(s.Rounds, "round"))
	return h.resumable(ctx, h.play(ctx))
}

func refuseCommands(stored *store.Match) error {
	if !slices.ContainsFunc(stored.Scenario.Influencers, func(i scenario.Influencer) bool { return i.Command != nil }) {
		return nil
	}
	var b strings.Builder
	fmt.Fprintf(&b, "match %s was not started by you from this database. It would run, as you, in %s:\n", stored.ID, text.Shell(stored.Hosting.Dir))
	for _, influencer := range stored.Scenario.Influencers {
		if influencer.Command != nil {
			fmt.Fprintf(&b, "  %s: %s\n", influencer.Name, text.Shell(influencer.Command...))
		}
	}
	return errors.New(b.String() + "If you trust that, add --run-commands")
}

// listenAgain opens the address that the match had. Someone else's match gets new
// tickets and stays on loopback, so that a database cannot open this machine to its author.
func (h *hosted) listenAgain(ctx context.Context, hosting store.Hosting, own bool) (err error) {
	at, same := &h.flags.endpoint, false
	if h.Tokens = coordinator.NewTokens(len(h.Commands)); own {
		if same, err = h.recallSecrets(hosting); err != nil {
			return err
		}
	}
	if own && at.Listen == "" {
		old := endpoint.Endpoint{Listen: hosting.Listen, Advertise: cmp.Or(at.Advertise, hosting.Advertise), Certificate: at.Certificate}
		// A killed process can take a moment to let go of its port.
		for tries := 0; h.Listener == nil && tries < 20 && ctx.Err() == nil; tries++ {
			time.Sleep(time.Duration(min(tries, 1)) * 50 * time.Millisecond)
			h.Listener, err = old.Open()
		}
		if h.Listener == nil && h.invited() {
			return fmt.Errorf("%w; free that address, or choose another with --listen and hand out the new tickets", cmp.Or(err, ctx.Err()))
		}
	}
	if h.Listener == nil {
		if h.Listener, err = at.Open(); err != nil {
			return input(err)
		}
	}
	if h.invited() && (!same || h.Listener.Advertise != hosting.Advertise) {
		h.Host.Log.Warn().Msg("the old tickets no longer work here; use the new ones")
	}
	return nil
}
