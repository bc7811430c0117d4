package geometry

import (
	"example.com/langevinlab/internal/linear"
	"example.com/langevinlab/lanes"
)

// Parallel is a point from which tangents can be carried along geodesics.
type Parallel interface {
	// Transport follows the geodesic with velocity v for unit time, exactly or by one Runge–Kutta
	// step. It returns the end, the velocity there, and the parallel transport of w.
	Transport(v, w Tangent) (end Point, velocity, carried Tangent)
}

// Curved is a point that knows its curvature.
type Curved interface {
	// Ricci applies the Ricci tensor to w.
	Ricci(w Tangent) Tangent
}

// Passer is a point with a cheaper step for [Pass].
type Passer interface {
	Pass(v Tangent) Point
}

// Pass is [Point.Retract] to a waypoint: one that is asked only for its coordinates, its frame and a
// further move, and never for its state or a feature.
func Pass(x Point, v Tangent) Point {
	if passer, ok := x.(Passer); ok {
		return passer.Pass(v)
	}
	return x.Retract(v)
}

// Reversible is a point without closed-form geodesics that has a step for [Glide].
type Reversible interface {
	Glide(v Tangent) (end Point, velocity Tangent, logVolume lanes.Num)
}

// Glide moves a [Geodesic] or [Reversible] point along v, or nearly, so that gliding from the end
// with the opposite velocity comes back exactly. logVolume is the logarithm of the factor by which the
// move expands the volume of positions and velocities. Along a true geodesic it is 0 (Liouville).
func Glide(x Point, v Tangent) (end Point, velocity Tangent, logVolume lanes.Num) {
	if reversible, ok := x.(Reversible); ok {
		return reversible.Glide(v)
	}
	end, velocity = x.(Geodesic).Follow(v) //nolint:forcetypeassert // the caller has asked the Kind
	return end, velocity, lanes.Num{}
}

func (p flatPoint) Transport(v, w Tangent) (Point, Tangent, Tangent) { return p.Retract(v), v, w }
func (p flatPoint) Ricci(w Tangent) Tangent                          { return make(Tangent, len(w)) }

// Transport turns the part of w along v with the great circle, and leaves the rest:
// w − ⟨w, v⟩ (sinc|v|·x + ½sinc²(|v|/2)·v).
func (p spherePoint) Transport(v, w Tangent) (Point, Tangent, Tangent) {
	end, velocity := p.Follow(v)
	_, sinc := lanes.CosSincWithin(v.Norm2(), p.Reach*p.Reach)
	_, halfSinc := lanes.CosSincWithin(v.Norm2().Scale(0.25), p.Reach*p.Reach/4)
	along := w.Dot(v)
	return end, velocity, w.Sub(p.x.Mul(along.Mul(sinc))).Sub(v.Mul(along.Mul(halfSinc.Square().Scale(0.5))))
}

func (p spherePoint) Ricci(w Tangent) Tangent { return w.Scale(float64(p.Dim() - 1)) }

// Pass leaves the rounding errors in the length of the point for the next move to take out.
func (p spherePoint) Pass(v Tangent) Point {
	if p.Retraction != "exp" {
		return p.Retract(v)
	}
	cos, sinc := lanes.CosSincWithin(v.Norm2(), p.Reach*p.Reach)
	return spherePoint{p.sphere, p.x.Mul(cos).Add(v.Mul(sinc))}
}

// Transport ends where the Runge–Kutta step does, but turns the tangents as the great circle does.
// The two ends are within O(|v|⁵) of each other.
func (p chartPoint) Transport(v, w Tangent) (Point, Tangent, Tangent) {
	inSpace := func(u Tangent) Vec {
		return linear.Build(3, func(i int) lanes.Num { return p.Project(linear.Axis(3, i)).Dot(u) })
	}
	_, velocity, carried := spherePoint{p.sphere, p.Coordinates()}.Transport(inSpace(v), inSpace(w))
	end := p.Retract(v)
	return end, end.Project(velocity), end.Project(carried)
}

