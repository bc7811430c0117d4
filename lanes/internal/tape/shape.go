package tape

import (
	"crypto/sha256"
	"encoding/binary"
	"slices"

	lru "github.com/hashicorp/golang-lru/v2"

	"example.com/langevinlab/lanes/internal/op"
)

// Shape names some code but for the values of its constants. A class of students, the drags of a
// slider and the step sizes of a search all give tapes of one shape, which share what is made from it.
type Shape [sha256.Size]byte

// Shape hashes t, after whatever else the caller's work depends on.
func (t Tape) Shape(context []byte) Shape {
	const longestInstruction = 1 + binary.MaxVarintLen64 + 3*binary.MaxVarintLen32
	hash, data := sha256.New(), make([]byte, 0, 1024)
	hash.Write(binary.LittleEndian.AppendUint32(data, uint32(len(context))))
	hash.Write(context)
	for _, in := range t {
		if len(data)+longestInstruction > cap(data) {
			hash.Write(data)
			data = data[:0]
		}
		if isOpenConstant(in) {
			in.N = 0
		}
		data = binary.AppendUvarint(append(data, byte(in.Op)), in.N)
		for _, arg := range in.Operands() {
			data = binary.AppendUvarint(data, uint64(arg))
		}
	}
	hash.Write(data)
	return Shape(hash.Sum(data[:0]))
}

// isOpenConstant reports whether in is a constant that a shape leaves open: any but the sign bit, which [fuse] looks for.
func isOpenConstant(in Instruction) bool { return in.Op == op.Const && in.N != op.SignBit }

// At 24 bytes an instruction, the cache of layouts holds at most 6 MB.
const mostLayouts, shortTape = 64, 4000

// layouts holds tapes in which each open constant is its own position in the merged code.
var layouts, _ = lru.New[Shape, Tape](mostLayouts) // fails only for a size below 1

// layOut is [layOutAfresh], but quick for short code of a shape that it has seen.
func layOut(code Tape, outputs []output) Tape {
	if len(code) > shortTape {
		return layOutAfresh(code, outputs)
	}
	var context []byte
	for _, out := range outputs {
		context = binary.AppendUvarint(binary.AppendUvarint(context, uint64(out.column)), uint64(out.value))
	}
	shape := code.Shape(context)
	open, known := layouts.Get(shape)
	if !known {
		open = layOutAfresh(withConstants(code, func(at int) uint64 { return uint64(at) }), outputs)
		layouts.Add(shape, open)
	}
	return withConstants(open, func(at int) uint64 { return code[open[at].N].N })
}

// withConstants returns a copy of t with other bits for its open constants.
func withConstants(t Tape, bits func(at int) uint64) Tape {
	t = slices.Clone(t)
	for at := range t {
		if isOpenConstant(t[at]) {
			t[at].N = bits(at)
		}
	}
	return t
}
