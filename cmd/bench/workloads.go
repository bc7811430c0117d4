package main

import (
	"encoding/json"
	"fmt"
	"maps"
	"math"
)

// Every workload takes the same steps.
const (
	stepSize = 0.05
	endTime  = 10
	steps    = endTime / stepSize
)

// fields is a spec as a user would write it.
type fields map[string]any

// with returns a copy with the given names and values. A nil value removes a field.
func (f fields) with(pairs ...any) fields {
	changed := maps.Clone(f)
	for i := 0; i < len(pairs); i += 2 {
		changed[fmt.Sprint(pairs[i])] = pairs[i+1]
	}
	maps.DeleteFunc(changed, func(_ string, value any) bool { return value == nil })
	return changed
}

func (f fields) String() string {
	text, err := json.Marshal(f)
	if err != nil {
		panic(err) // the fields are literals in this package
	}
	return string(text)
}

var (
	plain          = fields{"h": stepSize, "time": endTime, "noise": "rademacher"}
	vonMisesFisher = plain.with("target", "von-mises-fisher", "params", fields{"lambda": 1})
	gaussian       = plain.with("target", "gaussian", "params", fields{"sigma": math.Sqrt(0.5)})
	surface        = plain.with("manifold", "surface", "potential", "-z", "observable", "z", "surface", fields{
		"x": "(2+cos(v))*cos(u)", "y": "(2+cos(v))*sin(u)", "z": "sin(v)", "periodic": []bool{true, true},
	})

	// The baseline's three.
	sphereExp = vonMisesFisher.with("observable", "sin(r)", "start", []float64{0.5, 0.5, math.Sqrt(0.5)})
	sphereRK4 = sphereExp.with("retraction", "rk4")
	spd       = gaussian.with("manifold", "spd", "observable", "det", "start", [][]int{{2, 1, 0}, {1, 4, 1}, {0, 1, 2}})

	sphereTyped = sphereExp.with("target", nil, "params", nil, "potential", "-z")
	tuned       = sphereExp.with("tolerance", 1e-3, "h", nil, "time", nil, "noise", "gaussian", "start", nil)
)

var manifolds = []struct {
	name string
	spec fields
}{
	{"S²", sphereExp},
	{"P₃", spd},
	{"SO(3)", vonMisesFisher.with("manifold", "rotation")},
	{"H²", gaussian.with("manifold", "hyperbolic")},
	{"T²", vonMisesFisher.with("manifold", "torus")},
	{"R²", gaussian.with("manifold", "euclidean")},
	{"doughnut", surface},
}

// startingWorkloads ends with the specs that take longest to compile: formulas as long and as
// costly as is allowed, in the three places where they multiply.
var startingWorkloads = []struct {
	name         string
	spec         fields
	milliseconds float64
}{
	{"sphere-exp", sphereExp, 20},
	{"sphere-rk4", sphereRK4, 20},
	{"spd", spd, 20},
	{"largest on P₆", plain.with(
		"manifold", "spd", "dim", 6, "centre", tridiagonal(6), "scheme", "metropolis", "noise", "gaussian", "estimator", "time-average",
		"potential", longFormula("r", "x12", 1), "observable", longFormula("tr", "x56", 2)), 300},
	{"largest surface", surface.with(
		"scheme", "splitting", "potential", longFormula("x", "z", 1), "observable", longFormula("y", "z", 2),
		"surface", fields{"x": longFormula("u", "v", 3), "y": longFormula("v", "u", 4), "z": longFormula("u", "v", 5)}), 300},
	{"largest drift on S³²", plain.with(
		"dim", 32, "scheme", "splitting", "estimator", "finite-time", "observable", "x1", "drift", longDrift(33)), 300},
}

func tridiagonal(n int) [][]int {
	rows := make([][]int, n)
	for i := range rows {
		rows[i] = make([]int, n)
		rows[i][i] = 3
		if i > 0 {
			rows[i][i-1], rows[i-1][i] = 1, 1
		}
	}
	return rows
}

// longFormula nearly fills the limit on length with functions, no two of the same argument.
func longFormula(a, b string, variant int) string {
	text := a
	for k := 2; len(text) < 1850; k++ {
		text += fmt.Sprintf("+sin(%s+cos(%s+%d))/%d", a, b, 100*variant+k, k)
	}
	return text
}

func longDrift(n int) (formulas []string) {
	for i := range n {
		formulas = append(formulas, longFormula(fmt.Sprintf("x%d", i+1), "t", i))
	}
	return formulas
}
