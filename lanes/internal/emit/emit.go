// Package emit is what the register allocator asks of an instruction set. The allocator decides
// where values live and in what order work is done; an [Emitter] writes the machine code.
package emit

import "example.com/langevinlab/lanes/internal/op"

// Emitter writes one function, which takes the address of a [Frame] and can be loaded anywhere.
// In each instruction d is the destination, and may be the same register as any argument.
type Emitter interface {
	// Lanes is the number of lanes in a vector, and Registers the number that the allocator may use.
	Lanes() int
	Registers() int
	// HasForm reports whether a multiply-add can take this form. All have [OverAddend].
	HasForm(Form) bool

	Load(d Register, x Operand)
	Store(d Operand, x Register)
	// Unary is Sqrt or Round.
	Unary(o op.Op, d Register, x Operand)
	// Shift is ShiftLeft or ShiftRight.
	Shift(o op.Op, d, x Register, n int)
	// RotateLeft may overwrite spare, which is neither d nor x.
	RotateLeft(d, x, spare Register, n int)
	Binary(o op.Op, d, x Register, y Operand)
	// Compare gives x ∘ y, or y ∘ x if exchanged.
	Compare(o op.Op, exchanged bool, d, x Register, y Operand)
	Fused(o op.Op, form Form, d, x Register, y Operand)
	Blend(d, mask Register, yes Operand, no Register)

	// Function emits the whole function, which runs body [Frame].Times times, and returns its code.
	// Before each turn it spreads the next row's cells over the vectors of the [Cells] area.
	Function(row Row, body func()) []byte
	// OpenLoop and CloseLoop enclose code that runs for each vector of the current list. If
	// startsList is set, the loop makes a new list by calling ListIfAny.
	OpenLoop(startsList bool)
	CloseLoop()
	// ReadMask notes which lanes of the current vector have the mask, for ListIfAny or IfAny.
	ReadMask(mask Register)
	// ListIfAny adds the current vector to the new list if one of its lanes has the mask.
	ListIfAny()
	// WithNewList makes the new list the current one for body, which is skipped if that is empty.
	WithNewList(body func())
	// IfAny runs body if an active lane has the mask.
	IfAny(body func())
}

// LogicEmitter has an instruction for [op.Logic].
type LogicEmitter interface {
	// Logic sets each bit of d to bit 4d + 2x + y of truth.
	Logic(truth uint8, d, x Register, y Operand)
}

// Register is a vector register.
type Register uint8

// Operand returns r as an operand.
func (r Register) Operand() Operand { return Operand{InRegister, int32(r)} }

// Operand is a register, or a vector in memory.
type Operand struct {
	Area  Area
	Index int32
}

// Area is where an operand is.
type Area uint8

// The areas. Columns and Scratch hold a vector for each lane; the other two hold one for all.
const (
	InRegister Area = iota
	Columns
	Scratch
	Constants
	Cells
)

// Offset returns the bytes from the current vector of the area's first entry.
func (x Operand) Offset(lanes int) int {
	if x.Area == Columns || x.Area == Scratch {
		lanes = op.Width
	}
	return int(x.Index) * lanes * 8
}

// Form says which argument a multiply-add overwrites.
type Form uint8

// The forms, for the operands d, x and y of [Emitter.Fused].
const (
	OverAddend        Form = iota // d ← ±xy ± d
	OverFactor                    // d ← ±dx ± y
	OverFactorAddingX             // d ← ±dy ± x
)

// Row describes the rows of a table that a function loops over. The zero Row is no table.
type Row struct {
	Width  int   // cells in a row
	Fields []int // the cells that are read, in the order of the [Cells] area
}

// Frame holds the arguments of generated code.
type Frame struct {
	Columns   *float64
	Scratch   *uint64
	Constants *uint64
	// List holds the address, in the first scratch column, of each vector to run. The lists of
	// blocks are stacked after it, each behind a word that remembers where the one before began.
	List, ListEnd *uint64
	ActiveLanes   uint64 // a bit for each lane of a vector whose masks count
	Times         uint64 // counted down to 0
	Cells         *uint64
	Row           uintptr // the address of the next row, which ends up past the table
}

// The offsets of a [Frame]'s fields.
const (
	FrameColumns = 8 * iota
	FrameScratch
	FrameConstants
	FrameList
	FrameListEnd
	FrameActiveLanes
	FrameTimes
	FrameCells
	FrameRow
)
