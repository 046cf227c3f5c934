//go:build linux

package main

import (
	"bytes"
	"fmt"
	"os"
	"path/filepath"
	"reflect"
	"slices"
	"strings"
	"testing"
)

// importing is an agent's script whose strategy is in a file that no command names.
const importing = `exec hustings agent -q --strategy "$(cat "${MODULE:-module}")"`

// ends runs hustings, and requires a status and some words in its log.
func ends(t *testing.T, dir string, status int, want string, args ...string) {
	t.Helper()
	p := start(t, dir, append([]string{"hustings"}, args...)...)
	if got := p.exit(); got != status || !strings.Contains(p.log.String(), want) {
		t.Fatalf("%v exited with %d, want %d and %q:\n%s", args, got, status, want, &p.log)
	}
}

// commandsOf lists the commands that a folder's record says have made it.
func commandsOf(t *testing.T, path ...string) (commands []string) {
	t.Helper()
	for _, run := range parse(t, read(t, path...))["made"].([]any) {
		if run.(document)["version"] == "" {
			t.Errorf("%v has no version", run)
		}
		command, _ := run.(document)["command"].(string)
		commands = append(commands, command)
	}
	return commands
}

func TestASweepWhoseAgentHasChangedIsRefusedUntilItStartsAfresh(t *testing.T) {
	t.Parallel()
	dir := sweepFolder(t, importing)
	sweep := func(more ...string) []string { return append([]string{"sweep", "race.yaml", "--out", "out"}, more...) }
	write(t, dir, "module", "mirror")
	hustings(t, dir, sweep("--seeds", "2", "--vary", "rounds=4,5", "--shard", "1/2")...)
	ends(t, dir, 0, "play as they did", sweep("--seeds", "2", "--vary", "rounds=4,5", "--compare", "rounds", "--curves")...)
	plan, results := read(t, dir, "out/sweep.json"), read(t, dir, "out/results.csv")

	write(t, dir, "module", "greedy")
	for _, more := range [][]string{
		{"--seeds", "2", "--vary", "rounds=4,5"},
		{"--seeds", "3", "--vary", "rounds=4,5", "--shard", "2/2"},
		{"--seeds", "2", "--vary", "rounds=6", "--seed", "9"},
	} {
		ends(t, dir, 2, "the agent of red (./agent.sh) has changed", sweep(more...)...)
	}
	if !bytes.Equal(plan, read(t, dir, "out/sweep.json")) {
		t.Error("a refused sweep changed the folder")
	}
	write(t, dir, "module", "missing")
	ends(t, dir, 0, "no longer starts", sweep("--seeds", "2", "--vary", "rounds=4,5")...)

	write(t, dir, "module", "greedy")
	write(t, dir, "out/notes.csv", "mine")
	for range 2 {
		contains(t, "afresh", hustings(t, dir, sweep("--seeds", "1", "--again")...), document{"played": 1.0}, 0)
	}
	if !bytes.Equal(results, read(t, dir, "out/replaced/results.csv")) || string(read(t, dir, "out/notes.csv")) != "mine" {
		t.Error("something was lost")
	}
	contains(t, "what was set aside", hustings(t, dir, "merge", "out/replaced"), document{"matches": 4.0}, 0)
	contains(t, "and then", hustings(t, dir, "merge", "out/replaced-2"), document{"matches": 1.0}, 0)
	hustings(t, dir, "sweep", "race.yaml", "--out", "new", "--seeds", "1")
	names := func(folder string) (found []string) {
		entries, err := os.ReadDir(filepath.Join(dir, folder))
		must(t, err)
		for _, e := range entries {
			if !e.IsDir() && e.Name()[0] != '.' && e.Name() != "notes.csv" {
				found = append(found, e.Name())
			}
		}
		return found
	}
	if !slices.Equal(names("out"), names("new")) {
		t.Errorf("the folder has %v, and a new one %v", names("out"), names("new"))
	}
}

func TestShardsOfDifferentAgentsAreNotMerged(t *testing.T) {
	t.Parallel()
	dir := sweepFolder(t, importing)
	for _, shard := range [][3]string{{"mirror", "1/2", "a"}, {"mirror", "2/2", "b"}, {"greedy", "2/2", "edited"}} {
		write(t, dir, "module", shard[0])
		hustings(t, dir, "sweep", "race.yaml", "--rounds", "30", "--seeds", "2", "--shard", shard[1], "--out", shard[2])
	}
	ends(t, dir, 2, "the agent of red (./agent.sh) played differently", "merge", "a", "edited", "--out", "all")
	for range 2 {
		merge := start(t, dir, "hustings", "merge", "a", "b", "--out", "all")
		if merge.exit() != 0 || strings.Contains(merge.log.String(), "agents") {
			t.Error(&merge.log)
		}
	}
}

func TestAgentsThatRunOnlyOnWorkersAreReplayedThere(t *testing.T) {
	t.Parallel()
	dir, elsewhere := sweepFolder(t, importing), t.TempDir()
	play := func(strategy, seeds string) *process {
		write(t, elsewhere, "module", strategy)
		sweep, join := listen(t, dir, "--seeds", seeds)
		worker := joinSweep(t, "env MODULE="+filepath.Join(elsewhere, "module")+" "+join)
		if worker.exit() != 0 {
			t.Error(&worker.log)
		}
		return sweep
	}
	play("mirror", "2").result()
	contains(t, "more seeds", play("mirror", "3").result(), document{"played": 1.0}, 0)
	for _, seeds := range []string{"3", "4"} {
		if sweep := play("greedy", seeds); sweep.exit() != 2 || !strings.Contains(sweep.log.String(), "red (./agent.sh) has changed") {
			t.Error(&sweep.log)
		}
	}
	ends(t, dir, 0, "no worker came", "sweep", "race.yaml", "--out", "out", "--seeds", "3", "--listen", "127.0.0.1:0", "--patience", "1ms")
}

