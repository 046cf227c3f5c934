package experiment

import "math"

// Running is a Sample that holds none of its values, for thousands of means at once. It follows
// Welford's method. The zero value is empty.
type Running struct{ n, mean, squares float64 }

// Add adds a value.
func (r *Running) Add(v float64) {
	step := v - r.mean
	r.n++
	r.mean += step / r.n
	r.squares += step * (v - r.mean)
}

// Estimate estimates the mean of the values so far, of which there must be one.
func (r *Running) Estimate() Estimate {
	return estimate(r.mean, math.Sqrt(r.squares/(r.n-1)), r.n)
}
