package lanes

import (
	"math"

	"example.com/langevinlab/lanes/internal/series"
)

// π/2 = halfPiHigh + halfPiLow to 106 bits.
const (
	halfPiHigh = 0x1.921fb54442d18p0
	halfPiLow  = math.Pi/2 - halfPiHigh

	largestAngle = 0x1p40
	eighthTurn2  = 0.618 // bounds r² once multiples of π/2 are taken from an angle
)

// cos r and sin r / r in r².
var (
	cosSeries  = series.Economise(series.Factorial(0, 2, -1), 0, eighthTurn2, negligible)
	sincSeries = series.Economise(series.Factorial(1, 2, -1), 0, eighthTurn2, negligible)
)

var sinFn, cosFn, tanFn function

func init() {
	sinFn.define("sin", func(x Num) Num { sin, _ := sinCos(x); return sin }, func(x, _ Num) Num { return Cos(x) })
	cosFn.define("cos", func(x Num) Num { _, cos := sinCos(x); return cos }, func(x, _ Num) Num { return Sin(x).Neg() })
	tanFn.define("tan", func(x Num) Num { return Sin(x).Div(Cos(x)) }, func(_, f Num) Num { return FMA(f, f, one) })
}

// Sin returns sin x, within 2 ulps + 10⁻³²|x|. It is NaN for |x| > 2⁴⁰ ≈ 10¹², where neighbouring
// values of x are already 10⁻⁴ apart.
func Sin(x Num) Num { return sinFn.of(x) }

// Cos returns cos x, with the error and range of [Sin].
func Cos(x Num) Num { return cosFn.of(x) }

// SinCos returns [Sin] and [Cos], which share nearly all their work.
func SinCos(x Num) (sin, cos Num) { return Sin(x), Cos(x) }

// Tan returns [Sin] / [Cos], within 4 ulps.
func Tan(x Num) Num { return tanFn.of(x) }

// sinCos writes x = kπ/2 + r. The last two bits of k say what to swap and what to negate.
func sinCos(x Num) (sin, cos Num) {
	turns := FMA(x, Const(2/math.Pi), Const(rounder))
	k := turns.Plus(-rounder)
	r := FMA(k, Const(-halfPiLow), FMA(k, Const(-halfPiHigh), x))
	r = r.or(Const(largestAngle).Less(Abs(x)).bits) // all ones is a NaN
	z := r.Square()
	s, c := FMA(r.Mul(z), polynomial(z, sincSeries[1:]), r), polynomial(z, cosSeries)
	odd, opposite := turns.shiftLeft(63), turns.shiftLeft(62).and(signBit)
	return Select(Mask{odd}, c, s).xor(opposite), Select(Mask{odd}, s, c).xor(opposite.xor(odd))
}
