package formula

import "slices"

// Terms splits f into summands. Factors that hold none of variables are multiplied in, so that
// k*(x + y) has two terms.
func (f *Formula) Terms(variables []string) []*Formula {
	return formulas(f.root.terms(variables))
}

func (n *node) terms(variables []string) []*node {
	spread := func(sum *node, wrap func(term *node) *node) []*node {
		terms := sum.terms(variables)
		for i, term := range terms {
			terms[i] = wrap(term)
		}
		return terms
	}
	negate := func(term *node) *node { return apply(opNeg, term) }
	switch {
	case n.op == opAdd:
		return append(n.args[0].terms(variables), n.args[1].terms(variables)...)
	case n.op == opSub:
		return append(n.args[0].terms(variables), spread(n.args[1], negate)...)
	case n.op == opNeg:
		return spread(n.args[0], negate)
	case (n.op == opMul || n.op == opDiv) && n.args[1].degreeIn(variables) == 0:
		return spread(n.args[0], func(term *node) *node { return apply(n.op, term, n.args[1]) })
	case n.op == opMul && n.args[0].degreeIn(variables) == 0:
		return spread(n.args[1], func(term *node) *node { return apply(opMul, n.args[0], term) })
	}
	return []*node{n}
}

// IsAffine reports whether f is a + Σ bᵢ·variableᵢ, where a and the bᵢ hold none of variables.
func (f *Formula) IsAffine(variables []string) bool { return f.root.degreeIn(variables) <= 1 }

// degreeIn is 0 if n holds none of variables, 1 if it is affine in them, and more otherwise.
func (n *node) degreeIn(variables []string) int {
	if n.op == opName && slices.Contains(variables, n.name) {
		return 1
	}
	var degrees [2]int
	for i, arg := range n.args {
		degrees[i] = arg.degreeIn(variables)
	}
	switch n.op {
	case opAdd, opSub, opNeg:
		return max(degrees[0], degrees[1])
	case opMul:
		return degrees[0] + degrees[1]
	case opDiv:
		return degrees[0] + 2*degrees[1]
	default:
		return min(2*(degrees[0]+degrees[1]), 2)
	}
}

// Landmarks returns expressions that change sign where f may jump or have a kink, or where one of
// its exponentials rises out of nothing. A quadrature cuts its intervals there.
func (f *Formula) Landmarks() []*Formula {
	const faint = 20 // e⁻²⁰ is the foot of a bump
	var marks []*node
	f.root.walk(func(n *node) {
		switch {
		case n.op == opCompare || n.op == opCall && (n.name == "min" || n.name == "max"):
			marks = append(marks, apply(opSub, n.args...))
		case n.op == opCall && (n.name == "abs" || n.name == "atan2"):
			marks = append(marks, n.args[0])
		case n.op == opCall && n.name == "exp":
			marks = append(marks, apply(opAdd, n.args[0], number(faint)))
		}
	})
	return formulas(marks)
}

func formulas(roots []*node) []*Formula {
	result := make([]*Formula, len(roots))
	for i, root := range roots {
		result[i] = newFormula(root)
	}
	return result
}
