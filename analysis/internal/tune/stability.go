package tune

import (
	"math"
	"slices"

	"example.com/langevinlab/analysis/internal/decay"
	"example.com/langevinlab/analysis/internal/stats"
	"example.com/langevinlab/sampler"
	"example.com/langevinlab/spec"
)

const (
	rungsPerDecade = 6
	ladderLength   = 16 * rungsPerDecade

	probeTrajectories, probeSteps = 192, 64
	// mostStiffness bounds the mean of hL/2, short of where the drift overshoots.
	mostStiffness   = 0.9
	leastAcceptance = 0.5
	// mostLosses is how many long trials may drop trajectories, each at a smaller h than the last.
	mostLosses = 6
)

// ladder returns the step sizes on offer: round numbers about 1.5 apart, from the largest that
// makes sense. Those for a finite time divide it, so that no last step is short.
func ladder(s spec.Spec) []float64 {
	largest := 10.0
	switch s.Manifold {
	case spec.Sphere, spec.Rotation: // a step √(hq) should not go round
		largest = stats.Round(min(2, 4/float64(s.Dim)), 1, math.Floor)
	case spec.Torus:
		largest = 2
	}
	if len(s.H) > 0 {
		largest = slices.Max(s.H)
	}
	rungs := []float64{largest}
	if s.Estimator == spec.FiniteTime {
		rungs = nil
		for n := math.Ceil(s.Time / largest); len(rungs) < ladderLength; n = math.Ceil(1.45 * n) {
			rungs = append(rungs, s.Time/n)
		}
	}
	for decade := math.Ceil(math.Log10(largest)); len(rungs) < ladderLength; decade-- {
		for _, digits := range [rungsPerDecade]float64{7, 5, 3, 2, 1.5, 1} {
			if h := stats.Round(digits*math.Pow10(int(decade)), 2, math.Round); h < 0.8*largest {
				rungs = append(rungs, h)
			}
		}
	}
	return rungs[:ladderLength]
}

// rung returns the step size at an index, which may run off the ladder's end.
func (t *search) rung(i int) float64 { return t.rungs[min(i, len(t.rungs)-1)] }

// rungBelow returns the index of the largest rung that is less than h.
func (t *search) rungBelow(h float64) int {
	if i := slices.IndexFunc(t.rungs, func(rung float64) bool { return rung < h }); i >= 0 {
		return i
	}
	return len(t.rungs)
}

// findStableRange uses every trial of the spec's own chain. A long one may find a fault that the
// probes did not reach.
func (t *search) findStableRange() {
	own := slices.DeleteFunc(slices.Clone(t.trials), func(trial Trial) bool {
		return trial.Task.Unbiased || StageOf(trial.Task) == Scattering
	})
	for _, trial := range own {
		switch {
		case trial.lost() || decay.RunsAway(trial.Summary, len(t.spec.Start)): // explosions are rare events, so keep well clear
			t.ceiling = max(t.ceiling, t.rungBelow(trial.Task.H)+1)
		case !t.stable(trial) || t.swamps(trial, own):
			t.ceiling = max(t.ceiling, t.rungBelow(trial.Task.H))
		}
	}
	t.top = -1
	for _, trial := range own {
		if i := t.rungBelow(trial.Task.H) - 1; i >= t.ceiling && (t.top < 0 || i < t.top) && t.rungs[i] == trial.Task.H {
			t.top = i
		}
	}
}

func (t *search) stable(trial Trial) bool {
	switch s := trial.Summary; {
	case trial.lost():
		return false
	case s.Acceptance.N > 0:
		return s.Acceptance.Mean >= leastAcceptance
	case t.spec.Manifold == spec.Embedded && trial.Task.Average && trial.memory() < 2*trial.Task.H:
		// A surface may be of any size, and has no anchor. Once one step forgets the last, the bias
		// stops changing with h, and would pass for zero.
		return false
	default:
		return s.Stiffness.Mean <= mostStiffness
	}
}

// swamps reports whether f spreads so much more than at some smaller h that the trial would drown
// the others in a fit.
func (t *search) swamps(trial Trial, others []Trial) bool {
	spread := stats.Spread(trial.Task, trial.Summary)
	return StageOf(trial.Task) == Measuring && spread > t.spec.Tolerance && slices.ContainsFunc(others, func(other Trial) bool {
		usual := stats.Spread(other.Task, other.Summary)
		return StageOf(other.Task) == Measuring && other.Task.H < trial.Task.H && usual > 0 && spread > 30*usual
	})
}

// probe closes in on the largest stable rung: by decades, then by two rungs, then by one.
func (t *search) probe() (decision Decision, settled bool) {
	if t.losses() >= mostLosses {
		return Decision{Verdict: AlwaysLosing}, false
	}
	var indices []int
	switch gap := t.top - t.ceiling; {
	case t.top < 0 && t.ceiling+2*rungsPerDecade >= len(t.rungs):
		return Decision{Verdict: NeverStable}, false
	case t.top < 0:
		indices = []int{t.ceiling, t.ceiling + rungsPerDecade, t.ceiling + 2*rungsPerDecade}
	case gap == 0:
		return Decision{}, true
	case gap == 1:
		indices = []int{t.ceiling}
	default:
		for i := t.top - 2; i >= t.ceiling; i -= 2 {
			indices = append(indices, i)
		}
	}
	for _, i := range indices {
		decision.Next = append(decision.Next, t.probeAt(t.rungs[i]))
	}
	return decision, false
}

func (t *search) probeAt(h float64) sampler.Task {
	task := sampler.Task{Stream: int(Probing), H: h, Time: probeSteps * h, Trajectories: probeTrajectories}
	if t.wantsEnd() {
		task.Time = min(task.Time, t.spec.Time)
	} else if t.spec.Manifold == spec.Embedded {
		task.Average, task.BurnIn = true, task.Time/4
	}
	return task
}

// losses counts the rounds after the probes in which the spec's own chain dropped trajectories.
func (t *search) losses() int {
	rounds := map[int]bool{}
	for _, trial := range slices.Concat(t.at(Relaxing), t.at(Measuring), t.at(Rehearsing)) {
		if trial.lost() && !trial.Task.Unbiased {
			rounds[roundOf(trial.Task)] = true
		}
	}
	return len(rounds)
}
