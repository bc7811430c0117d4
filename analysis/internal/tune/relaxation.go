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
	homeTrajectories, scatteredTrajectories = 2048, 1024
	firstPilotSteps                         = 64
	// pilotRung is how far below the largest stable step size the pilots run.
	pilotRung = 3
	// pilotShare is the most of the budget that one pair of pilots may take.
	pilotShare = 0.2
	// longPilot is enough steps to blame the target, not the budget, for a failure to settle.
	longPilot = 4000
	// unseen is the most of f's standard deviation that a pilot's noise can hide.
	unseen = 0.2
)

// relax lengthens the pilots fourfold until the trajectories forget where they began.
func (t *search) relax(model *sampler.Model, budget float64) (decision Decision, settled bool) {
	if t.wantsEnd() {
		return Decision{}, true
	}
	// Large steps cross barriers too easily. A Metropolis chain is timed at the h it will be given.
	h := t.rung(t.top + pilotRung)
	if t.unbiased() {
		h = t.rung(t.top)
	}
	homes, scattered := t.at(Relaxing), t.at(Scattering)
	if len(homes) == 0 || len(scattered) != len(homes) {
		return Decision{Next: t.pilots(h, firstPilotSteps*h)}, false
	}

	home, time, fault := homes[len(homes)-1], homes[len(homes)-1].Task.Time, SlowToSettle
	if home.lost() {
		fault = AlwaysLosing
	} else if home.Task.H <= t.rung(t.top) {
		if fault = t.fault(home); fault == Undecided && t.disagree(model, home, scattered[len(homes)-1]) {
			fault = Multimodal
		}
		if fault == Undecided {
			return Decision{}, true
		}
		time *= 4
	}
	next := t.pilots(h, time)
	switch {
	case steps(next...) <= pilotShare*budget && time/h <= mostSteps:
		return Decision{Next: next}, false
	case home.Task.Steps() >= longPilot || fault == AlwaysLosing && t.losses() > 1:
		return Decision{Verdict: fault}, false
	}
	return Decision{Verdict: OutOfBudget}, false
}

// pilots returns an ensemble from the spec's start, and one from starts scattered around it.
func (t *search) pilots(h, time float64) []sampler.Task {
	scatter := 16.0 // covers a compact space, and goes far where volume grows exponentially
	if t.spec.Manifold == spec.Euclidean || t.spec.Manifold == spec.Embedded {
		scatter = 3e4 * h // there is no unit of length but the target's own
	}
	return []sampler.Task{
		{Stream: int(Relaxing), H: h, Time: time, Trajectories: homeTrajectories},
		{Stream: int(Scattering), H: h, Time: time, Trajectories: scatteredTrajectories, Scatter: scatter},
	}
}

// followed is f or φ through a pilot, with the size of a change that is too small to matter.
type followed struct {
	decay.Path
	negligible float64
}

func (t *search) follow(home Trial) []followed {
	observable, potential := decay.Paths(home.Task, home.Summary)
	return []followed{{observable, t.spec.Tolerance / 100}, {potential, 1e-6}}
}

// fault says why a pilot is too short, or returns Undecided if it is long enough.
func (t *search) fault(home Trial) Verdict {
	paths := t.follow(home)
	switch {
	case len(paths[0].Path) == 0 || settleTime(paths) > home.Task.Time/3:
		return SlowToSettle
	case slices.ContainsFunc(paths, followed.remembers):
		return Multimodal
	}
	return Undecided
}

// settleTime is the first checkpoint from which no mean is seen to move.
func settleTime(paths []followed) float64 {
	time := 0.0
	for _, p := range paths {
		first := len(p.Path) - 1
		for first > 0 && !p.Path[first-1:].Moves(p.negligible) {
			first--
		}
		time = max(time, p.Path[first].Time)
	}
	return time
}

