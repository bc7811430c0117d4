package tape

import (
	"slices"

	"example.com/langevinlab/lanes/internal/graph"
	"example.com/langevinlab/lanes/internal/op"
)

// callee is a function, with what has been made of it.
type callee struct {
	function graph.Function
	results  map[[2]Value]Value
	// Templates by what is known of the arguments: the bits of the first or of the second, or nothing.
	byFirst, bySecond map[uint64]*template
	general           *template
}

// template is the expansion of a call, made once and copied for each use.
type template struct {
	code   []Instruction
	result Value
	values []Value  // of the latest copy, in which constants keep their numbers
	bits   []uint64 // of the latest evaluation
}

// apply returns the value f(a, b).
func (m *merger) apply(f graph.Function, a, b Value) Value {
	i := slices.IndexFunc(m.callees, func(c *callee) bool { return c.function == f })
	if i < 0 {
		i, m.callees = len(m.callees), append(m.callees, &callee{
			function: f, results: map[[2]Value]Value{}, byFirst: map[uint64]*template{}, bySecond: map[uint64]*template{},
		})
	}
	c := m.callees[i]
	result, known := c.results[[2]Value{a, b}]
	if !known {
		result = m.expand(m.template(c, m.code[a], m.code[b]), a, b)
		c.results[[2]Value{a, b}] = result
	}
	return result
}

func (m *merger) expand(t *template, a, b Value) Value {
	if m.code[a].Op == op.Const && m.code[b].Op == op.Const {
		return m.number(Instruction{Op: op.Const, N: t.evaluate(m.code[a].N)})
	}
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

// template returns c's expansion for the arguments a and b. Loads stand for those that it leaves open.
func (m *merger) template(c *callee, a, b Instruction) *template {
	switch {
	case b.Op == op.Const:
		if c.bySecond[b.N] == nil {
			c.bySecond[b.N] = m.newTemplate(c.function, graph.Plain(op.Load, 0), graph.Plain(op.Const, b.N))
		}
		return c.bySecond[b.N]
	case a.Op == op.Const:
		if c.byFirst[a.N] == nil {
			c.byFirst[a.N] = m.newTemplate(c.function, graph.Plain(op.Const, a.N), graph.Plain(op.Load, 1))
		}
		return c.byFirst[a.N]
	case c.general == nil:
		c.general = m.newTemplate(c.function, graph.Plain(op.Load, 0), graph.Plain(op.Load, 1))
	}
	return c.general
}

func (m *merger) newTemplate(f graph.Function, a, b *graph.Node) *template {
	inner := newMerger()
	result := inner.merge(f.Expand(a, b))
	t := &template{inner.code, result, make([]Value, len(inner.code)), make([]uint64, len(inner.code))}
	for i, in := range t.code {
		if in.Op == op.Const {
			t.values[i], t.bits[i] = m.number(in), in.N
		}
	}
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
