package episode

import "github.com/hustings/hustings/agent"

// plan says which seats the caller plays, in how many copies of a scenario.
type plan struct {
	Scenario string     `json:"scenario"` // its key
	Copies   int        `json:"copies"`
	Seats    []seatPlan `json:"seats"`
	// Analysis asks for the equilibrium and regret at each match's end. Without it, no history is kept.
	Analysis bool `json:"analysis"`
}

// seatPlan says how the caller plays one seat.
type seatPlan struct {
	Name    string  `json:"name"`
	Raw     bool    `json:"raw"` // its actions are investments, and then a price or NaN; it has no observation
	Version version `json:"version"`
	Most    float64 `json:"most"`
}

// version is that of an environment. In JSON it is 0, 1 or "pacing".
type version int

const (
	v0 version = iota
	v1
	pacing
)

// UnmarshalJSON implements [json.Unmarshaler].
func (v *version) UnmarshalJSON(data []byte) error {
	found, known := map[string]version{`0`: v0, `1`: v1, `"pacing"`: pacing}[string(data)]
	if !known {
		return errMalformed
	}
	*v = found
	return nil
}

// layout has the lengths of a seat's action and observation.
type layout struct {
	Action      int `json:"action"`
	Observation int `json:"observation"`
}

// layout is for n individuals and m influencers.
func (s seatPlan) layout(information agent.Information, n, m int) layout {
	switch {
	case s.Raw:
		return layout{Action: n + 1}
	case s.Version == pacing:
		return layout{Action: 1, Observation: pacingSize}
	default:
		return layout{Action: n, Observation: observationSize(information, n, m)}
	}
}
