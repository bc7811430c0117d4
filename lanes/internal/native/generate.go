package native

import (
	"slices"

	"example.com/langevinlab/lanes/internal/op"
	"example.com/langevinlab/lanes/internal/tape"
	"example.com/langevinlab/lanes/internal/x86"
)

// Code is a function that takes the address of a [Frame] in RAX. It can be loaded anywhere.
type Code struct {
	Text         []byte
	Constants    []uint64
	ScratchWords int
	ListWords    int
	Group        int // how many lanes to run at once, for their values to stay in the cache
}

// Frame holds the arguments of generated code, eight bytes each.
type Frame struct {
	Columns   *float64
	Scratch   *uint64
	Constants *uint64
	// List holds the address, in the first scratch column, of each vector to run. The lists of
	// blocks are stacked after it.
	List, ListEnd *uint64
	ActiveLanes   uint64 // a bit for each lane of a vector whose masks count
	Times         uint64 // counted down to 0
}

// The fields of a Frame.
var (
	frameColumns     = x86.At(x86.RAX, 0)
	frameScratch     = x86.At(x86.RAX, 8)
	frameConstants   = x86.At(x86.RAX, 16)
	frameList        = x86.At(x86.RAX, 24)
	frameListEnd     = x86.At(x86.RAX, 32)
	frameActiveLanes = x86.At(x86.RAX, 40)
	frameTimes       = x86.At(x86.RAX, 48)
)

// What the general registers hold.
const (
	columnsAt   = x86.RDI // the current vector in column 0
	scratchAt   = x86.RSI // and in the first scratch column
	constantsAt = x86.RDX
	signBits    = x86.RCX
	distance    = x86.RBX // from scratchAt to columnsAt
	list        = x86.R8
	listEnd     = x86.R9
	cursor      = x86.R10 // within the list
	nextListEnd = x86.R11 // of the list being made for a block
	activeLanes = x86.R12
)

const columnBytes = op.Width * 8

type generator struct {
	registers
	narrow    bool
	cutBefore []bool // by position
	loopTop   int    // where the open segment's code starts, or 0
	depth     int    // of lists, now and at most
	deepest   int
}

// Generate translates t. Narrow code runs only the first vector.
func Generate(t tape.Tape, set InstructionSet, narrow bool) *Code {
	asm := &x86.Assembler{EVEX: set == AVX512, Code: make([]byte, 0, 10*len(t))}
	t = interleave(t)
	g := &generator{registers: newRegisters(asm, t), narrow: narrow}
	if !narrow {
		g.cutBefore = findCuts(t)
	}
	g.function()
	code := &Code{Text: asm.Code, ScratchWords: g.scratchColumns * op.Width, Group: groupSize(g.scratchColumns + t.Columns())}
	code.ListWords = (g.deepest + 1) * (op.Width/int(set) + 2)
	for _, in := range t {
		if in.Op == op.Const {
			code.Constants = append(code.Constants, slices.Repeat([]uint64{in.N}, int(set))...)
		}
	}
	return code
}

func (g *generator) function() {
	g.asm.Integer(x86.MoveFrom, columnsAt, frameColumns)
	g.asm.Integer(x86.MoveFrom, scratchAt, frameScratch)
	g.asm.Integer(x86.MoveFrom, distance, columnsAt.Operand())
	g.asm.Integer(x86.Sub, distance, scratchAt.Operand())
	g.asm.Integer(x86.MoveFrom, constantsAt, frameConstants)
	g.asm.Integer(x86.MoveFrom, list, frameList)
	g.asm.Integer(x86.MoveFrom, listEnd, frameListEnd)
	g.asm.Integer(x86.MoveFrom, activeLanes, frameActiveLanes)
	top := len(g.asm.Code)
	g.sequence(0, len(g.tape))
	g.closeLoop()
	g.asm.AddSmall(frameTimes, -1)
	g.asm.JumpBack(x86.NotZero, top)
	g.asm.Return()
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
	if g.loopTop != 0 {
		return
	}
	if g.narrow {
		g.segmentEnd, g.loopTop = len(g.tape), len(g.asm.Code)
		return
	}
	g.segmentEnd = g.endOfSegment(i)
	for _, v := range g.worthPinning(i) {
		g.pin(v)
	}
	g.asm.Integer(x86.MoveFrom, cursor, list.Operand())
	if end := g.segmentEnd; end < len(g.tape) && isListed(g.tape, end) {
		g.asm.Integer(x86.Address, nextListEnd, x86.At(listEnd, 8))
	}
	g.loopTop = len(g.asm.Code)
	g.asm.Integer(x86.MoveFrom, scratchAt, x86.At(cursor, 0))
	g.asm.Sum(columnsAt, scratchAt, distance)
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
	if g.loopTop == 0 {
		return
	}
	g.evictAll()
	if !g.narrow {
		g.asm.AddSmall(cursor.Operand(), 8)
		g.asm.Integer(x86.Cmp, cursor, listEnd.Operand())
		g.asm.JumpBack(x86.NotZero, g.loopTop)
	}
	g.loopTop = 0
}
