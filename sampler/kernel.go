package sampler

import (
	"math"
	"sync"

	"example.com/langevinlab/geometry"
	"example.com/langevinlab/internal/linear"
	"example.com/langevinlab/internal/scheme"
	"example.com/langevinlab/lanes"
)

// The columns of a batch. The point's state, the scheme's, further observables and the coordinates follow these.
const (
	colStream = 0
	// Counted by the step.
	colClock      = lanes.StreamSlots + iota - 1 // steps taken, kept only for a typed drift
	colEscaped                                   // 1 once outside the rejection radius
	colRejections                                // Metropolis proposals not accepted
	colPivot                                     // this and the next two are f's: see [observable]
	colSum
	colSquares
	colControlF   // Σ ⟨∇f, √h ξ⟩
	colControlPhi // Σ ⟨∇φ, √h ξ⟩
	// Read off the point.
	colValue
	colPotential
	colRadius
	colFate
	colStiffness
	colState
)

// What colFate holds: a trajectory is kept, or dropped for one of these reasons.
const (
	kept = iota
	overflowed
	escaped
	undefined // f is not finite at a point where φ is
)

// huge is the largest value kept: sums of many squares of it are still finite.
const huge = 1e140

// smallKernel is the operations, as a [lanes.Meter] counts them, that take about a millisecond to trace.
const smallKernel = 5000

// kernel is the compiled code for one problem at one step size.
type kernel struct {
	problem
	// Where the columns of varying number begin, and how many there are in all.
	colCarried, colObservables, colCoordinates, columns int
	cost                                                float64

	// metric is nil unless the task has a method or is a warm-up, and warm unless it is the latter.
	metric *metric
	warm   *warmKernel

	step, lastStep func() stages
	// carry fills in the scheme's state for a chain that starts where the point is.
	scatter, carry func() *lanes.Program
	// observe, probe and locate fill in the columns that are read off the point.
	observe, probe, locate func() *lanes.Program
	// move, survey and place serve [Model.Survey] and [Model.Continue].
	move, survey, place func() *lanes.Program

	meter      *lanes.Meter // while the kernel is being built
	operations int64        // that the meter counted; 0 if there was none
}

// updates maps columns to their new values.
type updates map[int]lanes.Num

func (u updates) with(first int, values ...lanes.Num) updates {
	for i, value := range values {
		u[first+i] = value
	}
	return u
}

func (u updates) add(column int, value lanes.Num) { u[column] = lanes.Slot(column).Add(value) }

func slots(first, n int) geometry.Vec {
	return linear.Build(n, func(i int) lanes.Num { return lanes.Slot(first + i) })
}

func indicator(m lanes.Mask) lanes.Num { return lanes.Select(m, linear.One, lanes.Num{}) }

func newKernel(r recipe, meter *lanes.Meter) (*kernel, error) {
	s, t, backend := r.Spec, r.Task, r.Backend
	p, err := newProblem(s, t)
	if err != nil {
		return nil, err
	}
	k := &kernel{meter: meter, problem: p}
	k.colCarried = colState + len(p.manifold.Place(k.watchedSlots(0, len(s.Centre))).State())
	k.colObservables = k.colCarried + len(k.traceStart(t, k.point()))
	k.colCoordinates = k.placeMethod(t, k.placeObservables(k.colObservables))
	k.columns = k.colCoordinates + len(s.Centre)

	before := meter.Used()
	tapes := k.recordStep(t, t.H)
	k.cost = k.costOf(tapes)
	k.step = sync.OnceValue(func() stages { return k.compileStages(tapes, backend) })
	if r.LastStep != t.H {
		k.lastStep = sync.OnceValue(func() stages { return k.compileStages(k.recordStep(t, r.LastStep), backend) })
	}
	k.carry = lazyProgram(meter, backend, func() updates { return updates{}.with(k.colCarried, k.traceStart(t, k.point())...) })
	if t.WarmUp {
		k.prepareWarmUp(t, tapes, backend)
	}
	// Few tasks scatter, and that code is no larger than a step's, so it is left out of the count.
	k.scatter = lazyProgram(nil, backend, k.traceScatter)
	k.observe = lazyProgram(meter, backend, k.traceObserve)
	// The probe is at most twice the code so far, and a glimpse has no use for it, so a small one can wait.
	probeMeter := meter
	if meter.Used()-before < smallKernel {
		probeMeter = nil
	}
	k.probe = lazyProgram(probeMeter, backend, func() updates { return updates{colStiffness: k.stiffness(t.H)} })
	k.locate = lazyProgram(meter, backend, func() updates { return updates{}.with(k.colCoordinates, k.point().Coordinates()...) })
	k.prepareSurveys(backend)
	return k, nil
}

