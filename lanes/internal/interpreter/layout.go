package interpreter

import (
	"math"
	"sync"

	"example.com/langevinlab/lanes/internal/op"
	"example.com/langevinlab/lanes/internal/tape"
)

// layout counts the places of a tape's values: the caller's columns first, then the constants, then
// temporaries.
type layout struct {
	columns, places int
	constants       []op.Column // shared by the workspaces
	workspaces      sync.Pool
}

// workspace holds the values of one call, by place.
type workspace struct {
	wide   places
	scalar []float64
}

// assignPlaces reuses the temporary freed last, which is likely still in the cache. It overwrites last.
func (l *layout) assignPlaces(t tape.Tape, last []tape.Value) []int32 {
	place := make([]int32, len(t))
	l.columns = t.Columns()
	l.places = l.columns
	var constants []uint64
	var free []int32
	for i := range t {
		in := &t[i]
		for _, arg := range in.Operands() {
			temporary := int(place[arg]) >= l.columns+len(constants)
			inherited := in.Op == op.Rarely && arg == in.Args[2]
			if last[arg] == tape.Value(i) && temporary && !inherited {
				free, last[arg] = append(free, place[arg]), 0
			}
		}
		switch {
		case in.Op == op.Load, in.Op == op.Store:
			place[i] = int32(in.N)
		case in.Op == op.Rarely:
			place[i] = place[in.Args[2]]
		case in.Op == op.Begin, in.Op == op.End:
		case len(free) > 0:
			place[i], free = free[len(free)-1], free[:len(free)-1]
		default:
			place[i] = int32(l.places)
			l.places++
		}
		if in.Op == op.Const {
			constants = append(constants, in.N)
		}
	}
	l.constants = make([]op.Column, len(constants))
	for i, bits := range constants {
		for lane := range op.Width {
			l.constants[i][lane] = math.Float64frombits(bits)
		}
	}
	return place
}

func (l *layout) isConstant(place int32) bool {
	return uint(int(place)-l.columns) < uint(len(l.constants))
}

func (l *layout) constant(place int32) float64 { return l.constants[int(place)-l.columns][0] }

// borrow returns a workspace whose first places are the given columns, to be given back.
func (l *layout) borrow(columns []op.Column) *workspace {
	w, _ := l.workspaces.Get().(*workspace)
	if w == nil {
		w = l.newWorkspace()
	}
	for i := range l.columns {
		w.wide[i] = &columns[i]
	}
	return w
}

func (l *layout) giveBack(w *workspace) {
	clear(w.wide[:l.columns])
	l.workspaces.Put(w)
}

func (l *layout) newWorkspace() *workspace {
	w := &workspace{wide: make(places, l.columns, l.places), scalar: make([]float64, l.places)}
	for i := range l.constants {
		w.wide, w.scalar[l.columns+i] = append(w.wide, &l.constants[i]), l.constants[i][0]
	}
	temporaries := make([]op.Column, l.places-len(w.wide))
	for i := range temporaries {
		w.wide = append(w.wide, &temporaries[i])
	}
	return w
}
