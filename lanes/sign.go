package lanes

import "example.com/langevinlab/lanes/internal/op"

var absFn, flipSignFn, minFn, maxFn function

func init() {
	absFn.define("abs",
		func(x Num) Num { return x.and(pattern(^op.SignBit)) },
		func(x, _ Num) Num { return Select(x.Equal(Num{}), Num{}, FlipSign(one, x)) })
	flipSignFn = function{
		name:   "flipsign",
		value:  func(x, by Num) Num { return x.flip(binary(op.Lesser, by, one)) }, // a NaN becomes 1
		slopes: func(_, by, _ Num) (Num, Num) { return FlipSign(one, by), Num{} },
	}
	minFn = function{name: "min", value: extreme(op.Lesser), picksX: Num.LessEq}
	maxFn = function{name: "max", value: extreme(op.Greater), picksX: func(x, y Num) Mask { return y.LessEq(x) }}
}

// Abs returns |x|. Its slope at 0 is 0.
func Abs(x Num) Num { return absFn.of(x) }

// FlipSign returns a, negated where by's sign bit is set. A NaN counts as positive.
func FlipSign(a, by Num) Num { return flipSignFn.of2(a, by) }

// CopySign returns |a| with the sign of b. A NaN counts as positive.
func CopySign(a, b Num) Num { return FlipSign(Abs(a), b) }

// Min returns the lesser of a and b, or NaN if either is. On a tie its slope is that of a.
func Min(a, b Num) Num { return minFn.of2(a, b) }

// Max returns the greater of a and b, or NaN if either is. On a tie its slope is that of a.
func Max(a, b Num) Num { return maxFn.of2(a, b) }

// extreme builds on an operation that gives its second argument on a tie, or if either is NaN.
func extreme(o op.Op) func(x, y Num) Num {
	return func(x, y Num) Num {
		if c, known := x.Constant(); known && c != 0 { // with no tie of 0 and −0, order is free
			x, y = y, x
		}
		return Select(isNumber(y), binary(o, y, x), y)
	}
}
