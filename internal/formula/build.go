package formula

import (
	"math"
	"slices"

	"example.com/langevinlab/lanes"
)

// Build returns f as a symbolic number. scope must know every name that f uses, and is asked once for each.
//
// Some expressions are smooth, or cheap, where their parts are not, so scope is first asked for these
// compound names: "r^2", "cos(r)", "sin(r)", "cosh(r)", "sinh(r)" and "log(det)". An even power of r,
// however it is spread over a product, is built from "r^2", and one of sin r or sinh r from "cos(r)"
// or "cosh(r)", unless f divides by such a power or takes its logarithm. What scope declines is built
// from its parts.
func (f *Formula) Build(scope func(name string) (lanes.Num, bool)) lanes.Num {
	b := builder{scope: askOnce(scope)}
	if slices.Contains(f.names, "r") {
		b.built, b.degrees = map[*node]lanes.Num{}, map[factorOf]float64{}
		b.seekSquares = !b.isSingular(f.root)
	}
	return b.build(f.root)
}

// askOnce remembers what scope says, since a name may take an eigendecomposition to work out.
func askOnce(scope func(string) (lanes.Num, bool)) func(string) (lanes.Num, bool) {
	values, offered := map[string]lanes.Num{}, map[string]bool{}
	return func(name string) (lanes.Num, bool) {
		if _, asked := offered[name]; !asked {
			values[name], offered[name] = scope(name)
		}
		return values[name], offered[name]
	}
}

type factorOf struct {
	product *node
	factor  string
}

type builder struct {
	scope func(string) (lanes.Num, bool)
	// Only the search for powers of r comes to a node twice. Without it these are nil.
	built   map[*node]lanes.Num
	degrees map[factorOf]float64
	// seekSquares is off in a formula that is singular at the centre. Only r and sin r themselves hold
	// their relative accuracy there, which sin²r / r² needs.
	seekSquares bool
}

// vanishing are the factors that are 0 at the centre, and smooth there only in even powers.
var vanishing = []string{"r", "sin(r)", "sinh(r)"}

func (b builder) isSingular(root *node) (singular bool) {
	root.walk(func(n *node) {
		for _, factor := range vanishing {
			switch {
			case n.op == opDiv:
				singular = singular || b.degree(n.args[1], factor) > 0
			case n.op == opPow:
				singular = singular || b.degree(n, factor) <= 0 && b.degree(n.args[0], factor) > 0
			case n.op == opCall && (n.name == "sqrt" || n.name == "log"):
				singular = singular || b.degree(n.args[0], factor) > 0
			}
		}
	})
	return singular
}

func (b builder) build(n *node) lanes.Num {
	value, ok := b.built[n]
	if ok {
		return value
	}
	if value, ok = b.compound(n); !ok {
		value = b.fromParts(n)
	}
	if b.built != nil {
		b.built[n] = value
	}
	return value
}

func (b builder) fromParts(n *node) lanes.Num {
	switch n.op {
	case opNumber:
		return lanes.Const(n.value)
	case opName:
		value, ok := b.scope(n.name)
		if !ok {
			panic("formula: the scope has no " + n.name)
		}
		return value
	case opNeg:
		return b.build(n.args[0]).Neg()
	}
	x := b.build(n.args[0])
	if len(n.args) == 1 {
		return functions[n.name].vector(x)
	}
	y := b.build(n.args[1])
	switch n.op {
	case opCall:
		return functions[n.name].vector2(x, y)
	case opCompare:
		return lanes.Select(vectorRelations[n.name](x, y), lanes.Const(1), lanes.Const(0))
	default:
		return vectorOperators[n.op](x, y)
	}
}

var vectorOperators = map[op]func(a, b lanes.Num) lanes.Num{
	opAdd: lanes.Num.Add, opSub: lanes.Num.Sub, opMul: lanes.Num.Mul, opDiv: lanes.Num.Div, opPow: lanes.Pow,
}

