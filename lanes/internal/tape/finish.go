package tape

import "example.com/langevinlab/lanes/internal/op"

// finish adds the copies and stores that make [Tape]'s promises true, and links each Begin to its End.
// It appends to done, so as to use memory that is already mapped.
func finish(t Tape, outputs []output, done Tape) Tape {
	last := t.LastUses()
	outputs = updateInPlace(t, last, outputs)
	stores := storesDue(t, last, outputs)
	for _, out := range outputs {
		last[out.value] = Value(len(t))
	}
	copies := copiesDue(t, last)

	position, copied := make([]Value, len(t)), map[Value]Value{}
	var open []int
	var pending []output
	for i, in := range t {
		for _, v := range copies[Value(i)] {
			copied[v] = Value(len(done))
			done = append(done, Instruction{Op: op.Copy, Args: [3]Value{position[t[v].Args[2]]}})
		}
		in = renumber(in, position)
		switch in.Op {
		case op.Rarely:
			if usual, ok := copied[Value(i)]; ok {
				in.Args[2] = usual
			}
		case op.Begin:
			open = append(open, len(done))
		case op.End:
			done[open[len(open)-1]].N = uint64(len(done))
			open = open[:len(open)-1]
		}
		position[i] = Value(len(done))
		done = append(done, in)
		pending = append(pending, stores[Value(i)]...)
		if len(open) == 0 && (i+1 == len(t) || t[i+1].Op.Arity() > 0) {
			for _, out := range pending {
				done = append(done, Instruction{Op: op.Store, Args: [3]Value{position[out.value]}, N: uint64(out.column)})
			}
			pending = pending[:0]
		}
	}
	return done
}

// updateInPlace marks each output of the form "column ← Rarely(…, column)", which needs no store
// when its block is skipped, and returns the other outputs.
func updateInPlace(t Tape, last []Value, outputs []output) (others []output) {
	for _, out := range outputs {
		in := &t[out.value]
		usual := in.Args[2]
		if in.Op != op.Rarely || t[usual] != (Instruction{Op: op.Load, N: uint64(out.column)}) ||
			last[usual] != out.value || usual == in.Args[0] {
			others = append(others, out)
			continue
		}
		in.N, last[out.value] = InPlace, Value(len(t))
	}
	return others
}

// storesDue lists the outputs by the position after which they are known and their columns are free.
func storesDue(t Tape, last []Value, outputs []output) map[Value][]output {
	busyUntil := map[int]Value{}
	for v, in := range t {
		if in.Op == op.Load {
			busyUntil[int(in.N)] = last[v]
		}
	}
	due := map[Value][]output{}
	for _, out := range outputs {
		after := max(out.value, busyUntil[out.column])
		due[after] = append(due[after], out)
	}
	return due
}

// copiesDue lists, by their Begin, the Rarely operations that may not overwrite their usual value.
func copiesDue(t Tape, last []Value) map[Value][]Value {
	due := map[Value][]Value{}
	open := []Value{-1}
	for i, in := range t {
		switch in.Op {
		case op.Begin:
			open = append(open, Value(i))
		case op.End:
			open = open[:len(open)-1]
		case op.Rarely:
			usual := in.Args[2]
			outsideParent := usual < open[len(open)-2]
			shared := last[usual] > Value(i) || t[usual].Op.Arity() == 0 || outsideParent || usual == in.Args[0]
			if shared && in.N != InPlace {
				begin := open[len(open)-1]
				due[begin] = append(due[begin], Value(i))
			}
		}
	}
	return due
}
