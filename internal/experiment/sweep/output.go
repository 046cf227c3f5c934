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

	"github.com/hustings/hustings/internal/experiment"

	"github.com/hustings/hustings/internal/base/text"
	"github.com/hustings/hustings/internal/report"
)

// Write writes the tables and figures of a sweep to its folder. They depend only on
// the plan and the results, not on who played what or when.
func (l *Ledger) Write(s *Summary) error {
	failures := filepath.Join(l.Dir, "failures.csv")
	err := errors.Join(
		report.CSV(filepath.Join(l.Dir, "results.csv"), l.resultRows),
		report.CSV(filepath.Join(l.Dir, "summary.csv"), func(row func(...string)) { l.summaryRows(s, row) }),
		l.draw(s))
	if len(s.Failed) == 0 {
		if gone := os.Remove(failures); !errors.Is(gone, fs.ErrNotExist) {
			err = errors.Join(err, gone)
		}
		return err
	}
	return errors.Join(err, report.CSV(failures, func(row func(...string)) {
		row(slices.Concat(l.Plan.Keys, []string{"seed", "cause", "command", "worker"})...)
		for _, f := range s.Failed {
			row(append(l.Plan.Points[f.point].Values(), f.Seed, f.Cause, f.Command, f.Worker)...)
		}
	}))
}

func (l *Ledger) resultRows(row func(...string)) {
	row(slices.Concat(l.Plan.Keys, []string{"seed", "epsilon", "name"}, measures, []string{"platform"})...)
	for i, point := range l.Plan.Points {
		cells := point.Values()
		for _, result := range l.Results(i) {
			for _, influencer := range result.Influencers {
				cells = append(cells[:len(point.Settings)], result.Seed, report.Float(result.Epsilon), influencer.Name)
				for _, v := range measure(influencer)[:len(measures)-1] {
					cells = append(cells, report.Float(v))
				}
				cells = append(cells, strconv.Itoa(influencer.Missed), result.Platform)
				row(cells...)
			}
		}
	}
}

func (l *Ledger) summaryRows(s *Summary, row func(...string)) {
	header := slices.Concat(l.Plan.Keys, []string{"name", "matches"})
	for _, name := range append([]string{"epsilon"}, measures...) {
		header = append(header, name, name+"_low", name+"_high")
	}
	row(header...)
	for i, point := range s.Points {
		for _, seat := range point.Influencers {
			cells := append(l.Plan.Points[i].Values(), seat.Name, strconv.Itoa(point.Matches))
			for _, e := range []experiment.Estimate{point.Epsilon, seat.Utility, seat.NashUtility, seat.Regret, seat.Spent, seat.Missed} {
				cells = append(cells, report.Float(e.Mean), report.Float(e.Low), report.Float(e.High))
			}
			row(cells...)
		}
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

// Text is a summary for people.
func (l *Ledger) Text(s *Summary) string {
	if s.Missing > 0 {
		return fmt.Sprintf("This shard is played, and %s of %s are left to the others.\nOnce they are all played, `hustings merge` writes the results.\n%s",
			text.Number(s.Missing), text.Count(s.Matches, "match"), s.failures())
	}
	const mostPoints, mostSeats = 40, 4
	p, seats := l.Plan, commonSeats(s)
	if len(seats) > mostSeats {
		seats = nil
	}
	table := report.Table{Words: len(p.Keys)}
	table.Add(slices.Concat(p.Keys, []string{"matches", "ε", "95% interval"}, seats)...)
	for i, point := range s.Points[:min(len(s.Points), mostPoints)] {
		cells := append(p.Points[i].Values(), text.Number(point.Matches), mean(point.Epsilon), interval(point.Epsilon))
		for k := range p.Keys {
			cells[k] = text.Shorten(cells[k], 40)
		}
		for j := range seats {
			if j < len(point.Influencers) {
				cells = append(cells, fmt.Sprintf("%.4f", point.Influencers[j].Utility.Mean))
			} else {
				cells = append(cells, unknown)
			}
		}
		table.Add(cells...)
	}
	var b strings.Builder
	fmt.Fprintf(&b, "%s: %s, seeds %s to %s\n\n%s", text.Plain(p.Name), text.Count(len(p.Points), "point"), p.Seed(0), p.Seed(p.Points[0].Seeds-1), &table)
	if len(s.Points) > mostPoints {
		fmt.Fprintf(&b, "and %s more\n", text.Number(len(s.Points)-mostPoints))
	}
	b.WriteString("\nε is the mean of each match's largest regret per round.")
	if seats != nil {
		b.WriteString(" Under each name is its utility.")
	}
	fmt.Fprintf(&b, "\nresults.csv, summary.csv and the figures are in %s.\n", text.Plain(l.Dir))
	return b.String() + s.failures()
}

func (s *Summary) failures() string {
	const mostFailures = 5
	var b strings.Builder
	if len(s.Failed) > 0 {
		fmt.Fprintf(&b, "\n! %s failed. The same command tries again.\n", text.Count(len(s.Failed), "match"))
	}
	if len(s.Failed) > mostFailures {
		b.WriteString("These are the first; failures.csv has them all.\n")
	}
	for _, f := range s.Failed[:min(len(s.Failed), mostFailures)] {
		if f.Worker != "" {
			f.Cause = "On the worker " + f.Worker + ": " + f.Cause
		}
		fmt.Fprintf(&b, "\n  %s\n  To repeat it: %s\n", Indent(f.Cause), f.Command)
	}
	return b.String()
}

// commonSeats returns the seats' names, if they are the same at every point with results.
func commonSeats(s *Summary) (common []string) {
	for _, point := range s.Points {
		var names []string
		for _, seat := range point.Influencers {
			names = append(names, seat.Name)
		}
		if common == nil {
			common = names
		} else if names != nil && !slices.Equal(names, common) {
			return nil
		}
	}
	return common
}

// Indent makes text of several lines safe for a terminal, and sets it in.
func Indent(s string) string {
	lines := strings.Split(s, "\n")
	for i, line := range lines {
		lines[i] = text.Plain(line)
	}
	return strings.Join(lines, "\n  ")
}
