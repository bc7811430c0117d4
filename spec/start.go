package spec

import (
	"math"
	"slices"

	"example.com/langevinlab/geometry"
	"example.com/langevinlab/internal/formula"
	"example.com/langevinlab/internal/linear"
	"example.com/langevinlab/lanes"
)

// checkStart is the last and the costliest check: [resolver.tryStart], but for a spec that has lately passed.
func (r *resolver) checkStart() {
	key, ok := r.fingerprint()
	faultless := func() bool { return ok && len(r.list) == 0 }
	if faultless() && passed.Contains(key) {
		return
	}
	if r.tryStart(); faultless() {
		passed.Add(key, struct{}{})
	}
}

// tryStart refuses a run whose every trajectory is sure to be lost. It evaluates the formulas with
// the sampler's own geometry, so that what works there, such as sin(r)/r at the centre, passes here.
func (r *resolver) tryStart() {
	if !r.valid("surface", "centre", "start", "params", "retraction") {
		return
	}
	config := geometry.Config{Name: r.Manifold, Dim: r.Dim, Factors: r.Factors(), Centre: r.Centre, Retraction: r.Retraction, AnyFrame: true, Reach: 1}
	if r.Surface != nil {
		for i, f := range r.Factors() {
			if f.Kind.Embedded {
				r.checkSurface([2]float64(r.parts(r.Start)[i]))
			}
		}
		if !r.valid("surface", "start") {
			return
		}
		config.Embedding, config.Periodic = r.embed, r.Surface.Periodic
	}
	manifold, err := geometry.New(config)
	if err != nil {
		r.fail("manifold", "%v", err)
		return
	}
	start := manifold.Place(linear.Constants(r.Start))
	r.checkDynamics(start)
	r.checkObservable("observable", start, manifold.Dim())
	for i := range r.Observables {
		r.checkObservable(observablesField(i), start, manifold.Dim())
	}
	if radius, ok := start.Feature("r"); ok && r.RejectRadius > 0 && r.valid("reject_radius") {
		if distance := lanes.Eval(radius.Value)[0]; distance > r.RejectRadius {
			r.fail("reject_radius", "must be above %.4g, the distance from the centre to the start, or every trajectory is dropped at once", distance)
		}
	}
}

func isUndefined(x float64) bool { return math.IsNaN(x) || math.IsInf(x, 0) }

func (r *resolver) undefinedAt(f *formula.Formula, at geometry.Point) bool {
	return isUndefined(r.valueAt(f, at))
}

// valueAt evaluates f at a point and time 0. Variables keep it from being simplified more than in a run.
func (r *resolver) valueAt(f *formula.Formula, at geometry.Point) float64 {
	return lanes.Eval(r.buildWithin(r.meter, f, func(name string) (lanes.Num, bool) {
		if name == "t" && len(r.Drift) > 0 {
			return lanes.Variable(lanes.Const(0)), true
		}
		feature, ok := at.Feature(name)
		return lanes.Variable(feature.Value), ok
	}))[0]
}

func (r *resolver) checkDynamics(start geometry.Point) {
	for _, field := range []string{"potential", "prior"} {
		if f := r.formulas[field]; f != nil && r.undefinedAt(f, start) {
			r.fail(field, "is undefined or infinite at the start; mend the formula, or choose a start where it is finite")
		}
	}
	for i := range r.Drift {
		if drift := r.formulas[driftField(i)]; drift != nil && r.undefinedAt(drift, start) {
			r.fail(driftField(i), "is undefined or infinite at the start, where t = 0; mend the formula, or choose another start")
		}
	}
}

