package tape

import (
	"cmp"
	"fmt"
	"slices"

	"example.com/langevinlab/lanes/internal/graph"
	"example.com/langevinlab/lanes/internal/op"
)

// Stage is a tape that runs once, or once for each row of a table.
type Stage struct {
	Code Tape
	// Rows is nil for a stage that runs once. Otherwise the tape finds each row's cell Fields[i] in
	// column CellColumns[i], which it never writes.
	Rows                *graph.Rows
	Fields, CellColumns []int
}

// Times returns how often the stage's tape runs.
func (s Stage) Times() int {
	if s.Rows == nil {
		return 1
	}
	return s.Rows.Count()
}

func (s Stage) String() string {
	if s.Rows == nil {
		return s.Code.String()
	}
	return fmt.Sprintf("for each row, with cells %v in %v\n%snext\n", s.Fields, s.CellColumns, s.Code)
}

// RecordStages is [Record] for updates that may hold sums. Straight stages and loops alternate, and
// sums that do not wait on one another share a loop. Only the last stage writes the caller's columns,
// whose number is returned; the others pass values on in further columns.
func RecordStages(updates map[int]*graph.Node) (stages []Stage, columns int) {
	m := newMerger()
	defer m.release()
	outputs := m.mergeAll(updates)
	if len(m.tables) == 0 {
		t := layOut(m.code, outputs)
		return []Stage{{Code: t}}, t.Columns()
	}
	s := newSplitter(m.code, outputs)
	columns = s.nextColumn
	for i, sums := range s.loops {
		stages = append(stages, s.straight(2*i, s.prepare(2*i, sums)), s.loop(2*i+1, sums, m.tables))
	}
	return append(stages, s.straight(2*len(s.loops), outputs)), columns
}

// splitter cuts merged code into stages. Loop i is stage 2i + 1.
type splitter struct {
	code  []Instruction
	loops [][]Value // the sums of each
	// By value.
	perRow       []bool
	stage, until []int // where it is computed, and where it is last read; 0 for leaves
	// By stage: the values that later stages read.
	passed map[int][]Value

	column     map[Value]int // for the values that are now in extra columns
	free       []int
	nextColumn int
}

func newSplitter(code []Instruction, outputs []output) *splitter {
	s := &splitter{
		code: code, perRow: make([]bool, len(code)), stage: make([]int, len(code)), until: make([]int, len(code)),
		passed: map[int][]Value{}, column: map[Value]int{},
	}
	live := countUses(code, outputs, make([]int32, len(code)))
	s.findLoops(live)
	for _, out := range outputs {
		s.nextColumn = max(s.nextColumn, out.column+1)
	}
	for v, in := range code {
		if in.Op == op.Load && live[v] > 0 {
			s.nextColumn = max(s.nextColumn, int(in.N)+1)
		}
	}
	s.assignStages(outputs)
	return s
}

// findLoops groups the sums by their table, and by the longest chain of sums that they wait on.
func (s *splitter) findLoops(live []int32) {
	depth := make([]int, len(s.code))
	var sums []Value
	for v, in := range s.code {
		s.perRow[v] = in.Op == op.Cell
		for _, arg := range in.Operands() {
			depth[v], s.perRow[v] = max(depth[v], depth[arg]), s.perRow[v] || s.perRow[arg]
		}
		if in.Op == op.Sum && live[v] > 0 {
			depth[v], s.perRow[v], sums = depth[v]+1, false, append(sums, Value(v))
		}
	}
	order := func(a, b Value) int {
		return cmp.Or(cmp.Compare(depth[a], depth[b]), cmp.Compare(s.code[a].N, s.code[b].N))
	}
	slices.SortStableFunc(sums, order)
	for i, v := range sums {
		if i == 0 || order(sums[i-1], v) != 0 {
			s.loops = append(s.loops, nil)
		}
		s.loops[len(s.loops)-1] = append(s.loops[len(s.loops)-1], v)
	}
}