// remembers reports whether trajectories end near where they were halfway. A mean can stand still
// while each trajectory stays in its own well.
func (p followed) remembers() bool {
	middle, end := p.From(p.End().Time / 2)[0], p.End().Value
	covariance := (middle.Value.Variance() + end.Variance() - middle.Change.Variance()) / 2
	noise := math.Sqrt(middle.Value.Variance() * end.Variance() / float64(end.N))
	return covariance > max(4.5*noise, stats.Square(p.negligible))
}

// disagree reports whether f has another law at the end of the scattered trajectories. Those that
// end where φ is very high are left out: what lies there has too little mass to matter.
func (t *search) disagree(model *sampler.Model, home, scattered Trial) bool {
	potential := home.Summary.Path[len(home.Summary.Path)-1].Potential
	spread := math.Sqrt(home.Summary.Value.Variance())
	cutoff := potential.Mean + 4*math.Sqrt(potential.Variance()) + 6 + math.Log(max(spread/t.spec.Tolerance, 1))

	own := len(home.Summary.Points)
	readings := model.Read(slices.Concat(home.Summary.Points, scattered.Summary.Points))
	low, high := math.Inf(1), math.Inf(-1)
	for _, reading := range readings[:own] {
		low, high = min(low, reading.Observable), max(high, reading.Observable)
	}
	var others sampler.Moments
	beyond, negligible := 0, t.spec.Tolerance/100
	for _, reading := range readings[own:] {
		if f := reading.Observable; reading.Potential <= cutoff && stats.Finite(f) {
			others = others.Merge(sampler.Moments{N: 1, Mean: f})
			if f < low-negligible || f > high+negligible {
				beyond++
			}
		}
	}
	// Under one law about two would lie beyond the range of the others, and 16 once in thousands.
	noise := math.Sqrt(others.Merge(home.Summary.Value).Variance() * (1/float64(others.N) + 1/homeTrajectories))
	return beyond >= 16 || math.Abs(others.Mean-home.Summary.Value.Mean) > max(4*noise, negligible)
}

// relaxation bounds the time error after t by unseen·spread·e^(−(t − settled)/memory).
type relaxation struct {
	settled, memory, spread float64
}

// timeFor returns a time at which the time error is within the given size.
func (r relaxation) timeFor(size float64) float64 {
	return r.settled + r.memory*math.Log(max(unseen*r.spread/size, math.E))
}

// relaxation takes the slowest of all the rates that the trials show.
func (t *search) relaxation() relaxation {
	homes := t.at(Relaxing)
	if len(homes) == 0 {
		return relaxation{}
	}
	home := homes[len(homes)-1]
	paths := t.follow(home)
	if len(paths[0].Path) == 0 {
		return relaxation{}
	}
	r := relaxation{settled: settleTime(paths), memory: home.Task.H, spread: math.Sqrt(home.Summary.Value.Variance())}
	for _, p := range paths {
		own := settleTime([]followed{p})
		if fit, ok := p.Fit(); ok && fit.Resolved() {
			r.memory = max(r.memory, min(1/fit.Rate, own))
		} else {
			r.memory = max(r.memory, own/2)
		}
	}
	if len(homes) > 1 { // something was not forgotten in the pilot before
		r.memory = max(r.memory, homes[len(homes)-2].Task.Time/16)
	}
	for _, trial := range t.at(Measuring) {
		fine := t.inRange(trial) && trial.Task.H <= home.Task.H
		if memory := (trial.memory() - trial.Task.H) / 2; memory > r.memory && fine && t.varies(trial) {
			r.memory = memory
		}
	}
	// The pilot's step is large, and forgets faster than a small one does.
	r.settled, r.memory = 1.25*r.settled, 1.25*r.memory
	return r
}

// varies reports whether f varies enough in a trial for its memory to matter.
func (t *search) varies(trial Trial) bool {
	return stats.Spread(trial.Task, trial.Summary) > t.spec.Tolerance/100
}
