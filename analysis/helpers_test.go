package analysis

import (
	"math"
	"testing"

	"example.com/langevinlab/spec"
)

// Parts of specs, without their braces.
const (
	// vMF has the mean vMFMean.
	vMF     = `"target": "von-mises-fisher", "params": {"lambda": 1}, "observable": "sin(r)"`
	vMFMean = 0.7554024361169631
	// line is the unit Gaussian, whose Euler chain is x' = (1 − h/2)x + √h ξ.
	line = `"manifold": "euclidean", "dim": 1, "target": "gaussian", "params": {"sigma": 1}`
	// twoWells starts in one of two wells that no trajectory leaves.
	twoWells = `"manifold": "euclidean", "dim": 1, "potential": "30*(x1^2 - 1)^2", "observable": "x1", "start": [1]`
)

// eulerVariance is the stationary variance of the Euler chain for a Gaussian, with any noise.
func eulerVariance(sigma, h float64) float64 { return sigma * sigma / (1 - h/(4*sigma*sigma)) }

func parse(t testing.TB, fields string) spec.Spec {
	t.Helper()
	s, err := spec.Parse([]byte("{" + fields + "}"))
	if err != nil {
		t.Fatal(err)
	}
	return s
}

func outcomesOf(t testing.TB, s spec.Spec, seed int) []Outcome {
	t.Helper()
	s.Seed = new(uint64(seed))
	outcomes, err := sample(t.Context(), s)
	if err != nil {
		t.Fatal(err)
	}
	return outcomes
}

// blind runs a spec with the reference withheld.
func blind(t testing.TB, s spec.Spec, seed int) Result {
	t.Helper()
	s.Seed = new(uint64(seed))
	return Report(s, outcomesOf(t, s, seed), nil, true)
}

func resultOf(t testing.TB, fields string) Result {
	t.Helper()
	result, err := Run(t.Context(), parse(t, fields))
	if err != nil {
		t.Fatal(err)
	}
	return result
}

func codes(r Result) []string {
	var all []string
	for _, w := range r.Warnings {
		all = append(all, w.Code)
	}
	return all
}

// repeats is n, or a fifth of it under -short.
func repeats(n int) int {
	if testing.Short() {
		return max(n/5, 1)
	}
	return n
}

func skipIfShort(t *testing.T) {
	t.Helper()
	if testing.Short() {
		t.Skip("takes tens of millions of steps")
	}
}

// coverage counts how often intervals hold the truth.
type coverage struct{ held, all float64 }

func (c *coverage) add(value, ci95, truth float64) {
	c.all++
	if math.Abs(value-truth) <= ci95 {
		c.held++
	}
}

// check wants a rate within three standard errors of 95%. An interval that is meant to be cautious
// may hold the truth more often.
func (c *coverage) check(t *testing.T, name string, cautious bool) {
	t.Helper()
	z := (c.held - 0.95*c.all) / math.Sqrt(0.95*0.05*c.all)
	t.Logf("%s: %.1f%% of %g", name, 100*c.held/c.all, c.all)
	if !(z >= -3) || z > 3 && !cautious {
		t.Errorf("%s: %g of %g intervals hold the truth, %.1f standard errors from 95%%", name, c.held, c.all, z)
	}
}
