package main

import "fmt"

// A long formula is a sum of terms in two names, a number that no other term has, and its position.
const (
	waves  = "+sin(%[1]s+cos(%[2]s+%[3]d))/%[4]d"
	powers = "+(%[3]d+%[1]s)^%[2]s/9999"
)

// startingWorkloads goes on to the largest specs: formulas as long as the limits allow, in the
// places where they multiply. The last has the costliest function.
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
		"potential", longFormula(waves, "r", "x12", 1), "observable", longFormula(waves, "tr", "x56", 2)), 300},
	{"largest surface", longSurface(waves), 300},
	{"largest drift on S³²", finiteTime.with("dim", 32, "observable", "x1", "drift", longDrift(33, sphereCoordinate, 1850)), 300},
	{"largest drift on SO(6)", finiteTime.with(
		"manifold", "rotation", "dim", 6, "observable", "tr", "drift", longDrift(36, matrixEntry, 1750)), 300},
	{"largest surface, of variable powers", longSurface(powers), 300},
}

var finiteTime = plain.with("scheme", "splitting", "estimator", "finite-time")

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

func longSurface(term string) fields {
	return surface.with(
		"scheme", "splitting", "potential", longFormula(waves, "x", "z", 1), "observable", longFormula(waves, "y", "z", 2),
		"surface", fields{"x": longFormula(term, "u", "v", 3), "y": longFormula(term, "v", "u", 4), "z": longFormula(term, "u", "v", 5)})
}

// longFormula nearly fills the limit on a formula's length.
func longFormula(term, a, b string, variant int) string { return sumOf(term, a, b, variant, 1850) }

func sumOf(term, a, b string, variant, length int) string {
	text := a
	for k := 2; len(text) < length; k++ {
		text += fmt.Sprintf(term, a, b, 100*variant+k, k)
	}
	return text
}

// longDrift nearly fills the limit on a spec's length.
func longDrift(coordinates int, name func(int) string, length int) (formulas []string) {
	for i := range coordinates {
		formulas = append(formulas, sumOf(waves, name(i), "t", i, length))
	}
	return formulas
}

func sphereCoordinate(i int) string { return fmt.Sprint("x", i+1) }

func matrixEntry(i int) string { return fmt.Sprintf("x%d%d", i/6+1, i%6+1) }
