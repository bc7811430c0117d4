package lanes

import (
	"math"
	"math/rand/v2"
	"testing"
)

type unary struct {
	name   string
	f      func(Num) Num
	math   func(float64) float64
	truth  func(exact) exact
	ulps   float64 // as the function's comment states
	lo, hi float64 // its domain, or where it is finite
}

var unaries = []unary{
	{"Exp", Exp, math.Exp, trueExp, 1.5, -746, 709.78},
	{"Expm1", Expm1, math.Expm1, trueExpm1, 2.5, -50, 709.78},
	{"Log", Log, math.Log, trueLog, 1.5, 5e-324, math.MaxFloat64},
	{"Log1p", Log1p, math.Log1p, trueLog1p, 2, -1 + 0x1p-53, math.MaxFloat64},
	{"Sin", Sin, math.Sin, trueSin, 2, -largestAngle, largestAngle},
	{"Cos", Cos, math.Cos, trueCos, 2, -largestAngle, largestAngle},
	{"Tan", Tan, math.Tan, func(x exact) exact { return over(trueSinCos(x)) }, 4, -largestAngle, largestAngle},
	{"Asin", Asin, math.Asin, func(x exact) exact { return trueAtan2(x, otherSide(x)) }, 3, -1, 1},
	{"Acos", Acos, math.Acos, func(x exact) exact { return trueAtan2(otherSide(x), x) }, 2, -1, 1},
	{"Atan", Atan, math.Atan, func(x exact) exact { return trueAtan2(x, precise(1)) }, 3, -math.MaxFloat64, math.MaxFloat64},
	{"Sinh", Sinh, math.Sinh, trueSinh, 3, -710.47, 710.47},
	{"Cosh", Cosh, math.Cosh, trueCosh, 3, -710.47, 710.47},
	{"Tanh", Tanh, math.Tanh, func(x exact) exact { return over(trueSinh(x), trueCosh(x)) }, 3, -750, 750},
	{"Asinh", Asinh, math.Asinh, trueAsinh, 3, -math.MaxFloat64, math.MaxFloat64},
	{"Sqrt", Sqrt, math.Sqrt, root, 0.5, 0, math.MaxFloat64},
}

func sampleCount() int {
	if testing.Short() {
		return 300
	}
	return 4000
}

func (u unary) holds(x float64) bool { return u.lo <= x && x <= u.hi }

func (u unary) over(backend Backend, rows [][]float64) [][]float64 {
	return run(backend, rows, func(x []Num) []Num { return []Num{u.f(x[0])} })
}

// arguments mixes the special values with numbers of every size, and many of ordinary size.
func arguments(count int, keep func(float64) bool) (rows [][]float64) {
	random := rand.New(rand.NewPCG(1, 2))
	for i := 0; len(rows) < count; i++ {
		x := [...]float64{
			between(random, -1, 1), between(random, -4, 4), between(random, -750, 750),
			anySize(random, -60, 45), anySize(random, -1074, 1023), 1 + anySize(random, -53, -1),
		}[i%6]
		if i < len(specialValues) {
			x = specialValues[i]
		}
		if keep(x) {
			rows = append(rows, []float64{x})
		}
	}
	return rows
}

func anything(float64) bool { return true }

func TestFunctionsKeepTheirStatedError(t *testing.T) {
	for _, u := range unaries {
		rows, worst := arguments(sampleCount(), u.holds), 0.0
		for i, got := range u.over(Auto, rows) {
			x := rows[i][0]
			e := ulps(got[0], u.truth(precise(x)))
			if worst = max(worst, e); e > u.ulps {
				t.Errorf("%s(%v) = %v is out by %.2f ulps", u.name, x, got[0], e)
			}
		}
		t.Logf("%s: %.2f ulps", u.name, worst)
	}
}

func TestFunctionsAgreeWithMath(t *testing.T) {
	random := rand.New(rand.NewPCG(3, 4))
	for _, u := range unaries {
		var rows [][]float64
		for range 10 * sampleCount() {
			rows = append(rows, []float64{between(random, max(u.lo, -0.9), 0.9)})
		}
		for i, got := range u.over(Auto, rows) {
			if e := ulps(got[0], precise(u.math(rows[i][0]))); e > u.ulps+4 {
				t.Errorf("%s(%v) = %v is %v ulps from math", u.name, rows[i][0], got[0], e)
			}
		}
	}
}

