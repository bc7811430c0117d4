// Package interpreter runs a tape in plain Go. It is the back end for every processor that has no
// generated code, and the reference for those that have.
package interpreter

import (
	"math"
	"slices"

	"example.com/langevinlab/lanes/internal/op"
	"example.com/langevinlab/lanes/internal/tape"
)

// fewLanes is the most lanes that are quicker run one by one than side by side.
const fewLanes = 2

// Program is a tape as steps for one lane, and as passes for many.
type Program struct {
	layout
	steps  []step
	passes []pass
}

// step is place d ← op(a, b, c). For a Begin, n is the number of steps to skip.
type step struct {
	op            op.Op
	d, a, b, c, n int32
	// lastReader is how far ahead d is last read, in steps, or more than that.
	lastReader int32
}

// Compile prepares t.
func Compile(t tape.Tape) *Program {
	p := &Program{}
	p.steps = p.listSteps(t)
	p.passes = p.join(p.steps)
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
			s.op, s.n, s.lastReader = op.Copy, 0, math.MaxInt32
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

// Run applies the tape to the first lanes of the columns, the given number of times.
func (p *Program) Run(columns []op.Column, lanes, times int) {
	w := p.borrow(columns)
	defer p.giveBack(w)
	if lanes <= fewLanes {
		for lane := range lanes {
			p.runLane(w.scalar, columns[:p.columns], lane, times)
		}
		return
	}
	for range times {
		runWide(p.passes, w.wide, uint(lanes))
	}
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
