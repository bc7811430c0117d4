package lanes

import "math"

var sinhFn, coshFn, tanhFn, asinhFn function

func init() {
	sinhFn.define("sinh", func(x Num) Num { sinh, _ := sinhCosh(x); return sinh }, func(x, _ Num) Num { return Cosh(x) })
	coshFn.define("cosh", func(x Num) Num { _, cosh := sinhCosh(x); return cosh }, func(x, _ Num) Num { return Sinh(x) })
	tanhFn.define("tanh", tanh, func(_, f Num) Num { return FMA(f.Neg(), f, one) })
	asinhFn.define("asinh", asinh, func(x, _ Num) Num { return one.Div(Sqrt(FMA(x, x, one))) })
}

// Sinh returns sinh x, within 3 ulps. It shares nearly all its work with [Cosh].
func Sinh(x Num) Num { return sinhFn.of(x) }

// Cosh returns cosh x, within 3 ulps.
func Cosh(x Num) Num { return coshFn.of(x) }

// Tanh returns tanh x, within 3 ulps.
func Tanh(x Num) Num { return tanhFn.of(x) }

// Asinh returns arsinh x, within 3 ulps.
func Asinh(x Num) Num { return asinhFn.of(x) }

// sinhCosh uses e = e^|x| − 1, which keeps small x accurate. Near overflow, e^|x| / 2 is finite a
// little longer than e is.
func sinhCosh(x Num) (sinh, cosh Num) {
	e := Expm1(Abs(x))
	fraction := e.Div(e.Plus(1))
	huge, root := Const(700).Less(Abs(x)), Exp(Abs(x).Scale(0.5))
	limit := root.Scale(0.5).Mul(root)
	sinh = Rarely(huge, limit, e.Add(fraction).Scale(0.5)).flip(x)
	return sinh, Rarely(huge, limit, FMA(e.Scale(0.5), fraction, one))
}

func tanh(x Num) Num {
	e := Expm1(Abs(x).atMost(20).Scale(2))
	return e.Div(e.Plus(2)).flip(x)
}

// asinh is ln(1 + a + a² / (1 + √(1 + a²))) for a = |x|, which for large a is ln a + ln 2.
func asinh(x Num) Num {
	a := Abs(x)
	large := Const(0x1p60).Less(a)
	excess := a.Square().Div(Sqrt(FMA(a, a, one)).Plus(1))
	return Log1p(Select(large, a, a.Add(excess))).Add(Select(large, Const(math.Ln2), Num{})).flip(x)
}
