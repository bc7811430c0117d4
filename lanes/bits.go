package lanes

import (
	"example.com/langevinlab/lanes/internal/graph"
	"example.com/langevinlab/lanes/internal/op"
)

// These treat a Num as 64 bits. They stay private because the bits of a NaN differ between
// processors: whoever uses them must see that a NaN's bits reach only a NaN.

const (
	fractionWidth = 52
	fractionBits  = 1<<fractionWidth - 1
	exponentBias  = 1023
	oneBits       = exponentBias << fractionWidth

	// Adding rounder to a number below 2⁵¹ leaves the nearest whole number in the sum's low bits.
	rounder = 0x1.8p52
)

var signBit = pattern(op.SignBit)

func pattern(bits uint64) Num { return wrap(graph.Bits(bits)) }

func (a Num) and(b Num) Num    { return binary(op.And, a, b) }
func (a Num) or(b Num) Num     { return binary(op.Or, a, b) }
func (a Num) xor(b Num) Num    { return binary(op.Xor, a, b) }
func (a Num) intAdd(b Num) Num { return binary(op.IntAdd, a, b) }
func (a Num) intSub(b Num) Num { return binary(op.IntSub, a, b) }

func (a Num) shiftLeft(n int) Num  { return a.shift(op.ShiftLeft, n) }
func (a Num) shiftRight(n int) Num { return a.shift(op.ShiftRight, n) }
func (a Num) rotateLeft(n int) Num { return a.shift(op.RotateLeft, n) }

func (a Num) shift(o op.Op, n int) Num { return wrap(graph.NewWith(o, uint64(n), a.node())) }

// flip negates a where by's sign bit is set.
func (a Num) flip(by Num) Num { return a.xor(by.and(signBit)) }

// atMost and atLeast keep a NaN in a.
func (a Num) atMost(limit float64) Num  { return binary(op.Lesser, Const(limit), a) }
func (a Num) atLeast(limit float64) Num { return binary(op.Greater, Const(limit), a) }
