package sweep

import (
	"errors"
	"fmt"
	"os"
	"slices"
	"strings"

	"github.com/hustings/hustings/internal/base/limit"
	"github.com/hustings/hustings/internal/base/random"
	"github.com/hustings/hustings/internal/base/text"
	"github.com/hustings/hustings/internal/scenario"
	"github.com/hustings/hustings/internal/scenario/yaml"
)

// Axis is a scenario's key and the values, in YAML, that a sweep gives it.
type Axis struct {
	Key    string
	Values []string
	// Named is for named points. It has the settings, as KEY=VALUE, that each value stands for.
	Named map[string][]string
}

// parseAxis reads KEY=V1,V2…. Commas in brackets or quotes belong to a value.
func parseAxis(s string) (Axis, error) {
	key, rest, _ := strings.Cut(s, "=")
	axis, depth, quote := Axis{Key: strings.TrimSpace(key)}, 0, rune(0)
	var value strings.Builder
	for _, c := range rest + "," {
		switch before := strings.TrimSpace(value.String()); {
		case quote != 0:
			if c == quote && (c == '\'' || !strings.HasSuffix(before, `\`)) {
				quote = 0
			}
		case (c == '"' || c == '\'') && (before == "" || strings.ContainsAny(before[len(before)-1:], "[{,:'")):
			quote = c
		case c == '[' || c == '{':
			depth++
		case c == ']' || c == '}':
			depth--
		case c == ',' && depth == 0:
			axis.Values = append(axis.Values, before)
			value.Reset()
			continue
		}
		value.WriteRune(c)
	}
	switch {
	case value.Len() > 0:
		return axis, fmt.Errorf("--vary %s: a bracket or a quote is not closed", text.Plain(axis.Key))
	case axis.Key == "" || slices.Contains(axis.Values, ""):
		return axis, fmt.Errorf("--vary takes KEY=V1,V2…, such as rounds=100,1000, with no value empty, but got %s", text.Quote(s))
	}
	return axis, nil
}

// readAxes reads a YAML mapping from keys to lists of values.
func readAxes(in scenario.Input) (axes []Axis, err error) {
	source, err := in.Text()
	if err != nil {
		return nil, err
	}
	document := yaml.Parse(in.Name, source)
	if !document.Root.IsMapping() || len(document.Root.Keys()) == 0 {
		document.Root.Blame(errors.New("a file for --vary maps keys to lists, such as `rounds: [100, 1000]`"))
		return nil, document.Err()
	}
	for _, key := range document.Root.Keys() {
		axis := Axis{Key: key}
		for _, value := range document.Root.Get(key).List() {
			axis.Values = append(axis.Values, value.Line())
		}
		axes = append(axes, axis)
	}
	return axes, document.Err()
}

// Axes reads what --vary is given: each is KEY=V1,V2 or the name of a file.
func Axes(given []string) (axes []Axis, err error) {
	for _, one := range given {
		more := make([]Axis, 1)
		if _, missing := os.Stat(one); strings.Contains(one, "=") && missing != nil {
			more[0], err = parseAxis(one)
		} else if missing != nil {
			err = fmt.Errorf("--vary takes KEY=V1,V2… or a file, and %s is neither", text.Quote(one))
		} else {
			var in scenario.Input
			if in, _, err = scenario.Open(one); err == nil {
				more, err = readAxes(in)
			}
		}
		if err != nil {
			return nil, err
		}
		axes = append(axes, more...)
	}
	return axes, nil
}

// NewPlan plans a scenario at every combination of the axes' values, the last varying
// fastest. Named points must be the first axis. The seeds count up from the scenario's, or from 1.
func NewPlan(in scenario.Input, axes []Axis, seeds int) (*Plan, error) {
	source, err := in.Text()
	if err != nil {
		return nil, err
	}
	p := &Plan{Scenarios: []Source{{in.Name, source}}, Points: []Point{{Seeds: seeds}}}
	set := map[string]bool{}
	for _, setting := range in.Settings {
		if set[setting.Key] = true; setting.Key != "seed" {
			p.Settings = append(p.Settings, setting.Key+"="+setting.Value)
		} else if p.FirstSeed, err = random.ParseSeed(strings.Trim(setting.Value, `"'`)); err != nil {
			return nil, fmt.Errorf("%s: %w", setting.Origin, err)
		}
	}
	if seeds < 1 {
		return nil, errors.New("--seeds must be at least 1")
	}
	for _, axis := range axes {
		fault := unvariable(axis.Key)
		switch {
		case set[axis.Key]:
			fault = "that key is given twice"
		case len(slices.Compact(slices.Sorted(slices.Values(axis.Values)))) < len(axis.Values):
			fault = "a value is given twice"
		}
		if fault != "" {
			return nil, fmt.Errorf("--vary %s: %s", text.Plain(axis.Key), fault)
		}
		if err := checkSize(len(p.Points)*len(axis.Values), 0); err != nil {
			return nil, err
		}
		settings, points := make([]string, len(axis.Values)), make([]Point, 0, len(p.Points)*len(axis.Values))
		for i, value := range axis.Values {
			settings[i] = axis.Key + "=" + value
		}
		for _, point := range p.Points {
			for i := range settings {
				points = append(points, Point{Settings: slices.Concat(point.Settings, settings[i:i+1]), Seeds: seeds})
			}
		}
		if axis.Named != nil {
			p.Named = axis.Named
		}
		set[axis.Key], p.Keys, p.Points = true, append(p.Keys, axis.Key), points
	}
	return p, checkSize(len(p.Points), len(p.Points)*min(seeds, limit.SweepMatches+1))
}

func checkSize(points, matches int) error {
	if points > limit.SweepPoints || matches > limit.SweepMatches {
		return fmt.Errorf("the sweep is too large: the limits are %s and %s", text.Count(limit.SweepPoints, "point"), text.Count(limit.SweepMatches, "match"))
	}
	return nil
}
