package geometry

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"example.com/langevinlab/internal/linear"
	"example.com/langevinlab/lanes"
	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"
)

func TestCoordinatesInvertPlace(t *testing.T) {
	forEachSubject(t, func(t *testing.T, s subject, random *rand.Rand) {
		for _, x := range s.points(random) {
			back := values(s.manifold.Restore(s.at(x).State()).Coordinates())
			near(t, "distance after a round trip", s.distance(x, back), 0, 1e-12)
		}
	})
}

func TestFramesAreOrthonormal(t *testing.T) {
	forEachSubject(t, func(t *testing.T, s subject, random *rand.Rand) {
		q := s.manifold.Dim()
		for _, x := range s.points(random) {
			p := s.at(x)
			velocity := s.velocities(t, p)
			// A linear map that keeps the inner products of random vectors keeps them all.
			a, b := normals(random, q, 1), normals(random, q, 1)
			u, v := p.Frame(linear.Constants(a)), p.Frame(linear.Constants(b))
			near(t, "⟨u, v⟩ in the metric", s.inner(x, velocity(u), velocity(v)), floats.Dot(a, b), 1e-11)
			near(t, "|u|² in the metric", s.inner(x, velocity(u), velocity(u)), floats.Dot(a, a), 1e-11)
			near(t, "⟨u, v⟩ by components", value(u.Dot(v)), floats.Dot(a, b), 1e-12)
			near(t, "|Project(u) − u|", math.Sqrt(value(p.Project(linear.Constants(velocity(u))).Sub(u).Norm2())), 0, 1e-12)
		}
	})
}

func TestProjectionIsOrthogonal(t *testing.T) {
	forEachSubject(t, func(t *testing.T, s subject, random *rand.Rand) {
		x := s.random(random)
		p, a := s.at(x), normals(random, len(x), 1)
		velocity := s.velocities(t, p)
		lost := combine(1, a, -1, velocity(p.Project(linear.Constants(a))))
		near(t, "⟨what is lost, a tangent⟩", floats.Dot(lost, velocity(s.tangent(p, random, 1))), 0, 1e-11)
	})
}

func TestGeodesicsAgreeWithTheOracle(t *testing.T) {
	forEachSubject(t, func(t *testing.T, s subject, random *rand.Rand) {
		if s.Retraction != "exp" {
			return
		}
		for _, x := range s.points(random) {
			p := s.at(x)
			velocity := s.velocities(t, p)
			for _, length := range []float64{1e-6, 0.3, 1.2, 5} {
				v := s.tangent(p, random, length)
				end, arrival := p.(Geodesic).Follow(v)
				near(t, "distance to the oracle's end", s.distance(values(end.Coordinates()), s.exp(x, velocity(v))), 0, 1e-10)
				near(t, "speed at the end", math.Sqrt(value(arrival.Norm2())), length, 1e-12*length)
				near(t, "distance after going back", s.distance(values(end.Retract(arrival.Scale(-1)).Coordinates()), x), 0, 1e-10)
			}
			near(t, "distance after no step", s.distance(values(p.Retract(s.tangent(p, random, 0)).Coordinates()), x), 0, 1e-12)
		}
	})
}

// A retraction of order k misses the geodesic by O(t^(k+1)). The bias stays O(h) from order 2 up.
func TestRetractionsShowTheirOrder(t *testing.T) {
	orders := map[string]float64{"projection": 2, "rk4": 4, "chart-line": 1}
	forEachSubject(t, func(t *testing.T, s subject, random *rand.Rand) {
		if s.Retraction == "exp" {
			return
		}
		x := s.random(random)
		p := s.at(x)
		direction := s.tangent(p, random, 1)
		miss := func(length float64) float64 {
			v := direction.Scale(length)
			return s.distance(values(p.Retract(v).Coordinates()), s.exp(x, s.velocities(t, p)(v)))
		}
		near(t, "order", math.Log2(miss(0.04)/miss(0.02))-1, orders[s.Retraction], 0.15)
	})
}

