package interpreter

import "example.com/langevinlab/lanes/internal/op"

// longestChain is the most steps in a formula.
const longestChain = 3

// shape is a formula in prefix order, with Const for a constant and Load for any value.
type shape [1 + 3*longestChain]op.Op

// formula is a chain of steps, each the only reader of the one before, as one pass.
type formula struct {
	pass
	shape         shape
	length, arity int // of shape, and of in
}

// longestFormula returns as many of the first steps as have a kernel, and their number.
func (p *Program) longestFormula(steps []step) (best formula, taken int) {
	var f formula
	for i := range min(len(steps), longestChain) {
		var fits bool
		if f, fits = p.around(&f, steps[i]); !fits {
			break
		}
		if matched := f; matched.findKernel() {
			best, taken = matched, i+1
		}
		if steps[i].lastReader != 1 {
			break
		}
	}
	return best, taken
}

// around returns s with the formula inner, which may be empty, as the argument that it computes.
func (p *Program) around(inner *formula, s step) (f formula, fits bool) {
	isInner := func(place int32) bool { return inner.length > 0 && place == inner.d }
	if s.op.Commutes() && isInner(s.b) {
		s.a, s.b = s.b, s.a
	}
	f = formula{pass: pass{d: s.d, n: inner.n | s.n}, shape: shape{s.op}, length: 1}
	nested := false
	for _, place := range []int32{s.a, s.b, s.c}[:s.op.Arity()] {
		switch {
		case isInner(place) && nested:
			return formula{}, false
		case isInner(place):
			nested = true
			f.length += copy(f.shape[f.length:], inner.shape[:inner.length])
			f.arity += copy(f.in[f.arity:], inner.in[:inner.arity])
		default:
			if !p.isConstant(place) {
				f.shape[f.length] = op.Load
			}
			f.in[f.arity] = place
			f.length, f.arity = f.length+1, f.arity+1
		}
	}
	return f, true
}

// findKernel takes constants for any values, if there is no kernel that tells them apart.
func (f *formula) findKernel() bool {
	if f.run = kernels[f.shape]; f.run != nil {
		return true
	}
	for i, token := range f.shape[:f.length] {
		if token == op.Const {
			f.shape[i] = op.Load
		}
	}
	f.run = kernels[f.shape]
	return f.run != nil
}
