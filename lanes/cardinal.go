package lanes

import (
	"math"

	"example.com/langevinlab/lanes/internal/series"
)

const (
	usualSquare   = 2 // the x² up to which CosSinc and CoshSinhc use their polynomials
	largestSquare = 4 // beyond this the polynomials lose digits to cancellation
)

// cardinal is the pair cos x and sin x / x, or cosh x and sinh x / x, as functions of x². They are
// smooth at 0 and need no square root there. Their second argument is the bound on the usual x².
type cardinal struct {
	sign      float64 // of the second term of the series
	full      func(x Num) (odd, even Num)
	cos, sinc function
}

var circular, hyperbolic cardinal

func init() {
	circular.define("cos", "sinc", -1, SinCos)
	hyperbolic.define("cosh", "sinhc", 1, func(x Num) (Num, Num) { return Sinh(x), Cosh(x) })
}

// CosSinc returns cos x and sin x / x, given x² ≥ 0. Each is within (1 + x) · 2⁻⁵¹ of its true value.
// It takes a short polynomial for x² ≤ 2, and [Rarely] the full range of [SinCos].
func CosSinc(x2 Num) (cos, sinc Num) { return circular.within(x2, usualSquare) }

// CosSincWithin is [CosSinc] for callers who expect x² ≤ bound nearly always. It is as accurate for
// all x, and a smaller bound gives a shorter polynomial. A bound above 4 counts as 4.
func CosSincWithin(x2 Num, bound float64) (cos, sinc Num) { return circular.within(x2, bound) }

// CoshSinhc returns cosh x and sinh x / x, given x² ≥ 0, as [CosSinc] does, within 3 + x ulps.
func CoshSinhc(x2 Num) (cosh, sinhc Num) { return hyperbolic.within(x2, usualSquare) }

// CoshSinhcWithin is to [CoshSinhc] as [CosSincWithin] is to [CosSinc].
func CoshSinhcWithin(x2 Num, bound float64) (cosh, sinhc Num) { return hyperbolic.within(x2, bound) }

func (c *cardinal) within(x2 Num, bound float64) (cos, sinc Num) {
	if math.IsNaN(bound) {
		bound = usualSquare
	}
	limit := Const(min(max(bound, 0x1p-20), largestSquare))
	return c.cos.of2(x2, limit), c.sinc.of2(x2, limit)
}

func (c *cardinal) define(cosName, sincName string, sign float64, full func(Num) (Num, Num)) {
	c.sign, c.full = sign, full
	c.cos = function{
		name: cosName + "-of-square",
		value: func(x2, bound Num) Num {
			_, even := full(Sqrt(x2))
			return Rarely(bound.Less(x2), even, c.series(0, x2, bound))
		},
		slopes: func(x2, bound, _ Num) (Num, Num) { return c.sinc.of2(x2, bound).Scale(sign / 2), Num{} },
	}
	c.sinc = function{
		name: sincName + "-of-square",
		value: func(x2, bound Num) Num {
			odd, _ := full(Sqrt(x2))
			return Rarely(bound.Less(x2), odd.Div(Sqrt(x2)), c.series(1, x2, bound))
		},
		slopes: c.sincSlopes,
	}
}

// series returns Σ (±x²)ᵏ / (2k + first)! for x² ≤ bound.
func (c *cardinal) series(first int, x2, bound Num) Num {
	limit, _ := bound.Constant()
	return polynomial(x2, series.Economise(series.Factorial(first, 2, c.sign), 0, limit, negligible))
}

// sincSlopes is (cos − sinc) / 2x², which cancels for small x: there it takes the series.
func (c *cardinal) sincSlopes(x2, bound, sinc Num) (Num, Num) {
	taylor := series.Factorial(1, 2, c.sign)[1:11]
	for k := range taylor {
		taylor[k] *= float64(k + 1)
	}
	quotient := c.cos.of2(x2, bound).Sub(sinc).Div(x2.Scale(2))
	return Select(x2.Less(one), polynomial(x2, taylor), quotient), Num{}
}
