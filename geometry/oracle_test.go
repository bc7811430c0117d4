package geometry

import (
	"math"
	"math/rand/v2"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"
)

// oracle is a manifold again, in ordinary numbers and by other formulas. Velocities are those of
// the coordinates.
type oracle struct {
	inner func(x, u, v []float64) float64
	// exp is nil where there is no closed form.
	exp      func(x, v []float64) []float64
	distance func(x, y []float64) float64
	// offBy is how far coordinates are from being a point.
	offBy  func(x []float64) float64
	random func(*rand.Rand) []float64
}

func normals(r *rand.Rand, n int, scale float64) []float64 {
	v := make([]float64, n)
	for i := range v {
		v[i] = scale * r.NormFloat64()
	}
	return v
}

func combine(a float64, x []float64, b float64, y []float64) []float64 {
	return floats.AddScaledTo(make([]float64, len(x)), floats.ScaleTo(make([]float64, len(x)), a, x), b, y)
}

func dot(_, u, v []float64) float64 { return floats.Dot(u, v) }

func sphereOracle(q int) oracle {
	return oracle{
		inner: dot,
		exp: func(x, v []float64) []float64 {
			t := floats.Norm(v, 2)
			return combine(math.Cos(t), x, math.Sin(t)/t, v)
		},
		distance: func(x, y []float64) float64 {
			return 2 * math.Atan2(floats.Distance(x, y, 2), floats.Norm(combine(1, x, 1, y), 2))
		},
		offBy: func(x []float64) float64 { return math.Abs(floats.Norm(x, 2) - 1) },
		random: func(r *rand.Rand) []float64 {
			x := normals(r, q+1, 1)
			return floats.ScaleTo(x, 1/floats.Norm(x, 2), x)
		},
	}
}

func flatOracle(q int, period float64) oracle {
	wrap := func(x []float64) []float64 {
		for i := range x {
			x[i] = math.Remainder(x[i], period)
		}
		return x
	}
	return oracle{
		inner:    dot,
		exp:      func(x, v []float64) []float64 { return wrap(combine(1, x, 1, v)) },
		distance: func(x, y []float64) float64 { return floats.Norm(wrap(combine(1, x, -1, y)), 2) },
		offBy:    func(x []float64) float64 { return max(floats.Norm(x, math.Inf(1))-period/2, 0) },
		random:   func(r *rand.Rand) []float64 { return wrap(normals(r, q, 1)) },
	}
}

// Geodesics of the half-space are half circles: x = c + R tanh s, y = R / cosh s.
func hyperbolicOracle(q int) oracle {
	n := q - 1
	return oracle{
		inner: func(x, u, v []float64) float64 { return floats.Dot(u, v) / (x[n] * x[n]) },
		exp: func(x, v []float64) []float64 {
			across := floats.Norm(v[:n], 2)
			s, t := math.Asinh(-v[n]/across), floats.Norm(v, 2)/x[n]
			radius := x[n] * math.Cosh(s)
			shift := radius * math.Sinh(t) / (math.Cosh(s+t) * math.Cosh(s))
			return append(combine(1, x[:n], shift/across, v[:n]), radius/math.Cosh(s+t))
		},
		distance: func(x, y []float64) float64 {
			return 2 * math.Asinh(floats.Distance(x, y, 2)/(2*math.Sqrt(x[n]*y[n])))
		},
		offBy: func(x []float64) float64 {
			if x[n] > 0 {
				return 0
			}
			return 1
		},
		random: func(r *rand.Rand) []float64 { return append(normals(r, n, 1), math.Exp(r.NormFloat64())) },
	}
}

func square(x []float64) *mat.Dense {
	m := int(math.Sqrt(float64(len(x))))
	return mat.NewDense(m, m, x)
}

func product(factors ...mat.Matrix) *mat.Dense {
	var p mat.Dense
	p.Product(factors...)
	return &p
}

func identity(m int) []float64 {
	x := make([]float64, m*m)
	for i := range m {
		x[i*m+i] = 1
	}
	return x
}

func expm(a mat.Matrix) *mat.Dense {
	var e mat.Dense
	e.Exp(a)
	return &e
}

