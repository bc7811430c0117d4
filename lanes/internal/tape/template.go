package tape

import (
	"slices"

	lru "github.com/hashicorp/golang-lru/v2"

	"example.com/langevinlab/lanes/internal/graph"
	"example.com/langevinlab/lanes/internal/op"
)

// call names an expansion: a function, with the bits of one argument if that is constant.
type call struct {
	function graph.Function
	constant int // which argument, from 1, or 0 for neither
	bits     uint64
}

// expansion is the code of a call. Loads stand for the arguments that the call leaves open.
type expansion struct {
	code   []Instruction
	result Value
}

// expansions are shared by all tapes, as most use the same few functions.
var expansions, _ = lru.New[call, expansion](256) // fails only for a size below 1

// callee is a function, with the templates that one merger has made of it.
type callee struct {
	function  graph.Function
	templates map[call]*template
}

// template is an expansion as one merger uses it. It is copied for each pair of arguments.
type template struct {
	expansion
	results map[[2]Value]Value
	values  []Value // of the latest copy, in which constants keep their numbers
}

// apply returns the value f(a, b).
func (m *merger) apply(f graph.Function, a, b Value) Value {
	c := call{function: f}
	if m.code[b].Op == op.Const {
		c.constant, c.bits = 2, m.code[b].N
	} else if m.code[a].Op == op.Const {
		c.constant, c.bits = 1, m.code[a].N
	}
	i := slices.IndexFunc(m.callees, func(other *callee) bool { return other.function == f })
	if i < 0 {
		i, m.callees = len(m.callees), append(m.callees, &callee{f, map[call]*template{}})
	}
	t := m.callees[i].templates[c]
	if t == nil {
		t = m.newTemplate(c.expand())
		m.callees[i].templates[c] = t
	}
	result, known := t.results[[2]Value{a, b}]
	if !known {
		result = m.expand(t, a, b)
		t.results[[2]Value{a, b}] = result
	}
	return result
}

func (m *merger) expand(t *template, a, b Value) Value {
	if m.code[a].Op == op.Const && m.code[b].Op == op.Const {
		return m.number(Instruction{Op: op.Const, N: m.evaluate(t.expansion, m.code[a].N)})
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

func (c call) expand() expansion {
	e, known := expansions.Get(c)
	if !known {
		args, inner := [2]*graph.Node{graph.Plain(op.Load, 0), graph.Plain(op.Load, 1)}, newMerger()
		if c.constant > 0 {
			args[c.constant-1] = graph.Plain(op.Const, c.bits)
		}
		e.result = inner.merge(c.function.Expand(args[0], args[1]))
		e.code = slices.Clone(inner.code)
		inner.release()
		expansions.Add(c, e)
	}
	return e
}

func (m *merger) newTemplate(e expansion) *template {
	t := &template{e, map[[2]Value]Value{}, make([]Value, len(e.code))}
	for i, in := range t.code {
		if in.Op == op.Const {
			t.values[i] = m.number(in)
		}
	}
	return t
}

// evaluate computes an expansion with one load.
func (m *merger) evaluate(t expansion, x uint64) uint64 {
	m.bits = slices.Grow(m.bits[:0], len(t.code))
	bits := m.bits[:len(t.code)]
	for i, in := range t.code {
		switch in.Op {
		case op.Const:
			bits[i] = in.N
		case op.Load:
			bits[i] = x
		default:
			bits[i] = in.Op.Apply(bits[in.Args[0]], bits[in.Args[1]], bits[in.Args[2]], in.N)
		}
	}
	return bits[t.result]
}
