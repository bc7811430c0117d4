package interpreter

import (
	"example.com/langevinlab/lanes/internal/op"
	"example.com/langevinlab/lanes/internal/tape"
)

// Direct runs a tape as it stands, a pass for each instruction. It is slower than a [Program], and
// ready much sooner.
type Direct struct {
	layout
	tape  tape.Tape
	place []int32 // by value
}

// singles holds the kernel of each operation alone, and nil for those with nothing to do.
var singles = func() (singles [op.End + 1]kernel) {
	for o := range op.Copy {
		if o.Arity() > 0 {
			s := shape{o}
			copy(s[1:], []op.Op{op.Load, op.Load, op.Load}[:o.Arity()])
			singles[o] = kernels[s]
		}
	}
	singles[op.Rarely], singles[op.Copy], singles[op.Store], singles[op.Begin] = singles[op.Select], runCopy, runCopy, guardMask
	return singles
}()

// NewDirect prepares t.
func NewDirect(t tape.Tape) *Direct {
	d := &Direct{tape: t}
	d.place = d.assignPlaces(t, t.LastUses())
	return d
}

// Run is like [Program.Run].
func (d *Direct) Run(columns []op.Column, lanes, times int) {
	w, p := d.borrow(columns), new(pass)
	defer d.giveBack(w)
	for range times {
		for i := 0; i < len(d.tape); i++ {
			in := &d.tape[i]
			p.d, p.n = d.place[i], int32(in.N)
			p.in[0], p.in[1], p.in[2] = d.place[in.Args[0]], d.place[in.Args[1]], d.place[in.Args[2]]
			if run := singles[in.Op]; run != nil && !run(p, w.wide, uint(lanes)) {
				i = int(in.N)
			}
		}
	}
}