// spectral applies f to the eigenvalues of a symmetric matrix.
func spectral(a *mat.Dense, f func(float64) float64) *mat.Dense {
	m, _ := a.Dims()
	var eigen mat.EigenSym
	if !eigen.Factorize(mat.NewSymDense(m, a.RawMatrix().Data), true) {
		panic("no eigendecomposition")
	}
	var vectors mat.Dense
	eigen.VectorsTo(&vectors)
	values := eigen.Values(nil)
	for i := range values {
		values[i] = f(values[i])
	}
	return product(&vectors, mat.NewDiagDense(m, values), vectors.T())
}

func rotationOracle(m int) oracle {
	return oracle{
		inner: func(_, u, v []float64) float64 { return floats.Dot(u, v) / 2 },
		exp: func(x, v []float64) []float64 {
			return product(square(x), expm(product(square(x).T(), square(v)))).RawMatrix().Data
		},
		distance: func(x, y []float64) float64 {
			var eigen mat.Eigen
			eigen.Factorize(product(square(x).T(), square(y)), mat.EigenNone)
			sum := 0.0
			for _, z := range eigen.Values(nil) {
				sum += math.Pow(math.Atan2(imag(z), real(z)), 2)
			}
			return math.Sqrt(sum / 2)
		},
		offBy: func(x []float64) float64 {
			gram := product(square(x).T(), square(x)).RawMatrix().Data
			return floats.Distance(gram, identity(m), math.Inf(1)) + math.Abs(mat.Det(square(x))-1)
		},
		random: func(r *rand.Rand) []float64 {
			var skew mat.Dense
			a := square(normals(r, m*m, 0.7))
			skew.Sub(a, a.T())
			return expm(&skew).RawMatrix().Data
		},
	}
}

func spdOracle(m int) oracle {
	whiten := func(x, v []float64) *mat.Dense {
		w := spectral(square(x), func(l float64) float64 { return 1 / math.Sqrt(l) })
		return product(w, square(v), w)
	}
	return oracle{
		inner: func(x, u, v []float64) float64 { return mat.Trace(product(whiten(x, u), whiten(x, v))) },
		exp: func(x, v []float64) []float64 {
			root := spectral(square(x), math.Sqrt)
			return product(root, spectral(whiten(x, v), math.Exp), root).RawMatrix().Data
		},
		distance: func(x, y []float64) float64 { return mat.Norm(spectral(whiten(x, y), math.Log), 2) },
		offBy: func(x []float64) float64 {
			var cholesky mat.Cholesky
			if mat.Equal(square(x), square(x).T()) && cholesky.Factorize(mat.NewSymDense(m, x)) {
				return 0
			}
			return 1
		},
		random: func(r *rand.Rand) []float64 {
			var symmetric mat.Dense
			a := square(normals(r, m*m, 0.3))
			symmetric.Add(a, a.T())
			return spectral(&symmetric, math.Exp).RawMatrix().Data
		},
	}
}

// The doughnut ((2 + cos v) cos u, (2 + cos v) sin u, sin v) has g = diag((2 + cos v)², 1). Its
// geodesics are integrated here in many small midpoint steps, with Γ worked out by hand.
func doughnutOracle() oracle {
	o := flatOracle(2, 2*math.Pi)
	o.inner = func(x, u, v []float64) float64 { return math.Pow(2+math.Cos(x[1]), 2)*u[0]*v[0] + u[1]*v[1] }
	wrap := o.exp
	o.exp = func(x, v []float64) []float64 {
		flow := func(s []float64) []float64 {
			sin, ring := math.Sin(s[1]), 2+math.Cos(s[1])
			return []float64{s[2], s[3], 2 * sin / ring * s[2] * s[3], -sin * ring * s[2] * s[2]}
		}
		const steps = 4000
		s := []float64{x[0], x[1], v[0], v[1]}
		for range steps {
			s = combine(1, s, 1.0/steps, flow(combine(1, s, 0.5/steps, flow(s))))
		}
		return wrap(s[:2], []float64{0, 0})
	}
	return o
}
