package tape

import (
	"example.com/langevinlab/lanes/internal/graph"
	"example.com/langevinlab/lanes/internal/op"
)

// call is a function with what is known of its arguments: each is a constant, or the load of column
// 0 or 1.
type call struct {
	function graph.Function
	args     [2]Instruction
}

// template is the expansion of a call, made once and copied for each use.
type template struct {
	code   []Instruction
	result Value
	values []Value  // of the latest copy, in which constants keep their numbers
	bits   []uint64 // of the latest evaluation
}

// expand returns the value f(a, b).
func (m *merger) expand(f graph.Function, a, b Value) Value {
	c := call{f, [2]Instruction{{Op: op.Load, N: 0}, {Op: op.Load, N: 1}}}
	switch x, y := m.code[a], m.code[b]; {
	case y.Op == op.Const:
		c.args[1] = y
		if x.Op == op.Const {
			return m.number(Instruction{Op: op.Const, N: m.template(c).evaluate(x.N)})
		}
	case x.Op == op.Const:
		c.args[0] = x
	}
	t := m.template(c)
	for i, in := range t.code {
		switch in.Op {
		case op.Const:
		case op.Load:
			t.values[i] = [2]Value{a, b}[in.N]
		default:
			t.values[i] = m.number(renumber(in, t.values))
		}
	}
	return t.values[t.result]
}

func (m *merger) template(c call) *template {
	if t := m.templates[c]; t != nil {
		return t
	}
	inner, x, y := newMerger(), c.args[0], c.args[1]
	result := inner.merge(c.function.Expand(&graph.Node{Op: x.Op, N: x.N}, &graph.Node{Op: y.Op, N: y.N}))
	t := &template{inner.code, result, make([]Value, len(inner.code)), make([]uint64, len(inner.code))}
	for i, in := range t.code {
		if in.Op == op.Const {
			t.values[i], t.bits[i] = m.number(in), in.N
		}
	}
	m.templates[c] = t
	return t
}

// evaluate computes a template with one load.
func (t *template) evaluate(x uint64) uint64 {
	for i, in := range t.code {
		switch in.Op {
		case op.Const:
		case op.Load:
			t.bits[i] = x
		default:
			t.bits[i] = in.Op.Apply(t.bits[in.Args[0]], t.bits[in.Args[1]], t.bits[in.Args[2]], in.N)
		}
	}
	return t.bits[t.result]
}
