package sweep

import (
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"slices"
	"strconv"
	"strings"

	"github.com/hustings/hustings/internal/game/match"

	"github.com/hustings/hustings/internal/experiment"

	"github.com/hustings/hustings/internal/base/text"
	"github.com/hustings/hustings/internal/report"
)

// Write writes the tables and figures of a sweep to its folder, unless some shard is still to come,
// and returns a summary for people. They depend only on the plan and the results, not on who
// played what or when.
func (l *Ledger) Write(s *Summary) (string, error) {
	if s.Missing > 0 {
		return fmt.Sprintf("This shard is played, and %s of %s are left to the others.\nOnce they are all played, `hustings merge` writes the results.\n%s",
			text.Number(s.Missing), text.Count(s.Matches, "match"), l.firstFailures(s)), l.Err()
	}
	results, summary, failures := filepath.Join(l.Dir, "results.csv"), filepath.Join(l.Dir, "summary.csv"), filepath.Join(l.Dir, "failures.csv")
	figures, seen := newFigures(l.Plan), new(overview)
	var second error
	err := report.CSV(results, func(resultRow func(...string)) {
		second = report.CSV(summary, func(summaryRow func(...string)) {
			l.rows(resultRow, summaryRow, func(i int, point PointSummary) {
				figures.add(i, point)
				seen.add(point)
			})
		})
	})
	if s.Failed > 0 {
		err = errors.Join(err, report.CSV(failures, func(row func(...string)) {
			row(slices.Concat(l.Plan.Keys, []string{"seed", "cause", "command", "worker"})...)
			for f := range l.Failures(s) {
				row(append(l.Plan.Points[f.point].Values(), f.Seed, f.Cause, f.Command, f.Worker)...)
			}
		}))
	} else {
		err = errors.Join(err, remove(failures))
	}
	if l.Err() != nil { // so rows are missing
		return "", errors.Join(l.Err(), remove(results), remove(summary), remove(failures))
	}
	return l.text(seen) + l.firstFailures(s), errors.Join(err, second, figures.save(l.Dir, s))
}

func remove(name string) error {
	if err := os.Remove(name); !errors.Is(err, fs.ErrNotExist) {
		return err
	}
	return nil
}

// rows makes those of results.csv and summary.csv in one pass, and shows each point's means to visit.
func (l *Ledger) rows(resultRow, summaryRow func(...string), visit func(int, PointSummary)) {
	resultRow(report.AppendMeasureNames(slices.Concat(l.Plan.Keys, []string{"seed", "epsilon", "name"}), "platform")...)
	header := slices.Concat(l.Plan.Keys, []string{"name", "matches", "epsilon", "epsilon_low", "epsilon_high"})
	for _, m := range averaged {
		header = append(header, m.Name, m.Name+"_low", m.Name+"_high")
	}
	summaryRow(header...)
	for i, planned := range l.Plan.Points {
		cells, keys := planned.Values(), len(planned.Settings)
		point := l.summarise(i, func(result *match.Result) {
			for seat := range eachSeat(result) {
				cells = append(cells[:keys], result.Seed, report.Float(result.Epsilon), seat.Name)
				cells = report.AppendMeasures(cells, seat, result.Platform)
				resultRow(cells...)
			}
		})
		for _, seat := range point.Influencers {
			cells = append(cells[:keys], seat.Name, strconv.Itoa(point.Matches))
			for _, e := range append([]experiment.Estimate{point.Epsilon}, seat.Means...) {
				cells = append(cells, report.Float(e.Mean), report.Float(e.Low), report.Float(e.High))
			}
			summaryRow(cells...)
		}
		visit(i, point)
	}
}

// unknown stands in a table for people where there are too few results for a number.
const unknown = "n/a"

// mean writes an estimate's mean for people.
func mean(e experiment.Estimate) string {
	if experiment.Known(e.Mean) == nil {
		return unknown
	}
	return report.Small(e.Mean)
}

// interval writes an estimate's interval for people.
func interval(e experiment.Estimate) string {
	if experiment.Known(e.Low) == nil {
		return unknown
	}
	return report.Small(e.Low) + " to " + report.Small(e.High)
}

// mostPoints and mostSeats bound the table for people.
const mostPoints, mostSeats = 40, 4

// overview is what that table needs.
type overview struct {
	first  []PointSummary
	seats  []string // at the first point with results
	varied bool     // whether another has other seats
}

func (o *overview) add(point PointSummary) {
	if len(o.first) < mostPoints {
		o.first = append(o.first, point)
	}
	var names []string
	for _, seat := range point.Influencers {
		names = append(names, seat.Name)
	}
	if o.seats == nil {
		o.seats = names
	}
	o.varied = o.varied || names != nil && !slices.Equal(names, o.seats)
}

func (l *Ledger) text(seen *overview) string {
	p, seats := l.Plan, seen.seats
	if seen.varied || len(seats) > mostSeats {
		seats = nil
	}
	table := report.Table{Words: len(p.Keys)}
	table.Add(slices.Concat(p.Keys, []string{"matches", "ε", "95% interval"}, seats)...)
	for i, point := range seen.first {
		cells := append(p.Points[i].Values(), text.Number(point.Matches), mean(point.Epsilon), interval(point.Epsilon))
		for k := range p.Keys {
			cells[k] = text.Shorten(cells[k], 40)
		}
		for j := range seats {
			if j < len(point.Influencers) {
				cells = append(cells, fmt.Sprintf("%.4f", point.Influencers[j].Mean("utility").Mean))
			} else {
				cells = append(cells, unknown)
			}
		}
		table.Add(cells...)
	}
	var b strings.Builder
	fmt.Fprintf(&b, "%s: %s, seeds %s to %s\n\n%s", text.Plain(p.Name), text.Count(len(p.Points), "point"), p.Seed(0), p.Seed(p.Points[0].Seeds-1), &table)
	if len(p.Points) > mostPoints {
		fmt.Fprintf(&b, "and %s more\n", text.Number(len(p.Points)-mostPoints))
	}
	b.WriteString("\nε is the mean of each match's largest regret per round.")
	if seats != nil {
		b.WriteString(" Under each name is its utility.")
	}
	fmt.Fprintf(&b, "\nresults.csv, summary.csv and the figures are in %s.\n", text.Plain(l.Dir))
	return b.String()
}

func (l *Ledger) firstFailures(s *Summary) string {
	const mostFailures = 5
	var b strings.Builder
	if s.Failed > 0 {
		fmt.Fprintf(&b, "\n! %s failed. The same command tries again.\n", text.Count(s.Failed, "match"))
	}
	if s.Failed > mostFailures {
		b.WriteString("These are the first; failures.csv has them all.\n")
	}
	shown := 0
	for f := range l.Failures(s) {
		if shown++; shown > mostFailures {
			break
		}
		if f.Worker != "" {
			f.Cause = "On the worker " + f.Worker + ": " + f.Cause
		}
		fmt.Fprintf(&b, "\n  %s\n  To repeat it: %s\n", Indent(f.Cause), f.Command)
	}
	return b.String()
}

// Indent makes text of several lines safe for a terminal, and sets it in.
func Indent(s string) string {
	lines := strings.Split(s, "\n")
	for i, line := range lines {
		lines[i] = text.Plain(line)
	}
	return strings.Join(lines, "\n  ")
}
