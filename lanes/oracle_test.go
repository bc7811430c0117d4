package lanes

import (
	"math"
	"math/big"
)

// Package math is not accurate enough to judge last bits: its Acos, say, loses half its digits near
// 1. So true values come from series and Newton's method in 192 bits.

type exact = *big.Float

func precise(x float64) exact { return new(big.Float).SetPrec(192).SetFloat64(x) }

func plus(a, b exact) exact  { return precise(0).Add(a, b) }
func minus(a, b exact) exact { return precise(0).Sub(a, b) }
func times(a, b exact) exact { return precise(0).Mul(a, b) }
func over(a, b exact) exact  { return precise(0).Quo(a, b) }
func root(a exact) exact     { return precise(0).Sqrt(a) }

func rounded(a exact) float64 { x, _ := a.Float64(); return x }

// halved returns x / 2ⁿ, for an n that brings it below 2⁻⁸.
func halved(x exact) (small exact, n int) {
	n = max(0, x.MantExp(nil)+8)
	return precise(0).SetMantExp(x, -n), n
}

func trueExpm1(x exact) exact {
	x, n := halved(x)
	sum := precise(0)
	for k := 16.0; k > 0; k-- {
		sum = over(times(x, plus(sum, precise(1))), precise(k))
	}
	for range n {
		sum = times(sum, plus(sum, precise(2)))
	}
	return sum
}

func trueExp(x exact) exact {
	if x.Sign() < 0 {
		return over(precise(1), trueExp(minus(precise(0), x)))
	}
	return plus(trueExpm1(x), precise(1))
}

func trueLog(x exact) exact {
	fraction := precise(0)
	exponent := x.MantExp(fraction)
	y := precise(math.Log(rounded(fraction)) + float64(exponent)*math.Ln2)
	for range 2 {
		y = plus(y, minus(over(x, trueExp(y)), precise(1)))
	}
	return y
}

func trueLog1p(x exact) exact {
	if x.MantExp(nil) < -40 {
		return minus(x, times(times(x, x), precise(0.5)))
	}
	return trueLog(plus(x, precise(1)))
}

func trueSinCos(x exact) (sin, cos exact) {
	x, n := halved(x)
	sin, cos = precise(1), precise(1)
	for k := 16.0; k > 0; k -= 2 {
		sin = minus(precise(1), over(times(times(x, x), sin), precise(k*(k+1))))
		cos = minus(precise(1), over(times(times(x, x), cos), precise(k*(k-1))))
	}
	sin = times(sin, x)
	for range n {
		sin, cos = times(precise(2), times(sin, cos)), minus(times(cos, cos), times(sin, sin))
	}
	return sin, cos
}

func trueSin(x exact) exact { sin, _ := trueSinCos(x); return sin }
func trueCos(x exact) exact { _, cos := trueSinCos(x); return cos }

// trueAtan2 turns the point back by an estimate of its angle; what is left is its own tangent.
func trueAtan2(y, x exact) exact {
	angle := precise(math.Atan2(rounded(y), rounded(x)))
	sin, cos := trueSinCos(angle)
	return plus(angle, over(minus(times(y, cos), times(x, sin)), plus(times(x, cos), times(y, sin))))
}

func otherSide(x exact) exact { return root(minus(precise(1), times(x, x))) }

func trueSinh(x exact) exact {
	return times(minus(trueExpm1(x), trueExpm1(minus(precise(0), x))), precise(0.5))
}

func trueCosh(x exact) exact { return root(plus(times(trueSinh(x), trueSinh(x)), precise(1))) }

func trueAsinh(x exact) exact {
	a, square := precise(0).Abs(x), times(x, x)
	size := trueLog1p(plus(a, over(square, plus(precise(1), root(plus(square, precise(1)))))))
	return times(size, precise(float64(x.Sign())))
}

// ulps returns the error of got, in units of the last place of want.
func ulps(got float64, want exact) float64 {
	nearest := rounded(want)
	switch {
	case math.IsInf(nearest, 0) && got == nearest:
		return 0
	case math.IsNaN(got):
		return math.Inf(1)
	case want.Sign() == 0:
		return math.Abs(got) / math.SmallestNonzeroFloat64
	}
	return math.Abs(rounded(precise(0).SetMantExp(minus(precise(got), want), -max(want.MantExp(nil)-53, -1074))))
}
