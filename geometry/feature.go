package geometry

import (
	"math"
	"strconv"
	"strings"

	"example.com/langevinlab/internal/linear"
	"example.com/langevinlab/lanes"
)

// flooredRoot is √x, but never below 10⁻¹⁵⁰. A length floored so can be divided by: at the centre
// and on its cut locus ∇r comes out as 0, and sin r / r as 1.
func flooredRoot(x lanes.Num) lanes.Num { return lanes.Sqrt(x.Plus(1e-300)) }

// compose returns g(f), given its value and g′(f).
func (f Feature) compose(value, slope lanes.Num) Feature {
	return Feature{value, func() Tangent { return f.Gradient().Mul(slope) }}
}

// fromSquaredDistance returns "r^2" or "r".
func fromSquaredDistance(name string, r2 Feature) Feature {
	if name == "r^2" {
		return r2
	}
	r := flooredRoot(r2.Value)
	return r2.compose(r, lanes.Const(0.5).Div(r))
}

// fromCosine returns a function of r where r is an angle. There sin r = |∇cos r|, which keeps r
// accurate near 0 and π, as arccos would not.
func fromCosine(name string, cos Feature) Feature {
	if name == "cos(r)" {
		return cos
	}
	sin := flooredRoot(cos.Gradient().Norm2())
	if name == "sin(r)" {
		return cos.compose(sin, cos.Value.Div(sin).Neg())
	}
	r := lanes.Atan2(sin, cos.Value)
	if name == "r^2" {
		return cos.compose(r.Square(), r.Div(sin).Scale(-2))
	}
	return cos.compose(r, linear.One.Div(sin).Neg())
}

// coordinateIndex reads "x1"…"xn" as 0…n−1.
func coordinateIndex(name string, n int) (int, bool) {
	digits, isCoordinate := strings.CutPrefix(name, "x")
	i, err := strconv.Atoi(digits)
	return i - 1, isCoordinate && err == nil && 1 <= i && i <= n
}

// entryIndex reads "x11"…"xmm" as a row and a column from 0.
func entryIndex(name string, m int) (row, column int, ok bool) {
	if len(name) != 3 || name[0] != 'x' {
		return 0, 0, false
	}
	row, column = int(name[1]-'1'), int(name[2]-'1')
	return row, column, row < m && column < m
}

// wrapAngle returns the equal angle in [−π, π).
func wrapAngle(x lanes.Num) lanes.Num {
	wrapped := lanes.FMA(lanes.Round(x.Scale(1/(2*math.Pi))), lanes.Const(-2*math.Pi), x)
	// Within a rounding of the seam the nearest turn can be the wrong one.
	return lanes.Select(lanes.Const(math.Pi).LessEq(lanes.Abs(wrapped)), lanes.Const(-math.Pi), wrapped)
}
