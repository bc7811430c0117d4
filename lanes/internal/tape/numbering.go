package tape

import (
	"slices"

	"example.com/langevinlab/lanes/internal/op"
)

// numbering gives equal instructions one number. It has its own hash table, because with a map most
// of the time to record a long tape went here.
type numbering struct {
	code  []Instruction
	table []Value // positions in code, plus 1; at most half full
}

func (n *numbering) number(in Instruction) Value {
	if in.Op.Commutes() && n.belongsSecond(in.Args[0], in.Args[1]) {
		in.Args[0], in.Args[1] = in.Args[1], in.Args[0]
	}
	if 2*len(n.code) >= len(n.table) {
		n.table = make([]Value, max(256, 4*len(n.table)))
		n.code = slices.Grow(n.code, len(n.table)/2-len(n.code))
		for i, old := range n.code {
			*n.find(old) = Value(i + 1)
		}
	}
	entry := n.find(in)
	if *entry == 0 {
		n.code = append(n.code, in)
		*entry = Value(len(n.code))
	}
	return *entry - 1
}

// belongsSecond orders the arguments of a commutative operation: a constant last, as in a graph.
func (n *numbering) belongsSecond(a, b Value) bool {
	if constantA, constantB := n.code[a].Op == op.Const, n.code[b].Op == op.Const; constantA != constantB {
		return constantA
	}
	return a > b
}

// find returns the entry that holds in, or the empty one where it belongs.
func (n *numbering) find(in Instruction) *Value {
	const multiplier = 0x9E3779B97F4A7C15
	hash := (in.N^in.N>>32)*multiplier + uint64(in.Op)
	for _, arg := range in.Args {
		hash = (hash + uint64(arg)) * multiplier
	}
	for i := int(hash >> 33); ; i++ {
		if entry := &n.table[i&(len(n.table)-1)]; *entry == 0 || n.code[*entry-1] == in {
			return entry
		}
	}
}
