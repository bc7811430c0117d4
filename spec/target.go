package spec

import (
	"maps"
	"math"
	"slices"

	"example.com/langevinlab/geometry"
	"example.com/langevinlab/internal/formula"
	"example.com/langevinlab/internal/scheme"
	"example.com/langevinlab/internal/suggest"
	"example.com/langevinlab/spec/internal/pasted"
)

// target is a named potential.
type target struct {
	name     string
	defaults map[string]float64
	// potential is φ, unless each kind of manifold writes its own. It needs r if isRadial.
	potential string
	isRadial  bool
	// observable replaces the manifold's default.
	observable string
}

var targets = []target{
	{name: VonMisesFisher, defaults: map[string]float64{"lambda": 1}},
	{name: Watson, defaults: map[string]float64{"lambda": 1}, observable: "cos(r)^2"},
	{name: Gaussian, defaults: map[string]float64{"sigma": 1}, potential: "r^2/(2*sigma^2)", isRadial: true, observable: "r^2"},
	{name: DoubleWell, potential: "r^4 - r^2", isRadial: true, observable: "r^2"},
	{name: Uniform, potential: "0"},
}

func targetNamed(name string) target {
	if i := slices.IndexFunc(targets, func(t target) bool { return t.name == name }); i >= 0 {
		return targets[i]
	}
	return target{}
}

// DefaultParams returns the parameters of a named target, with their default values.
func DefaultParams(target string) map[string]float64 { return maps.Clone(targetNamed(target).defaults) }

// PotentialFormula returns φ for a resolved spec, as a formula in [Spec.Names]. Whatever the measure,
// e^(−φ) is then the density against the Riemannian volume. It is empty with a typed drift.
func (s Spec) PotentialFormula() string {
	given, terms := s.GivenPotential(), s.logVolume()
	if given == "" || terms == "" {
		return given
	}
	return "(" + given + ")" + terms
}

// GivenPotential returns φ as it was typed, named or modelled: against the spec's measure.
func (s Spec) GivenPotential() string {
	if s.Model != "" {
		return s.modelPotential()
	}
	if t := targetNamed(s.Target); t.name != "" {
		return t.potentialOn(s.Kind(), s.Dim, s.Centre)
	}
	return s.Potential
}

// potentialOn writes φ, or "" on a manifold that the target does not fit.
func (t target) potentialOn(kind geometry.Kind, dim int, centre Point) string {
	if own := kind.Targets[t.name]; own != nil {
		return own(dim, centre)
	}
	if t.isRadial && (!hasDim(kind, dim) || !kind.HasRadius(dim)) {
		return ""
	}
	return t.potential
}

// resolveTarget settles what is sampled, as far as that does not depend on the manifold.
func (r *resolver) resolveTarget() {
	names := targetNames()
	r.Target = r.choose("target", r.Target, "", names)
	if pasted.Blank(r.Potential) {
		r.Potential = ""
	}
	r.Drift = append([]string(nil), r.Drift...)
	switch hasDrift := len(r.Drift) > 0; {
	case hasDrift && (r.Target != "" || r.Potential != ""):
		r.fail("drift", "takes the place of a target or a potential; give only one of the three")
	case r.Target != "" && r.Potential != "":
		r.fail("potential", "takes the place of a target; give one or the other")
	case !hasDrift && r.Target == "" && r.Potential == "" && !r.hasModel() && r.valid("potential", "drift"):
		r.fail("target", "is missing; name one (%s), give a potential as a formula, or fit a model to data", suggest.Or(names))
	case hasDrift && r.Estimator != FiniteTime && r.valid("estimator"):
		r.fail("drift", "has no known target law, so it goes only with estimator finite-time; choose that, or give a potential")
	}
	if len(r.Drift) > 0 && scheme.Named(r.Scheme).Adjusted {
		r.fail("scheme", "%s needs a potential, and cannot go with a typed drift; use euler", r.Scheme)
	}
	r.resolveParams()
}

func (r *resolver) resolveParams() {
	const most = 64
	if len(r.Params) > most {
		r.fail("params", "has %d entries; give at most %d", len(r.Params), most)
		r.Params = nil
	}
	params := map[string]float64{}
	for _, key := range slices.Sorted(maps.Keys(r.Params)) {
		name, err := formula.ParameterName(key)
		_, repeated := params[name]
		switch x := r.Params[key]; {
		case err != nil:
			r.fail("params."+shown(key), "%v", err)
			continue
		case repeated:
			r.fail("params."+name, "is given twice, in different spellings; keep one")
		case math.IsNaN(x) || math.IsInf(x, 0):
			r.fail("params."+name, "must be a finite number, not %g", x)
		case x == 0:
			params[name] = 0 // not −0
			continue
		}
		params[name] = r.Params[key]
	}
	for name, x := range targetNamed(r.Target).defaults {
		if _, given := params[name]; !given {
			params[name] = x
		}
	}
	if r.Params = params; len(params) == 0 {
		r.Params = nil
	}
	r.checkTargetParams()
}

func (r *resolver) checkTargetParams() {
	const extreme = 1e100
	switch sigma, lambda := r.Params["sigma"], r.Params["lambda"]; {
	case !r.valid("params"):
	case r.Target == Gaussian && sigma <= 0:
		r.fail("params.sigma", "is a width, and must be above 0, not %g", sigma)
	case r.Target == Gaussian && (sigma < 1/extreme || sigma > extreme):
		r.fail("params.sigma", "must be from %g to %g", 1/extreme, extreme)
	case r.Target == VonMisesFisher && lambda < 0:
		r.fail("params.lambda", "is a concentration, and cannot be negative; move the centre, or type the potential as a formula")
	case (r.Target == VonMisesFisher || r.Target == Watson) && math.Abs(lambda) > extreme:
		r.fail("params.lambda", "must be at most %g in size", extreme)
	}
}

func (r *resolver) checkTargetFits() {
	isEndless := func(f geometry.Factor) bool { return !f.Kind.Compact(f.Periodic...) && f.Kind.Name != Interval }
	endless := slices.ContainsFunc(r.Factors(), isEndless) && r.Estimator != FiniteTime && r.valid("estimator", "surface")
	switch {
	case r.Target == "":
	case targetNamed(r.Target).potentialOn(r.kind, r.Dim, r.kind.Centre(r.Dim)) == "":
		fitting := r.Choices().Targets
		if endless {
			fitting = slices.DeleteFunc(fitting, func(name string) bool { return name == Uniform })
		}
		r.fail("target", "%s is not defined on %s; use %s", r.Target, r.place(), suggest.Or(append(fitting, "a typed potential")))
	case r.Target == Uniform && endless && r.Manifold == Embedded:
		r.fail("target", "uniform needs a closed surface; mark both u and v as periodic, give a potential, or choose estimator finite-time")
	case r.Target == Uniform && endless:
		r.fail("target", "uniform has infinite mass on %s; choose another target, or estimator finite-time", r.place())
	}
}