func (p chartPoint) Ricci(w Tangent) Tangent { return w }

// Transport turns w in the vertical plane of the geodesic, by the angle through which the velocity
// turns. For v = (u, rise) of length t, the cosine and sine of half that angle are in proportion to
// a = cosh(t/2) − rise·sinh(t/2)/t and b = u·sinh(t/2)/t.
func (p hyperbolicPoint) Transport(v, w Tangent) (Point, Tangent, Tangent) {
	end, velocity := p.Follow(v)
	u, rise := splitHeight(v.Scale(0.5))
	cosh, sinhc := lanes.CoshSinhcWithin(v.Norm2().Scale(0.25), p.Reach*p.Reach/4)
	a, b := cosh.Sub(rise.Mul(sinhc)), u.Mul(sinhc)
	scale := lanes.Const(2).Div(a.Square().Add(b.Norm2()))
	across, up := splitHeight(w)
	along := b.Dot(across)
	return end, velocity, append(
		across.Add(b.Mul(a.Mul(up).Sub(along).Mul(scale))),
		up.Sub(b.Norm2().Mul(up).Add(a.Mul(along)).Mul(scale)))
}

func (p hyperbolicPoint) Ricci(w Tangent) Tangent { return w.Scale(float64(1 - p.Dim())) }

// Transport along X·Exp(tΩ) takes W to Exp(−Ω/2)·W·Exp(Ω/2).
func (p rotationPoint) Transport(v, w Tangent) (Point, Tangent, Tangent) {
	end, velocity := p.Follow(v)
	half := linear.ExpSkew(p.skew(v.Scale(0.5)), p.Reach/2)
	var carried Tangent
	for i, row := range half.T().Times(p.skew(w)).Times(half) {
		carried = append(carried, row[i+1:]...)
	}
	return end, velocity, carried
}

func (p rotationPoint) Ricci(w Tangent) Tangent { return w.Scale(float64(len(p.x)-2) / 2) }

// Transport keeps the S of every tangent BSBᵀ, as the factor moves to B·Exp(V/2).
func (p spdPoint) Transport(v, w Tangent) (Point, Tangent, Tangent) {
	end, turn := p.arrive(p.movedFactor(v))
	return end, packSymmetric(p.unpack(v, 1).Congruent(turn)), packSymmetric(p.unpack(w, 1).Congruent(turn))
}

func (p spdPoint) movedFactor(v Tangent) linear.Matrix {
	return p.f.Times(linear.ExpSymmetric(p.unpack(v, 0.5), p.Reach/2))
}

// Ricci is S ↦ −(m/4)·S + (tr S/4)·I.
func (p spdPoint) Ricci(w Tangent) Tangent {
	identity := packSymmetric(linear.Identity(len(p.f)))
	return w.Scale(-float64(len(p.f)) / 4).Add(identity.Mul(identity.Dot(w).Scale(0.25)))
}

// Pass saves the eigendecomposition that would make the factor's columns orthogonal again.
func (p spdPoint) Pass(v Tangent) Point {
	if p.Retraction != "exp" || !p.AnyFrame {
		return p.Retract(v)
	}
	return spdPoint{p.spd, p.movedFactor(v)}
}

// Transport takes one classical Runge–Kutta step of w′ = −Γ(v, w), beside the geodesic equation.
func (p surfacePoint) Transport(v, w Tangent) (Point, Tangent, Tangent) {
	_, frame := p.here().roots()
	start := [3]Vec{p.uv, frame.Apply(v), frame.Apply(w)} // position, velocity and w, in the chart
	trial, sum := start, start
	for k, weight := range []float64{1.0 / 6, 1.0 / 3, 1.0 / 3, 1.0 / 6} {
		at := p.patchAt(trial[0])
		for i, slope := range [3]Vec{trial[1], at.bend(trial[1], trial[1]), at.bend(trial[1], trial[2])} {
			sum[i], trial[i] = sum[i].Add(slope.Scale(weight)), start[i].Add(slope.Scale([]float64{0.5, 0.5, 1, 0}[k]))
		}
	}
	end := p.Place(sum[0])
	return end, end.Project(sum[1]), end.Project(sum[2])
}

