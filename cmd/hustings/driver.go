package main

import (
	"context"
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"runtime"
	"time"

	"github.com/spf13/cobra"

	"github.com/hustings/hustings/internal/base/text"
	"github.com/hustings/hustings/internal/coordinator/endpoint"
	"github.com/hustings/hustings/internal/experiment/queue"
	"github.com/hustings/hustings/internal/experiment/sweep"
)

// clusterFlags name a NATS cluster, for a sweep or a worker.
type clusterFlags struct{ url, creds, ca, queue string }

func addClusterFlags(cmd *cobra.Command) *clusterFlags {
	f, flags := new(clusterFlags), cmd.Flags()
	flags.StringVar(&f.url, "nats", "", "use the NATS cluster at `URL`, which needs JetStream")
	flags.StringVar(&f.creds, "nats-creds", "", "with the credentials in this `FILE`")
	flags.StringVar(&f.ca, "nats-ca", "", "trusting the authority in this PEM `FILE`")
	flags.StringVar(&f.queue, "queue", string(queue.DefaultName), "the queue's `NAME` in that cluster; one sweep uses it at a time")
	return f
}

func (f *clusterFlags) check() error {
	if f.url == "" && (f.creds != "" || f.ca != "" || f.queue != string(queue.DefaultName)) {
		return errors.New("--nats-creds, --nats-ca and --queue are for --nats")
	}
	return queue.Name(f.queue).Check()
}

// driverFlags say what a sweep's folder holds, and who plays its matches.
type driverFlags struct {
	*clusterFlags
	cmd      *cobra.Command
	jobs     int
	endpoint endpoint.Endpoint
	lease    time.Duration

	shard   sweep.Shard
	include []string
}

func addDriverFlags(cmd *cobra.Command) *driverFlags {
	f, flags := &driverFlags{cmd: cmd}, cmd.Flags()
	flags.IntVarP(&f.jobs, "jobs", "j", 0, "play `N` matches at once on this machine (default: one per core, or none with --listen or --nats)")
	flags.StringVar(&f.endpoint.Listen, "listen", "", "hand the matches to workers, with a job queue on `ADDR`, such as :4222; off loopback, with TLS")
	flags.StringVar(&f.endpoint.Advertise, "advertise", "", "the `HOST` by which workers know this machine")
	f.clusterFlags = addClusterFlags(cmd)
	flags.DurationVar(&f.lease, "lease", 15*time.Second, "give a job to another worker if its own is silent for this `TIME`")
	cmd.MarkFlagsMutuallyExclusive("listen", "nats")
	return f
}

func (f *driverFlags) queued() bool { return f.endpoint.Listen != "" || f.url != "" }

func (f *driverFlags) check() error {
	if !f.cmd.Flags().Changed("jobs") && !f.queued() {
		f.jobs = runtime.GOMAXPROCS(0)
	}
	switch {
	case f.lease < 100*time.Millisecond:
		return errors.New("--lease must be at least 100ms")
	case f.endpoint.Advertise != "" && f.endpoint.Listen == "":
		return errors.New("--advertise is for --listen")
	case f.jobs != 0 || !f.queued():
		return errors.Join(checkJobs(f.jobs), f.clusterFlags.check())
	}
	return f.clusterFlags.check()
}

func checkJobs(jobs int) error {
	if jobs < 1 || jobs > 4096 {
		return errors.New("--jobs must be from 1 to 4096")
	}
	return nil
}

// playSweep checks a plan, and plays what its folder lacks.
func (a *app) playSweep(ctx context.Context, loader *sweep.Loader, dir string, f *driverFlags) (*sweep.Ledger, *sweep.Summary, error) {
	if err := f.check(); err != nil {
		return nil, nil, input(err)
	}
	notes, err := loader.Prepare(ctx, f.include, func(done, total int) { a.Progress("checking points", done, total) })
	if err != nil {
		return nil, nil, input(err)
	}
	a.showNotes(notes)
	ledger, err := sweep.Open(ctx, dir, loader.Plan, f.shard)
	if err != nil {
		return nil, nil, input(err)
	}
	a.showLedger(ledger, f.shard)
	collectLess()
	played, err := ledger.Play(ctx, loader, a.driver(dir, f), func(done, total int) { a.Progress("matches", done, total) })
	if err == nil && f.shard.Of > 0 { // others may share the folder
		err = ledger.Read()
	}
	if err = errors.Join(err, ledger.Close()); ctx.Err() != nil {
		return nil, nil, fmt.Errorf("interrupted after %s; the same command plays the rest", text.Count(played, "match"))
	} else if err != nil {
		return nil, nil, err
	}
	summary := ledger.Summary(program())
	summary.Played = played
	return ledger, summary, os.RemoveAll(filepath.Join(dir, privateFolder))
}

// privateFolder holds the workers' ticket and the queue, until the sweep is finished.
const privateFolder = ".private"

func (a *app) showDamage(ledger *sweep.Ledger) {
	if len(ledger.Damaged) > 0 {
		a.Log.Warn().Msgf("damaged lines are passed over, and their matches count as missing: %s", text.Few(ledger.Damaged))
	}
}

func (a *app) showLedger(ledger *sweep.Ledger, shard sweep.Shard) {
	a.showDamage(ledger)
	kept, others := ledger.Kept()
	if kept > 0 {
		a.Log.Info().Msgf("%s already has the results of %s; %s to play", text.Plain(ledger.Dir), text.Count(kept, "match"), text.Number(len(ledger.Missing(shard))))
	}
	if others != nil {
		a.Log.Warn().Msgf("some of those are from another version of hustings: %s", text.Few(others))
	}
}

func (a *app) driver(dir string, f *driverFlags) sweep.Driver {
	if !f.queued() {
		return sweep.Here(f.jobs, a.Log)
	}
	return func(ctx context.Context, loader *sweep.Loader, matches []sweep.Match, record func(sweep.Outcome) error) (err error) {
		d := &queue.Dispatcher{Name: queue.Name(f.queue), Lease: f.lease, Jobs: f.jobs, Log: a.Log}
		join, where := []string{"hustings", "worker"}, ""
		if f.url != "" {
			if d.Address, err = queue.Cluster(f.url, f.creds, f.ca); err != nil {
				return input(err)
			}
			join, where = append(join, "--nats", d.Address.String(), "--queue", f.queue), "with your own credentials"
		} else {
			server, err := queue.Embed(f.endpoint, filepath.Join(dir, privateFolder))
			if err != nil {
				return input(err)
			}
			defer server.Close()
			if d.Address, join, where = server.Address, append(join, "--ticket", server.Ticket), "TLS; the ticket is a secret"; server.Loopback {
				where = "this machine only"
			}
		}
		if loader.Plan.Commands != nil {
			join = append(join, "--run-commands")
		}
		d.Ready = func() {
			a.Log.Info().Msgf("the queue is open at %s (%s), with %s to play. To join it:", d.Address, where, text.Count(len(matches), "match"))
			a.Log.Info().Str("command", text.Shell(join...)).Msg("  " + text.Shell(join...))
			if f.jobs == 0 {
				a.Log.Info().Msg("Only workers play; --jobs N would play here too.")
			}
		}
		return d.Drive(ctx, loader, matches, record)
	}
}
