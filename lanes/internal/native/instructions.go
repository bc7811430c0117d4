package native

import (
	"example.com/langevinlab/lanes/internal/emit"
	"example.com/langevinlab/lanes/internal/op"
	"example.com/langevinlab/lanes/internal/tape"
)

// instruction emits the operation at a position. Its last operand may stay in memory.
func (r *registers) instruction(at tape.Value) {
	in := &r.tape[at]
	a, b, c := in.Args[0], in.Args[1], in.Args[2]
	r.gather(at)
	switch in.Op {
	case op.Store:
		r.save(a, column(in.N))
		r.retire(at)
	case op.Copy:
		r.define(at, r.overwritable(at, a))
	case op.MulAdd, op.MulSub, op.NegMulAdd, op.NegMulSub:
		r.fused(at, a, b, c)
	case op.Logic:
		r.logic(at)
	case op.Select, op.Rarely:
		mask, no, yes := r.inRegister(a), r.inRegister(c), r.operand(b)
		if in.Op == op.Rarely { // the result takes over the usual value's home
			r.values[at].scratch, r.values[c].scratch = r.values[c].scratch, none
		}
		r.asm.Blend(r.result(at), mask, yes, no)
		if in.N == tape.InPlace {
			r.save(at, r.values[c].home)
		}
	case op.Sqrt, op.Round:
		x := r.operand(a)
		r.asm.Unary(in.Op, r.result(at), x)
	case op.ShiftLeft, op.ShiftRight:
		x := r.inRegister(a)
		r.asm.Shift(in.Op, r.result(at), x, int(in.N))
	case op.RotateLeft:
		x, spare := r.inRegister(a), r.vacate()
		r.retire(at)
		r.locked = 1 << spare
		d := r.vacate()
		r.bind(at, d)
		r.asm.RotateLeft(d, x, spare, int(in.N))
	default:
		r.binary(at, in.Op, a, b)
	}
	r.locked = 0
}

// gather locks the arguments that are in registers, and loads those that will soon be read again.
func (r *registers) gather(at tape.Value) {
	for _, v := range r.tape[at].Operands() {
		if r.held(v) {
			r.inRegister(v)
		}
	}
	for _, v := range r.tape[at].Operands() {
		if !r.uniform(v) && r.neededAfter(v, at) && r.hasRoom() {
			r.inRegister(v)
		}
	}
}

func (r *registers) hasRoom() bool {
	for _, v := range r.holder {
		if v == none || int(r.values[v].uses[0]) > r.segmentEnd {
			return true
		}
	}
	return false
}

// result retires an instruction and returns the register for its value, which may be an argument's.
func (r *registers) result(at tape.Value) emit.Register {
	r.advance(at)
	register := r.vacate() // this may store, so the arguments still need their homes
	r.freeHomes(at)
	r.bind(at, register)
	return register
}

// overwritable returns a register that holds v and that the instruction may overwrite.
func (r *registers) overwritable(at, v tape.Value) emit.Register {
	if r.expendable(v, at) {
		return r.inRegister(v)
	}
	register := r.vacate()
	r.asm.Load(register, r.operand(v))
	return register
}

// define retires an instruction that has left its value in a register from overwritable.
func (r *registers) define(at tape.Value, register emit.Register) {
	r.retire(at)
	r.evict(register)
	r.bind(at, register)
}

// save stores v in a column, which becomes its home, since nothing else will be stored there.
func (r *registers) save(v tape.Value, to emit.Operand) {
	r.asm.Store(to, r.inRegister(v))
	if state := &r.values[v]; !state.saved {
		state.home, state.saved = to, true
	}
	if r.dead(v) {
		r.unbind(v)
	}
}

func (r *registers) binary(at tape.Value, o op.Op, a, b tape.Value) {
	compares := o == op.Less || o == op.LessEq || o == op.Equal
	exchanged := (o.Commutes() || compares) && !r.held(a) && r.held(b)
	if exchanged {
		a, b = b, a
	}
	x, y := r.inRegister(a), r.operand(b)
	if compares {
		r.asm.Compare(o, exchanged, r.result(at), x, y)
	} else {
		r.asm.Binary(o, r.result(at), x, y)
	}
}

// fused emits ±ab ± c, which must overwrite one of the three.
func (r *registers) fused(at, a, b, c tape.Value) {
	if r.overwriteCost(at, b) < r.overwriteCost(at, a) {
		a, b = b, a
	}
	form, target, second, last := emit.OverFactor, a, b, c
	switch {
	case !r.asm.HasForm(form), r.overwriteCost(at, c) < r.overwriteCost(at, a):
		form, target, second, last = emit.OverAddend, c, a, b
		if !r.held(a) {
			second, last = b, a
		}
	case !r.held(b):
		form, second, last = emit.OverFactorAddingX, c, b
	}
	x := r.inRegister(second)
	d := r.overwritable(at, target)
	r.asm.Fused(r.tape[at].Op, form, d, x, r.operand(last))
	r.define(at, d)
}

// overwriteCost ranks the arguments of a multiply-add: best a spent register, then one that must be
// loaded anyway, and last one that must be copied.
func (r *registers) overwriteCost(at, v tape.Value) int {
	switch {
	case r.expendable(v, at):
		return 0
	case !r.held(v):
		return 1
	}
	return 2
}
