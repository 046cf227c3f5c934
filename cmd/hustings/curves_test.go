package main

import (
	"bytes"
	"fmt"
	"math"
	"os"
	"path/filepath"
	"slices"
	"strconv"
	"strings"
	"testing"
)

func TestCurvesAreTheMeansOfTheExportedRounds(t *testing.T) {
	t.Parallel()
	dir := t.TempDir()
	hustings(t, dir, "sweep", "paper-3", "--vary", "rounds=7,250", "--seed", "1", "--seeds", "2",
		"--curves", "--out", "out")
	histories := map[string][][]document{} // by rounds, and then by seed
	for _, rounds := range []string{"7", "250"} {
		for _, seed := range []string{"1", "2"} {
			hustings(t, dir, "run", "paper-3", "--rounds", rounds, "--seed", seed, "--in-process")
			histories[rounds] = append(histories[rounds], items(hustings(t, dir, "export", "last")["history"]))
		}
	}
	rows := rowsEndingIn(t, dir, "out/curves.csv", "rounds,round,name,measure,mean,low,high")
	if len(rows) != (7+100)*3*3 || rows[len(rows)-1]["round"] != "250" {
		t.Fatalf("there are %d rows", len(rows))
	}
	ended := map[string]int{} // the round at which each curve's last step did
	for _, row := range rows {
		curve := row["rounds"] + row["name"] + row["measure"]
		seat := slices.Index([]string{"red", "blue", "green"}, row["name"])
		round, err := strconv.Atoi(row["round"])
		must(t, err)
		a := meanOver(histories[row["rounds"]][0][ended[curve]:round], seat, row["measure"])
		b := meanOver(histories[row["rounds"]][1][ended[curve]:round], seat, row["measure"])
		ended[curve] = round
		mean, margin := (a+b)/2, math.Tan(0.475*math.Pi)*math.Abs(a-b)/2 // Student's t with one degree of freedom
		for column, want := range map[string]float64{"mean": mean, "low": max(mean-margin, 0), "high": mean + margin} {
			got, err := strconv.ParseFloat(row[column], 64)
			if err != nil || math.Abs(got-want) > 1e-9 {
				t.Fatalf("the %s in %v should be %v", column, row, want)
			}
		}
	}
}

// meanOver is that of a seat's price, spending or utility in some exported rounds.
func meanOver(rounds []document, seat int, measure string) float64 {
	sum := 0.0
	for _, round := range rounds {
		lists := map[string][]any{
			"price": {round["theta"]}, "spending": round["investments"].([]any), "utility": {round["utilities"]},
		}
		for _, bySeat := range lists[measure] {
			sum += number(bySeat.([]any)[seat])
		}
	}
	return sum / float64(len(rounds))
}

func TestCurvesAreTheSameHoweverTheMatchesArePlayed(t *testing.T) {
	t.Parallel()
	dir := t.TempDir()
	sweep := func(out string, flags ...string) []string {
		return slices.Concat([]string{"sweep", "paper-3", "--rounds", "12", "--seeds", "9", "--out", out}, flags)
	}
	hustings(t, dir, sweep("whole", "--curves")...)
	same := func(out string) {
		t.Helper()
		for _, file := range []string{"curves.csv", "curves.svg", "results.csv"} {
			if !bytes.Equal(read(t, dir, out, file), read(t, dir, "whole", file)) {
				t.Errorf("%s differs in %s", file, out)
			}
		}
	}

	for i, out := range []string{"shared", "shared", "apart"} {
		hustings(t, dir, sweep(out, "--curves", "--shard", fmt.Sprintf("%d/3", i))...)
	}
	hustings(t, dir, "merge", "shared", "apart", "--out", "merged")
	same("merged")

	queued := sweep("queued", "--curves", "--json", "--listen", "127.0.0.1:0")
	host := start(t, dir, append([]string{"hustings"}, queued...)...)
	joinSweep(t, host.await(`  (hustings worker .*)`)[1])
	host.result()
	same("queued")

	hustings(t, dir, sweep("later")...)
	journal := read(t, dir, "later", "matches.jsonl")
	if files, _ := filepath.Glob(filepath.Join(dir, "later", "*curves*")); files != nil {
		t.Errorf("with no --curves there is %v", files)
	}
	again := start(t, dir, append([]string{"hustings"}, sweep("later", "--curves", "--json")...)...)
	again.await("--curves plays 9 matches again")
	contains(t, "the replay", again.result(), document{"played": 9.0, "warnings": []any{}}, 0)
	same("later")
	if !bytes.Equal(journal, read(t, dir, "later", "matches.jsonl")) {
		t.Error("the replays changed the journal of results")
	}

	// Without the flag, the curves stay as long as they are of the tables' matches.
	contains(t, "a third run", hustings(t, dir, sweep("later")...), document{"played": 0.0}, 0)
	same("later")
	more := hustings(t, dir, sweep("later", "--seeds", "10")...)
	_, err := os.Stat(filepath.Join(dir, "later", "curves.png"))
	if err == nil || !strings.Contains(fmt.Sprint(more["warnings"]), "no curves.csv, since it would lack 1 match") {
		t.Errorf("with a seed that has no curves, the warnings are %v and the figure's error %v", more["warnings"], err)
	}
	rest := hustings(t, dir, sweep("later", "--seeds", "10", "--curves")...)
	contains(t, "the rest", rest, document{"played": 1.0}, 0)
}
