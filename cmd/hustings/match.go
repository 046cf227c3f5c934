package main

import (
	"context"
	"crypto/tls"
	"errors"
	"fmt"
	"os"
	"time"

	"github.com/spf13/cobra"

	"github.com/hustings/hustings/internal/base/text"
	"github.com/hustings/hustings/internal/coordinator"
	"github.com/hustings/hustings/internal/coordinator/endpoint"
	"github.com/hustings/hustings/internal/game/match"
	"github.com/hustings/hustings/internal/report"
	"github.com/hustings/hustings/internal/scenario"
	"github.com/hustings/hustings/internal/store"
	"github.com/hustings/hustings/internal/web"
	"github.com/hustings/hustings/internal/web/metrics"
)

// Who plays a match's seats. These words are stored.
const (
	withLocalAgents = "run"
	withoutNetwork  = "in-process"
	withTickets     = "serve"
)

// hostFlags are the flags that run, serve and resume share.
type hostFlags struct {
	json, fullSync   bool
	db               *string
	endpoint         endpoint.Endpoint
	cert, key        string
	tickets, metrics string
	wait             time.Duration
	web              *webFlags
	pacing           *paceFlags
}

func addHostFlags(cmd *cobra.Command) *hostFlags {
	f, flags := new(hostFlags), cmd.Flags()
	flags.BoolVar(&f.json, "json", false, "print the results as JSON")
	f.web, f.pacing = addWebFlags(cmd, "a live dashboard"), addPaceFlags(cmd)
	f.db = addDatabaseFlag(cmd)
	flags.BoolVar(&f.fullSync, "full-sync", false, "wait for the disk after each round, so that none is lost in a power cut")
	addEndpointFlags(cmd, &f.endpoint)
	flags.StringVar(&f.tickets, "tickets", "", "write the tickets of seats that join by themselves to `DIR` (default: beside the database)")
	flags.DurationVar(&f.wait, "wait", 0, "start after this `TIME` even if seats are empty (default: wait for all)")
	flags.StringVar(&f.cert, "tls-cert", "", "use the certificate in this PEM `FILE` (default: make one)")
	flags.StringVar(&f.key, "tls-key", "", "and the key in this PEM `FILE`")
	flags.StringVar(&f.metrics, "metrics", "", "serve Prometheus metrics on `ADDR`, such as 127.0.0.1:9090")
	cmd.MarkFlagsRequiredTogether("tls-cert", "tls-key")
	return f
}

func addEndpointFlags(cmd *cobra.Command, e *endpoint.Endpoint) {
	cmd.Flags().StringVar(&e.Listen, "listen", "", "listen on `ADDR`, such as :7070; off loopback, with TLS (default: a free port on loopback)")
	cmd.Flags().StringVar(&e.Advertise, "advertise", "", "the `HOST` by which other machines know this one")
}

// hosted is a match on its way through run, serve or resume.
type hosted struct {
	*app
	coordinator.Host
	flags    *hostFlags
	scenario *scenario.Scenario
	mode     string
	lease    *store.Lease // nil if nothing is stored
	site     *web.Site    // nil if there are no pages
	live     *web.Live
}

func (a *app) newHosted(s *scenario.Scenario, mode, dir string, flags *hostFlags) (*hosted, error) {
	h := &hosted{app: a, flags: flags, scenario: s, mode: mode, Host: coordinator.Host{Dir: dir, Log: a.Log, Progress: a.Progress, Wait: flags.wait}}
	switch {
	case flags.wait < 0:
		return nil, input(errors.New("--wait cannot be negative"))
	case mode == withoutNetwork && (flags.endpoint.Listen != "" || flags.endpoint.Advertise != "" && !flags.web.wanted() || flags.tickets != ""):
		return nil, input(errors.New("--in-process has no network, so --listen, --advertise and --tickets mean nothing to it"))
	case flags.cert != "":
		certificate, err := tls.LoadX509KeyPair(flags.cert, flags.key)
		if err != nil {
			return nil, input(fmt.Errorf("cannot use --tls-cert and --tls-key: %w", err))
		}
		flags.endpoint.Certificate = &certificate
	}
	self, err := os.Executable()
	if err != nil {
		return nil, err
	}
	h.Commands = make([][]string, len(s.Influencers))
	for j, influencer := range s.Influencers {
		switch {
		case mode == withoutNetwork && (influencer.Command != nil || influencer.Remote):
			return nil, input(fmt.Errorf("--in-process plays only built-in strategies, but %s has an agent of its own; leave the flag out", influencer.Name))
		case mode == withoutNetwork && influencer.Human:
			return nil, input(fmt.Errorf("--in-process plays only built-in strategies, but a person plays %s; leave the flag out", influencer.Name))
		case mode != withLocalAgents || influencer.Remote || influencer.Human:
		case influencer.Command != nil:
			h.Commands[j] = influencer.Command
		default:
			h.Commands[j] = []string{self, "agent", "--quiet"}
		}
	}
	return h, nil
}

