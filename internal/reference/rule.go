package reference

import (
	"math"
	"slices"
	"sync"

	"gonum.org/v1/gonum/integrate/quad"
)

// rule is a Gauss–Legendre rule on [0, 1] that can judge itself. Besides the Gauss nodes it has one
// of no weight close to each end, so that a jump beyond the last Gauss node is still seen.
type rule struct {
	nodes, weights []float64
	// Each check is zero on polynomials of low degree: the two highest Legendre coefficients, and
	// the misfit of the interpolant at either end times the gap there.
	checks [4][]float64
	// jacobians multiply the integrand, where the nodes are graded.
	jacobians []float64
}

// grading says towards which ends of a panel the nodes crowd. Crowding quadratically makes a
// square root at that end smooth.
type grading uint8

const (
	gradeLeft grading = 1 << iota
	gradeRight
)

func (g grading) apply(s float64) (position, jacobian float64) {
	switch g {
	case gradeLeft:
		return s * s, 2 * s
	case gradeRight:
		return s * (2 - s), 2 * (1 - s)
	case gradeLeft | gradeRight:
		return s * s * (3 - 2*s), 6 * s * (1 - s)
	default:
		return s, 1
	}
}

// rules holds one rule for each grading.
type rules [4]rule

var (
	fineRules   = sync.OnceValue(func() *rules { return newRules(24) })
	coarseRules = sync.OnceValue(func() *rules { return newRules(14) })
)

func newRules(order int) *rules {
	const inset = 1e-6
	x, w := gauss(order)
	plain := rule{
		nodes:   slices.Concat([]float64{inset}, x, []float64{1 - inset}),
		weights: slices.Concat([]float64{0}, w, []float64{0}),
	}
	for c := range plain.checks {
		plain.checks[c] = make([]float64, order+2)
	}
	for i := range x {
		for c := range 2 {
			degree := order - 1 - c
			plain.checks[c][i+1] = w[i] * legendre(degree, 2*x[i]-1) * math.Sqrt(float64(2*degree+1))
		}
		plain.checks[2][i+1] = x[0] * lagrange(x, i, inset)
		plain.checks[3][i+1] = x[0] * lagrange(x, i, 1-inset)
	}
	plain.checks[2][0], plain.checks[3][order+1] = -x[0], -x[0]

	var all rules
	for g := range all {
		all[g] = rule{weights: plain.weights, checks: plain.checks}
		for _, s := range plain.nodes {
			position, jacobian := grading(g).apply(s)
			all[g].nodes = append(all[g].nodes, position)
			all[g].jacobians = append(all[g].jacobians, jacobian)
		}
	}
	return &all
}

// gauss returns the Gauss–Legendre nodes of [0, 1], ascending, and their weights.
func gauss(order int) (nodes, weights []float64) {
	nodes, weights = make([]float64, order), make([]float64, order)
	quad.Legendre{}.FixedLocations(nodes, weights, 0, 1)
	slices.Sort(nodes) // the weights are symmetric
	return nodes, weights
}

func legendre(degree int, x float64) float64 {
	previous, p := 0.0, 1.0
	for n := range degree {
		k := float64(n)
		previous, p = p, ((2*k+1)*x*p-k*previous)/(k+1)
	}
	return p
}

// lagrange evaluates at x the polynomial that is 1 at nodes[i] and 0 at the others.
func lagrange(nodes []float64, i int, x float64) float64 {
	product := 1.0
	for j, node := range nodes {
		if j != i {
			product *= (x - node) / (nodes[i] - node)
		}
	}
	return product
}
