package sampler

import (
	"math"

	"example.com/langevinlab/geometry"
	"example.com/langevinlab/internal/linear"
	"example.com/langevinlab/lanes"
	"example.com/langevinlab/spec"
)

// step is what a scheme needs to take one step of size h from time t.
type step struct {
	problem
	h      float64
	t      lanes.Num
	random *lanes.Stream
	// kick is √h ξ.
	kick geometry.Vec
}

func (s step) drift(x geometry.Point) geometry.Tangent { return s.driftAt(x, s.t, s.h) }

// move is a step taken, with its parts.
type move struct {
	drift, noise geometry.Tangent
	// halfway is where the noise is applied, if that is not where the drift is.
	halfway      geometry.Point
	proposal, to geometry.Point
	rejected     lanes.Mask
}

var schemes = map[string]func(step, geometry.Point) move{
	spec.Euler:          euler,
	spec.Tamed:          tamed,
	spec.Splitting:      splitting,
	spec.SplittingExact: splittingExact,
	spec.Metropolis:     metropolis,
}

// euler follows the geodesic in the direction −(h/2)∇φ + √h ξ.
func euler(s step, x geometry.Point) move { return together(x, s.drift(x), x.Frame(s.kick)) }

// tamed is euler with the drift d shortened to d / √(1 + |d|²).
func tamed(s step, x geometry.Point) move {
	d := s.drift(x)
	// |d|² would overflow for the steepest potentials, so d is first scaled by its largest entry.
	shrink := linear.One
	for _, entry := range d {
		shrink = lanes.Max(shrink, lanes.Abs(entry))
	}
	shrink = linear.One.Div(shrink)
	d = d.Mul(shrink)
	return together(x, d.Mul(linear.One.Div(lanes.Sqrt(shrink.Square().Add(d.Norm2())))), x.Frame(s.kick))
}

func together(x geometry.Point, drift, noise geometry.Tangent) move {
	to := x.Retract(noise.Add(drift))
	return move{drift: drift, noise: noise, proposal: to, to: to}
}

// splitting moves by the drift, then by the noise in the frame at the new point.
func splitting(s step, x geometry.Point) move {
	drift := s.drift(x)
	halfway := x.Retract(drift)
	noise := halfway.Frame(s.kick)
	to := halfway.Retract(noise)
	return move{drift: drift, noise: noise, halfway: halfway, proposal: to, to: to}
}

// splittingExact is splitting with an exact Brownian increment as the noise.
func splittingExact(s step, x geometry.Point) move {
	s.kick = s.manifold.(geometry.Brownian).Increment(s.h, s.kick) //nolint:forcetypeassert // the spec is valid
	return splitting(s, x)
}

// metropolis takes one leapfrog step of Hamiltonian Monte Carlo, whose proposal is euler's, and
// accepts it with probability min(1, e^(−ΔH)). In the velocity u = √h v, H = φ + |u|²/2h.
func metropolis(s step, x geometry.Point) move {
	drift, noise := s.drift(x), x.Frame(s.kick)
	y, u := x.(geometry.Geodesic).Follow(noise.Add(drift)) //nolint:forcetypeassert // the spec is valid
	kinetic := u.Add(s.drift(y)).Norm2().Sub(s.kick.Norm2()).Scale(1 / (2 * s.h))
	gain := s.potentialAt(y).value.Sub(s.potentialAt(x).value).Add(kinetic)
	accepted := s.random.Uniform().Less(lanes.Exp(gain.Neg())) // false for NaN
	to := s.manifold.Restore(linear.Select(accepted, y.State(), x.State()))
	return move{drift: drift, noise: noise, proposal: y, to: to, rejected: accepted.Not()}
}

// noises draw √h ξ in q dimensions. Each ξ has mean 0 and covariance I.
var noises = map[string]func(random *lanes.Stream, q int, h float64) geometry.Vec{
	spec.GaussianNoise: func(random *lanes.Stream, q int, h float64) geometry.Vec {
		return geometry.Vec(random.Normals(q)).Scale(math.Sqrt(h))
	},
	spec.RademacherNoise: func(random *lanes.Stream, q int, h float64) geometry.Vec {
		return random.Signs(q, math.Sqrt(h))
	},
	spec.SphereNoise: func(random *lanes.Stream, q int, h float64) geometry.Vec {
		if q == 1 {
			return random.Signs(1, math.Sqrt(h))
		}
		xi := geometry.Vec(random.Normals(q))
		return xi.Mul(lanes.Sqrt(lanes.Const(h * float64(q)).Div(xi.Norm2())))
	},
}