func TestFunctionsBeyondTheirRange(t *testing.T) {
	for _, u := range unaries {
		for _, x := range specialValues {
			want := u.math(x)
			if u.hi == largestAngle {
				want = math.NaN()
			}
			if got := u.over(Auto, [][]float64{{x}})[0][0]; !u.holds(x) && !same(got, want) {
				t.Errorf("%s(%v) = %v, want %v", u.name, x, got, want)
			}
		}
	}
}

func TestFunctionsFoldToTheBitsOfEveryBackend(t *testing.T) {
	rows := arguments(300, anything)
	for _, u := range unaries {
		for _, backend := range Backends() {
			for i, got := range u.over(backend, rows) {
				if want, known := u.f(Const(rows[i][0])).Constant(); !known || !same(got[0], want) {
					t.Errorf("%s(%v) is %v on %s, but folds to %v", u.name, rows[i][0], got[0], backend, want)
				}
			}
		}
	}
}

// A processor may give a NaN any sign and payload.
func TestTheBitsOfANaNDoNotLeak(t *testing.T) {
	all := func(x []Num) (results []Num) {
		for _, u := range unaries {
			results = append(results, u.f(x[0]))
		}
		for _, b := range binaries {
			for _, other := range specialValues {
				results = append(results, b.f(x[0], Const(other)), b.f(Const(other), x[0]))
			}
		}
		return results
	}
	var rows [][]float64
	for _, bits := range []uint64{0x7FF8 << 48, 0xFFF8 << 48, 0x7FF0<<48 | 1, 0xFFF8<<48 | 0x803, 1<<64 - 1, 1<<63 - 1} {
		rows = append(rows, []float64{math.Float64frombits(bits)})
	}
	for _, backend := range Backends() {
		results := run(backend, rows, all)
		for i, result := range results {
			for k := range result {
				if !same(result[k], results[0][k]) {
					t.Fatalf("%s: result %d is %v for NaN %d, but %v for the first", backend, k, result[k], i, results[0][k])
				}
			}
		}
	}
}

func TestCardinalFunctionsAreAccurateForEveryBound(t *testing.T) {
	random := rand.New(rand.NewPCG(5, 6))
	for _, bound := range []float64{0, 0.01, 0.3, 1, usualSquare, 100, math.NaN()} {
		rows := [][]float64{{5e-324}, {0.01}, {0.3}, {1}, {2}, {4}}
		for range sampleCount() / 10 {
			rows = append(rows, []float64{between(random, 0, 5)}, []float64{math.Abs(anySize(random, -24, 18))})
		}
		results := run(Auto, rows, func(x []Num) []Num {
			cos, sinc := CosSincWithin(x[0], bound)
			cosh, sinhc := CoshSinhcWithin(x[0], bound)
			return []Num{cos, sinc, cosh, sinhc}
		})
		for i, got := range results {
			x := root(precise(rows[i][0]))
			sin, cos := trueSinCos(x)
			if e := max(math.Abs(got[0]-rounded(cos)), math.Abs(got[1]-rounded(over(sin, x)))); !(e <= (1+rounded(x))*0x1p-51) {
				t.Errorf("CosSincWithin(%v, %v) is out by %v", rows[i][0], bound, e)
			}
			if e := max(ulps(got[2], trueCosh(x)), ulps(got[3], over(trueSinh(x), x))); e > 3+rounded(x) {
				t.Errorf("CoshSinhcWithin(%v, %v) is out by %v ulps", rows[i][0], bound, e)
			}
		}
	}
	cos, sinc := CosSinc(Num{})
	cosh, sinhc := CoshSinhc(Num{})
	if got := [4]float64(Eval(cos, sinc, cosh, sinhc)); got != [4]float64{1, 1, 1, 1} {
		t.Errorf("at 0 they are %v", got)
	}
}
