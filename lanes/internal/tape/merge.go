package tape

import (
	"example.com/langevinlab/lanes/internal/graph"
	"example.com/langevinlab/lanes/internal/op"
)

// merger rebuilds a graph as numbered instructions, with variables dropped, functions expanded and
// equal nodes made one.
type merger struct {
	numbering
	ids       map[*graph.Node]Value // for every node seen
	templates map[call]*template
	expanded  map[application]Value
}

type application struct {
	function graph.Function
	a, b     Value
}

func newMerger() *merger {
	return &merger{ids: map[*graph.Node]Value{}, templates: map[call]*template{}, expanded: map[application]Value{}}
}

// Constants returns the bits of each graph's value, or false if one depends on a column.
func Constants(roots []*graph.Node) ([]uint64, bool) {
	m, bits := newMerger(), make([]uint64, len(roots))
	for i, root := range roots {
		id := m.merge(root)
		if m.code[id].Op != op.Const {
			return nil, false
		}
		bits[i] = m.code[id].N
	}
	return bits, true
}

func (m *merger) merge(n *graph.Node) Value {
	if n.Op.Arity() == 0 {
		return m.number(Instruction{Op: n.Op, N: n.N})
	}
	id, seen := m.ids[n]
	if seen {
		return id
	}
	in := Instruction{Op: n.Op, N: n.N}
	for i, arg := range n.Operands() {
		in.Args[i] = m.merge(arg)
	}
	switch {
	case n.Op == op.Variable:
		id = in.Args[0]
	case n.Op == op.Call:
		key := application{n.Function, in.Args[0], in.Args[1]}
		if id, seen = m.expanded[key]; !seen {
			id = m.expand(key.function, key.a, key.b)
			m.expanded[key] = id
		}
	case m.mayFold(n, &in):
		args := [3]*graph.Node{}
		for i, arg := range in.Operands() {
			args[i] = m.node(arg, 1)
		}
		id = m.merge(graph.NewWith(n.Op, n.N, args[:n.Op.Arity()]...))
	default:
		id = m.number(in)
	}
	m.ids[n] = id
	return id
}

// mayFold reports whether merging has turned an argument of n into something else, which the
// simplifier has not seen and has rules for.
func (m *merger) mayFold(n *graph.Node, in *Instruction) bool {
	for i, arg := range in.Operands() {
		now, before := &m.code[arg], n.Args[i].Op
		if now.Op != before && before != op.Copy && graph.Inspects(now.Op, m.code[now.Args[1]].Op) {
			return true
		}
	}
	return false
}

// node returns v as a graph, to the given depth. Below that, a Copy stands for anything.
func (m *merger) node(v Value, depth int) *graph.Node {
	in := m.code[v]
	n := &graph.Node{Op: in.Op, N: in.N}
	if in.Op.Arity() == 0 {
		return n
	}
	m.ids[n] = v
	if depth == 0 {
		n.Op = op.Copy
		return n
	}
	for i, arg := range in.Operands() {
		n.Args[i] = m.node(arg, depth-1)
	}
	return n
}
