package lanes

import "example.com/langevinlab/lanes/internal/op"

// Mask is true or false in each lane. The zero Mask is false.
type Mask struct{ bits Num } // true where the sign bit is set

var always = Mask{pattern(op.True)}

// Less returns a < b. Like all comparisons, it is false if either side is NaN.
func (a Num) Less(b Num) Mask { return Mask{binary(op.Less, a, b)} }

// LessEq returns a ≤ b.
func (a Num) LessEq(b Num) Mask { return Mask{binary(op.LessEq, a, b)} }

// Equal returns a = b.
func (a Num) Equal(b Num) Mask { return Mask{binary(op.Equal, a, b)} }

// IsFinite is false where x is NaN or infinite.
func IsFinite(x Num) Mask { return Abs(x).Less(infinity) }

// isNumber is false only for NaN, which alone is unequal to itself.
func isNumber(x Num) Mask { return Mask{binary(op.Equal, x, x)} }

// And is true where both masks are.
func (m Mask) And(n Mask) Mask { return Mask{m.bits.and(n.bits)} }

// Or is true where either mask is.
func (m Mask) Or(n Mask) Mask { return Mask{m.bits.or(n.bits)} }

// Not is true where m is false.
func (m Mask) Not() Mask { return Mask{m.bits.xor(always.bits)} }

// Select returns yes where m is true and no elsewhere. Both are computed, but nothing of the other,
// not even a NaN, reaches the result.
func Select(m Mask, yes, no Num) Num { return ternary(op.Select, m.bits, yes, no) }

// Rarely gives the same bits as [Select], but work that feeds only the rare arms of m is skipped
// while no nearby lane has m. Calls with the same mask share one test, unless one feeds another.
// They can nest and follow one another. Work shared by the arms of two masks is not skipped.
func Rarely(m Mask, rare, usual Num) Num { return ternary(op.Rarely, m.bits, rare, usual) }
