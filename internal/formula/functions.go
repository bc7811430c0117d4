package formula

import (
	"math"
	"strings"

	"example.com/langevinlab/lanes"
)

// function is one row of the table: either the unary pair is set, or the binary pair.
type function struct {
	tex string

	scalar func(float64) float64
	vector func(lanes.Num) lanes.Num

	scalar2 func(a, b float64) float64
	vector2 func(a, b lanes.Num) lanes.Num
}

var functions = map[string]function{
	"sin":   {tex: `\sin`, scalar: math.Sin, vector: lanes.Sin},
	"cos":   {tex: `\cos`, scalar: math.Cos, vector: lanes.Cos},
	"tan":   {tex: `\tan`, scalar: math.Tan, vector: lanes.Tan},
	"asin":  {tex: `\arcsin`, scalar: math.Asin, vector: lanes.Asin},
	"acos":  {tex: `\arccos`, scalar: math.Acos, vector: lanes.Acos},
	"atan":  {tex: `\arctan`, scalar: math.Atan, vector: lanes.Atan},
	"sinh":  {tex: `\sinh`, scalar: math.Sinh, vector: lanes.Sinh},
	"cosh":  {tex: `\cosh`, scalar: math.Cosh, vector: lanes.Cosh},
	"tanh":  {tex: `\tanh`, scalar: math.Tanh, vector: lanes.Tanh},
	"asinh": {tex: `\operatorname{arsinh}`, scalar: math.Asinh, vector: lanes.Asinh},
	"acosh": {tex: `\operatorname{arcosh}`, scalar: math.Acosh, vector: acosh},
	"atanh": {tex: `\operatorname{artanh}`, scalar: math.Atanh, vector: atanh},
	"exp":   {tex: `\exp`, scalar: math.Exp, vector: lanes.Exp},
	"expm1": {tex: `\operatorname{expm1}`, scalar: math.Expm1, vector: lanes.Expm1},
	"log":   {tex: `\log`, scalar: math.Log, vector: lanes.Log},
	"log1p": {tex: `\operatorname{log1p}`, scalar: math.Log1p, vector: lanes.Log1p},
	"log2":  {tex: `\log_{2}`, scalar: math.Log2, vector: scaledLog(math.Log2E)},
	"log10": {tex: `\log_{10}`, scalar: math.Log10, vector: scaledLog(math.Log10E)},
	"sqrt":  {scalar: math.Sqrt, vector: lanes.Sqrt},
	"abs":   {scalar: math.Abs, vector: lanes.Abs},
	"atan2": {tex: `\operatorname{atan2}`, scalar2: math.Atan2, vector2: lanes.Atan2},
	"min":   {tex: `\min`, scalar2: func(a, b float64) float64 { return min(a, b) }, vector2: lanes.Min},
	"max":   {tex: `\max`, scalar2: func(a, b float64) float64 { return max(a, b) }, vector2: lanes.Max},
}

// aliases are other languages' names. The parser turns pow into the operator.
var aliases = map[string]string{
	"ln": "log", "fabs": "abs", "absolute": "abs", "pow": "pow", "power": "pow",
	"arcsin": "asin", "arccos": "acos", "arctan": "atan", "arctan2": "atan2",
	"arcsinh": "asinh", "arccosh": "acosh", "arctanh": "atanh", "arsinh": "asinh", "arcosh": "acosh", "artanh": "atanh",
	"minimum": "min", "fmin": "min", "pmin": "min", "maximum": "max", "fmax": "max", "pmax": "max",
}

func functionNamed(word string) (string, bool) {
	name := strings.ToLower(word)
	if _, ok := functions[name]; ok {
		return name, true
	}
	name, ok := aliases[name]
	return name, ok
}

func arity(name string) int {
	if functions[name].scalar != nil {
		return 1
	}
	return 2
}

// acosh x = log(1 + (x − 1) + √(x − 1)√(x + 1)).
func acosh(x lanes.Num) lanes.Num {
	return lanes.Log1p(lanes.FMA(lanes.Sqrt(x.Plus(-1)), lanes.Sqrt(x.Plus(1)), x.Plus(-1)))
}

// atanh x = (log(1 + x) − log(1 − x))/2.
func atanh(x lanes.Num) lanes.Num { return lanes.Log1p(x).Sub(lanes.Log1p(x.Neg())).Scale(0.5) }

func scaledLog(factor float64) func(lanes.Num) lanes.Num {
	return func(x lanes.Num) lanes.Num { return lanes.Log(x).Scale(factor) }
}
