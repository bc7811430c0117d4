// Package x86 encodes the few x86-64 instructions that generated code needs. A vector instruction
// has one description, and is encoded with VEX on 256 bits (AVX2) or with EVEX on 512 (AVX-512).
package x86

import "encoding/binary"

// Assembler collects machine code.
type Assembler struct {
	Code []byte
	EVEX bool

	// inStage is the vector whose sign bits k1 holds, if staged is set.
	inStage Vector
	staged  bool

	aside   []byte // code that will follow the return
	detours []detour
	isAside bool
}

// Vector is a vector register: ymm0 to ymm15, or zmm0 to zmm31.
type Vector uint8

// Operand is a register or a place in memory.
type Operand struct {
	register uint8 // or the base register
	offset   int32
	memory   bool
}

// Operand returns v as an operand.
func (v Vector) Operand() Operand { return Operand{register: uint8(v)} }

// At returns the memory at base + offset.
func At(base Register, offset int) Operand { return Operand{uint8(base), int32(offset), true} }

// Opcode is a vector instruction with the prefix 66.
type Opcode struct {
	table, code byte // table 1 is 0F, 2 is 0F38, 3 is 0F3A
	vexW        byte // EVEX.W is always 1, for 64-bit elements
}

// Instructions of the form d ← a ∘ b.
var (
	AddPD  = Opcode{1, 0x58, 0}
	MulPD  = Opcode{1, 0x59, 0}
	SubPD  = Opcode{1, 0x5C, 0}
	MinPD  = Opcode{1, 0x5D, 0}
	DivPD  = Opcode{1, 0x5E, 0}
	MaxPD  = Opcode{1, 0x5F, 0}
	AndPD  = Opcode{1, 0x54, 0}
	OrPD   = Opcode{1, 0x56, 0}
	XorPD  = Opcode{1, 0x57, 0}
	AddInt = Opcode{1, 0xD4, 0}
	SubInt = Opcode{1, 0xFB, 0}
)

// Form says what the operands of a multiply-add mean.
type Form byte

// The forms, for the operands d, a, b of [Assembler.Binary].
const (
	Form132 Form = 0x98 // d ← ±db ± a
	Form213 Form = 0xA8 // d ← ±ad ± b
	Form231 Form = 0xB8 // d ← ±ab ± d
)

// FusedPD returns a multiply-add.
func FusedPD(form Form, negateProduct, negateAddend bool) Opcode {
	return Opcode{2, byte(form) + bit(negateProduct)<<2 + bit(negateAddend)<<1, 1}
}

// Predicate is a comparison that is false on NaN.
type Predicate byte

// The predicates.
const (
	EqualTo   Predicate = 0x00
	LessThan  Predicate = 0x11
	AtMost    Predicate = 0x12
	MoreThan  Predicate = 0x1E
	AtLeast   Predicate = 0x1D
	maskStage           = 1 // k1: AVX-512 masks pass through it, and are kept in vector registers
)

// VectorBytes is the size of a vector register.
func (a *Assembler) VectorBytes() int { return 32 << bit(a.EVEX) }

// Vectors is the number of vector registers.
func (a *Assembler) Vectors() int { return 16 << bit(a.EVEX) }

// Binary emits d ← x ∘ y.
func (a *Assembler) Binary(o Opcode, d, x Vector, y Operand) { a.vector(o, prefix66, 0, d, x, y) }

// Load emits d ← x.
func (a *Assembler) Load(d Vector, x Operand) { a.Binary(Opcode{1, 0x10, 0}, d, 0, x) }

// Store emits d ← x.
func (a *Assembler) Store(d Operand, x Vector) { a.Binary(Opcode{1, 0x11, 0}, x, 0, d) }

// Broadcast emits d ← the float64 at x, in every lane.
func (a *Assembler) Broadcast(d Vector, x Operand) {
	a.prefix(Opcode{2, 0x19, 0}, prefix66, 0, d, 0, x)
	a.modRM(byte(d), x, 1<<(3*bit(a.EVEX)))
}

// Sqrt emits d ← √x.
func (a *Assembler) Sqrt(d Vector, x Operand) { a.Binary(Opcode{1, 0x51, 0}, d, 0, x) }

// Round emits d ← x rounded to the nearest whole number, ties to even.
func (a *Assembler) Round(d Vector, x Operand) {
	a.Binary(Opcode{3, 0x09, 0}, d, 0, x)
	a.Code = append(a.Code, 8)
}

// Logic sets each bit of d to bit 4d + 2x + y of truth. It needs EVEX.
func (a *Assembler) Logic(truth uint8, d, x Vector, y Operand) {
	a.Binary(Opcode{3, 0x25, 0}, d, x, y) // vpternlogq
	a.Code = append(a.Code, truth)
}

// ShiftLeft emits d ← x << n.
func (a *Assembler) ShiftLeft(d, x Vector, n int) { a.shift(0x73, 6, d, x, n) }

