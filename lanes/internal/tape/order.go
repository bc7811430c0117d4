package tape

import (
	"cmp"
	"slices"

	"example.com/langevinlab/lanes/internal/op"
)

// layout writes values out depth first, the longest chain first, which keeps few alive at once.
type layout struct {
	*nesting
	height   []int32
	position []Value // on the tape, or −1
	tape     Tape
}

// order returns the live code with its blocks marked, and where the outputs went. It overwrites position.
func order(code []Instruction, blocks *nesting, height []int32, position []Value, outputs []output) (Tape, []output) {
	l := layout{nesting: blocks, height: height, position: position}
	l.tape = make(Tape, 0, len(code)+len(code)/16) // with room for the edges of blocks
	for v, in := range code {
		if position[v] = -1; blocks.home[v] != nowhere && in.Op.Arity() == 0 {
			l.write(Value(v))
		}
	}
	roots := make([]Value, len(outputs))
	for i, out := range outputs {
		roots[i] = out.value
	}
	l.visitAll(roots)
	moved := make([]output, len(outputs))
	for i, out := range outputs {
		moved[i] = output{out.column, l.position[out.value]}
	}
	return l.tape, moved
}

// visitAll reorders its argument.
func (l *layout) visitAll(values []Value) {
	slices.SortStableFunc(values, func(a, b Value) int { return cmp.Compare(l.height[b], l.height[a]) })
	for _, v := range values {
		l.visit(v)
	}
}

// tallestFirst is the sort of visitAll for an instruction's few arguments.
func (l *layout) tallestFirst(args []Value) []Value {
	for i := 1; i < len(args); i++ {
		for j := i; j > 0 && l.height[args[j]] > l.height[args[j-1]]; j-- {
			args[j], args[j-1] = args[j-1], args[j]
		}
	}
	return args
}

func (l *layout) visit(v Value) {
	switch {
	case l.position[v] >= 0:
	case l.code[v].Op == op.Rarely:
		l.visitBlock(l.ends[v])
	default:
		in := l.code[v]
		for _, arg := range l.tallestFirst(in.Operands()) {
			l.visit(arg)
		}
		l.write(v)
	}
}

func (l *layout) visitBlock(b *block) {
	l.visitAll(b.inputs)
	mask := l.code[b.results[0]].Args[0]
	l.tape = append(l.tape, Instruction{Op: op.Begin, Args: [3]Value{l.position[mask]}})
	for _, v := range b.results {
		l.visit(l.code[v].Args[1])
	}
	for _, v := range b.results {
		l.write(v)
	}
	l.tape = append(l.tape, Instruction{Op: op.End})
}

func (l *layout) write(v Value) {
	l.position[v] = Value(len(l.tape))
	l.tape = append(l.tape, renumber(l.code[v], l.position))
}

// Reorder returns the listed instructions in the given order, which must keep the promises of a [Tape].
func (t Tape) Reorder(order []Value) Tape {
	position, reordered := make([]Value, len(t)), make(Tape, len(order))
	for to, from := range order {
		position[from] = Value(to)
	}
	for to, from := range order {
		if reordered[to] = renumber(t[from], position); t[from].Op == op.Begin {
			reordered[to].N = uint64(position[t[from].N])
		}
	}
	return reordered
}

func renumber(in Instruction, position []Value) Instruction {
	for i, arg := range in.Operands() {
		in.Args[i] = position[arg]
	}
	return in
}
