package lanes

import (
	"math"

	"example.com/langevinlab/lanes/internal/series"
)

const (
	rootHalfBits   = 0x3FE6A09E667F3BCD // √½
	smallestNormal = 0x1p-1022
	logReach       = 0.0295 // bounds s² for s = (m − 1) / (m + 1) and m in [√½, √2]

	longestProduct = 64 // the largest power that is multiplied out
)

// logSeries is 2 atanh s / s in s².
var logSeries = series.Scale(series.Economise(series.Odd(1), 0, logReach, negligible), 2, 1)

var logFn, log1pFn, powFn function

func init() {
	logFn.define("log", log, func(x, _ Num) Num { return one.Div(x) })
	log1pFn.define("log1p", log1p, func(x, _ Num) Num { return one.Div(x.Plus(1)) })
	powFn = function{name: "pow", value: pow, slopes: powSlopes}
}

// Log returns ln x, within 1.5 ulps.
func Log(x Num) Num { return logFn.of(x) }

// Log1p returns ln(1 + x), within 2 ulps.
func Log1p(x Num) Num { return log1pFn.of(x) }

// Pow returns aᵇ, with the special cases of [math.Pow], within 2 + 3|b ln a| ulps. A constant b
// that is whole or half-whole and at most 64 in size is multiplied out instead, within 1 + |b| ulps
// while a^|b| is a normal number.
func Pow(a, b Num) Num { return powFn.of2(a, b) }

// splitExponent writes a positive normal x as 2ᵉm, with m in [√½, √2).
func splitExponent(x Num) (e, m Num) {
	moved := x.intAdd(pattern(oneBits - rootHalfBits))
	e = moved.shiftRight(fractionWidth).or(Const(0x1p52)).Plus(-0x1p52 - exponentBias)
	return e, moved.and(pattern(fractionBits)).intAdd(pattern(rootHalfBits))
}

// logScaled returns ln(2ᵉm). With f = m − 1, ln m = 2 atanh s and 2s = f − sf.
func logScaled(e, m Num) Num {
	f := m.Plus(-1)
	s := f.Div(m.Plus(1))
	z := s.Square()
	logM := FMA(s, FMA(z, polynomial(z, logSeries[1:]), f.Neg()), f)
	return FMA(e, Const(ln2High), FMA(e, Const(ln2Low), logM))
}

func log(x Num) Num {
	// As integers, one of these differences is negative unless x is positive, normal and finite.
	unusual := Mask{x.intSub(Const(smallestNormal)).or(Const(math.MaxFloat64).intSub(x))}
	e, m := splitExponent(x.Scale(0x1p54))
	rare := Select(x.Less(Const(smallestNormal)), logScaled(e.Plus(-54), m), x)
	rare = Select(x.Equal(Num{}), infinity.Neg(), Select(x.Less(Num{}), nan, rare))
	return Rarely(unusual, rare, logScaled(splitExponent(x)))
}

// log1p corrects ln u for the rounding in u = 1 + x.
func log1p(x Num) Num {
	u := x.Plus(1)
	correction := x.Sub(u.Plus(-1)).Div(u)
	return Log(u).Add(Select(IsFinite(correction), correction, Num{}))
}

func pow(x, y Num) Num {
	if c, known := y.Constant(); known && math.Abs(c) <= longestProduct && 2*c == math.Trunc(2*c) {
		return multiplyOut(x, c)
	}
	size := Abs(x)
	power := Select(size.Equal(one).And(isNumber(y)), one, Exp(y.Mul(Log(size))))
	whole, halved := Round(y).Equal(y), y.Scale(0.5)
	power = Select(whole.And(Round(halved).Equal(halved).Not()), FlipSign(power, x), power)
	power = Select(x.Less(Num{}).And(IsFinite(x)).And(whole.Not()), nan, power)
	return Select(y.Equal(Num{}).Or(x.Equal(one)), one, power)
}

func multiplyOut(x Num, exponent float64) Num {
	if exponent < 0 {
		return one.Div(multiplyOut(x, -exponent))
	}
	power := one
	if exponent != math.Trunc(exponent) {
		power = Sqrt(x)
	}
	for n := int(exponent); n > 0; n, x = n/2, x.Square() {
		if n%2 == 1 {
			power = power.Mul(x)
		}
	}
	return power
}

// powSlopes avoids 0 × ∞ at x = 0.
func powSlopes(x, y, f Num) (dx, dy Num) {
	base := x.Plus(tip * tip)
	if c, known := y.Constant(); known && (c >= 1 || c < 0) {
		base = x
	}
	return y.Mul(Pow(base, y.Plus(-1))), Select(f.Equal(Num{}), Num{}, f.Mul(Log(x)))
}