// ShiftRight emits d ← x >> n.
func (a *Assembler) ShiftRight(d, x Vector, n int) { a.shift(0x73, 2, d, x, n) }

// RotateLeft emits d ← x rotated by n. It may overwrite spare, which must be neither d nor x.
func (a *Assembler) RotateLeft(d, x, spare Vector, n int) {
	if a.EVEX {
		a.shift(0x72, 1, d, x, n)
		return
	}
	a.ShiftRight(spare, x, 64-n)
	a.ShiftLeft(d, x, n)
	a.Binary(OrPD, d, d, spare.Operand())
}

func (a *Assembler) shift(code byte, kind, d, x Vector, n int) {
	a.Binary(Opcode{1, code, 0}, kind, d, x.Operand())
	a.Code = append(a.Code, byte(n))
}

// Compare emits d ← all ones where x and y satisfy p, and 0 elsewhere.
func (a *Assembler) Compare(p Predicate, d, x Vector, y Operand) {
	target := d
	if a.EVEX {
		target = maskStage
	}
	a.Binary(Opcode{1, 0xC2, 0}, target, x, y)
	a.Code = append(a.Code, byte(p))
	if a.EVEX {
		a.vector(Opcode{2, 0x38, 0}, prefixF3, 0, d, 0, Operand{register: maskStage}) // vpmovm2q
		a.inStage, a.staged = d, true
	}
}

// Blend emits d ← yes where mask's sign bit is set, and no elsewhere.
func (a *Assembler) Blend(d, mask Vector, yes Operand, no Vector) {
	if a.EVEX {
		a.stage(mask)
		a.vector(Opcode{2, 0x65, 0}, prefix66, maskStage, d, no, yes) // vblendmpd
		return
	}
	a.Binary(Opcode{3, 0x4B, 0}, d, no, yes) // vblendvpd
	a.Code = append(a.Code, byte(mask)<<4)
}

// SignBits emits d ← the sign bits of mask's lanes. d must be below R8.
func (a *Assembler) SignBits(d Register, mask Vector) {
	if a.EVEX {
		a.stage(mask)
		a.Code = append(a.Code, 0xC5, 0xF8, 0x93, 0xC0|byte(d)<<3|maskStage) // kmovw
		return
	}
	a.Binary(Opcode{1, 0x50, 0}, Vector(d), 0, mask.Operand()) // vmovmskpd
}

func (a *Assembler) stage(mask Vector) {
	if !a.staged || a.inStage != mask {
		a.vector(Opcode{2, 0x39, 0}, prefixF3, 0, maskStage, 0, mask.Operand()) // vpmovq2m
		a.inStage, a.staged = mask, true
	}
}

const (
	prefix66 = 1
	prefixF3 = 2
)

// vector emits one instruction, whose memory operand is a whole vector.
func (a *Assembler) vector(o Opcode, prefix, writeMask byte, reg, second Vector, rm Operand) {
	a.prefix(o, prefix, writeMask, reg, second, rm)
	a.modRM(byte(reg), rm, 1<<(6*bit(a.EVEX)))
}

// prefix emits an instruction up to its opcode. It holds the high bits of register numbers, inverted.
func (a *Assembler) prefix(o Opcode, prefix, writeMask byte, reg, second Vector, rm Operand) {
	// An instruction writes reg, or second if it is a shift. Forgetting k1 needlessly does no harm.
	if a.inStage == reg || a.inStage == second && o.code&^1 == 0x72 {
		a.staged = false
	}
	r, v, m := ^byte(reg), ^byte(second), ^rm.register
	high := r>>3&1<<7 | m>>4&1<<6 | m>>3&1<<5 | o.table
	low := v&15<<3 | 4 | prefix
	switch {
	case a.EVEX:
		a.Code = append(a.Code, 0x62, high|r&16, 0x80|low, 0x40|v>>4&1<<3|writeMask)
	case high&0x7F == 0x61 && o.vexW == 0:
		a.Code = append(a.Code, 0xC5, high&0x80|low)
	default:
		a.Code = append(a.Code, 0xC4, high, o.vexW<<7|low)
	}
	a.Code = append(a.Code, o.code)
}

// modRM emits the operands. A one-byte offset is counted in units of scale.
func (a *Assembler) modRM(reg byte, rm Operand, scale int32) {
	short := rm.offset / scale
	var mode byte
	switch {
	case !rm.memory:
		mode = 3
	case rm.offset == 0 && rm.register&7 != 5:
		mode = 0
	case short*scale == rm.offset && short == int32(int8(short)):
		mode = 1
	default:
		mode = 2
	}
	a.Code = append(a.Code, mode<<6|reg&7<<3|rm.register&7)
	if rm.memory && rm.register&7 == 4 {
		a.Code = append(a.Code, 0x24) // no index
	}
	switch mode {
	case 1:
		a.Code = append(a.Code, byte(short))
	case 2:
		a.Code = binary.LittleEndian.AppendUint32(a.Code, uint32(rm.offset))
	}
}

func bit(set bool) byte {
	if set {
		return 1
	}
	return 0
}
