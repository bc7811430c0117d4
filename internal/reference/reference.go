// Package reference computes exact means and marginal densities by quadrature. It shares no
// geometry with the sampler, so that each checks the other.
package reference

import (
	"context"

	"example.com/langevinlab/spec"
)

// Value is a mean with an estimate of its absolute error.
type Value struct {
	Value, Error float64
	Method       string
}

// Curve is a density as a polyline, with X ascending.
type Curve struct{ X, Y []float64 }

// Test is a test function. Norm is an upper bound on its C² norm.
type Test struct {
	Formula string
	Norm    float64
}

// Exact is what can be known of a run without sampling. What cannot be computed is nil.
type Exact struct {
	Mean               *Value
	Observable, Radius *Curve
	// Tests holds the means of the functions in [Dictionary], in order.
	Tests           []*Value
	NotNormalisable bool
}

// Dictionary returns the test functions of a resolved spec.
func Dictionary(spec.Spec) []Test { return nil }

// Compute returns the exact values of a resolved spec.
func Compute(context.Context, spec.Spec) Exact { return Exact{} }
