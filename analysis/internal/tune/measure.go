package tune

import (
	"math"
	"slices"

	"example.com/langevinlab/analysis/internal/stats"
	"example.com/langevinlab/sampler"
	"example.com/langevinlab/spec"
)

const (
	// sureEnough is the widest interval for the bias, over the tolerance, at which the search may
	// stop. The recommended h then has a bias of about four fifths of the tolerance.
	sureEnough = 0.2
	// firstLevels span a decade of h.
	firstLevels = 4
	// Anchors are tried three at a time, at ever smaller h, until one moves well.
	anchorsAtOnce, mostAnchors = 3, 9
)

// Choice is a run whose three errors are each within the tolerance.
type Choice struct {
	H, Time, BurnIn float64
	Trajectories    int64
	Bias            stats.Estimate
	// AtLimit says that the stable range, and not the bias, is what limits H.
	AtLimit bool
}

// measure decides the next measurements of the bias curve, or that there have been enough.
func (t *search) measure(left float64) Decision {
	r := t.relaxation()
	levels := t.levels(r)
	if next := t.firstMeasurements(levels, r); len(next) > 0 {
		return Decision{Next: next}
	}
	top := t.rungs[t.top]
	if t.unbiased() {
		return Decision{Verdict: Found, Choice: t.choose(top, stats.Normal(0, 0), levels, r)}
	}
	c, ok := fitCurve(levels, t.spec.Tolerance)
	if !ok {
		return Decision{Verdict: OutOfBudget} // the tolerance is too small for the arithmetic
	}
	h := c.largestWithin(t.spec.Tolerance, top)
	if bias := c.bias(h); h == top || bias.CI95() <= sureEnough*t.spec.Tolerance && math.Abs(bias.Value) >= t.spec.Tolerance/2 {
		if h != top {
			h = stats.Round(h, 2, math.Floor)
		}
		return Decision{Verdict: Found, Choice: t.choose(h, c.bias(h), own(levels), r)}
	}
	if next := t.design(c, h, levels, r, left); len(next) > 0 {
		return Decision{Next: next}
	}
	return Decision{Verdict: OutOfBudget}
}

// firstMeasurements returns the small tasks that any bias curve needs, unless they have been run.
func (t *search) firstMeasurements(levels []Level, r relaxation) []sampler.Task {
	var tasks []sampler.Task
	measured := own(levels)
	for i := range firstLevels {
		h := t.rung(t.top + 2*i)
		missing := !slices.ContainsFunc(measured, func(l Level) bool { return l.Task.H == h })
		if missing && (i == 0 || !t.unbiased() && len(measured)+len(tasks) < firstLevels) {
			tasks = append(tasks, t.measurement(h, false, r, 0))
		}
	}
	if !canAnchor(t.spec) || len(measured) < len(levels) {
		return tasks
	}
	tried := 0
	for _, trial := range t.at(Measuring) {
		if trial.Task.Unbiased && trial.Task.BurnIn >= shortestBurnIn*t.burnIn(r) {
			tried++
		}
	}
	for i := tried; i < min(tried+anchorsAtOnce, mostAnchors); i++ {
		tasks = append(tasks, t.measurement(t.rung(t.top+2*i), true, r, 0))
	}
	return tasks
}

// largestWithin returns the h at which the bias, with its interval, first leaves the tolerance.
// A later h at which the bias happens to cross zero would be no use to anyone.
func (c *curve) largestWithin(tolerance, top float64) float64 {
	bound := func(h float64) float64 {
		bias := c.bias(h)
		return math.Abs(bias.Value) + bias.CI95()
	}
	within := c.linear()
	if first := bound(within); first > tolerance {
		return within * tolerance / first
	}
	for within < top {
		beyond := min(1.25*within, top)
		if bound(beyond) <= tolerance {
			within = beyond
			continue
		}
		for range 6 {
			if middle := (within + beyond) / 2; bound(middle) <= tolerance {
				within = middle
			} else {
				beyond = middle
			}
		}
		break
	}
	return within
}

// choose sizes the recommended run at h.
func (t *search) choose(h float64, bias stats.Estimate, levels []Level, r relaxation) Choice {
	// The spread of f changes with h. Take the larger of the levels on either side.
	above := max(0, slices.IndexFunc(append(slices.Clip(levels), Level{}), func(l Level) bool { return l.Task.H < h })-1)
	var spread, variance float64
	for _, l := range levels[above:min(above+2, len(levels))] {
		spread, variance = max(spread, l.spread), max(variance, l.plainVariance)
	}
	const margin = 1.15 // for the error of those estimates
	perVariance := margin * stats.Square(stats.Z95/t.spec.Tolerance)
	roundUp := func(x float64) float64 { return stats.Round(x, 2, math.Ceil) }

	choice := Choice{H: h, Time: roundUp(max(r.timeFor(t.spec.Tolerance/4), 2*h)), Bias: bias, AtLimit: h == t.rungs[t.top]}
	trajectories := max(perVariance*spread*spread, 1000)
	switch t.spec.Estimator {
	case spec.FiniteTime:
		choice.Time = t.spec.Time
	case spec.TimeAverage: // long enough for R-hat to mean something
		choice.BurnIn = choice.Time
		choice.Time = roundUp(choice.BurnIn + max(10*choice.BurnIn, 200*r.memory))
		trajectories = max(perVariance*variance/(choice.Time-choice.BurnIn), 64)
	}
	choice.Trajectories = int64(min(roundUp(trajectories), 1e18))
	return choice
}
