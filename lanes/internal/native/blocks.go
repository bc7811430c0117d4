package native

import (
	"slices"

	"example.com/langevinlab/lanes/internal/tape"
	"example.com/langevinlab/lanes/internal/x86"
)

// readMask puts the sign bits of a Begin's mask in signBits.
func (g *generator) readMask(begin int) {
	g.asm.SignBits(signBits, g.inRegister(g.tape[begin].Args[0]))
	g.retire(tape.Value(begin))
}

// listedBlock ends the open segment by listing the vectors that have the mask, and then runs the
// block's own segments over that list. The word before the new list remembers the old one.
func (g *generator) listedBlock(begin, end int) {
	g.readMask(begin)
	g.asm.Integer(x86.MoveTo, scratchAt, x86.At(nextListEnd, 0))
	g.asm.AddSmall(signBits.Operand(), -1) // carries unless they are all 0
	g.asm.Integer(x86.Borrow, signBits, signBits.Operand())
	g.asm.AndSmall(signBits.Operand(), 8)
	g.asm.Integer(x86.Add, nextListEnd, signBits.Operand())
	g.closeLoop()

	g.asm.Integer(x86.Address, cursor, x86.At(listEnd, 8))
	g.asm.Integer(x86.Cmp, cursor, nextListEnd.Operand())
	skip := g.asm.JumpAhead(x86.Zero)
	g.asm.Integer(x86.MoveTo, list, x86.At(listEnd, 0))
	g.asm.Integer(x86.MoveFrom, list, cursor.Operand())
	g.asm.Integer(x86.MoveFrom, listEnd, nextListEnd.Operand())

	g.depth++
	g.deepest = max(g.deepest, g.depth)
	g.sequence(begin+1, end)
	g.closeLoop()
	g.depth--

	g.asm.Integer(x86.Address, listEnd, x86.At(list, -8))
	g.asm.Integer(x86.MoveFrom, list, x86.At(listEnd, 0))
	g.asm.Land(skip)
}

// inlineBlock jumps over the block unless the current vector has the mask. If it runs, it leaves
// every value where the jump would have, with each result in the place of its usual value.
func (g *generator) inlineBlock(begin, end int) {
	g.readMask(begin)
	g.asm.Integer(x86.Test, signBits, activeLanes.Operand())
	wanted := slices.Clone(g.holder)
	saved := make([]bool, len(wanted))
	for r, v := range wanted {
		saved[r] = v != none && g.values[v].saved
	}
	for v, _ := resultsOf(g.tape, begin); v < end; v++ {
		if r := slices.Index(wanted, g.tape[v].Args[2]); r >= 0 {
			wanted[r] = tape.Value(v)
		}
	}
	g.asm.UnlessZero(func() {
		g.sequence(begin+1, end)
		g.restore(wanted, saved)
	})
}

// restore brings the registers back to an earlier state, but for values that have died since.
func (g *generator) restore(wanted []tape.Value, saved []bool) {
	for r, v := range g.holder {
		if v != none && v != wanted[r] {
			g.evict(x86.Vector(r))
		}
	}
	for r, v := range wanted {
		if v == none || g.dead(v) {
			continue
		}
		if g.holder[r] != v {
			g.asm.Load(x86.Vector(r), g.operand(v))
			g.bind(v, x86.Vector(r))
		}
		g.values[v].saved = g.values[v].saved && saved[r] // it must be so on both paths
	}
}
