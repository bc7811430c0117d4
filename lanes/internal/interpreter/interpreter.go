// Package interpreter runs a tape in plain Go, one operation at a time over many lanes.
package interpreter

import (
	"math"

	"example.com/langevinlab/lanes/internal/op"
	"example.com/langevinlab/lanes/internal/tape"
)

// Program is a tape ready to run.
type Program struct{ tape tape.Tape }

// Compile prepares t.
func Compile(t tape.Tape) *Program { return &Program{t} }

// Run applies the tape to the first lanes of the columns, the given number of times.
func (p *Program) Run(columns []op.Column, lanes, times int) {
	values := make([]uint64, len(p.tape))
	for lane := range lanes {
		for range times {
			for i := 0; i < len(p.tape); i++ {
				in := &p.tape[i]
				a, b, c := values[in.Args[0]], values[in.Args[1]], values[in.Args[2]]
				switch in.Op {
				case op.Const:
					values[i] = in.N
				case op.Load:
					values[i] = math.Float64bits(columns[in.N][lane])
				case op.Store:
					columns[in.N][lane] = math.Float64frombits(a)
				case op.Begin, op.End:
				default:
					values[i] = in.Op.Apply(a, b, c, in.N)
				}
			}
		}
	}
}