// Ricci is the Gauss curvature times w: K = det(e″·n) / det g for the unit normal n. The cross
// product of the partial derivatives is n·√det g.
func (p surfacePoint) Ricci(w Tangent) Tangent {
	here := p.here()
	a, b := here.partial(0), here.partial(1)
	normal := linear.Build(3, func(k int) lanes.Num {
		i, j := (k+1)%3, (k+2)%3
		return a[i].Mul(b[j]).Sub(a[j].Mul(b[i]))
	})
	form := linear.Symmetric(2, func(i, j int) lanes.Num {
		return here.second(linear.Axis(2, i), linear.Axis(2, j)).Dot(normal)
	})
	return w.Mul(determinant(form).Div(determinant(here.metric).Square()))
}

// Glide is a symmetric step of second order in the chart. It solves mid = w − ½Γ(w, mid) at the start,
// moves by mid, and solves w′ = mid − ½Γ(mid, w′) at the end. Both equations are linear, so the step
// is explicit. The volume of positions and velocities is det g·du dv·dw.
func (p surfacePoint) Glide(v Tangent) (Point, Tangent, lanes.Num) {
	here := p.here()
	_, frame := here.roots()
	mid, firstGrowth := here.halfTurn(frame.Apply(v))
	end := p.Place(p.uv.Add(mid)).(surfacePoint) //nolint:forcetypeassert // a surface makes no other point
	w, secondGrowth := end.here().halfTurn(mid)
	growth := firstGrowth.Mul(secondGrowth).Mul(determinant(end.here().metric)).Div(determinant(here.metric))
	return end, end.Project(w), lanes.Log(lanes.Abs(growth))
}

// halfTurn solves next = w − ½Γ(w, next), and returns the Jacobian determinant of w ↦ next, which is
// det(I − ½Γ(next, ·)) / det(I + ½Γ(w, ·)).
func (p patch) halfTurn(w Vec) (next Vec, growth lanes.Num) {
	shifted := func(by Vec) linear.Matrix { // I − Γ(by, ·)
		return linear.Identity(2).Add(linear.Matrix{p.bend(by, linear.Axis(2, 0)), p.bend(by, linear.Axis(2, 1))}.T())
	}
	system := shifted(w.Scale(-0.5))
	inverse := linear.One.Div(determinant(system))
	next = adjugate(system).Apply(w).Mul(inverse)
	return next, determinant(shifted(next.Scale(0.5))).Mul(inverse)
}

// A product does all this factor by factor.

func (p productPoint) Transport(v, w Tangent) (end Point, velocity, carried Tangent) {
	end = p.build(func(i int, f part) Point {
		at, ownVelocity, ownCarried := p.at[i].(Parallel).Transport(f.tangent.of(v), f.tangent.of(w)) //nolint:forcetypeassert // the kind has Curvature
		velocity, carried = append(velocity, ownVelocity...), append(carried, ownCarried...)
		return at
	})
	return end, velocity, carried
}

func (p productPoint) Ricci(w Tangent) Tangent {
	return p.join(func(f part, at Point) Vec { return at.(Curved).Ricci(f.tangent.of(w)) }) //nolint:forcetypeassert // the kind has Curvature
}

func (p productPoint) Pass(v Tangent) Point {
	return p.build(func(i int, f part) Point { return Pass(p.at[i], f.tangent.of(v)) })
}

func (p productPoint) Glide(v Tangent) (end Point, velocity Tangent, logVolume lanes.Num) {
	end = p.build(func(i int, f part) Point {
		at, ownVelocity, ownVolume := Glide(p.at[i], f.tangent.of(v))
		velocity, logVolume = append(velocity, ownVelocity...), logVolume.Add(ownVolume)
		return at
	})
	return end, velocity, logVolume
}
