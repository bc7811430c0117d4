package x86

import (
	"example.com/langevinlab/lanes/internal/emit"
	"example.com/langevinlab/lanes/internal/op"
)

// What the general registers hold.
const (
	frame       = RAX
	columnsAt   = RDI // the current vector in column 0
	scratchAt   = RSI // and in the first scratch column
	constantsAt = RDX
	cellsAt     = R13
	signBits    = RCX
	distance    = RBX // from scratchAt to columnsAt
	list        = R8
	listEnd     = R9
	cursor      = R10 // within the list
	nextListEnd = R11 // of the list being made for a block
	activeLanes = R12
)

var bases = [...]Register{emit.Columns: columnsAt, emit.Scratch: scratchAt, emit.Constants: constantsAt, emit.Cells: cellsAt}

var opcodes = [...]Opcode{
	op.Add: AddPD, op.Sub: SubPD, op.Mul: MulPD, op.Div: DivPD, op.Lesser: MinPD, op.Greater: MaxPD,
	op.And: AndPD, op.Or: OrPD, op.Xor: XorPD, op.IntAdd: AddInt, op.IntSub: SubInt,
}

// predicates holds each comparison, and the same with its sides exchanged.
var predicates = [...][2]Predicate{op.Less: {LessThan, MoreThan}, op.LessEq: {AtMost, AtLeast}, op.Equal: {EqualTo, EqualTo}}

var forms = [...]Form{emit.OverAddend: Form231, emit.OverFactor: Form213, emit.OverFactorAddingX: Form132}

type emitter struct {
	asm     Assembler
	loopTop int
}

// NewEmitter returns an emitter of AVX-512 code if evex is set, and of AVX2 code otherwise.
func NewEmitter(evex bool) emit.Emitter { return &emitter{asm: Assembler{EVEX: evex}} }

func (e *emitter) Lanes() int             { return e.asm.VectorBytes() / 8 }
func (e *emitter) Registers() int         { return e.asm.Vectors() }
func (e *emitter) HasForm(emit.Form) bool { return true }

func (e *emitter) operand(x emit.Operand) Operand {
	if x.Area == emit.InRegister {
		return Vector(x.Index).Operand()
	}
	return At(bases[x.Area], x.Offset(e.Lanes()))
}

func (e *emitter) Load(d emit.Register, x emit.Operand)  { e.asm.Load(Vector(d), e.operand(x)) }
func (e *emitter) Store(d emit.Operand, x emit.Register) { e.asm.Store(e.operand(d), Vector(x)) }

func (e *emitter) Unary(o op.Op, d emit.Register, x emit.Operand) {
	if o == op.Sqrt {
		e.asm.Sqrt(Vector(d), e.operand(x))
	} else {
		e.asm.Round(Vector(d), e.operand(x))
	}
}

func (e *emitter) Shift(o op.Op, d, x emit.Register, n int) {
	if o == op.ShiftLeft {
		e.asm.ShiftLeft(Vector(d), Vector(x), n)
	} else {
		e.asm.ShiftRight(Vector(d), Vector(x), n)
	}
}

func (e *emitter) RotateLeft(d, x, spare emit.Register, n int) {
	e.asm.RotateLeft(Vector(d), Vector(x), Vector(spare), n)
}

func (e *emitter) Binary(o op.Op, d, x emit.Register, y emit.Operand) {
	e.asm.Binary(opcodes[o], Vector(d), Vector(x), e.operand(y))
}

func (e *emitter) Compare(o op.Op, exchanged bool, d, x emit.Register, y emit.Operand) {
	e.asm.Compare(predicates[o][bit(exchanged)], Vector(d), Vector(x), e.operand(y))
}

func (e *emitter) Fused(o op.Op, form emit.Form, d, x emit.Register, y emit.Operand) {
	negateProduct, negateAddend := o.Signs()
	e.asm.Binary(FusedPD(forms[form], negateProduct, negateAddend), Vector(d), Vector(x), e.operand(y))
}

