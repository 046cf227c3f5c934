// Package experiment has the statistics that sweeps and tournaments share.
package experiment

import (
	"encoding/json"
	"math"

	"gonum.org/v1/gonum/stat"
	"gonum.org/v1/gonum/stat/distuv"
)

// Estimate is a mean with its 95% confidence interval.
type Estimate struct{ Mean, Low, High float64 }

// Mean estimates the mean of independent values, by Student's t. With fewer than
// two, the interval is NaN, and with none so is the mean.
func Mean(values []float64) Estimate {
	mean, deviation := stat.MeanStdDev(values, nil)
	n := float64(len(values))
	if n < 2 {
		return Estimate{mean, math.NaN(), math.NaN()}
	}
	margin := distuv.StudentsT{Sigma: 1, Nu: n - 1}.Quantile(0.975) * deviation / math.Sqrt(n)
	return Estimate{mean, mean - margin, mean + margin}
}

// MarshalJSON writes {mean, low, high}, with null for NaN.
func (e Estimate) MarshalJSON() ([]byte, error) {
	return json.Marshal(struct {
		Mean *float64 `json:"mean"`
		Low  *float64 `json:"low"`
		High *float64 `json:"high"`
	}{Known(e.Mean), Known(e.Low), Known(e.High)})
}

// Known is v, or nil for NaN.
func Known(v float64) *float64 {
	if math.IsNaN(v) {
		return nil
	}
	return &v
}
