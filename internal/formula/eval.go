package formula

import (
	"math"
	"slices"
)

type scalarFunc = func(values []float64) float64

// Func returns f as a function of the values of variables, in that order. A name that is in neither
// variables nor params is NaN. The function is safe for concurrent use.
func (f *Formula) Func(variables []string, params map[string]float64) func(values []float64) float64 {
	compiled, _ := scalarScope{variables, params}.compile(f.root)
	return compiled
}

type scalarScope struct {
	variables []string
	params    map[string]float64
}

// compile turns n into a closure, and works out at once whatever no variable affects.
func (s scalarScope) compile(n *node) (f scalarFunc, isConstant bool) {
	switch n.op {
	case opNumber:
		return constant(n.value), true
	case opName:
		if i := slices.Index(s.variables, n.name); i >= 0 {
			return func(values []float64) float64 { return values[i] }, false
		}
		if value, ok := s.params[n.name]; ok {
			return constant(value), true
		}
		return constant(math.NaN()), true
	}
	a, isConstant := s.compile(n.args[0])
	if len(n.args) == 1 {
		f = unaryFunc(n, a)
	} else {
		b, secondIsConstant := s.compile(n.args[1])
		isConstant = isConstant && secondIsConstant
		f = binaryFunc(n, a, b)
		if n.op == opPow && secondIsConstant && b(nil) == 2 {
			f = func(v []float64) float64 { x := a(v); return x * x }
		}
	}
	if isConstant {
		return constant(f(nil)), true
	}
	return f, false
}

func constant(value float64) scalarFunc { return func([]float64) float64 { return value } }

func unaryFunc(n *node, a scalarFunc) scalarFunc {
	if n.op == opNeg {
		return func(v []float64) float64 { return -a(v) }
	}
	f := functions[n.name].scalar
	return func(v []float64) float64 { return f(a(v)) }
}

func binaryFunc(n *node, a, b scalarFunc) scalarFunc {
	switch n.op {
	case opAdd:
		return func(v []float64) float64 { return a(v) + b(v) }
	case opSub:
		return func(v []float64) float64 { return a(v) - b(v) }
	case opMul:
		return func(v []float64) float64 { return a(v) * b(v) }
	case opDiv:
		return func(v []float64) float64 { return a(v) / b(v) }
	case opPow:
		return func(v []float64) float64 { return math.Pow(a(v), b(v)) }
	case opCompare:
		holds := scalarRelations[n.name]
		return func(v []float64) float64 {
			if holds(a(v), b(v)) {
				return 1
			}
			return 0
		}
	default:
		f := functions[n.name].scalar2
		return func(v []float64) float64 { return f(a(v), b(v)) }
	}
}

var scalarRelations = map[string]func(a, b float64) bool{
	"<":  func(a, b float64) bool { return a < b },
	"<=": func(a, b float64) bool { return a <= b },
	">":  func(a, b float64) bool { return a > b },
	">=": func(a, b float64) bool { return a >= b },
	"==": func(a, b float64) bool { return a == b },
	"!=": func(a, b float64) bool { return a != b },
}
