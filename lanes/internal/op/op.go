// Package op defines the few operations that everything else is built from, and what each does to
// the 64 bits of one lane. [Op.Apply] is the definition that every back end must match.
package op

import (
	"math"
	"math/bits"
)

// Width is the number of lanes in a [Column].
const Width = 96

// Column holds one value for each lane.
type Column = [Width]float64

// Bit patterns with a meaning. A comparison gives True or 0, but only a mask's sign bit is read.
const (
	SignBit uint64 = 1 << 63
	True    uint64 = 1<<64 - 1
)

// Op is an operation on arguments a, b, c and an immediate n.
type Op uint8

// The operations.
const (
	Const Op = iota // the bits n
	Load            // column n

	Add
	Sub
	Mul
	Div
	Sqrt
	Round     // to the nearest whole number, ties to even
	MulAdd    // ab + c, rounded once, like the next three
	MulSub    // ab − c
	NegMulAdd // −ab + c
	NegMulSub // −ab − c

	Lesser  // a if a < b, else b
	Greater // a if a > b, else b
	Less
	LessEq
	Equal
	Select // b if a's sign bit is set, else c
	Rarely // Select; on a tape it ends a block, and is c if the block was skipped

	And
	Or
	Xor
	IntAdd
	IntSub
	ShiftLeft // a by n bits, like the next two
	ShiftRight
	RotateLeft
	Copy

	// Only on tapes.
	Store // column n ← a
	Begin // a block that may be skipped if no lane has mask a; n is the position of its End
	End

	// Only on the way to AVX-512 code.
	Logic // any function of three bits: bit 4a + 2b + c of n

	// Only in graphs.
	Variable // a, as something to differentiate with respect to
	Call     // an elementary function of a and b, not yet expanded
	Cell     // cell n of a table's current row
	Sum      // a, added over the rows of a table
)

var table = [1 << 8]struct {
	name        string
	arity, cost uint8
	commutes    bool // in a and b
}{
	Const: {"const", 0, 0, false}, Load: {"load", 0, 0, false},
	Add: {"add", 2, 1, true}, Sub: {"sub", 2, 1, false},
	Mul: {"mul", 2, 1, true}, Div: {"div", 2, 6, false},
	Sqrt: {"sqrt", 1, 10, false}, Round: {"round", 1, 1, false},
	MulAdd: {"muladd", 3, 1, true}, MulSub: {"mulsub", 3, 1, true},
	NegMulAdd: {"negmuladd", 3, 1, true}, NegMulSub: {"negmulsub", 3, 1, true},
	Lesser: {"lesser", 2, 1, false}, Greater: {"greater", 2, 1, false},
	Less: {"less", 2, 1, false}, LessEq: {"lesseq", 2, 1, false}, Equal: {"equal", 2, 1, true},
	Select: {"select", 3, 1, false}, Rarely: {"rarely", 3, 1, false},
	And: {"and", 2, 1, true}, Or: {"or", 2, 1, true}, Xor: {"xor", 2, 1, true},
	IntAdd: {"intadd", 2, 1, true}, IntSub: {"intsub", 2, 1, false},
	ShiftLeft: {"shl", 1, 1, false}, ShiftRight: {"shr", 1, 1, false}, RotateLeft: {"rol", 1, 2, false},
	Copy: {"copy", 1, 0, false}, Store: {"store", 1, 1, false},
	Begin: {"begin", 1, 1, false}, End: {"end", 0, 0, false},
	Logic:    {"logic", 3, 1, false},
	Variable: {"variable", 1, 0, false}, Call: {"call", 2, 0, false},
	Cell: {"cell", 0, 0, false}, Sum: {"sum", 1, 0, false},
}

func (o Op) String() string { return table[o].name }

// Arity is the number of arguments.
func (o Op) Arity() int { return int(table[o].arity) }

// Cost is the rough time taken, in additions.
func (o Op) Cost() int { return int(table[o].cost) }

// Commutes reports whether a and b may change places.
func (o Op) Commutes() bool { return table[o].commutes }

// Fused reports whether o is one of the four multiply-adds.
func (o Op) Fused() bool { return MulAdd <= o && o <= NegMulSub }

// Fuse returns the multiply-add ±ab ± c.
func Fuse(negateProduct, negateAddend bool) Op {
	o := MulAdd
	if negateAddend {
		o = MulSub
	}
	if negateProduct {
		o += NegMulAdd - MulAdd
	}
	return o
}

// Signs is the inverse of [Fuse].
func (o Op) Signs() (negateProduct, negateAddend bool) {
	return o >= NegMulAdd, o == MulSub || o == NegMulSub
}

// Apply computes one lane. Processors differ in which NaN arithmetic gives, so here it is always
// the same one.
func (o Op) Apply(a, b, c, n uint64) uint64 {
	x, y := math.Float64frombits(a), math.Float64frombits(b)
	switch o {
	case Lesser:
		return pick(x < y, a, b)
	case Greater:
		return pick(x > y, a, b)
	case Less:
		return pick(x < y, True, 0)
	case LessEq:
		return pick(x <= y, True, 0)
	case Equal:
		return pick(x == y, True, 0)
	case Select, Rarely:
		return pick(a&SignBit != 0, b, c)
	}
	if o >= And {
		return o.integer(a, b, n)
	}
	result := o.arithmetic(x, y, math.Float64frombits(c))
	if math.IsNaN(result) {
		result = math.NaN()
	}
	return math.Float64bits(result)
}

func (o Op) arithmetic(x, y, z float64) float64 {
	switch o {
	case Add:
		return x + y
	case Sub:
		return x - y
	case Mul:
		return x * y
	case Div:
		return x / y
	case Sqrt:
		return math.Sqrt(x)
	case Round:
		return math.RoundToEven(x)
	}
	negateProduct, negateAddend := o.Signs()
	if negateProduct {
		x = -x
	}
	if negateAddend {
		z = -z
	}
	return math.FMA(x, y, z)
}

func (o Op) integer(a, b, n uint64) uint64 {
	switch o {
	case And:
		return a & b
	case Or:
		return a | b
	case Xor:
		return a ^ b
	case IntAdd:
		return a + b
	case IntSub:
		return a - b
	case ShiftLeft:
		return a << n
	case ShiftRight:
		return a >> n
	case RotateLeft:
		return bits.RotateLeft64(a, int(n))
	}
	return a
}

func pick(condition bool, yes, no uint64) uint64 {
	if condition {
		return yes
	}
	return no
}