func (e *emitter) Logic(truth uint8, d, x emit.Register, y emit.Operand) {
	e.asm.Logic(truth, Vector(d), Vector(x), e.operand(y))
}

func (e *emitter) Blend(d, mask emit.Register, yes emit.Operand, no emit.Register) {
	e.asm.Blend(Vector(d), Vector(mask), e.operand(yes), Vector(no))
}

func (e *emitter) Function(row emit.Row, body func()) []byte {
	a := &e.asm
	a.Integer(MoveFrom, columnsAt, At(frame, emit.FrameColumns))
	a.Integer(MoveFrom, scratchAt, At(frame, emit.FrameScratch))
	a.Integer(MoveFrom, distance, columnsAt.Operand())
	a.Integer(Sub, distance, scratchAt.Operand())
	a.Integer(MoveFrom, constantsAt, At(frame, emit.FrameConstants))
	a.Integer(MoveFrom, list, At(frame, emit.FrameList))
	a.Integer(MoveFrom, listEnd, At(frame, emit.FrameListEnd))
	a.Integer(MoveFrom, activeLanes, At(frame, emit.FrameActiveLanes))
	top := a.Label()
	if row.Width > 0 {
		e.spread(row)
	}
	body()
	a.AddSmall(At(frame, emit.FrameTimes), -1)
	a.JumpBack(NotZero, top)
	a.Return()
	return a.Code
}

// spread runs between loops, when cursor and every vector register are free.
func (e *emitter) spread(row emit.Row) {
	a := &e.asm
	a.Integer(MoveFrom, cellsAt, At(frame, emit.FrameCells))
	a.Integer(MoveFrom, cursor, At(frame, emit.FrameRow))
	for i, field := range row.Fields {
		a.Broadcast(0, At(cursor, 8*field))
		e.Store(emit.Operand{Area: emit.Cells, Index: int32(i)}, 0)
	}
	a.Integer(Address, cursor, At(cursor, 8*row.Width))
	a.Integer(MoveTo, cursor, At(frame, emit.FrameRow))
}

func (e *emitter) OpenLoop(startsList bool) {
	a := &e.asm
	a.Integer(MoveFrom, cursor, list.Operand())
	if startsList {
		a.Integer(Address, nextListEnd, At(listEnd, 8))
	}
	e.loopTop = a.Label()
	a.Integer(MoveFrom, scratchAt, At(cursor, 0))
	a.Sum(columnsAt, scratchAt, distance)
}

func (e *emitter) CloseLoop() {
	e.asm.AddSmall(cursor.Operand(), 8)
	e.asm.Integer(Cmp, cursor, listEnd.Operand())
	e.asm.JumpBack(NotZero, e.loopTop)
}

func (e *emitter) ReadMask(mask emit.Register) { e.asm.SignBits(signBits, Vector(mask)) }

// ListIfAny always writes the vector's address, and moves the end of the list past it without a branch.
func (e *emitter) ListIfAny() {
	a := &e.asm
	a.Integer(MoveTo, scratchAt, At(nextListEnd, 0))
	a.AddSmall(signBits.Operand(), -1) // carries unless they are all 0
	a.Integer(Borrow, signBits, signBits.Operand())
	a.AndSmall(signBits.Operand(), 8)
	a.Integer(Add, nextListEnd, signBits.Operand())
}

func (e *emitter) WithNewList(body func()) {
	a := &e.asm
	a.Integer(Address, cursor, At(listEnd, 8))
	a.Integer(Cmp, cursor, nextListEnd.Operand())
	skip := a.JumpAhead(Zero)
	a.Integer(MoveTo, list, At(listEnd, 0))
	a.Integer(MoveFrom, list, cursor.Operand())
	a.Integer(MoveFrom, listEnd, nextListEnd.Operand())
	body()
	a.Integer(Address, listEnd, At(list, -8))
	a.Integer(MoveFrom, list, At(listEnd, 0))
	a.Land(skip)
}

func (e *emitter) IfAny(body func()) {
	e.asm.Integer(Test, signBits, activeLanes.Operand())
	e.asm.UnlessZero(body)
}