func featureNames(s subject) []string {
	kind, _ := KindOf(s.Name)
	names := slices.Clone(kind.Names(s.Dim))
	for _, compound := range []string{"r^2", "cos(r)", "sin(r)", "cosh(r)", "log(det)"} {
		if _, ok := s.at(s.Centre).Feature(compound); ok {
			names = append(names, compound)
		}
	}
	return names
}

func TestGradientsAgreeWithFiniteDifferences(t *testing.T) {
	forEachSubject(t, func(t *testing.T, s subject, random *rand.Rand) {
		const eps = 1e-5
		p := s.at(s.random(random))
		v := s.tangent(p, random, 1)
		ahead, behind := p.Retract(v.Scale(eps)), p.Retract(v.Scale(-eps))
		for _, name := range featureNames(s) {
			here, ok := p.Feature(name)
			if !ok {
				t.Fatalf("formulas may use %s, but it is no feature", name)
			}
			after, _ := ahead.Feature(name)
			before, _ := behind.Feature(name)
			slope := (value(after.Value) - value(before.Value)) / (2 * eps)
			near(t, "slope of "+name, value(here.Gradient().Dot(v)), slope, 1e-7*(1+math.Abs(slope)))
		}
	})
}

func TestRadialFeaturesHoldAtAwkwardPoints(t *testing.T) {
	forEachSubject(t, func(t *testing.T, s subject, random *rand.Rand) {
		for _, x := range s.points(random) {
			r := s.distance(s.Centre, x)
			for name, want := range map[string][2]float64{ // the value, and a bound on the gradient
				"r": {r, 1}, "r^2": {r * r, 2 * r}, "cos(r)": {math.Cos(r), 1}, "sin(r)": {math.Sin(r), 1},
				"cosh(r)": {math.Cosh(r), math.Sinh(r)},
			} {
				if feature, ok := s.at(x).Feature(name); ok {
					near(t, name, value(feature.Value), want[0], 1e-12*(1+math.Abs(want[0])))
					near(t, "|∇"+name+"|", math.Sqrt(value(feature.Gradient().Norm2())), 0, want[1]*(1+1e-9)+1e-12)
				}
			}
		}
	})
}

func TestPointsStayOnTheManifoldForAMillionSteps(t *testing.T) {
	steps := 1_000_000
	backend, _ := lanes.ParseBackend("auto")
	if testing.Short() || backend == lanes.Portable { // the interpreter would take minutes
		steps = 2000
	}
	forEachSubject(t, func(t *testing.T, s subject, _ *rand.Rand) {
		kind, _ := KindOf(s.Name)
		// The largest matrices cost too much for every variant.
		if usual := slices.Equal(s.Centre, kind.Centre(s.Dim)); !usual || s.AnyFrame || s.Name == "spd" && s.Dim > 4 && s.Retraction != "exp" {
			return
		}
		start := values(s.at(s.Centre).State())
		x := s.manifold.Restore(linear.Build(len(start), func(i int) lanes.Num { return lanes.Slot(lanes.StreamSlots + i) }))
		stream := lanes.NewStream(0)
		v := x.Frame(stream.Signs(s.manifold.Dim(), 0.1))
		if r2, ok := x.Feature("r^2"); ok {
			v = v.Sub(r2.Gradient().Scale(0.02))
		}
		updates := map[int]lanes.Num{}
		for i, next := range append(stream.State(), x.Retract(v).State()...) {
			updates[i] = next
		}
		columns := make([]lanes.Column, len(updates))
		for lane := range lanes.Width {
			lanes.Seed(columns[:lanes.StreamSlots], lane, 1, 0, 0)
			for i := range start {
				columns[lanes.StreamSlots+i][lane] = start[i]
			}
		}
		lanes.Record(updates).Compile(backend).Run(columns, 1, steps)
		end := linear.Build(len(start), func(i int) lanes.Num { return lanes.Const(columns[lanes.StreamSlots+i][0]) })
		coordinates := values(s.manifold.Restore(end).Coordinates())
		near(t, "distance from the manifold", s.offBy(coordinates), 0, 1e-14)
		if !(s.distance(coordinates, s.Centre) > 0) {
			t.Errorf("the walk ended at %v", coordinates)
		}
	})
}

