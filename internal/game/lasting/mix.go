package lasting

import (
	"math"

	"gonum.org/v1/gonum/blas/blas64"
	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/lapack/lapack64"
)

const depth = 8

// mixer is Anderson's acceleration of an iteration z → F(z). It steps to the mix of the last few
// F(z) whose residuals F(z) − z cancel best.
type mixer struct {
	// The differences between one step and the next are only a guide, so half the digits will do.
	residuals, results       [depth][]float32
	lastResidual, lastResult []float64
	gram                     [depth][depth]float64
	steps                    int     // since it was reset
	held                     float64 // the share of each step that is not taken
	least                    float64
	stale                    int // steps since the least residual
}

func (a *mixer) reset() { a.steps, a.least, a.stale, a.held = 0, math.Inf(1), 0, 0 }

// mix replaces z by the next state to try, given F(z). It returns the residual's length.
func (a *mixer) mix(z, result []float64) float64 {
	slot, known := (a.steps+depth-1)%depth, min(a.steps, depth)
	a.lastResidual, a.lastResult = resize(a.lastResidual, len(z)), resize(a.lastResult, len(z))
	if cap(a.results[slot]) < len(z) {
		a.residuals[slot], a.results[slot] = make([]float32, len(z)), make([]float32, len(z))
	}
	residuals, results, length := a.residuals[slot][:len(z)], a.results[slot][:len(z)], 0.0
	for i, f := range result {
		r := f - z[i]
		residuals[i], results[i] = float32(r-a.lastResidual[i]), float32(f-a.lastResult[i])
		a.lastResidual[i], a.lastResult[i], length = r, f, length+r*r
	}
	length = math.Sqrt(length)
	floats.AddScaledTo(z, result, -a.held, a.lastResidual)
	a.steps++
	if a.stale++; length < a.least {
		a.least, a.stale = length, 0
	} else if a.stale > 2*depth { // it overshoots, or remembers the other side of some kink
		held := (1 + a.held) / 2
		if a.reset(); held < 0.98 {
			a.held = held
		}
		return length
	}
	var weights [depth]float64
	for k := range known {
		var withNewest, withResidual float64
		for i, r := range a.residuals[k][:len(z)] {
			withNewest, withResidual = withNewest+float64(r)*float64(residuals[i]), withResidual+float64(r)*a.lastResidual[i]
		}
		a.gram[k][slot], a.gram[slot][k], weights[k] = withNewest, withNewest, withResidual
	}
	for k := 0; k < known && (k > 0 || a.solve(weights[:known])); k++ {
		for i, r := range a.residuals[k][:len(z)] {
			z[i] -= weights[k] * (float64(a.results[k][i]) - a.held*float64(r))
		}
	}
	return length
}

// solve turns the right side of the normal equations into their solution, and reports whether it could.
func (a *mixer) solve(weights []float64) bool {
	n := len(weights)
	matrix := make([]float64, n*n)
	for k := range n {
		copy(matrix[k*n:(k+1)*n], a.gram[k][:])
		matrix[k*n+k] *= 1 + 1e-9
	}
	factor, ok := lapack64.Potrf(blas64.Symmetric{Uplo: 'U', N: n, Stride: n, Data: matrix})
	if ok {
		lapack64.Potrs(factor, blas64.General{Rows: n, Cols: 1, Stride: 1, Data: weights})
	}
	return ok && !math.IsNaN(0*floats.Sum(weights))
}