// newMatchFlags are the flags that run and serve share.
type newMatchFlags struct {
	*scenarioFlags
	*hostFlags
	noStore bool
}

func addNewMatchFlags(cmd *cobra.Command) *newMatchFlags {
	f := &newMatchFlags{scenarioFlags: addScenarioFlags(cmd), hostFlags: addHostFlags(cmd)}
	cmd.Flags().BoolVar(&f.noStore, "no-store", false, "store nothing; the match cannot be resumed or exported")
	return f
}

// playNew is run and serve.
func (a *app) playNew(cmd *cobra.Command, name, mode string, flags *newMatchFlags) (err error) {
	ctx := cmd.Context()
	in, dir, err := flags.open(name)
	if err != nil {
		return err
	}
	s, err := a.load(cmd, in)
	if err != nil {
		return err
	}
	h, err := a.newHosted(s, mode, string(dir), flags.hostFlags)
	if err != nil {
		return err
	}
	if h.Match, err = coordinator.NewMatch(ctx, s); err != nil {
		return err
	}
	if mode != withoutNetwork {
		if h.Listener, err = flags.endpoint.Open(); err != nil {
			return input(err)
		}
		defer h.Listener.Close()
		h.Tokens = coordinator.NewTokens(len(s.Influencers))
	}
	if err := h.openSite(""); err != nil {
		return err
	}
	defer h.closeSite()
	if flags.noStore {
		return h.play(ctx)
	}
	db, err := store.Open(ctx, *flags.db, store.Options{Create: true})
	if err != nil {
		return input(fmt.Errorf("%w (--db chooses another file, and --no-store none)", err))
	}
	defer func() { err = errors.Join(err, db.Close()) }()
	if h.lease, err = db.Lease(ctx, h.Match.Setup().ID); err != nil {
		return err
	}
	defer h.lease.Release()
	hosting, err := h.keepSecrets()
	if err == nil {
		h.Keeper, err = h.lease.Create(ctx, s, h.Match.Setup(), hosting)
	}
	if err != nil {
		return errors.Join(err, h.lease.Discard())
	}
	err = h.play(ctx)
	if _, mistyped := errors.AsType[badInput](err); err != nil && ctx.Err() == nil && h.Match.Settled() == 0 && (mistyped || !h.invited()) {
		return errors.Join(err, h.lease.Delete(ctx)) // a false start
	}
	return h.resumable(ctx, err)
}

// needsTicket reports whether a seat's agent joins by itself.
func (h *hosted) needsTicket(seat int) bool {
	return h.mode != withoutNetwork && h.Commands[seat] == nil && !h.scenario.Influencers[seat].Human
}

// invited reports whether any does.
func (h *hosted) invited() bool {
	for j := range h.Commands {
		if h.needsTicket(j) {
			return true
		}
	}
	return false
}

func (h *hosted) play(ctx context.Context) error {
	if h.flags.metrics != "" {
		server, err := metrics.Serve(h.flags.metrics, h.Match.Setup())
		if err != nil {
			return input(err)
		}
		defer server.Close()
		h.Watchers = append(h.Watchers, server.Watch)
		h.Host.Log.Info().Msgf("metrics are at %s", server.URL)
	}
	if h.invited() {
		if err := h.invite(); err != nil {
			return err
		}
	}
	if h.Rejoin = h.rejoin; h.site != nil {
		h.showLinks()
	}
	collectFor(h.Match.Setup())
	result, err := h.Play(ctx)
	if err != nil {
		return err
	}
	if h.lease != nil {
		err = h.lease.Discard()
	}
	if err = errors.Join(err, h.show(h.scenario, h.Match.Setup(), result, h.flags.json)); err == nil && h.site != nil {
		h.live.Finish(result)
		h.stayUp(ctx, h.site)
	}
	return err
}

func (a *app) show(s *scenario.Scenario, setup *match.Setup, result *match.Result, json bool) error {
	if json {
		return report.JSON(a.stdout, result)
	}
	return report.Match(a.stdout, s.Name, setup, result)
}

// resumable adds to the error of a stored match how to go on with it.
func (h *hosted) resumable(ctx context.Context, err error) error {
	if err == nil {
		return nil
	}
	command := append(program(), "resume", h.Match.Setup().ID)
	if *h.flags.db != defaultDatabase {
		command = append(command, "--db", *h.flags.db)
	}
	if ctx.Err() != nil && errors.Is(err, context.Canceled) {
		err = fmt.Errorf("interrupted after %s of %s", text.Number(h.Match.Settled()), text.Count(h.scenario.Rounds, "round"))
	}
	return fmt.Errorf("%w\nTo go on: %s", err, text.Shell(command...))
}
