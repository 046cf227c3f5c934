package main

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"os"
	"runtime"
	"slices"
	"sync"
	"time"

	"github.com/spf13/cobra"

	"github.com/hustings/hustings/agent"
	"github.com/hustings/hustings/agent/strategy"
	"github.com/hustings/hustings/internal/base/limit"
	"github.com/hustings/hustings/internal/base/text"
	"github.com/hustings/hustings/internal/coordinator"
	"github.com/hustings/hustings/internal/coordinator/bot"
	"github.com/hustings/hustings/internal/coordinator/endpoint"
	"github.com/hustings/hustings/internal/experiment/tournament"
	"github.com/hustings/hustings/internal/report"
	"github.com/hustings/hustings/internal/scenario"
	"github.com/hustings/hustings/internal/web"
)

type tournamentFlags struct {
	*scenarioFlags
	tournament.Rules
	entrants, remote     []string
	roster, tickets, out string
	endpoint             endpoint.Endpoint
	wait                 time.Duration
	json                 bool
	web                  *webFlags
}

func (a *app) tournamentCommand() *cobra.Command {
	cmd := &cobra.Command{
		Use:   "tournament SCENARIO --entrant NAME[=COMMAND]…",
		Short: "Rank strategies and agents",
		Long: "Have every entrant play every seat on the same draws, so that seat and luck\n" +
			"cancel, and rank them. Prices are `authority` unless the scenario says otherwise.\n" +
			"For graded work use --fresh and remote entrants: an agent can remember draws that\n" +
			"it meets again, and a local command can read your files." + scenarioHelp,
		Example: "  hustings tournament paper-3 --entrant mirror --entrant greedy --entrant 'mine=python3 agent.py'\n" +
			"  hustings tournament paper-3 --entrant mirror --roster class.txt --listen :7070 --fresh --web",
		Args: needs(aScenario),
	}
	f, flags := new(tournamentFlags), cmd.Flags()
	flags.StringArrayVar(&f.entrants, "entrant", nil, "enter a built-in strategy, or `NAME=COMMAND` or NAME=STRATEGY; may be repeated")
	flags.StringArrayVar(&f.remote, "remote", nil, "enter `NAME`, who joins with a ticket; may be repeated")
	flags.StringVar(&f.roster, "roster", "", "enter everyone in `FILE`, a name to a line, with a ticket each")
	flags.IntVar(&f.Seeds, "seeds", 20, "play the lineups for `N` seeds")
	flags.IntVar(&f.Lineups, "lineups", 120, "if there are more than `N` ways to fill the seats, play a balanced sample of about that many")
	flags.BoolVar(&f.Fresh, "fresh", false, "draw every match afresh, so that no agent can gain by remembering")
	f.scenarioFlags = addScenarioFlags(cmd)
	flags.Lookup("seed").Usage = "derive all seeds from `N` (default: the scenario's, else random and shown at the end)"
	flags.BoolVar(&f.json, "json", false, "print the ranking as JSON")
	f.web = addWebFlags(cmd, "a live leaderboard")
	flags.StringVar(&f.out, "out", "", "write ranking.csv and results.csv to `DIR`")
	addEndpointFlags(cmd, &f.endpoint)
	flags.StringVar(&f.tickets, "tickets", "tickets", "write the remote entrants' tickets to `DIR`")
	flags.DurationVar(&f.wait, "wait", 0, "start after this `TIME` even if entrants are missing (default: a minute for commands, and wait for all others)")
	_ = cmd.RegisterFlagCompletionFunc("entrant", choices(strategy.Names()))
	cmd.RunE = func(cmd *cobra.Command, args []string) error {
		t, err := a.newTournament(cmd.Context(), args[0], f)
		if err != nil {
			return input(err)
		}
		return a.playTournament(cmd.Context(), t, f)
	}
	return cmd
}

