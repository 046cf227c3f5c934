//go:build linux

package main

import (
	"bytes"
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"syscall"
	"testing"
)

// gated is an agent's script that says "waiting" and waits for the file that GATE names, if it names one.
const gated = `if [ -n "$GATE" ]; then echo waiting; until [ -e "$GATE" ]; do sleep 0.01; done; fi` + "\n"

// listen starts a sweep of race.yaml for workers, and returns the command that joins it.
func listen(t *testing.T, dir string, flags ...string) (sweep *process, join string) {
	t.Helper()
	sweep = start(t, dir, append([]string{"hustings", "sweep", "race.yaml", "--out", "out", "--json", "--listen", "127.0.0.1:0"}, flags...)...)
	return sweep, sweep.await(`  (hustings worker .*)`)[1]
}

func workerName(worker *process) string {
	machine, _ := os.Hostname()
	return fmt.Sprintf("%s/%d", machine, worker.Process.Pid)
}

// failures returns the rows of a sweep's failures.csv.
func failures(t *testing.T, dir string) []map[string]string {
	t.Helper()
	return rowsEndingIn(t, dir, "out/failures.csv", "cause,command,worker")
}

// fails requires a process to end with the status 1, and to have said something.
func (p *process) fails(want string) {
	p.t.Helper()
	if status := p.exit(); status != 1 || !strings.Contains(p.log.String(), want) {
		p.t.Fatalf("%v exited with %d, and should have failed with %q:\n%s", p.Args, status, want, &p.log)
	}
}

func TestAWorkerThatCannotStartTheAgentGivesItsJobsBack(t *testing.T) {
	t.Parallel()
	dir := sweepFolder(t, `[ -z "$BROKEN" ] || { echo "No module named torch"; exit 1; }; exec slow-agent 0s`)
	sweep, join := listen(t, dir, "--set", "influencers.red.command=[slow-agent, 0s]", "--set", "influencers.blue.command=[./agent.sh]")
	program := strings.Replace(join, "hustings", sweep.Path, 1)
	joinSweep(t, "env PATH=/nowhere "+program).fails(`cannot take part: cannot start "slow-agent" for red`)
	sweep.await(`cannot play, so its matches go to others: cannot start "slow-agent"`)
	joinSweep(t, "env BROKEN=1 "+join).fails("cannot take part: the agent of blue (./agent.sh) ended")
	sweep.await("cannot play.*ended with exit status 1")
	good := joinSweep(t, join)
	contains(t, "the summary", sweep.result(), document{"played": 20.0, "failed": []any{}}, 0)
	if good.exit() != 0 || !strings.Contains(good.log.String(), "played 20 matches") {
		t.Error(&good.log)
	}
}

func TestASweepWhoseWorkersCannotPlayEnds(t *testing.T) {
	t.Parallel()
	dir := sweepFolder(t, "echo no licence; exit 3")
	sweep, join := listen(t, dir, "--patience", "1ms")
	joinSweep(t, join, "--patience", "1s").fails("no licence")
	if sweep.fails("no worker could play"); !strings.Contains(sweep.log.String(), "no licence") || len(read(t, dir, "out/matches.jsonl")) > 0 {
		t.Errorf("it gives no reason, or it blames the matches:\n%s", &sweep.log)
	}
}

func TestAFailedMatchIsTriedOnAnotherWorker(t *testing.T) {
	t.Parallel()
	// The agent crashes in every match on one worker, and on a budget of 7 on the other.
	dir := sweepFolder(t, gated+`[ -z "$STARTS" ] || { echo >> "$STARTS"; exec slow-agent 0s broken; }; exec slow-agent 0s crash`)
	sweep, join := listen(t, dir, "--seeds", "2", "--vary", "influencers.red.budget_per_round=0.4,0.5,0.7")
	good := joinSweep(t, "env GATE="+filepath.Join(dir, "gate")+" "+join, "--jobs", "1")
	good.await("waiting")
	bad := joinSweep(t, "env STARTS="+filepath.Join(dir, "starts")+" "+join, "--jobs", "5")
	eventually(t, "the other matches to begin", func() bool {
		starts, _ := os.ReadFile(filepath.Join(dir, "starts"))
		return len(starts) >= 5
	})
	write(t, dir, "gate", "")
	sweep.fails("2 of 6 matches failed")
	for _, row := range failures(t, dir) {
		if row["influencers.red.budget_per_round"] != "0.7" || row["worker"] != workerName(good) || !strings.Contains(row["cause"], "division by zero") {
			t.Errorf("failures.csv has %v", row)
		}
	}
	if bad.exit() != 1 || good.exit() != 0 {
		t.Error(&bad.log, &good.log)
	}
}

