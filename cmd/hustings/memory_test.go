//go:build linux

package main

import (
	"regexp"
	"testing"
)

func TestCarryOverThatWillNotFitIsRefusedBeforeItStarts(t *testing.T) {
	dir := t.TempDir()
	for _, command := range []string{"run", "solve"} {
		p := start(t, dir, "sh", "-c", "ulimit -v 4000000; exec hustings "+command+" paper-3 --rounds 8000000 --set carry_over=0.5")
		if p.exit() != 2 || !regexp.MustCompile(`needs about [\d,]+ MB of memory, but .* [\d,]+ MB`).MatchString(p.log.String()) {
			t.Errorf("%s: %s", command, &p.log)
		}
	}
}

func TestALongMatchWithNoTemporaryFolderEndsTheSame(t *testing.T) {
	dir, long := t.TempDir(), []string{"run", "--in-process", "--seed", "1", "--rounds", "20000"}
	want := hustings(t, dir, long...)
	contains(t, "verify", hustings(t, dir, "verify", "last"), document{"agrees": true}, 0)
	t.Setenv("TMPDIR", "/nowhere")
	identical(t, hustings(t, dir, long...), want)
}
