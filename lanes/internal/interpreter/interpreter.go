// Package interpreter runs a tape in plain Go. It is the back end for every processor that has no
// generated code, and the reference for those that have.
package interpreter

import (
	"math"
	"slices"
	"sync"

	"example.com/langevinlab/lanes/internal/op"
	"example.com/langevinlab/lanes/internal/tape"
)

// fewLanes is the most lanes that are quicker run one by one than side by side.
const fewLanes = 2

// Program is a tape whose values have been given places: the caller's columns first, then the
// constants, then temporaries.
type Program struct {
	steps      []step
	passes     []pass
	columns    int
	constants  []float64
	places     int
	workspaces sync.Pool
	// constantColumns are shared by the workspaces.
	constantColumns []op.Column
}

// step is place d ← op(a, b, c). For a Begin, n is the number of steps to skip.
type step struct {
	op            op.Op
	d, a, b, c, n int32
	// lastReader is how far ahead d is last read, in steps, or more than that.
	lastReader int32
}

type workspace struct {
	wide   places
	scalar []float64
}

// Compile prepares t.
func Compile(t tape.Tape) *Program {
	p := &Program{columns: t.Columns()}
	p.steps = p.listSteps(t)
	p.passes = p.join(p.steps)
	p.constantColumns = make([]op.Column, len(p.constants))
	for i, x := range p.constants {
		for lane := range op.Width {
			p.constantColumns[i][lane] = x
		}
	}
	return p
}

func (p *Program) listSteps(t tape.Tape) []step {
	steps, last := make([]step, 0, len(t)), t.LastUses()
	place := p.assignPlaces(t, slices.Clone(last))
	var open []int
	for i, in := range t {
		s := step{in.Op, place[i], place[in.Args[0]], place[in.Args[1]], place[in.Args[2]], int32(in.N), last[i] - int32(i)}
		switch in.Op {
		case op.Const, op.Load:
			continue
		case op.Begin:
			open = append(open, len(steps))
		case op.End:
			begin := open[len(open)-1]
			open = open[:len(open)-1]
			steps[begin].n = int32(len(steps) - begin - 1)
			continue
		case op.Store:
			s.op, s.d, s.n, s.lastReader = op.Copy, s.n, 0, math.MaxInt32
			if stored := in.Args[0]; int(stored) == i-1 && int(last[stored]) == i && t[stored].Op.Arity() > 0 {
				steps[len(steps)-1].d, steps[len(steps)-1].lastReader = s.d, s.lastReader // straight to the column
				continue
			}
		case op.Rarely:
			s.op, s.n, s.lastReader = op.Select, 0, math.MaxInt32
		}
		steps = append(steps, s)
	}
	return steps
}

func (p *Program) isConstant(place int32) bool {
	return p.columns <= int(place) && int(place) < p.columns+len(p.constants)
}

func (p *Program) constant(place int32) float64 { return p.constants[int(place)-p.columns] }

// assignPlaces reuses the temporary freed last, which is likely still in the cache.
func (p *Program) assignPlaces(t tape.Tape, last []tape.Value) []int32 {
	place := make([]int32, len(t))
	p.places = p.columns
	var free []int32
	for i, in := range t {
		for _, arg := range in.Operands() {
			temporary := int(place[arg]) >= p.columns+len(p.constants)
			inherited := in.Op == op.Rarely && arg == in.Args[2]
			if last[arg] == tape.Value(i) && temporary && !inherited {
				free, last[arg] = append(free, place[arg]), 0
			}
		}
		switch {
		case in.Op == op.Load:
			place[i] = int32(in.N)
		case in.Op == op.Rarely:
			place[i] = place[in.Args[2]]
		case in.Op == op.Store, in.Op == op.Begin, in.Op == op.End:
		case len(free) > 0:
			place[i], free = free[len(free)-1], free[:len(free)-1]
		default:
			place[i] = int32(p.places)
			p.places++
		}
		if in.Op == op.Const {
			p.constants = append(p.constants, math.Float64frombits(in.N))
		}
	}
	return place
}

func (p *Program) newWorkspace() *workspace {
	w := &workspace{wide: make(places, p.columns, p.places), scalar: make([]float64, p.places)}
	copy(w.scalar[p.columns:], p.constants)
	for i := range p.constants {
		w.wide = append(w.wide, &p.constantColumns[i])
	}
	temporaries := make([]op.Column, p.places-len(w.wide))
	for i := range temporaries {
		w.wide = append(w.wide, &temporaries[i])
	}
	return w
}

// Run applies the tape to the first lanes of the columns, the given number of times.
func (p *Program) Run(columns []op.Column, lanes, times int) {
	w, _ := p.workspaces.Get().(*workspace)
	if w == nil {
		w = p.newWorkspace()
	}
	defer p.workspaces.Put(w)
	if lanes <= fewLanes {
		for lane := range lanes {
			p.runLane(w.scalar, columns[:p.columns], lane, times)
		}
		return
	}
	for i := range p.columns {
		w.wide[i] = &columns[i]
	}
	for range times {
		runWide(p.passes, w.wide, uint(lanes))
	}
	clear(w.wide[:p.columns])
}

func (p *Program) runLane(values []float64, columns []op.Column, lane, times int) {
	for i := range columns {
		values[i] = columns[i][lane]
	}
	for range times {
		runScalar(p.steps, values)
	}
	for i := range columns {
		columns[i][lane] = values[i]
	}
}