func TestSPDFrameIsBuiltOnTheSquareRoot(t *testing.T) {
	forEachSubject(t, func(t *testing.T, s subject, random *rand.Rand) {
		if s.Name != "spd" || s.AnyFrame {
			return
		}
		x := s.random(random)
		e := square(make([]float64, len(x)))
		e.Set(0, 1, math.Sqrt(0.5))
		e.Set(1, 0, math.Sqrt(0.5))
		root, p := spectral(square(x), math.Sqrt), s.at(x)
		got := s.velocities(t, p)(p.Frame(linear.Axis(s.manifold.Dim(), 1)))
		near(t, "|frame − X^½EX^½|", floats.Distance(got, product(root, e, root).RawMatrix().Data, 2), 0, 1e-12)
	})
}

func TestSPDAtConditionNumberATrillion(t *testing.T) {
	random := rand.New(rand.NewPCG(2, 2))
	for m := 2; m <= 6; m++ {
		s := newSubject(t, Config{Name: "spd", Dim: m, Centre: identity(m), Retraction: "exp", Radial: true})
		// Rounding a turned matrix's entries already moves its least eigenvalue by 10⁻⁴ of itself.
		for tolerance, q := range map[float64]*mat.Dense{1e-12: square(identity(m)), 1e-3: square(rotationOracle(m).random(random))} {
			x, logs := graded(m, q)
			p := s.at(x)
			r, _ := p.Feature("r")
			near(t, "r", value(r.Value), floats.Norm(logs, 2), tolerance)

			home, _ := p.Retract(r.Gradient().Mul(r.Value.Neg())).Feature("r")
			near(t, "r after the geodesic to the centre", value(home.Value), 0, 1e-7)

			end, arrival := p.(Geodesic).Follow(s.tangent(p, random, 0.5))
			back, _ := end.Retract(arrival.Scale(-1)).Feature("r")
			// A step mixes the factor's columns, which costs ε·√(condition number).
			near(t, "r after a step and back", value(back.Value), value(r.Value), 0x1p-52*1e6)
		}
	}
}

func TestHyperbolicStepsKeepTheirPrecisionFarOut(t *testing.T) {
	s := newSubject(t, Config{Name: "hyperbolic", Dim: 2, Centre: []float64{0, 1}, Retraction: "exp"})
	p := s.at([]float64{0, 1e-30})
	r, _ := p.Feature("r")
	near(t, "r", value(r.Value), 30*math.Ln10, 1e-13)
	home := values(p.Retract(r.Gradient().Mul(r.Value.Neg())).Coordinates())
	near(t, "distance after the geodesic to the centre", s.distance(home, s.Centre), 0, 1e-12)
}

func TestChartsChangeOnlyNearTheirPoles(t *testing.T) {
	s := newSubject(t, Config{Name: "sphere", Dim: 2, Centre: []float64{0, 0, 1}, Retraction: "rk4"})
	p := s.at([]float64{1, 0, 0})
	// Up the meridian to the pole of the first chart, and back to the pole of the second.
	for _, stop := range []struct{ r, chart float64 }{{1, 1}, {0.55, 1}, {0.45, 2}, {0.8, 2}, {1.05, 2}, {1.1, 1}} {
		r, _ := p.Feature("r")
		p = p.Retract(r.Gradient().Scale(stop.r - value(r.Value)))
		near(t, "chart", value(p.(Charted).Chart()), stop.chart, 0)
	}
}

func TestAnglesWrapIntoAHalfOpenInterval(t *testing.T) {
	for _, x := range []float64{math.Pi, -math.Pi, 3 * math.Pi, math.Nextafter(math.Pi, 4), math.Nextafter(-math.Pi, -4), 7, -1e6} {
		got := value(wrapAngle(lanes.Const(x)))
		if got < -math.Pi || got >= math.Pi || math.Abs(math.Remainder(got-x, 2*math.Pi)) > 1e-9 {
			t.Errorf("wrapAngle(%v) = %v", x, got)
		}
	}
}
