package sweep

import (
	"fmt"
	"math/rand/v2"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/hustings/hustings/internal/experiment"
)

// gridOf plans keys with so many values each.
func gridOf(t *testing.T, counts ...int) *Plan {
	var vary []string
	for k, count := range counts {
		values := make([]string, count)
		for i := range values {
			values[i] = fmt.Sprint(i + 1)
		}
		vary = append(vary, fmt.Sprintf("k%d=%s", k, strings.Join(values, ",")))
	}
	return planOf(t, vary...)
}

// numbered returns figures in which every mean is its point's index.
func numbered(plan *Plan, seats int) *figures {
	f := newFigures(plan)
	for i := range plan.Points {
		index := Mean{experiment.Estimate{Mean: float64(i)}, 1}
		var utilities []reading
		for j := range seats {
			utilities = append(utilities, reading{fmt.Sprint("seat ", j), index})
		}
		f.addPoint(i, flaws{}, index, utilities)
	}
	return f
}

func TestAFigureShowsEveryPointUnderItsOwnValues(t *testing.T) {
	random := rand.New(rand.NewPCG(3, 4))
	for range 200 {
		counts, seats := make([]int, 1+random.IntN(5)), 1+random.IntN(4)
		for k := range counts {
			counts[k] = 1 + random.IntN(4)
		}
		counts[0]++
		plan := gridOf(t, counts...)
		plan.Compare = plan.Keys[random.IntN(len(counts))]
		f := numbered(plan, seats)
		for s, each := range map[*sheet]int{&f.epsilon: 1, &f.utility: seats} {
			drawn := 0
			for _, panel := range s.panels {
				for _, series := range panel.Series {
					labels := strings.ReplaceAll(panel.Title, " = ", "=") + " " + series.Name
					for _, p := range series.Points {
						drawn++
						unlabelled := func(setting string) bool { return !strings.Contains(fmt.Sprint(labels, " k0=", p.X), setting) }
						if settings := plan.Points[int(p.Y)].Settings; slices.ContainsFunc(settings, unlabelled) {
							t.Fatalf("%v: %q is at %v under %q", counts, settings, p.X, labels)
						}
					}
				}
			}
			if drawn != each*len(plan.Points) || f.leftOut(s) != nil {
				t.Fatalf("%v with %d seats: %s has %d points, and says %q", counts, seats, s.file, drawn, f.leftOut(s))
			}
		}
	}
}

func TestAFigureSaysWhatItLeavesOut(t *testing.T) {
	f := numbered(gridOf(t, 2, 30, 30), 13)
	want := "This shows only the first 20 of 900 panels, and the first 12 seats. summary.csv has all."
	if got := f.leftOut(&f.utility); !slices.Equal(got, []string{want}) {
		t.Errorf("got %q", got)
	}
}

func TestThePagesOfAnEarlierFigureAreRemoved(t *testing.T) {
	t.Parallel()
	l, second := &Ledger{Dir: t.TempDir()}, "epsilon-2.svg"
	for _, panels := range []int{25, 2} {
		f := numbered(gridOf(t, 2, panels), 1)
		must(t, f.saveSheet(l, new(Summary), &f.epsilon, nil))
		data, err := os.ReadFile(filepath.Join(l.Dir, second))
		if paged := strings.Contains(string(data), "Page 2 of 2"); paged != (panels == 25) || paged != (err == nil) {
			t.Errorf("with %d panels, the second page is there: %v, %v", panels, paged, err)
		}
	}
}

func TestALineWithNoLegendIsNamed(t *testing.T) {
	l, f := &Ledger{Dir: t.TempDir()}, newFigures(gridOf(t, 2, 2))
	for i, matches := range []int{0, 1, 0, 1} {
		f.addPoint(i, flaws{}, Mean{Matches: matches}, nil)
	}
	must(t, f.saveSheet(l, new(Summary), &f.epsilon, nil))
	data, err := os.ReadFile(filepath.Join(l.Dir, "epsilon.svg"))
	must(t, err)
	for _, want := range []string{"All that is drawn is of k1=2.", "Not drawn: 2 points with no result."} {
		if !strings.Contains(string(data), want) {
			t.Errorf("it does not say %q", want)
		}
	}
}
