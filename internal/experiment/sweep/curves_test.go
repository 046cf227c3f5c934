package sweep

import (
	"bytes"
	"os"
	"path/filepath"
	"strings"
	"testing"
)

func TestAReplayNeverChangesAResultThatIsKept(t *testing.T) {
	t.Parallel()
	dir, plan := t.TempDir(), planWith(4)
	write := func(outcome func(Match) Outcome) (*Summary, []Match, error) {
		l, played := playInvented(t, dir, plan, Shard{}, outcome)
		summary := l.Summary(nil)
		_, err := l.Write(summary)
		return summary, played, err
	}
	results := func() []byte {
		data, err := os.ReadFile(filepath.Join(dir, "results.csv"))
		must(t, err)
		return data
	}
	_, _, err := write(invent)
	must(t, err)
	kept := results()

	plan.Curves = true
	traced := func(m Match) Outcome {
		o := invent(m)
		o.Course = &Course{Rounds: 1, Means: make([]byte, 8*len(o.Result.Influencers)*len(curveMeasures))}
		return o
	}
	_, _, err = write(func(m Match) Outcome {
		o := traced(m)
		switch m.Seed {
		case 1:
			o.Result.Influencers[0].Utility++
		case 2:
			o = Outcome{Match: m, Failure: "it crashed"}
		}
		return o
	})
	if err == nil || !strings.Contains(err.Error(), "it crashed") || !bytes.Equal(results(), kept) {
		t.Errorf("after a replay that failed, the error is %v and the results\n%s", err, results())
	}

	summary, played, err := write(traced)
	must(t, err)
	warned := strings.Contains(strings.Join(summary.Warnings, "\n"), "1 match gave other results")
	if len(played) != 1 || summary.Failed != 0 || !warned || !bytes.Equal(results(), kept) {
		t.Errorf("played %v, with the summary %+v and the results\n%s", played, summary, results())
	}
}

func TestTheFigureOfCurvesShowsPointsFromAllOverAPlan(t *testing.T) {
	for _, points := range []int{1, mostCurvePoints, mostCurvePoints + 1, 1000} {
		f := newCurvesFigure(&Plan{Points: make([]Point, points)})
		shown, last := 0, 0
		for i := range points {
			if f.shows(i) {
				shown, last = shown+1, i
			}
		}
		if shown != min(points, mostCurvePoints) || last < points*9/10 {
			t.Errorf("of %d points it shows %d, up to %d", points, shown, last)
		}
	}
}