// assignStages computes each value as late as it can: in the last straight stage before its first reader.
func (s *splitter) assignStages(outputs []output) {
	seen := make([]bool, len(s.code))
	var read func(v Value, stage int)
	read = func(v Value, stage int) {
		if s.code[v].Op.Arity() == 0 || seen[v] && s.until[v] >= stage {
			return
		}
		if s.until[v] = stage; seen[v] && !s.perRow[v] {
			return
		}
		if seen[v] = true; !s.perRow[v] {
			stage -= stage % 2
			s.stage[v] = stage
		}
		for _, arg := range s.code[v].Operands() {
			read(arg, stage)
		}
	}
	for i, sums := range s.loops {
		for _, v := range sums {
			read(s.code[v].Args[0], 2*i+1)
			seen[v], s.stage[v], s.until[v] = true, 2*i+1, 2*i+1
		}
	}
	for _, out := range outputs {
		read(out.value, 2*len(s.loops))
	}
	for v, stage := range s.stage {
		if !s.perRow[v] && s.until[v] > stage {
			s.passed[stage] = append(s.passed[stage], Value(v))
		}
	}
}

// prepare returns what a stage leaves for later ones: its values, and zeros to add the next sums to.
func (s *splitter) prepare(stage int, sums []Value) (outputs []output) {
	for v, column := range s.column {
		if s.until[v] < stage {
			delete(s.column, v)
			s.free = append(s.free, column)
		}
	}
	slices.Sort(s.free)
	for _, v := range s.passed[stage] {
		outputs = append(outputs, output{s.columnFor(v), v})
	}
	for _, v := range sums {
		outputs = append(outputs, output{s.columnFor(v), zeroValue})
	}
	return outputs
}

// zeroValue stands for the constant 0, which the merged code may lack.
const zeroValue Value = -1

func (s *splitter) columnFor(v Value) int {
	if len(s.free) == 0 {
		s.free, s.nextColumn = append(s.free, s.nextColumn), s.nextColumn+1
	}
	s.column[v], s.free = s.free[0], s.free[1:]
	return s.column[v]
}

// excerpt copies the code of one stage, with loads for what earlier stages computed.
type excerpt struct {
	*splitter
	numbering
	Stage
	index  int
	copies map[Value]Value
}

func (s *splitter) excerpt(stage int) *excerpt {
	return &excerpt{splitter: s, numbering: newNumbering(), index: stage, copies: map[Value]Value{}}
}

func (e *excerpt) load(column int) Value {
	return e.number(Instruction{Op: op.Load, N: uint64(column)})
}

func (e *excerpt) copy(v Value) Value {
	if v == zeroValue {
		return e.number(Instruction{Op: op.Const})
	}
	copied, known := e.copies[v]
	if known {
		return copied
	}
	switch in := e.splitter.code[v]; {
	case in.Op == op.Cell:
		column := e.columnFor(v)
		e.Fields, e.CellColumns, copied = append(e.Fields, int(in.N)), append(e.CellColumns, column), e.load(column)
	case in.Op.Arity() > 0 && !e.perRow[v] && e.stage[v] != e.index:
		copied = e.load(e.column[v])
	default:
		for i, arg := range in.Operands() {
			in.Args[i] = e.copy(arg)
		}
		copied = e.number(in)
	}
	e.copies[v] = copied
	return copied
}

func (s *splitter) straight(stage int, outputs []output) Stage {
	e := s.excerpt(stage)
	for i := range outputs {
		outputs[i].value = e.copy(outputs[i].value)
	}
	return Stage{Code: layOut(e.numbering.code, outputs)}
}

func (s *splitter) loop(stage int, sums []Value, tables []*graph.Rows) Stage {
	e := s.excerpt(stage)
	var outputs []output
	for _, v := range sums {
		total := Instruction{Op: op.Add, Args: [3]Value{e.load(s.column[v]), e.copy(s.code[v].Args[0])}}
		outputs = append(outputs, output{s.column[v], e.number(total)})
	}
	e.Code, e.Rows = layOut(e.numbering.code, outputs), tables[s.code[sums[0]].N]
	return e.Stage
}
