package tune

import (
	"math"
	"slices"

	"example.com/langevinlab/analysis/internal/stats"
	"example.com/langevinlab/sampler"
	"example.com/langevinlab/spec"
)

// mostRehearsals bounds how often the time is doubled.
const mostRehearsals = 6

// Choice is a run whose three errors are each within the tolerance.
type Choice struct {
	H, Time, BurnIn float64
	Trajectories    int64
	Bias            stats.Estimate
	// Topmost says that H is the largest step size measured: the bias is not what limits it.
	// Unstable adds that a larger one was tried, and was unstable or nearly so.
	Topmost, Unstable bool

	// spread is that of f, and variance that of its average over unit time.
	spread, variance, memory float64
}

// choose proposes a time for the run at h.
func (t *search) choose(h float64, bias stats.Estimate, levels []Level, r relaxation) Choice {
	// The spread of f changes with h. Take the larger of the levels on either side.
	above := max(0, slices.IndexFunc(append(slices.Clip(levels), Level{}), func(l Level) bool { return l.Task.H < h })-1)
	choice := Choice{H: h, Bias: bias, Topmost: h == t.rungs[t.top], memory: r.memory}
	for _, l := range levels[above:min(above+2, len(levels))] {
		choice.spread, choice.variance = max(choice.spread, l.spread), max(choice.variance, l.plainVariance)
	}
	choice.Unstable = choice.Topmost && t.top > 0
	choice.Time = roundUp(max(r.timeFor(t.spec.Tolerance/4), 2*h))
	return choice
}

func roundUp(x float64) float64 { return stats.Round(x, 2, math.Ceil) }

// rehearse tests the chosen time on an ensemble at the chosen h, whose mean should be the chain's
// stationary one. The pilots ran at another h, and saw only time errors above their noise.
// Each failure doubles the time.
func (t *search) rehearse(choice Choice, stationary stats.Estimate, left float64) Decision {
	if t.wantsEnd() {
		choice.Time = t.spec.Time
		return t.found(choice)
	}
	failures := 0
	for _, trial := range t.at(Rehearsing) {
		if trial.Task.H != choice.H {
			continue
		}
		gap := stats.Mean(trial.Summary.Value).Minus(stationary)
		if math.Abs(gap.Value) <= max(t.spec.Tolerance/2, 2.5*gap.SE) {
			choice.Time = trial.Task.Time
			return t.found(choice)
		}
		choice.Time, failures = 2*trial.Task.Time, failures+1
	}

	wanted := stats.Square(4 * choice.spread / t.spec.Tolerance)
	task := sampler.Task{
		Stream: int(Rehearsing), H: choice.H, Time: choice.Time, Trajectories: int64(min(max(wanted, homeTrajectories), 1e12)),
	}
	// A step larger than the pilots' may overshoot, and then be slow to return.
	affordable := cheap
	if choice.H > t.rung(t.top+pilotRung) {
		affordable *= 10
	}
	switch {
	case failures == 0 && steps(task) > min(affordable, left):
		return t.found(choice)
	case failures >= mostRehearsals:
		return Decision{Verdict: SlowToSettle}
	}
	return Decision{Next: []sampler.Task{task}}
}

// found completes a choice with enough trajectories for the Monte Carlo error.
func (t *search) found(choice Choice) Decision {
	const margin = 1.15 // for the error of the variances themselves
	perVariance := margin * stats.Square(stats.Z95/t.spec.Tolerance)
	trajectories := max(perVariance*stats.Square(choice.spread), 1000)
	if choice.spread == 0 { // f may be an indicator of something rare, whose interval is then ±3.84/n
		trajectories = max(trajectories, 4/t.spec.Tolerance)
	}
	if t.spec.Estimator == spec.TimeAverage { // long enough for R-hat to mean something
		choice.BurnIn = choice.Time
		choice.Time = roundUp(choice.BurnIn + max(10*choice.BurnIn, 200*choice.memory))
		trajectories = max(perVariance*choice.variance/(choice.Time-choice.BurnIn), 64)
	}
	choice.Trajectories = int64(min(roundUp(trajectories), 1e18))
	return Decision{Verdict: Found, Choice: choice}
}
