package native

import (
	"slices"

	"example.com/langevinlab/lanes/internal/emit"
	"example.com/langevinlab/lanes/internal/op"
	"example.com/langevinlab/lanes/internal/tape"
)

// truthOf holds the truth table of each of three arguments by itself. Any function of them gives its own.
var truthOf = [3]uint64{0xF0, 0xCC, 0xAA}

func isBitwise(o op.Op) bool { return o == op.And || o == op.Or || o == op.Xor }

// fuseLogic makes one [op.Logic] of two bitwise operations, where the first feeds only the second. No
// store or edge of a block may lie between them, so that the tape's promises hold.
func fuseLogic(t tape.Tape) tape.Tape {
	t = slices.Clone(t)
	readers, absorbed := t.Readers(), make([]bool, len(t))
	var barrier tape.Value
	for i, outer := range t {
		if outer.Op == op.Store || outer.Op == op.Begin || outer.Op == op.End {
			barrier = tape.Value(i)
		}
		for side := 0; side < 2 && isBitwise(t[i].Op); side++ {
			if v := outer.Args[side]; v > barrier && isBitwise(t[v].Op) && len(readers[v]) == 1 {
				truth := outer.Op.Apply(t[v].Op.Apply(truthOf[0], truthOf[1], 0, 0), truthOf[2], 0, 0)
				t[i] = tape.Instruction{Op: op.Logic, Args: [3]tape.Value{t[v].Args[0], t[v].Args[1], outer.Args[1-side]}, N: truth}
				absorbed[v] = true
			}
		}
	}
	rest := make([]tape.Value, 0, len(t))
	for v := range t {
		if !absorbed[v] {
			rest = append(rest, tape.Value(v))
		}
	}
	return t.Reorder(rest)
}

// logic emits an [op.Logic], which overwrites its first argument and may leave its last in memory.
func (r *registers) logic(at tape.Value) {
	in, order := &r.tape[at], []int{0, 1, 2}
	slices.SortStableFunc(order, func(i, j int) int { return r.overwriteCost(at, in.Args[i]) - r.overwriteCost(at, in.Args[j]) })
	if !r.held(in.Args[order[1]]) {
		order[1], order[2] = order[2], order[1]
	}
	var truth uint8
	for row := range 8 {
		was := 0
		for place, arg := range order {
			was |= row >> (2 - place) & 1 << (2 - arg)
		}
		truth |= uint8(in.N>>was&1) << row
	}
	x := r.inRegister(in.Args[order[1]])
	d := r.overwritable(at, in.Args[order[0]])
	r.asm.(emit.LogicEmitter).Logic(truth, d, x, r.operand(in.Args[order[2]])) //nolint:forcetypeassert // only AVX-512 code has them
	r.define(at, d)
}
