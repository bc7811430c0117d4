package tape

import (
	"math/rand/v2"
	"testing"

	"example.com/langevinlab/lanes/internal/op"
)

// A few values are read by nearly everything, so their lists overflow.
func TestNumberingAgreesWithAMap(t *testing.T) {
	random, n, want := rand.New(rand.NewPCG(1, 2)), newNumbering(), map[Instruction]Value{}
	for range 50_000 {
		in := Instruction{Op: []op.Op{op.Const, op.Load, op.Sub, op.Div, op.Select}[random.IntN(5)]}
		if len(n.code) == 0 || in.Op.Arity() == 0 {
			in = Instruction{Op: min(in.Op, op.Load), N: random.Uint64N(50)}
		}
		for i := range in.Operands() {
			in.Args[i] = Value(random.IntN(min(len(n.code), 4<<random.IntN(12))))
		}
		if _, seen := want[in]; !seen {
			want[in] = Value(len(want))
		}
		if got := n.number(in); got != want[in] {
			t.Fatalf("%+v is numbered %d, want %d", in, got, want[in])
		}
	}
	if len(n.others) <= 50 {
		t.Error("no list overflowed")
	}
}
