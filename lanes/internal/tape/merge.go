package tape

import (
	"example.com/langevinlab/lanes/internal/graph"
	"example.com/langevinlab/lanes/internal/op"
)

// merger rebuilds a graph with variables dropped, functions expanded and equal nodes made one, and
// numbers the nodes so that arguments come before their users.
type merger struct {
	code   []Instruction
	nodes  []*graph.Node         // the one node kept for each instruction
	ids    map[*graph.Node]Value // for every node seen
	values map[Instruction]Value
	calls  map[call]*graph.Node
}

type call struct {
	function graph.Function
	a, b     *graph.Node
}

func newMerger() *merger {
	return &merger{ids: map[*graph.Node]Value{}, values: map[Instruction]Value{}, calls: map[call]*graph.Node{}}
}

// Simplify returns the graphs as they would be recorded, before products are fused.
func Simplify(roots []*graph.Node) []*graph.Node {
	m := newMerger()
	merged := make([]*graph.Node, len(roots))
	for i, root := range roots {
		merged[i] = m.merge(root)
	}
	return merged
}

func (m *merger) merge(n *graph.Node) *graph.Node { return m.nodes[m.id(n)] }

func (m *merger) id(n *graph.Node) Value {
	if id, seen := m.ids[n]; seen {
		return id
	}
	in, args := Instruction{Op: n.Op, N: n.N}, n.Args
	for i, arg := range n.Operands() {
		in.Args[i] = m.id(arg)
		args[i] = m.nodes[in.Args[i]]
	}
	var id Value
	switch {
	case n.Op == op.Variable:
		id = in.Args[0]
	case n.Op == op.Call:
		id = m.id(m.expand(call{n.Function, args[0], args[1]}))
	case args != n.Args: // new arguments may allow new simplifications
		id = m.id(graph.NewWith(n.Op, n.N, args[:n.Op.Arity()]...))
	default:
		id = m.number(n, in)
	}
	m.ids[n] = id
	return id
}

func (m *merger) expand(c call) *graph.Node {
	if m.calls[c] == nil {
		m.calls[c] = c.function.Expand(c.a, c.b)
	}
	return m.calls[c]
}

func (m *merger) number(n *graph.Node, in Instruction) Value {
	key := in
	if in.Op.Commutes() && key.Args[0] > key.Args[1] {
		key.Args[0], key.Args[1] = key.Args[1], key.Args[0]
	}
	id, seen := m.values[key]
	if !seen {
		id = Value(len(m.code))
		m.values[key] = id
		m.code, m.nodes = append(m.code, in), append(m.nodes, n)
	}
	return id
}

// countUses counts the readers of each value that lead to an output. Dead code has none.
func countUses(code []Instruction, outputs []output) []int32 {
	uses := make([]int32, len(code))
	for _, out := range outputs {
		uses[out.value]++
	}
	for i := len(code) - 1; i >= 0; i-- {
		if uses[i] > 0 {
			for _, arg := range code[i].Operands() {
				uses[arg]++
			}
		}
	}
	return uses
}
