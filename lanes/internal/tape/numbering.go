package tape

import "example.com/langevinlab/lanes/internal/op"

// longestList bounds the search among the readers of one value.
const longestList = 8

// numbering gives equal instructions one number. It files each under its newest argument, which is
// likely still in the cache and has few readers: a hash table would miss the cache every time.
type numbering struct {
	code      []Instruction
	links     []link // by value
	constants map[uint64]Value
	others    map[Instruction]Value // loads, and what a full list has no room for
}

// link holds 0 for none, as the first value reads nothing.
type link struct {
	reader  Value // the latest instruction filed under this value
	sibling Value // the one filed before this value, under the same argument
}

func newNumbering() numbering {
	return numbering{constants: map[uint64]Value{}, others: map[Instruction]Value{}}
}

func (n *numbering) reset() {
	n.code, n.links = n.code[:0], n.links[:0]
	clear(n.constants)
	clear(n.others)
}

func (n *numbering) number(in Instruction) Value {
	switch in.Op {
	case op.Const:
		return numberIn(n, n.constants, in.N, in)
	case op.Load, op.Cell:
		return numberIn(n, n.others, in, in)
	}
	if in.Op.Commutes() && n.belongsSecond(in.Args[0], in.Args[1]) {
		in.Args[0], in.Args[1] = in.Args[1], in.Args[0]
	}
	newest, length := max(in.Args[0], in.Args[1], in.Args[2]), 0
	for v := n.links[newest].reader; v != 0; v = n.links[v].sibling {
		if n.code[v] == in {
			return v
		}
		length++
	}
	if length == longestList {
		return numberIn(n, n.others, in, in)
	}
	v := n.add(in)
	n.links[v].sibling, n.links[newest].reader = n.links[newest].reader, v
	return v
}

func numberIn[K comparable](n *numbering, table map[K]Value, key K, in Instruction) Value {
	v, known := table[key]
	if !known {
		v = n.add(in)
		table[key] = v
	}
	return v
}

// add makes room in large strides. Unlike append, make leaves fresh pages untouched until needed.
func (n *numbering) add(in Instruction) Value {
	if len(n.code) == cap(n.code) {
		room := max(128, 4*len(n.code))
		n.code, n.links = append(make([]Instruction, 0, room), n.code...), append(make([]link, 0, room), n.links...)
	}
	n.code, n.links = append(n.code, in), append(n.links, link{})
	return Value(len(n.code) - 1)
}

// belongsSecond orders the arguments of a commutative operation: a constant last, as in a graph.
func (n *numbering) belongsSecond(a, b Value) bool {
	if constantA, constantB := n.code[a].Op == op.Const, n.code[b].Op == op.Const; constantA != constantB {
		return constantA
	}
	return a > b
}
