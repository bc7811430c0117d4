package tape

import (
	"slices"
	"testing"

	"pgregory.net/rapid"

	"example.com/langevinlab/lanes/internal/op"
)

func TestASharedLayoutIsTheOneMadeAfresh(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		code := Tape{{Op: op.Const}, {Op: op.Load}, {Op: op.Const}, {Op: op.Load, N: 1}}
		for range rapid.IntRange(1, 20).Draw(t, "length") {
			in := Instruction{Op: rapid.SampledFrom([]op.Op{op.Add, op.Sub, op.Mul, op.Xor, op.Sqrt, op.Select}).Draw(t, "op")}
			for i := range in.Operands() {
				in.Args[i] = rapid.Int32Range(0, Value(len(code)-1)).Draw(t, "argument")
			}
			code = append(code, in)
		}
		for range 6 {
			bits := rapid.SampledFrom([]uint64{0, 2, op.SignBit, op.True})
			code[0].N, code[2].N = bits.Draw(t, "first"), bits.Draw(t, "second")
			outputs := []output{{rapid.IntRange(0, 1).Draw(t, "column"), Value(len(code) - 1)}}
			want := layOutAfresh(slices.Clone(code), slices.Clone(outputs))
			if got := layOut(slices.Clone(code), outputs); !slices.Equal(got, want) {
				t.Fatalf("got\n%vwant\n%v", got, want)
			}
		}
	})
}
