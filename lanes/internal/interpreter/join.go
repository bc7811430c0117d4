package interpreter

import (
	"slices"

	"example.com/langevinlab/lanes/internal/op"
)

// join turns steps into passes. A pass is bound by its loads and stores, so it takes in as many
// steps as some kernel allows.
func (p *Program) join(steps []step) []pass {
	passes := make([]pass, 0, len(steps)*2/3)
	type block struct{ guard, end int } // a pass, and the first step after the block
	var open []block
	for i := 0; i < len(steps); {
		var taken int
		passes, taken = p.appendPasses(passes, steps[i:])
		i += taken
		if last := &steps[i-1]; last.op == op.Begin {
			open = append(open, block{len(passes) - 1, i + int(last.n)})
		}
		for ; len(open) > 0 && open[len(open)-1].end == i; open = open[:len(open)-1] {
			guard := open[len(open)-1].guard
			passes[guard].skip = int32(len(passes) - guard - 1)
		}
	}
	return passes
}

// appendPasses covers the first few steps, and says how many.
func (p *Program) appendPasses(passes []pass, steps []step) ([]pass, int) {
	switch s := &steps[0]; s.op {
	case op.Copy:
		return append(passes, copyPass(s)), 1
	case op.Begin:
		return append(passes, pass{run: guardMask, in: inputs{s.a}}), 1
	}
	if polynomial, degree := p.polynomial(steps); degree > 0 {
		return append(passes, polynomial), degree
	}
	f, taken := p.longestFormula(steps)
	if begin := guardedBegin(&f, steps[taken-1:]); begin > 0 {
		for i := range begin - 1 {
			passes = append(passes, copyPass(&steps[taken+i]))
		}
		f.run = guards[f.shape]
		taken += begin
	}
	return append(passes, f.pass), taken
}

func copyPass(s *step) pass { return pass{run: runCopy, d: s.d, in: inputs{s.a}} }

// guardedBegin returns the position of a Begin that f, which ends in the first step, can stand for,
// or 0. Only the block may read f's mask, and the copies between the two must be free to go first.
func guardedBegin(f *formula, steps []step) int {
	if o := f.shape[0]; o != op.Less && o != op.LessEq && o != op.Equal {
		return 0
	}
	for i := 1; i < len(steps); i++ {
		s := &steps[i]
		if s.op == op.Begin && s.a == f.d && int(steps[0].lastReader) <= i+int(s.n) {
			return i
		}
		if s.op != op.Copy || s.a == f.d || slices.Contains(f.in[:f.arity], s.d) {
			break
		}
	}
	return 0
}

// polynomial returns the Horner scheme that the steps begin with, if it has a kernel, and its degree.
func (p *Program) polynomial(steps []step) (pass, int) {
	if steps[0].op != op.MulAdd || !p.isConstant(steps[0].b) {
		return pass{}, 0
	}
	x, sum, degree := steps[0].a, steps[0].b, 0
	for _, s := range steps[:min(len(steps), len(polynomials)-1)] {
		multiplies := s.a == x && s.b == sum || s.a == sum && s.b == x
		if s.op != op.MulAdd || !p.isConstant(s.c) || !multiplies {
			break
		}
		sum, degree = s.d, degree+1
		if s.lastReader != 1 || sum == x {
			break
		}
	}
	if polynomials[degree] == nil {
		return pass{}, 0
	}
	coefficients := append(make([]float64, 0, degree+1), p.constant(steps[0].b))
	for _, s := range steps[:degree] {
		coefficients = append(coefficients, p.constant(s.c))
	}
	return pass{run: polynomials[degree], d: sum, in: inputs{x}, coefficients: coefficients}, degree
}