func (a *app) newTournament(ctx context.Context, name string, f *tournamentFlags) (*tournament.Tournament, error) {
	if f.Seeds < 1 || f.Lineups < 1 || f.Lineups > limit.TournamentMatches || f.wait < 0 {
		return nil, fmt.Errorf("--seeds and --lineups must be from 1 to %s, and --wait cannot be negative", text.Number(limit.TournamentMatches))
	}
	listed, err := readRoster(f.roster)
	if err != nil {
		return nil, err
	}
	entrants, err := tournament.ParseEntrants(f.entrants, append(f.remote, listed...))
	if err != nil {
		return nil, err
	}
	in, _, err := f.open(name)
	if err != nil {
		return nil, err
	}
	options := bot.Options()
	options.Progress, options.Prices = a.Progress, agent.Authority
	s, err := scenario.Load(ctx, in, options)
	if err != nil {
		return nil, err
	}
	a.showNotes(s.Notes)
	if slices.ContainsFunc(entrants, func(e tournament.Entrant) bool { return e.Strategy == "" }) {
		a.showLoopholes(s, f)
	}
	if f.Seed = s.PickSeed(); f.out != "" {
		if err := os.MkdirAll(f.out, 0o777); err != nil {
			return nil, err
		}
	}
	return tournament.New(s, entrants, f.Rules)
}

// showLoopholes says what an outside agent could take advantage of.
func (a *app) showLoopholes(s *scenario.Scenario, f *tournamentFlags) {
	if s.PriceMode == agent.Relayed || s.PriceMode == agent.Sum {
		a.Log.Warn().Msgf("with %s prices an entrant can report a false θ; authority prices prevent that", s.PriceMode)
	}
	if s.Trace != nil {
		a.Log.Warn().Msg("a trace has the same rounds in every match, which an agent could remember")
	} else if s.Seed != "" && !f.cmd.Flags().Changed("seed") {
		a.Log.Warn().Msg("the scenario names its seed, so whoever has the file knows every draw")
	}
	if s.Clock.Deadline == 0 {
		s.Clock.Deadline = 10 * time.Second
		a.Log.Info().Msg("note: a tournament needs a deadline, so it is 10s")
	}
}

func (a *app) playTournament(ctx context.Context, t *tournament.Tournament, f *tournamentFlags) error {
	jobs := runtime.GOMAXPROCS(0)
	dismiss := func() {}
	var listener *endpoint.Listener
	var site *web.Site
	var err error
	if slices.ContainsFunc(t.Entrants, func(e tournament.Entrant) bool { return e.Strategy == "" }) {
		if listener, err = f.endpoint.Open(); err != nil {
			return input(err)
		}
		hall := coordinator.NewHall(listener, a.Log)
		dismiss = sync.OnceFunc(hall.Close)
		defer dismiss()
		hall.JoinTime = cmp.Or(f.wait, time.Minute)
		t.Invite(hall)
	}
	if f.web.wanted() {
		if site, err = web.Listen(f.web.listen, f.endpoint.Advertise, ""); err != nil {
			return input(err)
		}
		defer site.Close()
		site.ShowTournament(t)
		a.announce(site, "Leaderboard")
	}
	if listener != nil {
		if err := a.gatherEntrants(ctx, t, listener, f); err != nil {
			return err
		}
		for _, e := range t.Entrants {
			if e.Remote() { // it thinks on its own machine
				jobs++
			}
		}
	}
	collectLess()
	stopped := t.Play(ctx, jobs, a.Log, func(done, total int) { a.Progress("matches", done, total) })
	a.Clear()
	standings := t.Standings()
	if f.json {
		err = report.JSON(a.stdout, standings)
	} else {
		_, err = fmt.Fprint(a.stdout, standings)
	}
	if f.out != "" {
		err = errors.Join(err, t.Write(f.out, standings))
	}
	if err = errors.Join(stopped, err); err == nil && site != nil {
		dismiss()
		a.stayUp(ctx, site)
	}
	return err
}