func TestASweepSaysHowItWasMadeThroughShardsAndMerge(t *testing.T) {
	t.Parallel()
	dir := t.TempDir()
	var shards []*process
	var want []string
	for i, out := range []string{"a", "a", "a", "b"} {
		command := fmt.Sprintf("hustings sweep paper-2 --out %s --rounds 3 --seeds 4 --shard %d/4", out, i+1)
		want, shards = append(want, command), append(shards, start(t, dir, strings.Fields(command)...))
	}
	for _, shard := range shards {
		if shard.exit() != 0 {
			t.Fatal(&shard.log)
		}
	}
	for range 2 {
		hustings(t, dir, "merge", "a", "b", "--out", "all")
	}
	want = append([]string{"hustings merge a b --out all --json"}, want...)
	if got := slices.Sorted(slices.Values(commandsOf(t, dir, "all/sweep.json"))); !slices.Equal(got, want) {
		t.Errorf("got %q", got)
	}
	hustings(t, dir, "sweep", "paper-2", "--out", "all", "--rounds", "3", "--seeds", "4", "--nats", "nats://me:hunter2@127.0.0.1:1")
	if plan := string(read(t, dir, "all/sweep.json")); strings.Contains(plan, "hunter2") || !strings.Contains(plan, "--nats") {
		t.Error(plan)
	}
}

func TestAReleasesFoldersKeepTheirVersionAndHaveTheirAgentsChecked(t *testing.T) {
	t.Parallel()
	dir := t.TempDir()
	must(t, os.CopyFS(dir, os.DirFS("testdata/released/7739720/tournament")))
	must(t, os.CopyFS(dir+"/sweep", os.DirFS("testdata/released/7739720/sweep")))
	ends(t, dir, 0, "play as they did", "tournament", "paper-2", "--rounds", "6", "--seed", "3", "--seeds", "3", "--out", "ranked",
		"--entrant", "mirror", "--entrant", "greedy", "--entrant", "own=hustings agent -q --strategy learner")
	hustings(t, dir, "sweep", "paper-3", "--vary", "rounds=5,20", "--vary", "information=full,partial", "--seeds", "4", "--out", "sweep")
	for _, record := range []string{"ranked/tournament.json", "sweep/sweep.json"} {
		made := document{"made": []any{document{"version": "v0.1.0-dev+77397208cad3"}, document{}}}
		contains(t, record, parse(t, read(t, dir, record)), made, 0)
	}
}

func TestATournamentGrowsUnlessItsAgentHasChanged(t *testing.T) {
	t.Parallel()
	dir := sweepFolder(t, importing)
	write(t, dir, "race.yaml", "seed: 918273645\n"+sweptScenario)
	tournament := func(out, seeds string) []string {
		return []string{
			"tournament", "race.yaml", "--seed", "564738291", "--set", "prices=relayed", "--fresh", "--lineups", "3", "--out", out, "--seeds", seeds,
			"--entrant", "mirror", "--entrant", "quick=mirror{regulariser: euclidean}", "--entrant", "mine=./agent.sh",
		}
	}
	write(t, dir, "module", "learner")
	hustings(t, dir, tournament("out", "2")...)
	before := read(t, dir, "out/played.jsonl")
	grown := hustings(t, dir, tournament("out", "4")...)
	if want := hustings(t, dir, tournament("whole", "4")...); !reflect.DeepEqual(grown, want) {
		t.Errorf("got  %v\nwant %v", grown, want)
	}
	if !bytes.HasPrefix(read(t, dir, "out/played.jsonl"), before) || played(dir) != 12 {
		t.Error("the first seeds were played again")
	}
	record := read(t, dir, "out/tournament.json")
	contains(t, "the record", parse(t, record), document{"format": 2.0, "seeds": 4.0}, 0)
	hasSeed := bytes.Contains(record, []byte("918273645")) || bytes.Contains(record, []byte("564738291"))
	if hasSeed || !bytes.Contains(record, []byte("friends.txt")) || len(commandsOf(t, dir, "out/tournament.json")) != 2 {
		t.Errorf("%s", record)
	}

	write(t, dir, "module", "missing")
	ends(t, dir, 0, "no longer starts", tournament("out", "4")...)
	ends(t, dir, 2, "no seeds are added", tournament("out", "5")...)
	write(t, dir, "module", "idle")
	ends(t, dir, 0, "mine (./agent.sh) has changed its play, so the tournament in out is played anew", tournament("out", "4")...)
	if !bytes.HasPrefix(read(t, dir, "out/replaced/played.jsonl"), before) {
		t.Error("the results before are lost")
	}
}

func TestABuiltInEntrantPlaysWithItsParams(t *testing.T) {
	t.Parallel()
	dir := t.TempDir()
	tournament := func(entrant string) []string {
		return []string{
			"tournament", "paper-2", "--rounds", "20", "--seeds", "1", "--out", "out",
			"--entrant", "mirror", "--entrant", entrant,
		}
	}
	plain := ranks(hustings(t, dir, tournament("quick=mirror")...))
	other := ranks(hustings(t, dir, tournament("quick=mirror{regulariser: euclidean}")...))
	if plain["quick"]["score"] != plain["mirror"]["score"] || other["quick"]["score"] == other["mirror"]["score"] {
		t.Errorf("without params %v, and with them %v", plain, other)
	}
	ends(t, dir, 2, `mirror has no param "regularizer"`, tournament("quick=mirror{regularizer: euclidean}")...)
}
