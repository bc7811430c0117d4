package lanes

import (
	"math"

	"example.com/langevinlab/lanes/internal/series"
)

// ln 2 = ln2High + ln2Low to 106 bits.
const (
	ln2High = 0x1.62e42fefa39efp-1
	ln2Low  = math.Ln2 - ln2High
)

// expSeries is (eʳ − 1) / r for |r| ≤ ½ ln 2.
var expSeries = series.Economise(series.Factorial(1, 1, 1), -0.35, 0.35, negligible)

var expFn, expm1Fn function

func init() {
	expFn.define("exp", exp, func(_, f Num) Num { return f })
	expm1Fn.define("expm1", expm1, func(x, _ Num) Num { return Exp(x) })
}

// Exp returns eˣ, within 1.5 ulps.
func Exp(x Num) Num { return expFn.of(x) }

// Expm1 returns eˣ − 1, within 2.5 ulps.
func Expm1(x Num) Num { return expm1Fn.of(x) }

// reduceByLn2 writes x = k ln 2 + r. The low bits of biased hold k + bias.
func reduceByLn2(x Num, bias float64) (k, biased, r Num) {
	biased = FMA(x, Const(math.Log2E), Const(rounder+bias))
	k = biased.Plus(-rounder - bias)
	return k, biased, FMA(k, Const(-ln2Low), FMA(k, Const(-ln2High), x))
}

// exp applies 2ᵏ in two halves, so that overflow and underflow come of themselves.
func exp(x Num) Num {
	_, biased, r := reduceByLn2(x.atLeast(-750).atMost(750), 2*exponentBias)
	half := biased.shiftRight(1)
	first, second := half.shiftLeft(fractionWidth), biased.intSub(half).shiftLeft(fractionWidth)
	return FMA(r, polynomial(r, expSeries), one).Mul(first).Mul(second)
}

// expm1 is 2(2ᵏ⁻¹(eʳ − 1) + 2ᵏ⁻¹ − ½), since 2ᵏ itself may overflow.
func expm1(x Num) Num {
	k, biased, r := reduceByLn2(x.atLeast(-40).atMost(710), exponentBias-1)
	small := FMA(r.Square(), polynomial(r, expSeries[1:]), r)
	half := biased.shiftLeft(fractionWidth)
	return Select(k.Equal(Num{}), small, FMA(half, small, half.Plus(-0.5)).Scale(2))
}
