package interpreter

import (
	"math"
	"math/bits"

	"example.com/langevinlab/lanes/internal/op"
)

// runScalar runs the steps once, on one lane.
func runScalar(steps []step, v []float64) {
	for i := 0; i < len(steps); i++ {
		s := &steps[i]
		a, b := v[s.a], v[s.b]
		switch s.op {
		case op.Add:
			v[s.d] = a + b
		case op.Sub:
			v[s.d] = a - b
		case op.Mul:
			v[s.d] = a * b
		case op.Div:
			v[s.d] = a / b
		case op.MulAdd:
			v[s.d] = math.FMA(a, b, v[s.c])
		case op.MulSub:
			v[s.d] = math.FMA(a, b, -v[s.c])
		case op.NegMulAdd:
			v[s.d] = math.FMA(-a, b, v[s.c])
		case op.Sqrt:
			v[s.d] = math.Sqrt(a)
		case op.Copy:
			v[s.d] = a
		case op.Select:
			v[s.d] = number(blend(word(a), word(b), word(v[s.c])))
		case op.And:
			v[s.d] = number(word(a) & word(b))
		case op.Xor:
			v[s.d] = number(word(a) ^ word(b))
		case op.IntAdd:
			v[s.d] = number(word(a) + word(b))
		case op.ShiftLeft:
			v[s.d] = number(word(a) << (s.n & 63))
		case op.RotateLeft:
			v[s.d] = number(bits.RotateLeft64(word(a), int(s.n)))
		case op.Begin:
			if !math.Signbit(a) {
				i += int(s.n)
			}
		default:
			v[s.d] = number(s.op.Apply(word(a), word(b), word(v[s.c]), uint64(s.n)))
		}
	}
}
