package spec

import (
	"slices"

	"example.com/langevinlab/internal/scheme"
	"example.com/langevinlab/internal/suggest"
)

var (
	retractions = []string{Exp, RK4, Projection, ChartLine}
	noises      = []string{GaussianNoise, RademacherNoise, SphereNoise}
	estimators  = []string{Ensemble, TimeAverage, FiniteTime}
)

func schemeNames() []string { return scheme.Names(func(scheme.Scheme) bool { return true }) }

// Choices are the options that fit a manifold.
type Choices struct {
	// Targets holds [Uniform] always, though on a non-compact manifold that needs [FiniteTime].
	Targets []string `json:"targets"`
	// In each of these the default comes first.
	Schemes     []string `json:"schemes"`
	Retractions []string `json:"retractions"`
	Noises      []string `json:"noises"`
	Estimators  []string `json:"estimators"`
}

// ChoicesFor returns the options for a manifold. They are empty if it has no such dim.
func ChoicesFor(manifold string, dim int) Choices {
	return Spec{Manifold: manifold, Dim: dim}.Choices()
}

// Choices returns the options for the spec's manifold or product. They are empty if that is not valid.
func (s Spec) Choices() Choices {
	kind, dim := s.Kind(), s.Dim
	if !hasDim(kind, dim) {
		return Choices{}
	}
	choices := Choices{Retractions: kind.Retractions(dim), Noises: slices.Clone(noises), Estimators: slices.Clone(estimators)}
	for _, t := range targets {
		if t.potentialOn(kind, dim, kind.Centre(dim)) != "" {
			choices.Targets = append(choices.Targets, t.name)
		}
	}
	choices.Schemes = scheme.Names(func(s scheme.Scheme) bool { return s.Suits(kind, dim) })
	return choices
}

// IsExact reports whether a scheme rests on exact geodesics and normal draws, and so goes only with
// [Exp] and [GaussianNoise].
func IsExact(name string) bool {
	s := scheme.Named(name)
	return slices.Equal(s.Retractions, []string{Exp}) && slices.Equal(s.Noises, []string{GaussianNoise})
}

// resolveMethod settles the choices that do not depend on the manifold.
func (r *resolver) resolveMethod() {
	r.Scheme = r.choose("scheme", r.Scheme, Euler, schemeNames())
	r.Noise = r.choose("noise", r.Noise, GaussianNoise, noises)
	r.Estimator = r.choose("estimator", r.Estimator, Ensemble, estimators)
	r.Retraction = r.choose("retraction", r.Retraction, "", retractions)
	r.checkScheme()
	seed := uint64(1)
	if r.Seed != nil {
		seed = *r.Seed
	}
	r.Seed = &seed
}

// MaxLeapfrog is the most leapfrog steps in one proposal.
const MaxLeapfrog = 1000

const defaultLeapfrog = 3

// checkScheme holds the noise, the estimator and leapfrog to what the scheme can use.
func (r *resolver) checkScheme() {
	if !r.valid("scheme") {
		return
	}
	s := scheme.Named(r.Scheme)
	switch {
	case s.Noises == nil || slices.Contains(s.Noises, r.Noise):
	case s.Order > 1:
		r.fail("noise", "%s noise would spoil the second order of scheme %s; use %s, or change the scheme", r.Noise, s.Name, suggest.Or(s.Noises))
	default:
		r.fail("noise", "scheme %s needs %s noise; change the noise or the scheme", s.Name, suggest.Or(s.Noises))
	}
	if r.Estimator == FiniteTime && s.FiniteTimeOrder == 0 {
		r.fail("scheme", "%s samples the target, but does not follow the diffusion in time; for estimator finite-time use heun or euler", s.Name)
	}
	switch {
	case r.Leapfrog == 0 && s.Leaps() && !r.Automatic():
		r.Leapfrog = defaultLeapfrog
	case r.Leapfrog != 0 && !s.Leaps():
		r.fail("leapfrog", "goes only with scheme %s; choose that, or leave this out", suggest.Or(scheme.Names(scheme.Scheme.Leaps)))
	case r.Leapfrog < 0 || r.Leapfrog > MaxLeapfrog:
		r.fail("leapfrog", "must be from 1 to %d", MaxLeapfrog)
	}
}

func (r *resolver) resolveRetraction() {
	offered := r.kind.Retractions(r.Dim)
	if r.Retraction == "" {
		r.Retraction = offered[0]
	}
	if !slices.Contains(offered, r.Retraction) {
		r.fail("retraction", "%s is not available on %s; use %s", r.Retraction, r.place(), suggest.Or(offered))
	}
	s := scheme.Named(r.Scheme)
	switch usable := s.UsableRetractions(offered); {
	case s.Name == "" || !s.Suits(r.kind, r.Dim):
		r.fail("scheme", "%s is not available on %s; use %s", r.Scheme, r.place(), suggest.Or(r.Choices().Schemes))
	case slices.Contains(usable, r.Retraction):
	case s.Order > 1:
		r.fail("retraction", "%s would spoil the second order of scheme %s; use %s, or change the scheme", r.Retraction, s.Name, suggest.Or(usable))
	default:
		r.fail("retraction", "scheme %s needs %s; change the retraction or the scheme", r.Scheme, suggest.Or(usable))
	}
	if r.RejectRadius != 0 && !r.kind.HasRadius(r.Dim) {
		r.fail("reject_radius", "needs the distance r, which %s does not offer; leave it out", r.place())
	}
}
