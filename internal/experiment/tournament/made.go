package tournament

import (
	"regexp"
	"strings"

	"github.com/hustings/hustings/internal/experiment"
	"github.com/hustings/hustings/internal/scenario"
)

// source is a scenario as it was given, but for its seed, from which every draw could be worked out.
type source struct {
	Name     string   `json:"name"`
	Text     string   `json:"text"`
	Settings []string `json:"settings,omitempty"`
}

// seedKey matches a key seed and its value, in any of YAML's layouts.
var seedKey = regexp.MustCompile(`(\bseed["']?\s*:\s*)[^\s,}]+`)

func sourceOf(s *scenario.Scenario) source {
	public := source{Name: s.Name, Text: s.Text}
	if s.Seed != "" {
		public.Text = seedKey.ReplaceAllString(s.Text, "${1}"+experiment.Hidden)
	}
	for _, setting := range s.Settings {
		if strings.HasPrefix(setting, "seed=") {
			setting = "seed=" + experiment.Hidden
		}
		public.Settings = append(public.Settings, setting)
	}
	return public
}

// noteMaking adds this run to what the record says of the folder's making. Of a release that
// kept no runs, the results tell the version.
func (t *Tournament) noteMaking() {
	r := &t.folder.record
	if r.Made == nil {
		for _, g := range t.played() {
			r.Made = experiment.AddRuns(r.Made, experiment.Run{Version: g.Result.Version})
		}
	}
	r.Made = experiment.AddRuns(r.Made, experiment.ThisRun(t.Command))
	if r.Source.Text == "" {
		r.Source = sourceOf(t.Scenario)
	}
}
