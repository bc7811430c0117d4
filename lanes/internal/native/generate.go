package native

import (
	"example.com/langevinlab/lanes/internal/emit"
	"example.com/langevinlab/lanes/internal/op"
	"example.com/langevinlab/lanes/internal/tape"
)

// Code is a function that takes the address of an [emit.Frame], with the memory that it needs.
type Code struct {
	Text         []byte
	ScratchWords int
	CellWords    int
	ListWords    int
	Group        int // how many lanes to run at once, for their values to stay in the cache
}

type generator struct {
	registers
	narrow    bool
	cutBefore []bool // by position
	inSegment bool
	depth     int // of lists, now and at most
	deepest   int
}

// Generate translates a stage. Narrow code runs only the first vector. The values of the constants
// play no part.
func Generate(stage tape.Stage, set InstructionSet, narrow bool) *Code {
	asm, t := set.emitter(), stage.Code
	if set == AVX512 && len(t) <= longTape {
		t = fuseLogic(t)
	}
	t = interleave(t, set.processor())
	g := &generator{registers: newRegisters(asm, t, stage.CellColumns), narrow: narrow}
	if !narrow {
		g.cutBefore = findCuts(t, set.processor())
	}
	var row emit.Row
	if stage.Rows != nil {
		row = emit.Row{Width: stage.Rows.Width, Fields: stage.Fields}
	}
	text := asm.Function(row, func() {
		g.sequence(0, len(t))
		g.closeLoop()
	})
	return &Code{
		Text: text, ScratchWords: g.scratchColumns * op.Width, CellWords: len(row.Fields) * asm.Lanes(),
		ListWords: (g.deepest + 1) * (op.Width/asm.Lanes() + 2), Group: groupSize(g.scratchColumns+t.ColumnsUsed(), asm.Lanes()),
	}
}

// Constants returns what t's code expects in its [emit.Constants] area: a vector of each, in order.
func Constants(t tape.Tape, set InstructionSet) []uint64 {
	var values []uint64
	for i := 0; i < len(t) && t[i].Op.Arity() == 0; i++ {
		if t[i].Op == op.Const {
			values = append(values, t[i].N)
		}
	}
	lanes := set.Lanes()
	words := aligned(len(values)*lanes + 1)
	for i := range len(values) * lanes {
		words[i] = values[i/lanes]
	}
	return words
}

// sequence emits the instructions at positions from up to to.
func (g *generator) sequence(from, to int) {
	for i := from; i < to; i++ {
		in := &g.tape[i]
		if in.Op.Arity() == 0 {
			continue
		}
		if !g.narrow && g.cutBefore[i] {
			g.closeLoop()
		}
		g.openLoop(i)
		switch {
		case in.Op != op.Begin:
			g.instruction(tape.Value(i))
		case !g.narrow && isListed(g.tape, i):
			g.listedBlock(i, int(in.N))
			i = int(in.N)
		default:
			g.inlineBlock(i, int(in.N))
			i = int(in.N)
		}
	}
}

// openLoop starts the segment at position i, unless one is open.
func (g *generator) openLoop(i int) {
	if g.inSegment {
		return
	}
	g.inSegment = true
	if g.narrow {
		g.segmentEnd = len(g.tape)
		return
	}
	g.segmentEnd = g.endOfSegment(i)
	for _, v := range g.worthPinning(i) {
		g.pin(v)
	}
	g.asm.OpenLoop(g.segmentEnd < len(g.tape) && isListed(g.tape, g.segmentEnd))
}

// endOfSegment returns the position of the next cut, or of the next edge of a listed block.
func (g *generator) endOfSegment(start int) int {
	i := start
	for i < len(g.tape) && !isListed(g.tape, i) && g.tape[i].Op != op.End && (i == start || !g.cutBefore[i]) {
		i = unitEnd(g.tape, i) + 1
	}
	return i
}

func (g *generator) closeLoop() {
	if !g.inSegment {
		return
	}
	g.evictAll()
	if !g.narrow {
		g.asm.CloseLoop()
	}
	g.inSegment = false
}
