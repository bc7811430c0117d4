package interpreter

import (
	"math"

	"example.com/langevinlab/lanes/internal/op"
)

// The wide interpreter is bound by loads and stores. A chain is a run of steps, each the only user
// of the one before, that it does in one pass with the value between them in a register.

// The chains are numbered after the tape's own operations.
const (
	// hornerChain is d ← p(a), for the polynomial whose coefficients are numbered n.
	hornerChain op.Op = 200 + iota
	// productsChain is d ← a·b + c·n, with the second product rounded.
	productsChain
)

// chain returns the steps with their chains joined, and the polynomials that they refer to.
func (p *Program) chain(steps []step) (joined []step, polynomials [][]float64) {
	joined = make([]step, 0, len(steps))
	position := make([]int32, len(steps)+1) // of each step among the joined ones
	for i := 0; i < len(steps); i++ {
		position[i] = int32(len(joined))
		s := steps[i]
		if coefficients := p.polynomial(steps[i:]); len(coefficients) > 2 {
			i += len(coefficients) - 2
			s = step{op: hornerChain, d: steps[i].d, a: s.a, n: int32(len(polynomials))}
			polynomials = append(polynomials, coefficients)
		} else if s.op == op.Mul && s.feedsNext {
			if next := steps[i+1]; next.op == op.MulAdd && next.c == s.d && next.a != s.d && next.b != s.d {
				s = step{op: productsChain, d: next.d, a: next.a, b: next.b, c: s.a, n: s.b}
				i++
			}
		}
		joined = append(joined, s)
	}
	position[len(steps)] = int32(len(joined))
	for i, s := range steps {
		if s.op == op.Begin {
			joined[position[i]].n = position[i+1+int(s.n)] - position[i] - 1
		}
	}
	return joined, polynomials
}

// polynomial returns the coefficients, highest first, of the Horner scheme that the steps begin with.
func (p *Program) polynomial(steps []step) []float64 {
	leading, isConstant := p.constant(steps[0].b)
	if steps[0].op != op.MulAdd || !isConstant {
		return nil
	}
	x, sum, coefficients := steps[0].a, steps[0].b, []float64{leading}
	for _, s := range steps {
		coefficient, isConstant := p.constant(s.c)
		multiplies := s.a == x && s.b == sum || s.a == sum && s.b == x
		if s.op != op.MulAdd || !isConstant || !multiplies {
			break
		}
		sum, coefficients = s.d, append(coefficients, coefficient)
		if !s.feedsNext || sum == x {
			break
		}
	}
	return coefficients
}

func (p *Program) constant(place int32) (float64, bool) {
	if i := int(place) - p.columns; 0 <= i && i < len(p.constants) {
		return p.constants[i][0], true
	}
	return 0, false
}

func horner(d, a floats, coefficients []float64) {
	a = a[:len(d)]
	for i := range d {
		x0, x1, x2, x3 := a[i][0], a[i][1], a[i][2], a[i][3]
		s0, s1, s2, s3 := coefficients[0], coefficients[0], coefficients[0], coefficients[0]
		for _, c := range coefficients[1:] {
			s0, s1, s2, s3 = math.FMA(x0, s0, c), math.FMA(x1, s1, c), math.FMA(x2, s2, c), math.FMA(x3, s3, c)
		}
		d[i][0], d[i][1], d[i][2], d[i][3] = s0, s1, s2, s3
	}
}

func addProducts(d, a, b, c, e floats) {
	a, b, c, e = a[:len(d)], b[:len(d)], c[:len(d)], e[:len(d)]
	for i := range d {
		d, a, b, c, e := &d[i], &a[i], &b[i], &c[i], &e[i]
		d[0] = math.FMA(a[0], b[0], c[0]*e[0])
		d[1] = math.FMA(a[1], b[1], c[1]*e[1])
		d[2] = math.FMA(a[2], b[2], c[2]*e[2])
		d[3] = math.FMA(a[3], b[3], c[3]*e[3])
	}
}