var vectorRelations = map[string]func(a, b lanes.Num) lanes.Mask{
	"<":  lanes.Num.Less,
	"<=": lanes.Num.LessEq,
	">":  func(a, b lanes.Num) lanes.Mask { return b.Less(a) },
	">=": func(a, b lanes.Num) lanes.Mask { return b.LessEq(a) },
	"==": lanes.Num.Equal,
	"!=": func(a, b lanes.Num) lanes.Mask { return a.Equal(b).Not() },
}

// compound builds n from a compound name, if it has one and the scope offers it.
func (b builder) compound(n *node) (lanes.Num, bool) {
	switch n.op {
	case opCall:
		switch name := n.spelling(); name {
		case "cos(r)", "sin(r)", "cosh(r)", "sinh(r)", "log(det)":
			return b.scope(name)
		}
	case opMul, opDiv, opPow:
		for _, factor := range vanishing {
			if value, ok := b.evenPower(n, factor); ok {
				return value, true
			}
		}
	}
	return lanes.Num{}, false
}

// spelling writes a name, or a function of a name. It is empty for anything else.
func (n *node) spelling() string {
	switch {
	case n.op == opName:
		return n.name
	case n.op == opCall && len(n.args) == 1 && n.args[0].op == opName:
		return n.name + "(" + n.args[0].name + ")"
	}
	return ""
}

// evenPower builds the product n as (factor²)ᵏ times the rest.
func (b builder) evenPower(n *node, factor string) (lanes.Num, bool) {
	if !b.seekSquares {
		return lanes.Num{}, false
	}
	degree := b.degree(n, factor)
	if degree <= 0 || math.Mod(degree, 2) != 0 {
		return lanes.Num{}, false
	}
	square, ok := b.square(factor)
	if !ok {
		return lanes.Num{}, false
	}
	value := lanes.Pow(square, lanes.Const(degree/2))
	if rest := b.without(n, factor); rest != nil {
		value = value.Mul(b.build(rest))
	}
	return value, true
}

func (b builder) square(factor string) (lanes.Num, bool) {
	switch factor {
	case "sin(r)":
		cos, ok := b.scope("cos(r)")
		return lanes.Max(lanes.FMA(cos.Neg(), cos, lanes.Const(1)), lanes.Const(0)), ok
	case "sinh(r)":
		cosh, ok := b.scope("cosh(r)")
		return lanes.Max(lanes.FMA(cosh, cosh, lanes.Const(-1)), lanes.Const(0)), ok
	}
	return b.scope("r^2")
}

// degree returns the power to which the product n holds factor.
func (b builder) degree(n *node, factor string) float64 {
	degree, ok := b.degrees[factorOf{n, factor}]
	if !ok {
		degree = b.countDegree(n, factor)
		b.degrees[factorOf{n, factor}] = degree
	}
	return degree
}

func (b builder) countDegree(n *node, factor string) float64 {
	switch n.op {
	case opNeg:
		return b.degree(n.args[0], factor)
	case opMul:
		return b.degree(n.args[0], factor) + b.degree(n.args[1], factor)
	case opDiv:
		return b.degree(n.args[0], factor) - b.degree(n.args[1], factor)
	case opPow:
		if inner := b.degree(n.args[0], factor); inner != 0 {
			if exponent, ok := b.build(n.args[1]).Constant(); ok && exponent == math.Round(exponent) && math.Abs(exponent) <= 64 {
				return inner * exponent
			}
		}
	default:
		if n.spelling() == factor {
			return 1
		}
	}
	return 0
}

// without returns the product n with 1 in place of factor. It is nil if nothing else is left.
func (b builder) without(n *node, factor string) *node {
	switch {
	case b.degree(n, factor) == 0:
		return n
	case n.spelling() == factor:
		return nil
	}
	first := b.without(n.args[0], factor)
	switch n.op {
	case opNeg:
		return apply(opNeg, orOne(first))
	case opPow:
		if first == nil {
			return nil
		}
		return apply(opPow, first, n.args[1])
	}
	second := b.without(n.args[1], factor)
	if second == nil {
		return first
	}
	return apply(n.op, orOne(first), second)
}

func orOne(n *node) *node {
	if n == nil {
		return number(1)
	}
	return n
}
