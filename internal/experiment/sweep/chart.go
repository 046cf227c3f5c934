package sweep

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"path/filepath"
	"slices"
	"strings"

	"github.com/hustings/hustings/internal/experiment"

	"github.com/hustings/hustings/internal/base/text"
	"github.com/hustings/hustings/internal/report/figure"
)

// mostLines is what a figure can show and still be read.
const mostLines = 12

// draw plots ε and the utilities against the first key, with a line for each
// combination of the others.
func (l *Ledger) draw(s *Summary) error {
	x, positions := l.Plan.xAxis()
	epsilon := figure.Chart{Title: l.Plan.Name + ": distance from equilibrium", X: x, Y: figure.Axis{Label: "ε, the largest regret per round", FromZero: true}}
	utility := figure.Chart{Title: l.Plan.Name + ": utilities", X: x, Y: figure.Axis{Label: "utility per round"}}
	least, most := math.Inf(1), 0.0
	lines := len(s.Points) / len(positions)
	names := l.Plan.lineNames(lines)
	for i, point := range s.Points {
		at, others := positions[i/lines], names[i%lines]
		extend(&epsilon, cmp.Or(others, "ε"), i%lines, i%lines, at, point.Epsilon)
		for j, seat := range point.Influencers {
			extend(&utility, strings.TrimSuffix(seat.Name+", "+others, ", "), j, i%lines, at, seat.Utility)
		}
		if point.Matches > 0 {
			least, most = min(least, point.Epsilon.Mean), max(most, point.Epsilon.Mean)
		}
	}
	epsilon.Y.Log = least > 0 && most > 8*least
	var err error
	for name, c := range map[string]figure.Chart{"epsilon": epsilon, "utility": utility} {
		c.Subtitle = l.Plan.subtitle(s)
		if len(c.Series) > mostLines {
			c.Series, c.Subtitle = c.Series[:mostLines], c.Subtitle+fmt.Sprintf(" The first %d lines only; summary.csv has all.", mostLines)
		}
		for _, series := range c.Series {
			slices.SortStableFunc(series.Points, func(a, b figure.Point) int { return cmp.Compare(a.X, b.X) })
		}
		err = errors.Join(err, figure.Save(c, filepath.Join(l.Dir, name)))
	}
	return err
}

func (p *Plan) subtitle(s *Summary) string {
	subtitle := "One seed, so there are no intervals."
	if seeds := p.Points[0].Seeds; seeds > 1 {
		subtitle = fmt.Sprintf("Means of %s, with 95%% intervals.", text.Count(seeds, "seed"))
	}
	if len(s.Failed) > 0 {
		subtitle += fmt.Sprintf(" Without %s that failed.", text.Count(len(s.Failed), "match"))
	}
	return subtitle
}

func extend(c *figure.Chart, name string, colour, style int, x float64, y experiment.Estimate) {
	i := slices.IndexFunc(c.Series, func(s figure.Series) bool { return s.Name == name })
	if i < 0 && len(c.Series) > mostLines {
		return
	} else if i < 0 {
		i, c.Series = len(c.Series), append(c.Series, figure.Series{Name: name, Colour: colour, Style: style})
	}
	c.Series[i].Points = append(c.Series[i].Points, figure.Point{X: x, Y: y.Mean, Low: y.Low, High: y.High})
}
