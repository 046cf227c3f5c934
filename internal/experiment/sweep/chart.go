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

// mostLines and mostValues, of the first key, are what a figure can show and still be read.
const mostLines, mostValues = 12, 1000

// figures plot ε and the utilities against the first key, with a line for each
// combination of the others.
type figures struct {
	plan             *Plan
	epsilon, utility figure.Chart
	positions        []float64 // of the first key's values
	step             int       // from one of those that is shown to the next
	names            []string  // of the lines
	least, most      float64   // ε
}

func newFigures(p *Plan) *figures {
	x, positions := p.xAxis()
	step := (len(positions) + mostValues - 1) / mostValues
	for i := 0; i < len(x.Names); i += step {
		x.Names[i/step], positions[i] = x.Names[i], float64(i/step)
	}
	x.Names = x.Names[:(len(x.Names)+step-1)/step]
	return &figures{
		plan: p, positions: positions, step: step, names: p.lineNames(len(p.Points) / len(positions)), least: math.Inf(1),
		epsilon: figure.Chart{Title: p.Name + ": distance from equilibrium", X: x, Y: figure.Axis{Label: "ε, the largest regret per round", FromZero: true}},
		utility: figure.Chart{Title: p.Name + ": utilities", X: x, Y: figure.Axis{Label: "utility per round"}},
	}
}

func (f *figures) add(i int, point PointSummary) {
	value, line := i/len(f.names), i%len(f.names)
	if value%f.step != 0 {
		return
	}
	at, others := f.positions[value], f.names[line]
	extend(&f.epsilon, cmp.Or(others, "ε"), line, line, at, point.Epsilon)
	for j, seat := range point.Influencers {
		extend(&f.utility, strings.TrimSuffix(seat.Name+", "+others, ", "), j, line, at, seat.Mean("utility"))
	}
	if point.Matches > 0 {
		f.least, f.most = min(f.least, point.Epsilon.Mean), max(f.most, point.Epsilon.Mean)
	}
}

func (f *figures) save(dir string, s *Summary) (err error) {
	f.epsilon.Y.Log = f.least > 0 && f.most > 8*f.least
	for name, c := range map[string]figure.Chart{"epsilon": f.epsilon, "utility": f.utility} {
		if c.Subtitle = f.plan.subtitle(s); f.step > 1 {
			c.Subtitle += fmt.Sprintf(" One value in %d is shown.", f.step)
		}
		if len(c.Series) > mostLines {
			c.Series, c.Subtitle = c.Series[:mostLines], c.Subtitle+fmt.Sprintf(" The first %d lines only; summary.csv has all.", mostLines)
		}
		for _, series := range c.Series {
			slices.SortStableFunc(series.Points, func(a, b figure.Point) int { return cmp.Compare(a.X, b.X) })
		}
		err = errors.Join(err, figure.Save(c, filepath.Join(dir, name)))
	}
	return err
}

func (p *Plan) subtitle(s *Summary) string {
	subtitle := "One seed, so there are no intervals."
	if seeds := p.Points[0].Seeds; seeds > 1 {
		subtitle = fmt.Sprintf("Means of %s, with 95%% intervals.", text.Count(seeds, "seed"))
	}
	if s.Failed > 0 {
		subtitle += fmt.Sprintf(" Without %s that failed.", text.Count(s.Failed, "match"))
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
