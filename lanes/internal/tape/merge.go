package tape

import (
	"slices"
	"sync"

	"example.com/langevinlab/lanes/internal/graph"
	"example.com/langevinlab/lanes/internal/op"
)

// evaluatedCall is what a meter counts for a function of constants, which adds no instruction.
const evaluatedCall = 8

// merger rebuilds a graph as numbered instructions, with variables dropped, functions expanded and
// equal nodes made one.
type merger struct {
	numbering
	ids     graph.Numbers // for every node seen, its value plus 1
	callees []*callee
	tables  []*graph.Rows // by the immediate of a Sum
	bits    []uint64      // room to evaluate a function in
}

// spareMergers keeps the memory of short tapes, which would otherwise be most of a small run's garbage.
var spareMergers = sync.Pool{New: func() any { return &merger{numbering: newNumbering()} }}

func newMerger() *merger { return spareMergers.Get().(*merger) }

// release ends the use of m and of its code.
func (m *merger) release() {
	if len(m.code) <= shortTape {
		m.ids.Reset()
		m.reset()
		m.callees, m.tables = nil, nil
		spareMergers.Put(m)
	}
}

// Constants returns the bits of each graph's value, or false if one depends on a column or a table.
func Constants(roots []*graph.Node) ([]uint64, bool) {
	m, bits := newMerger(), make([]uint64, len(roots))
	defer m.release()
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
	known := m.ids.At(n)
	if *known != 0 {
		return *known - 1
	}
	in := Instruction{Op: n.Op, N: n.N}
	for i, arg := range n.Operands() {
		in.Args[i] = m.merge(arg)
	}
	var id Value
	before := len(m.code)
	switch {
	case n.Op == op.Variable:
		id = in.Args[0]
	case n.Op == op.Call:
		id = m.apply(n.Of.(graph.Function), in.Args[0], in.Args[1])
		if m.code[id].Op == op.Const {
			n.Meter.Charge(evaluatedCall)
		}
	case n.Op == op.Sum:
		in.N = m.tableNumber(n.Of.(graph.Table).Rows())
		id = m.number(in)
	case m.mayFold(n, &in):
		args := [3]*graph.Node{}
		for i, arg := range in.Operands() {
			args[i] = m.node(arg, 1)
		}
		id = m.merge(graph.NewWith(n.Op, n.N, args[:n.Op.Arity()]...))
	default:
		id = m.number(in)
	}
	n.Meter.Charge(max(len(m.code)-before, 1))
	*known = id + 1
	return id
}

func (m *merger) tableNumber(rows *graph.Rows) uint64 {
	if !slices.Contains(m.tables, rows) {
		m.tables = append(m.tables, rows)
	}
	return uint64(slices.Index(m.tables, rows))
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
	n := graph.Plain(in.Op, in.N)
	if in.Op.Arity() == 0 {
		return n
	}
	*m.ids.At(n) = v + 1
	if depth == 0 {
		n.Op = op.Copy
		return n
	}
	for i, arg := range in.Operands() {
		n.Args[i] = m.node(arg, depth-1)
	}
	return n
}