func TestACleanStopIsNoDeath(t *testing.T) {
	t.Parallel()
	sweep, join := listen(t, sweepFolder(t, gated+"exec slow-agent 0s"), "--seeds", "1")
	for _, signal := range []os.Signal{syscall.SIGTERM, syscall.SIGINT, syscall.SIGTERM} {
		worker := joinSweep(t, "env GATE=never "+join, "--jobs", "1")
		worker.await(`red \| waiting`)
		worker.signal(signal)
		worker.fails("interrupted")
	}
	joinSweep(t, join)
	contains(t, "the summary", sweep.result(), document{"played": 1.0, "failed": []any{}}, 0)
}

// failedOnlyAt requires every failure to be at one budget, and counts those that were tried.
func failedOnlyAt(t *testing.T, dir, budget string) (tried int) {
	t.Helper()
	for _, row := range failures(t, dir) {
		if row["influencers.red.budget_per_round"] != budget || !strings.Contains(row["cause"], "killed its process twice") {
			t.Errorf("failures.csv has %v", row)
		}
		if !strings.HasPrefix(row["cause"], "not played") {
			tried++
		}
	}
	return tried
}

func TestAPointThatKillsAWorkerKillsNoOther(t *testing.T) {
	t.Parallel()
	dir := sweepFolder(t, "exec slow-agent 0s kill")
	sweep, join := listen(t, dir, "--seeds", "10", "--vary", "influencers.red.budget_per_round=0.7,0.5", "--lease", "2s")
	first := joinSweep(t, join, "--jobs", "2")
	if first.exit() != -1 {
		t.Fatal(&first.log)
	}
	sweep.await("has died or fallen silent")
	second := joinSweep(t, join, "--jobs", "1")
	sweep.fails("10 of 20 matches failed")
	if tried := failedOnlyAt(t, dir, "0.7"); tried != 1 || second.exit() != 0 {
		t.Errorf("%d seeds were tried:\n%s", tried, &second.log)
	}
}

func TestARestartGetsPastAPointThatKilledTheSweep(t *testing.T) {
	t.Parallel()
	for name, flags := range map[string][]string{"alone": nil, "with a queue": {"--listen", "127.0.0.1:0"}} {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			dir := sweepFolder(t, "exec slow-agent 0s kill")
			command := append([]string{
				"hustings", "sweep", "race.yaml", "--out", "out", "--seeds", "6", "--jobs", "2",
				"--vary", "influencers.red.budget_per_round=0.4,0.7,0.5",
			}, flags...)
			if first := start(t, dir, command...); first.exit() != -1 {
				t.Fatal(&first.log)
			}
			for range 2 { // the point is still known when its matches are tried again
				start(t, dir, command...).fails("6 of 18 matches failed")
				if tried := failedOnlyAt(t, dir, "0.7"); tried < 1 || tried > 2 {
					t.Errorf("%d seeds were tried", tried)
				}
			}
		})
	}
}

func TestKillsFromOutsideCondemnNoPoint(t *testing.T) {
	t.Parallel()
	dir := sweepFolder(t, gated+"exec slow-agent 0s")
	command := []string{"hustings", "sweep", "race.yaml", "--seeds", "4", "--jobs", "2", "--json", "--out"}
	for _, signal := range []os.Signal{syscall.SIGKILL, syscall.SIGKILL, syscall.SIGINT, syscall.SIGKILL} {
		sweep := start(t, dir, slices.Concat([]string{"env", "GATE=never"}, command, []string{"out"})...)
		sweep.await(`red \| waiting`)
		sweep.signal(signal)
		sweep.exit()
	}
	for _, out := range []string{"out", "calm"} {
		summary := start(t, dir, append(command, out)...).result()
		contains(t, "the summary", summary, document{"played": 4.0, "failed": []any{}}, 0)
	}
	if !bytes.Equal(read(t, dir, "out/results.csv"), read(t, dir, "calm/results.csv")) {
		t.Error("a match that is played apart has another result")
	}
	if _, err := os.Stat(filepath.Join(dir, "out/.playing")); err == nil {
		t.Error("the point is still suspected")
	}
}

