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
	steps []step
	// wide are the steps with their chains joined.
	wide        []step
	polynomials [][]float64
	columns     int
	constants   []*op.Column
	places      int
	workspaces  sync.Pool
}

// step is place d ← op(a, b, c). For a Begin, n is the number of steps to skip.
type step struct {
	op            op.Op
	d, a, b, c, n int32
	// feedsNext says that nothing but the next step uses d.
	feedsNext bool
}

type workspace struct {
	wide   []*op.Column // by place
	scalar []float64
}

// Compile prepares t.
func Compile(t tape.Tape) *Program {
	p := &Program{columns: t.Columns(), steps: make([]step, 0, len(t))}
	last := t.LastUses()
	place := p.assignPlaces(t, slices.Clone(last))
	var open []int
	for i, in := range t {
		s := step{in.Op, place[i], place[in.Args[0]], place[in.Args[1]], place[in.Args[2]], int32(in.N), int(last[i]) == i+1}
		switch in.Op {
		case op.Const, op.Load:
			continue
		case op.Begin:
			open = append(open, len(p.steps))
		case op.End:
			begin := open[len(open)-1]
			open = open[:len(open)-1]
			p.steps[begin].n = int32(len(p.steps) - begin - 1)
			continue
		case op.Store:
			s.op, s.d = op.Copy, s.n
		case op.Rarely:
			s.op = op.Select
		}
		p.steps = append(p.steps, s)
	}
	p.wide, p.polynomials = p.chain(p.steps)
	return p
}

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
			p.constants = append(p.constants, filled(math.Float64frombits(in.N)))
		}
	}
	return place
}

func filled(x float64) *op.Column {
	column := new(op.Column)
	for i := range column {
		column[i] = x
	}
	return column
}

func (p *Program) newWorkspace() *workspace {
	w := &workspace{wide: make([]*op.Column, p.columns, p.places), scalar: make([]float64, p.places)}
	for i := range p.constants {
		w.wide = append(w.wide, p.constants[i])
		w.scalar[p.columns+i] = p.constants[i][0]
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
		p.runWide(w.wide, lanes)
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
