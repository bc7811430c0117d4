package lanes

import (
	"math"
	"math/rand/v2"
	"testing"
)

var binaries = []struct {
	name string
	f    func(a, b Num) Num
	math func(a, b float64) float64
}{
	{"Atan2", Atan2, math.Atan2},
	{"Pow", Pow, math.Pow},
	{"Min", Min, func(a, b float64) float64 { return min(a, b) }},
	{"Max", Max, func(a, b float64) float64 { return max(a, b) }},
	{"CopySign", CopySign, func(a, b float64) float64 {
		if math.IsNaN(b) {
			b = 1
		}
		return math.Copysign(a, b)
	}},
}

func TestBinaryFunctionsHaveTheSpecialCasesOfMath(t *testing.T) {
	var rows [][]float64
	for _, a := range specialValues {
		for _, b := range specialValues {
			rows = append(rows, []float64{a, b})
		}
	}
	for _, fn := range binaries {
		for i, result := range run(Auto, rows, func(x []Num) []Num { return []Num{fn.f(x[0], x[1])} }) {
			a, b, got := rows[i][0], rows[i][1], result[0]
			want := fn.math(a, b)
			if fn.name == "Atan2" && a != 0 {
				want = math.Copysign(want, a) // math loses the sign when a / b underflows
			}
			if fn.name == "Pow" && want != 0 && math.Abs(a)+math.Abs(b)+math.Abs(want) < math.Inf(1) && a != 0 {
				// math.Pow loses digits for huge powers and subnormal bases.
				want = math.Copysign(rounded(trueExp(times(precise(b), trueLog(precise(math.Abs(a)))))), want)
			}
			if !same(got, want) && !(math.Abs(got-want) <= 1e-12*math.Abs(want)+1e-323 && !math.IsInf(want, 0)) {
				t.Errorf("%s(%v, %v) = %v, want %v", fn.name, a, b, got, want)
			}
		}
	}
}

func TestAtan2AndPowKeepTheirStatedError(t *testing.T) {
	random := rand.New(rand.NewPCG(7, 8))
	var rows [][]float64
	for range sampleCount() / 2 {
		rows = append(rows,
			[]float64{between(random, -3, 3), between(random, -3, 3)},
			[]float64{anySize(random, -30, 30), anySize(random, -10, 4)})
	}
	for i, got := range run(Auto, rows, func(x []Num) []Num { return []Num{Atan2(x[0], x[1]), Pow(Abs(x[0]), x[1])} }) {
		a, b := rows[i][0], rows[i][1]
		if e := ulps(got[0], trueAtan2(precise(a), precise(b))); e > 3 {
			t.Errorf("Atan2(%v, %v) is out by %v ulps", a, b, e)
		}
		logPower := times(precise(b), trueLog(precise(math.Abs(a))))
		if e := ulps(got[1], trueExp(logPower)); e > 2+3*math.Abs(rounded(logPower)) {
			t.Errorf("Pow(%v, %v) is out by %v ulps", math.Abs(a), b, e)
		}
	}
}

func TestConstantPowersAreMultipliedOut(t *testing.T) {
	for _, power := range []float64{0, 1, 2, 3, 7, 64, -1, -4, 0.5, 2.5, -1.5} {
		if cost := Record(map[int]Num{1: Pow(Slot(0), Const(power))}).Cost(); cost > 20 {
			t.Errorf("x^%v costs %d", power, cost)
		}
		for _, x := range []float64{0.3, 1.7, 1234.5} {
			want := trueExp(times(precise(power), trueLog(precise(x))))
			got := Eval(Pow(Const(x), Const(power)), Pow(Const(-x), Const(power)))
			if e := ulps(got[0], want); e > 1+math.Abs(power) {
				t.Errorf("%v^%v is out by %v ulps", x, power, e)
			}
			if want := got[0] * math.Pow(-1, power); !same(got[1], want) {
				t.Errorf("(−%v)^%v = %v, want %v", x, power, got[1], want)
			}
		}
	}
}

func TestMasks(t *testing.T) {
	var rows [][]float64
	for _, a := range specialValues {
		rows = append(rows, []float64{a, 1}, []float64{a, a}, []float64{0, a})
	}
	for _, backend := range Backends() {
		results := run(backend, rows, func(x []Num) (truths []Num) {
			less, finite := x[0].Less(x[1]), IsFinite(x[0])
			for _, m := range []Mask{less, x[0].LessEq(x[1]), x[0].Equal(x[1]), finite, less.Not(), less.And(finite), less.Or(finite), {}} {
				truths = append(truths, Select(m, one, Num{}))
			}
			return truths
		})
		for i, got := range results {
			a, b := rows[i][0], rows[i][1]
			less, finite := a < b, !math.IsNaN(a) && !math.IsInf(a, 0)
			for k, want := range []bool{less, a <= b, a == b, finite, !less, less && finite, less || finite, false} {
				if (got[k] == 1) != want {
					t.Errorf("%s: mask %d of (%v, %v) is not %v", backend, k, a, b, want)
				}
			}
		}
	}
}
