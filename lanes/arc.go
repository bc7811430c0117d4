package lanes

import (
	"math"

	"example.com/langevinlab/lanes/internal/series"
)

const tanEighth = math.Sqrt2 - 1 // tan(π/8)

// asin t / t for |t| ≤ ½, and atan t / t for |t| ≤ tan(π/8), in t².
var (
	asinSeries = series.Economise(series.Arcsine(), 0, 0.25, negligible)
	atanSeries = series.Economise(series.Odd(-1), 0, 0.172, negligible)
)

var asinFn, acosFn, atan2Fn function

func init() {
	asinSlope := func(x, _ Num) Num { return one.Div(Sqrt(FMA(x.Neg(), x, one).Plus(tip * tip))) }
	asinFn.define("asin", asin, asinSlope)
	acosFn.define("acos", acos, func(x, f Num) Num { return asinSlope(x, f).Neg() })
	atan2Fn = function{name: "atan2", value: atan2, slopes: func(y, x, _ Num) (Num, Num) {
		scale := one.Div(FMA(y, y, FMA(x, x, Const(tip*tip))))
		return x.Mul(scale), y.Mul(scale).Neg()
	}}
}

// Asin returns arcsin x, within 3 ulps.
func Asin(x Num) Num { return asinFn.of(x) }

// Acos returns arccos x, within 2 ulps.
func Acos(x Num) Num { return acosFn.of(x) }

// Atan returns arctan x, within 3 ulps.
func Atan(x Num) Num { return Atan2(x, one) }

// Atan2 returns the angle of the point (x, y), with the special cases of [math.Atan2], within 3 ulps.
func Atan2(y, x Num) Num { return atan2Fn.of2(y, x) }

// oddPolynomial returns t·p(t²) for a series p that starts with 1.
func oddPolynomial(t, t2 Num, p []float64) Num { return FMA(t.Mul(t2), polynomial(t2, p[1:]), t) }

// reducedArcsine returns asin x where |x| ≤ ½, and ½ acos |x| = asin √((1 − |x|) / 2) elsewhere.
func reducedArcsine(x Num) (angle Num, central Mask) {
	central = Abs(x).LessEq(Const(0.5))
	versine := FMA(Abs(x), Const(-0.5), Const(0.5))
	return oddPolynomial(Select(central, x, Sqrt(versine)), Select(central, x.Square(), versine), asinSeries), central
}

func asin(x Num) Num {
	angle, central := reducedArcsine(x)
	return Select(central, angle, FMA(angle, Const(-2), Const(halfPiHigh)).Plus(halfPiLow).flip(x))
}

func acos(x Num) Num {
	angle, central := reducedArcsine(x)
	outer := Select(x.Less(Num{}), FMA(angle, Const(-2), Const(math.Pi)), angle.Add(angle))
	return Select(central, Const(halfPiHigh).Sub(angle), outer)
}

// atan2 folds the point into the first eighth of the circle, and turns it back by π/4 if that
// brings it nearer the axis.
func atan2(y, x Num) Num {
	steep := Abs(x).Less(Abs(y))
	low, high := Select(steep, Abs(x), Abs(y)), Select(steep, Abs(y), Abs(x))

	extreme := high.Less(Const(0x1p-900)).Or(Const(0x1p900).Less(high))
	ratio := Select(low.Equal(Num{}), Num{}, Select(low.Equal(high), one, low.Div(high)))
	low, high = Rarely(extreme, ratio, low), Rarely(extreme, one, high)

	turned := high.Scale(tanEighth).Less(low)
	t := Select(turned, low.Sub(high), low).Div(Select(turned, low.Add(high), high))
	angle := oddPolynomial(t, t.Square(), atanSeries)
	angle = Select(turned, angle.Plus(halfPiLow/2).Plus(halfPiHigh/2), angle)
	angle = Select(steep, Const(halfPiHigh).Sub(angle), angle)
	return Select(Mask{x}, Const(math.Pi).Sub(angle), angle).flip(y)
}
