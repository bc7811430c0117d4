// Package tape is the second stage: a graph laid out as straight-line code. All that decides the
// bits of a result, such as which products are fused, is settled here, so back ends cannot differ.
package tape

import (
	"fmt"
	"maps"
	"math"
	"slices"
	"strings"

	"example.com/langevinlab/lanes/internal/graph"
	"example.com/langevinlab/lanes/internal/op"
)

// Value names the result of the instruction at that position.
type Value = int32

// Instruction is one operation on earlier values.
type Instruction struct {
	Op   op.Op
	Args [3]Value
	N    uint64
}

// InPlace is the immediate of a Rarely that updates the column of its third argument, a load.
const InPlace = 1

// Operands returns the arguments that the operation takes.
func (in *Instruction) Operands() []Value { return in.Args[:in.Op.Arity()] }

// Tape is a list of instructions on which back ends may rely as follows.
//
//   - Constants and loads come first.
//   - Blocks nest. Their Rarely instructions come last, and give the only values used after End.
//   - A Rarely is the last use of its third argument, and the two share a place, so a skipped
//     block has nothing to do. That place is a column if the Rarely is marked [InPlace].
//   - A store is in no block and follows the last use of its column's load, so a load need not copy.
type Tape []Instruction

// Record lays out "column[i] ← updates[i]", for all i at once. They must hold no Sum: see [RecordStages].
func Record(updates map[int]*graph.Node) Tape {
	m := newMerger()
	defer m.release()
	outputs := m.mergeAll(updates)
	return layOut(m.code, outputs)
}

// mergeAll returns the updates that change their column.
func (m *merger) mergeAll(updates map[int]*graph.Node) (outputs []output) {
	for _, column := range slices.Sorted(maps.Keys(updates)) {
		if v := m.merge(updates[column]); m.code[v] != (Instruction{Op: op.Load, N: uint64(column)}) {
			outputs = append(outputs, output{column, v})
		}
	}
	return outputs
}

// layOutAfresh turns merged code into a tape. It overwrites both its arguments.
func layOutAfresh(code []Instruction, outputs []output) Tape {
	for i, out := range outputs {
		if code[out.value].Op == op.Load { // its column may be stored to first
			outputs[i].value = Value(len(code))
			code = append(code, Instruction{Op: op.Copy, Args: [3]Value{out.value}})
		}
	}
	// Fresh memory costs as much as the work done in it, so the passes share two arrays.
	counts, height := make([]int32, len(code)), make([]int32, len(code))
	fuse(code, countUses(code, outputs, counts), heights(code, height))
	blocks := findBlocks(code, outputs, countUses(code, outputs, counts))
	ordered, outputs := order(code, blocks, heights(code, height), counts, outputs)
	// A program keeps its tape, and the array that it was built in may be several times as long.
	return slices.Clone(finish(ordered, outputs, code[:0]))
}

type output struct {
	column int
	value  Value
}

// LastUses returns, for each value, the position of the last instruction to read it, or 0.
func (t Tape) LastUses() []Value {
	last := make([]Value, len(t))
	for i := range t {
		for _, arg := range t[i].Operands() {
			last[arg] = Value(i)
		}
	}
	return last
}

// Columns returns how many columns the tape needs.
func (t Tape) Columns() int {
	count := 0
	for _, in := range t {
		if in.Op == op.Load || in.Op == op.Store {
			count = max(count, int(in.N)+1)
		}
	}
	return count
}

// ColumnsUsed returns how many different columns the tape reads or writes.
func (t Tape) ColumnsUsed() int {
	used := map[uint64]bool{}
	for _, in := range t {
		if in.Op == op.Load || in.Op == op.Store {
			used[in.N] = true
		}
	}
	return len(used)
}

// Cost returns the weighted number of operations when every block is skipped, and when none is.
func (t Tape) Cost() (usual, worst int) {
	skipUntil := -1
	for i, in := range t {
		worst += in.Op.Cost()
		if i > skipUntil {
			usual += in.Op.Cost()
			if in.Op == op.Begin {
				skipUntil = int(in.N)
			}
		}
	}
	return usual, worst
}

// String lists the instructions, with blocks indented.
func (t Tape) String() string {
	var text strings.Builder
	depth := 0
	for i, in := range t {
		if in.Op == op.End {
			depth--
		}
		fmt.Fprintf(&text, "%s%s\n", strings.Repeat("  ", depth), in.format(i))
		if in.Op == op.Begin {
			depth++
		}
	}
	return text.String()
}

func (in *Instruction) format(position int) string {
	text := in.Op.String()
	for _, arg := range in.Operands() {
		text += fmt.Sprintf(" v%d", arg)
	}
	switch in.Op {
	case op.Begin, op.End:
		return text
	case op.Store:
		return fmt.Sprintf("%s [%d]", text, in.N)
	case op.Rarely:
		text += strings.Repeat(" in place", int(in.N))
	case op.Load:
		text += fmt.Sprintf(" [%d]", in.N)
	case op.Const:
		text += fmt.Sprintf(" %v (%#x)", math.Float64frombits(in.N), in.N)
	case op.ShiftLeft, op.ShiftRight, op.RotateLeft:
		text += fmt.Sprintf(" %d", in.N)
	}
	return fmt.Sprintf("v%d = %s", position, text)
}

// Readers returns, for each value, the positions that read it, in order, once for each argument.
func (t Tape) Readers() [][]Value {
	counts, total := make([]int32, len(t)), 0
	for i := range t {
		for _, arg := range t[i].Operands() {
			counts[arg]++
			total++
		}
	}
	readers, store := make([][]Value, len(t)), make([]Value, total)
	for i := range t {
		readers[i], store = store[:0:counts[i]], store[counts[i]:]
		for _, arg := range t[i].Operands() {
			readers[arg] = append(readers[arg], Value(i))
		}
	}
	return readers
}