// checkObservable lets f be undefined at the start alone, as log|x| is at 0, unless that value is averaged.
func (r *resolver) checkObservable(field string, start geometry.Point, dim int) {
	f := r.formulas[field]
	if f == nil {
		return
	}
	value := r.valueAt(f, start)
	// At the centre r is tiny and not 0, so 1/r comes out huge and not infinite.
	isPole := math.Abs(value) > 1e70 && slices.Contains(f.Names(), "r") && slices.Equal(r.Start, r.Centre)
	switch {
	case !isUndefined(value) && !isPole:
	case !r.definedNear(f, start, dim):
		r.fail(field, "is undefined or infinite at the start and wherever it was tried near by; "+
			"look for a log or a root of a negative number or a division by 0, or start where it is defined")
	case r.Estimator == TimeAverage && r.BurnIn == 0 && r.Tolerance == 0 && !r.Automatic():
		r.fail(field, "is undefined or infinite at the start, which a time average includes; give a burn_in, or choose another start")
	}
}

// definedNear looks both ways along lines of many lengths. Cosines of the golden angle's multiples
// turn the lines every way without lining them up with an axis.
func (r *resolver) definedNear(f *formula.Formula, start geometry.Point, dim int) bool {
	for turn, distance := range []float64{0.01, 0.3, 1, 1.5, 2, 3, 10, 100} {
		kick := linear.Build(dim, func(i int) lanes.Num { return lanes.Cos(lanes.Const(2.4 * float64((turn+1)*(i+1)))) })
		for _, length := range []float64{distance, -distance} {
			if !r.undefinedAt(f, start.Retract(start.Frame(kick.Scale(length)))) {
				return true
			}
		}
	}
	return false
}

func (r *resolver) embed(u, v lanes.Num) geometry.Vec {
	scope := func(name string) (lanes.Num, bool) {
		x, ok := map[string]lanes.Num{"u": u, "v": v}[name]
		return x, ok
	}
	return linear.Build(3, func(i int) lanes.Num { return r.buildWithin(r.meter, r.formulas["surface."+"xyz"[i:i+1]], scope) })
}

// metricAt returns E, F and G of the first fundamental form. They are NaN where the embedding is undefined.
func (r *resolver) metricAt(uv [2]float64) (e, f, g float64) {
	variables := []lanes.Num{lanes.Variable(lanes.Const(uv[0])), lanes.Variable(lanes.Const(uv[1]))}
	for _, x := range r.embed(variables[0], variables[1]) {
		if isUndefined(lanes.Eval(x)[0]) {
			return math.NaN(), math.NaN(), math.NaN()
		}
		d := lanes.Eval(lanes.Gradient(x, variables)...)
		e, f, g = e+d[0]*d[0], f+d[0]*d[1], g+d[1]*d[1]
	}
	return e, f, g
}

func (r *resolver) checkSurface(start [2]float64) {
	isRegular := func(uv [2]float64) bool {
		e, f, g := r.metricAt(uv)
		return e*g-f*f > 1e-14*e*g && min(e, g) > 1e-24*max(e, g)
	}
	near := [2]float64{start[0] + 0.37, start[1] + 0.23}
	switch {
	case isRegular(start):
		r.checkPeriods(near)
	case isRegular(near):
		r.fail("start", "is at (%g, %g), where the surface is undefined or its metric is degenerate, as at a pole or a tip; start elsewhere, such as (%.3g, %.3g)",
			start[0], start[1], near[0], near[1])
	default:
		r.fail("surface", "is undefined or has no area at and near the start; u and v must move the point (x, y, z) in two different directions")
	}
}

// checkPeriods asks that the metric repeat. The embedding need not: x = u, y = v, z = 0 makes a flat torus.
func (r *resolver) checkPeriods(at [2]float64) {
	e, f, g := r.metricAt(at)
	for i, periodic := range r.Surface.Periodic {
		if !periodic {
			continue
		}
		round := at
		round[i] += 2 * math.Pi
		if e2, f2, g2 := r.metricAt(round); math.Abs(e2-e)+math.Abs(f2-f)+math.Abs(g2-g) > 1e-6*(e+g) {
			r.fail("surface.periodic", "the surface does not repeat when %c grows by 2π; mark %[1]c as not periodic, or rescale it", "uv"[i])
		}
	}
}
