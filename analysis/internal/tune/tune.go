// Package tune finds the largest step size whose bias is within a tolerance, from samples alone.
//
// It works in rounds. Probes find the step sizes at which the chain is stable. Pilot ensembles
// find how long the chain takes to forget its start. Averages at several step sizes then measure
// the bias curve, each round going where it most reduces the doubt about the answer. Last, the
// recommended run is rehearsed, if that is cheap. Nothing is remembered between rounds: every
// decision is worked out afresh from the trials so far.
package tune

import (
	"math"

	"example.com/langevinlab/analysis/internal/decay"
	"example.com/langevinlab/analysis/internal/stats"
	"example.com/langevinlab/lanes"
	"example.com/langevinlab/sampler"
	"example.com/langevinlab/spec"
)

// Trial is a task with its summary.
type Trial struct {
	Task    sampler.Task
	Summary sampler.Summary
}

// Verdict says how a search has ended.
type Verdict int

// The verdicts.
const (
	Undecided    Verdict = iota
	Found                // a step size is recommended
	OutOfBudget          // the next round would cost too much
	SlowToSettle         // the start was not forgotten in the longest affordable run
	Multimodal           // trajectories from different places stayed apart
	NeverStable          // no step size was stable
	AlwaysLosing         // trajectories were dropped at every step size tried
)

// Decision is the next round of tasks or, if there is none, the verdict.
type Decision struct {
	Next    []sampler.Task
	Verdict Verdict
	// Choice is set when the verdict is Found.
	Choice Choice
}

// Stage says what a task is for.
type Stage int

// The stages, in order. A task's stream holds its round, its place in the round, and its stage.
const (
	Probing Stage = iota
	Relaxing
	Scattering // beside Relaxing, from starts spread far and wide
	Measuring
	Rehearsing
	stages

	streamsPerRound = 32 * int(stages)
)

// StageOf returns what a task of the search is for.
func StageOf(task sampler.Task) Stage { return Stage(task.Stream) % stages }

func roundOf(task sampler.Task) int { return task.Stream / streamsPerRound }

const (
	// defaultWork is the operations that a search may take, unless the spec sets a budget.
	defaultWork = 8e11
	mostRounds  = 100
	// mostSteps is the longest trajectory that a spec allows.
	mostSteps = 1e9
)

// search is what the trials so far show.
type search struct {
	spec   spec.Spec
	trials []Trial
	// rungs are the step sizes on offer, largest first.
	rungs []float64
	// top indexes the largest rung known to be stable, and is −1 if none is. No rung above
	// ceiling can be.
	top, ceiling int
}

func newSearch(s spec.Spec, trials []Trial) *search {
	t := &search{spec: s, rungs: ladder(s)}
	for _, trial := range trials {
		if float64(trial.Summary.Steps) >= steps(trial.Task) {
			t.trials = append(t.trials, trial)
		}
	}
	t.findStableRange()
	return t
}

// Decide returns what to do after the given trials of a resolved spec.
func Decide(s spec.Spec, trials []Trial) Decision {
	round := 0
	if len(trials) > 0 {
		round = roundOf(trials[len(trials)-1].Task) + 1
	}
	model, err := sampler.New(s, lanes.Auto)
	if err != nil {
		return Decision{Verdict: NeverStable} // not a resolved spec
	}
	budget := budgetOf(s, model)
	left := budget - Spent(trials)

	decision := newSearch(s, trials).decide(model, budget, left)
	if len(decision.Next) > 0 && (steps(decision.Next...) > left || round >= mostRounds) {
		return Decision{Verdict: OutOfBudget}
	}
	for i := range decision.Next {
		decision.Next[i].Stream += round*streamsPerRound + i*int(stages)
	}
	return decision
}

func (t *search) decide(model *sampler.Model, budget, left float64) Decision {
	if decision, settled := t.probe(); !settled {
		return decision
	}
	if decision, settled := t.relax(model, budget); !settled {
		return decision
	}
	return t.measure(left)
}

// wantsEnd reports whether the quantity wanted is the mean at the spec's own time.
func (t *search) wantsEnd() bool { return t.spec.Estimator == spec.FiniteTime }

// unbiased reports whether the spec's own scheme has no bias.
func (t *search) unbiased() bool { return t.spec.Scheme == spec.Metropolis && !t.wantsEnd() }

// canAnchor reports whether a Metropolis chain can measure the mean at h = 0 directly.
func canAnchor(s spec.Spec) bool {
	return s.Manifold != spec.Embedded && s.Estimator != spec.FiniteTime && s.Scheme != spec.Metropolis
}

// at returns the trials of one stage.
func (t *search) at(stage Stage) []Trial {
	var found []Trial
	for _, trial := range t.trials {
		if StageOf(trial.Task) == stage {
			found = append(found, trial)
		}
	}
	return found
}

// lost reports whether any trajectory was dropped, or went where φ is not defined.
func (t Trial) lost() bool {
	return t.Summary.Overflowed+t.Summary.Escaped > 0 || decay.LeavesDomain(t.Summary)
}

func steps(tasks ...sampler.Task) float64 {
	total := 0.0
	for _, task := range tasks {
		total += float64(task.Trajectories) * float64(task.Steps())
	}
	return total
}

// Spent returns the steps taken.
func Spent(trials []Trial) float64 {
	total := 0.0
	for _, trial := range trials {
		total += float64(trial.Summary.Steps)
	}
	return total
}

// Budget returns the most steps that the search may take.
func Budget(s spec.Spec) float64 {
	model, err := sampler.New(s, lanes.Auto)
	if err != nil {
		return s.Budget
	}
	return budgetOf(s, model)
}

func budgetOf(s spec.Spec, model *sampler.Model) float64 {
	if s.Budget > 0 {
		return s.Budget
	}
	return stats.Round(defaultWork/dearestStep(s, model), 2, math.Floor)
}

// Work returns the most operations that the search may take.
func Work(s spec.Spec, model *sampler.Model) float64 {
	return budgetOf(s, model) * dearestStep(s, model)
}

func dearestStep(s spec.Spec, model *sampler.Model) float64 {
	averages := s.Estimator != spec.FiniteTime
	task := sampler.Task{H: ladder(s)[0], Trajectories: 1, Average: averages, Controls: averages}
	task.Time = task.H
	cost := max(model.StepCost(task), 1)
	if task.Unbiased = canAnchor(s); task.Unbiased {
		cost = max(cost, model.StepCost(task))
	}
	return cost
}

// Progress guesses the share of the search that is done, and never falls. Since rounds grow
// geometrically, each counts for a fixed part of what was left before it.
func Progress(trials []Trial) float64 {
	left := 1.0
	for first, next := 0, 0; first < len(trials); first = next {
		planned := 0.0
		for ; next < len(trials) && roundOf(trials[next].Task) == roundOf(trials[first].Task); next++ {
			planned += steps(trials[next].Task)
		}
		part := 0.03
		if planned > 1e6 {
			part = 0.25
		}
		left *= 1 - part*min(Spent(trials[first:next])/planned, 1)
	}
	return min(1-left, 0.99)
}
