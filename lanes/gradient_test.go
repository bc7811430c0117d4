package lanes

import (
	"math"
	"slices"
	"testing"
)

type formula = func(x, y Num) Num

// slopesAt returns f and its two partial derivatives, computed by compiled code.
func slopesAt(f formula, x, y float64) []float64 {
	return run(Auto, [][]float64{{x, y}}, func(in []Num) []Num {
		variables := []Num{Variable(in[0]), Variable(in[1])}
		value := f(variables[0], variables[1])
		return append([]Num{value}, Gradient(value, variables)...)
	})[0]
}

// alongX is the derivative of f in its first argument, itself a formula.
func alongX(f formula) formula {
	return func(x, y Num) Num {
		v := Variable(x)
		return Gradient(f(v, y), []Num{v})[0]
	}
}

func smoothFormulas() map[string]formula {
	formulas := map[string]formula{
		"arithmetic": func(x, y Num) Num { return x.Mul(y).Sub(x.Square().Div(y.Plus(3))).Add(y.Neg().Mul(x.Neg())).Neg() },
		"fused":      func(x, y Num) Num { return FMA(x.Neg(), y, FMA(x, x, FMA(y.Neg(), x, y.Neg()).Neg())) },
		"select":     func(x, y Num) Num { return Select(x.Less(y), x.Mul(y), Rarely(one.Less(x), y.Square(), Sin(x))) },
		"signs":      func(x, y Num) Num { return Abs(x.Sub(y)).Mul(FlipSign(y, x.Plus(-0.5))).Add(Round(x).Mul(y)) },
		"powers":     func(x, y Num) Num { return Pow(x, Const(3)).Mul(Pow(y, Const(-1.5))).Add(Pow(x, Const(0.3))) },
		"CosSinc":    func(x, y Num) Num { cos, sinc := CosSinc(x.Scale(3)); return FMA(cos, y, sinc) },
		"CoshSinhc":  func(x, y Num) Num { cosh, sinhc := CoshSinhc(x.Scale(3)); return FMA(cosh, y, sinhc) },
	}
	for _, u := range unaries {
		formulas[u.name] = func(x, y Num) Num { return u.f(x.Mul(y)) }
	}
	for _, b := range binaries {
		formulas[b.name] = b.f
	}
	return formulas
}

func TestFirstAndSecondDerivativesMatchDifferences(t *testing.T) {
	const h = 1e-6
	for name, f := range smoothFormulas() {
		for order, f := range []formula{f, alongX(f)} {
			for _, at := range [][2]float64{{0.3, 0.8}, {0.9, 0.4}, {1.7, 0.2}} {
				x, y := at[0], at[1]
				value := func(x, y float64) float64 { return Eval(f(Const(x), Const(y)))[0] }
				got := slopesAt(f, x, y)[1:]
				want := []float64{(value(x+h, y) - value(x-h, y)) / (2 * h), (value(x, y+h) - value(x, y-h)) / (2 * h)}
				if !slices.EqualFunc(got, want, func(a, b float64) bool { return math.Abs(a-b) < 1e-7*(1+math.Abs(b)) }) {
					t.Errorf("%s, order %d, at %v: gradient %v, want %v", name, order+1, at, got, want)
				}
			}
		}
	}
}

func TestGradientsAtAwkwardPoints(t *testing.T) {
	norm2 := func(x, y Num) Num { return x.Square().Add(y.Square()) }
	for _, c := range []struct {
		name         string
		f            formula
		x, y, dx, dy float64
	}{
		{"an arm that is NaN", func(x, y Num) Num { return Select(x.Less(y), x, Sqrt(x).Mul(Log(x))) }, -1, 0, 1, 0},
		{"nested arms", func(x, y Num) Num { return Rarely(y.Less(x), Select(x.Less(y), y, one.Div(x)), y) }, 0, 2, 0, 1},
		{"an arm used twice", func(x, y Num) Num { l := Log(x); return Select(y.Less(x), l, y).Add(Select(one.Less(x), l, y)) }, 0, 2, 0, 2},
		{"max over a pole", func(x, y Num) Num { return Max(Log(x), y) }, 0, 1, 0, 1},
		{"a tie", Min, 2, 2, 1, 0},
		{"abs", func(x, y Num) Num { return Abs(x).Add(Abs(y)) }, 0, -1, 0, -1},
		{"a comparison", func(x, y Num) Num { return Select(x.Less(y), one, Num{}) }, 0, 0, 0, 0},
		{"whole powers", func(x, y Num) Num { return Pow(x, Const(2)).Add(Pow(y, one)).Add(Pow(x, Num{})) }, 0, 0, 0, 1},
		{"a variable power", Pow, 0, 3, 0, 0},
		{"a negative base", func(x, _ Num) Num { return Pow(x, Const(3)) }, -2, 0, 12, 0},
		{"a cone", func(x, y Num) Num { return Sqrt(norm2(x, y)) }, 0, 0, 0, 0},
		{"roots", func(x, y Num) Num { return Pow(norm2(x, y), Const(0.5)).Add(Pow(norm2(x, y), Const(0.3))) }, 0, 0, 0, 0},
		{"a pole", func(x, y Num) Num { return Acos(one.Sub(norm2(x, y))) }, 0, 0, 0, 0},
		{"the origin", Atan2, 0, 0, 0, 0},
		{"sinc", func(x, y Num) Num { cos, _ := CosSinc(x); _, sinc := CosSinc(y); return cos.Add(sinc) }, 0, 0, -0.5, -1.0 / 6},
	} {
		if got := slopesAt(c.f, c.x, c.y); got[1] != c.dx || got[2] != c.dy {
			t.Errorf("%s: gradient %v, want %v, %v", c.name, got[1:], c.dx, c.dy)
		}
	}
}

func TestGradientStopsAtItsVariables(t *testing.T) {
	x := Variable(Const(3))
	square := Variable(x.Square())
	y := square.Mul(x)
	if got := Eval(Gradient(y, []Num{x, square, Variable(x)})...); !slices.Equal(got, []float64{9, 3, 0}) {
		t.Errorf("with x² held fixed, the gradient is %v", got)
	}
	if got := Eval(Gradient(y, []Num{x})...); got[0] != 27 {
		t.Errorf("through x², the slope is %v", got)
	}
}