// point is where the batch's trajectories are.
func (k *kernel) point() geometry.Point {
	return k.manifold.Restore(k.watchedSlots(colState, k.colCarried-colState))
}

// traceCounts adds to u what a trajectory counts at x, as it takes the step s from there.
func (k *kernel) traceCounts(u updates, t Task, s scheme.Step, m scheme.Move, x geometry.Point) {
	if k.spec.RejectRadius > 0 {
		u[colEscaped] = indicator(k.hasEscaped(x))
	}
	for _, o := range k.observables {
		if o.everyStep {
			deviation := k.observed(o, x).Sub(lanes.Slot(o.pivot))
			u.add(o.sum, deviation)
			u.add(o.squares, deviation.Square())
		}
	}
	if t.Average && t.Controls {
		noise, drift := x.Frame(s.Kick), m.Drift
		if !k.scheme.Adjusted { // the others do not carry the gradient
			drift = s.Drift(x, 0)
		}
		u.add(colControlF, k.valueAt(k.observables[0], x).gradient(1).Dot(noise))
		u.add(colControlPhi, drift.Dot(noise).Scale(-2/s.H))
	}
}

// traceScatter is a step of noise alone, whose length each lane reads from colPivot.
func (k *kernel) traceScatter() updates {
	x, random := k.point(), lanes.NewStream(colStream)
	kick := geometry.Vec(random.Normals(k.manifold.Dim())).Mul(lanes.Slot(colPivot))
	return updates{}.with(colStream, random.State()...).with(colState, x.Retract(x.Frame(kick)).State()...)
}

// hasEscaped says whether x, or an earlier point, is outside the rejection radius.
func (k *kernel) hasEscaped(x geometry.Point) lanes.Mask {
	radius := k.spec.RejectRadius
	if radius == 0 {
		return lanes.Mask{}
	}
	return lanes.Const(radius * radius).Less(featureOrNaN(x, "r^2")).Or(lanes.Num{}.Less(lanes.Slot(colEscaped)))
}

func (k *kernel) traceObserve() updates {
	x := k.point()
	u := updates{colPotential: k.potentialAt(x).value, colRadius: k.radiusOrNaN(x)}
	for _, o := range k.observables {
		u[o.value] = k.observed(o, x)
	}
	ifFinite := func(value, yes, no lanes.Num) lanes.Num {
		return lanes.Select(lanes.Abs(value).Less(lanes.Const(huge)), yes, no)
	}
	fate := ifFinite(u[colValue], lanes.Const(kept), ifFinite(u[colPotential], lanes.Const(undefined), lanes.Const(overflowed)))
	fate = lanes.Select(lanes.IsFinite(x.Coordinates().Norm2()), fate, lanes.Const(overflowed))
	u[colFate] = lanes.Select(k.hasEscaped(x), lanes.Const(escaped), fate)
	return u
}

// stiffness is hL/2, where L is the curvature of φ along the drift step d. For a quadratic,
// φ(x + d) − φ(x) = −2|d|²/h + L|d|²/2. It is NaN where d is too short for that to show.
func (k *kernel) stiffness(h float64) lanes.Num {
	x := k.point()
	phi := k.potentialAt(x)
	d := phi.gradient(-h / 2)
	change := k.potentialAt(x.Retract(d)).value.Sub(phi.value)
	value := lanes.Min(lanes.Max(change.Scale(h).Div(d.Norm2()).Plus(2), lanes.Const(-2)), lanes.Const(4))
	measurable := lanes.Abs(phi.value).Plus(1).Scale(1e-10 * h).Less(d.Norm2())
	return lanes.Select(measurable, value, lanes.Const(math.NaN()))
}