// withinGigabyte is the start of a command that has about that much address space to spare.
func withinGigabyte(t *testing.T) string {
	t.Helper()
	var pages int
	_, err := fmt.Sscan(string(read(t, "/proc/self/statm")), &pages)
	must(t, err)
	return fmt.Sprintf("ulimit -v %d; TMPDIR=$PWD exec ", pages*os.Getpagesize()>>10+1<<20)
}

func TestAPointThatDoesNotFitFailsByName(t *testing.T) {
	t.Parallel()
	const crowd = `
rounds: 2
network: {generate: {model: ring, individuals: 10}}
durations: {values: [2]}
opinions: {dirichlet: 1}
influencers: [{name: seat, count: 100, budget_per_round: 1}]
`
	const vary = "network.generate.individuals=10,500000,20"
	check := func(sweep *process, dir string) {
		sweep.fails("3 of 9 matches failed")
		for _, row := range failures(t, dir) {
			if row["network.generate.individuals"] != "500000" || !strings.Contains(row["cause"], "MB of memory, but") {
				t.Errorf("failures.csv has %v", row)
			}
		}
	}
	dir := t.TempDir()
	write(t, dir, "race.yaml", crowd)
	check(start(t, dir, "sh", "-c", withinGigabyte(t)+"hustings sweep race.yaml --out out --seeds 3 -j 2 --vary "+vary), dir)

	must(t, os.RemoveAll(filepath.Join(dir, "out")))
	sweep, join := listen(t, dir, "--seeds", "3", "--vary", vary)
	worker := start(t, t.TempDir(), "sh", "-c", withinGigabyte(t)+join)
	check(sweep, dir)
	if worker.exit() != 0 {
		t.Error(&worker.log)
	}
}

func TestASweepThatFindsItselfFinishedSendsItsWorkersHome(t *testing.T) {
	t.Parallel()
	dir := sweepFolder(t, "exec slow-agent 0s")
	hustings(t, dir, "sweep", "race.yaml", "--out", "out", "--seeds", "1")
	sweep, join := listen(t, dir, "--seeds", "2")
	sweep.signal(syscall.SIGINT)
	sweep.exit()
	worker := joinSweep(t, join)
	worker.await("waiting for the sweep")
	hustings(t, dir, "sweep", "race.yaml", "--out", "out", "--seeds", "1", "--listen", "127.0.0.1:0")
	if worker.exit() != 0 || !strings.Contains(worker.log.String(), "the sweep is finished") {
		t.Error(&worker.log)
	}
}

func TestAnAgentThatComesAfterItsMatchIsToldSo(t *testing.T) {
	t.Parallel()
	dir := t.TempDir()
	host := start(t, dir, "hustings", "serve", "paper-3", "--rounds", "1", "--tickets", "tickets", "--web", "--pace", "max",
		"--wait", "1ms", "--set", "time_bank=1ms", "--set", "deadline=1ms")
	host.await("Ctrl-C")
	start(t, dir, "hustings", "agent", "--ticket", "tickets/red.ticket").fails("the match at this address is over")
}

func TestTimeOutsAtSlowPointsFailNoOther(t *testing.T) {
	t.Parallel()
	dir := sweepFolder(t, "exec slow-agent 0s hang")
	start(t, dir, "hustings", "sweep", "race.yaml", "--out", "out", "--seeds", "1", "--jobs", "1", "--set", "deadline=100ms", "--set", "time_bank=1s",
		"--vary", "influencers.red.budget_per_round=0.7,0.8,0.9,0.5").fails("3 of 4 matches failed")
}

func TestTheNextStartTriesTheMatchesThatWereSkipped(t *testing.T) {
	t.Parallel()
	dir := sweepFolder(t, "exec slow-agent 1h")
	for _, want := range [][]string{{"1", "2", "3"}, {"4", "5", "6"}, {"1", "2", "7"}} {
		start(t, dir, "hustings", "sweep", "race.yaml", "--out", "out", "--seeds", "7", "--jobs", "1", "--set", "deadline=10ms", "--set", "time_bank=10ms").fails("7 of 7")
		var tried []string
		for _, row := range failures(t, dir) {
			if !strings.HasPrefix(row["cause"], "not played") {
				tried = append(tried, row["seed"])
			}
		}
		if !slices.Equal(tried, want) {
			t.Fatalf("it tried the seeds %v, want %v", tried, want)
		}
	}
}
