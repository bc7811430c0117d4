package geometry

import (
	"fmt"
	"math"
	"math/rand/v2"
	"testing"

	"example.com/langevinlab/internal/linear"
	"example.com/langevinlab/lanes"
	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"
)

// subject is one manifold under test.
type subject struct {
	Config
	oracle
	manifold Manifold
	// awkward are points where formulas tend to break.
	awkward [][]float64
}

func axis(n, i int, sign float64) []float64 {
	x := make([]float64, n)
	x[i] = sign
	return x
}

func diagonal(entries func(i int) float64, m int) []float64 {
	x := make([]float64, m*m)
	for i := range m {
		x[i*m+i] = entries(i)
	}
	return x
}

func doughnut(u, v lanes.Num) Vec {
	ring := lanes.Cos(v).Plus(2)
	return Vec{ring.Mul(lanes.Cos(u)), ring.Mul(lanes.Sin(u)), lanes.Sin(v)}
}

// describe gives the oracle and the awkward points. A new manifold must be added here.
func describe(t *testing.T, c *Config) (oracle, [][]float64) {
	t.Helper()
	n := c.Dim
	switch c.Name {
	case "sphere":
		antipode := floats.ScaleTo(make([]float64, n+1), -1, c.Centre)
		return sphereOracle(n), [][]float64{axis(n+1, n, 1), axis(n+1, n, -1), axis(n+1, 0, 1), axis(n+1, 0, -1), antipode}
	case "spd":
		repeated := diagonal(func(i int) float64 { return []float64{3, 3, 1}[min(i, 2)] }, n)
		return spdOracle(n), [][]float64{identity(n), repeated}
	case "rotation":
		halfTurn := diagonal(func(i int) float64 { return []float64{-1, -1, 1}[min(i, 2)] }, n)
		return rotationOracle(n), [][]float64{identity(n), product(square(c.Centre), square(halfTurn)).RawMatrix().Data}
	case "hyperbolic":
		return hyperbolicOracle(n), [][]float64{axis(n, n-1, 1e-8), axis(n, n-1, 1e8)}
	case "torus":
		return flatOracle(n, 2*math.Pi), [][]float64{axis(n, 0, -3.14)}
	case "euclidean":
		return flatOracle(n, math.Inf(1)), nil
	case "surface":
		c.Embedding, c.Periodic = doughnut, [2]bool{true, true}
		return doughnutOracle(), [][]float64{{0, 3}}
	}
	t.Fatalf("no oracle for %s", c.Name)
	return oracle{}, nil
}

// forEachSubject runs a check on every manifold and retraction, in its least, usual and greatest
// dimension, about its usual centre and another.
func forEachSubject(t *testing.T, check func(*testing.T, subject, *rand.Rand)) {
	t.Helper()
	for _, kind := range Kinds() {
		for dim := kind.MinDim; dim <= kind.MaxDim; dim++ {
			if dim > 4 && (dim < kind.MaxDim || testing.Short()) {
				continue
			}
			for _, retraction := range kind.Retractions(dim) {
				for _, variant := range []string{"plain", "moved", "hinted"} {
					if variant == "hinted" && kind.Name != "spd" {
						continue
					}
					t.Run(fmt.Sprintf("%s-%d-%s-%s", kind.Name, dim, retraction, variant), func(t *testing.T) {
						random := rand.New(rand.NewPCG(1, uint64(dim)))
						c := Config{Name: kind.Name, Dim: dim, Centre: kind.Centre(dim), Retraction: retraction, Reach: 0.5}
						c.AnyFrame, c.Radial = variant == "hinted", variant == "moved" && dim%2 == 1
						if o, _ := describe(t, &c); variant == "moved" {
							c.Centre = o.random(random)
						}
						check(t, newSubject(t, c), random)
					})
				}
			}
		}
	}
}

func newSubject(t *testing.T, c Config) subject {
	t.Helper()
	o, awkward := describe(t, &c)
	manifold, err := New(c)
	if err != nil {
		t.Fatal(err)
	}
	return subject{c, o, manifold, append(awkward, c.Centre)}
}

func (s subject) points(random *rand.Rand) [][]float64 {
	return append([][]float64{s.random(random), s.random(random)}, s.awkward...)
}

func (s subject) at(x []float64) Point { return s.manifold.Place(linear.Constants(x)) }

func values(v Vec) []float64 { return lanes.Eval(v...) }

func value(x lanes.Num) float64 { return lanes.Eval(x)[0] }

// tangent returns a random tangent of this length.
func (s subject) tangent(p Point, random *rand.Rand, length float64) Tangent {
	xi := normals(random, s.manifold.Dim(), 1)
	return p.Frame(linear.Constants(floats.ScaleTo(xi, length/floats.Norm(xi, 2), xi)))
}

// velocities returns the map from a tangent at p to the velocity of the coordinates, which is the
// inner product with their gradients.
func (s subject) velocities(t *testing.T, p Point) func(Tangent) []float64 {
	t.Helper()
	n := len(p.Coordinates())
	gradients := make([][]float64, n)
	for i := range gradients {
		name := fmt.Sprint("x", i+1)
		switch s.Name {
		case "spd", "rotation":
			name = fmt.Sprintf("x%d%d", i/s.Dim+1, i%s.Dim+1)
		case "surface":
			name = "uv"[i : i+1]
		}
		feature, ok := p.Feature(name)
		if !ok {
			t.Fatalf("no feature %s", name)
		}
		gradients[i] = values(feature.Gradient())
	}
	return func(v Tangent) []float64 {
		components, velocity := values(v), make([]float64, n)
		for i := range velocity {
			velocity[i] = floats.Dot(gradients[i], components)
		}
		return velocity
	}
}

// graded returns Q·diag(10⁻⁶…10⁶)·Qᵀ, and the logarithms of its eigenvalues.
func graded(m int, q *mat.Dense) (x, logs []float64) {
	for i := range m {
		logs = append(logs, math.Log(1e6)*(2*float64(i)/float64(m-1)-1))
	}
	return product(q, square(diagonal(func(i int) float64 { return math.Exp(logs[i]) }, m)), q.T()).RawMatrix().Data, logs
}

func near(t *testing.T, what string, got, want, tolerance float64) {
	t.Helper()
	if !(math.Abs(got-want) <= tolerance) {
		t.Errorf("%s = %.16g, want %.16g ± %.1g", what, got, want, tolerance)
	}
}
