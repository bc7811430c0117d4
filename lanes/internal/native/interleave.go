package native

import (
	"math"
	"slices"

	"example.com/langevinlab/lanes/internal/op"
	"example.com/langevinlab/lanes/internal/tape"
)

// longTapeWindow replaces [processor.window] for a long tape, to compile it quickly.
const longTapeWindow = 2

// interleaver mixes independent chains of operations, which a tape lists one after another.
type interleaver struct {
	*processor
	tape    tape.Tape
	order   []tape.Value
	pending []int // units not yet placed, oldest first
	placed  []bool
	ready   []float64 // the cycle at which each value is expected
	now     float64
}

// interleave returns t reordered. Nothing enters or leaves a block, and a block or a store still
// follows all that came before it, so t's promises hold.
func interleave(t tape.Tape, p *processor) tape.Tape {
	s := interleaver{processor: p, tape: t, order: make([]tape.Value, 0, len(t)), placed: make([]bool, len(t)), ready: make([]float64, len(t))}
	reach := p.window
	if len(t) > longTape {
		reach = longTapeWindow
	}
	for i := 0; i < len(t); i = unitEnd(t, i) + 1 {
		if t[i].Op.Arity() == 0 || t[i].Op == op.Rarely || isListed(t, i) {
			s.drain(0)
			s.order, s.placed[i] = append(s.order, tape.Value(i)), true
			continue
		}
		s.pending = append(s.pending, i)
		s.drain(reach)
	}
	s.drain(0)
	return t.Reorder(s.order)
}

// drain places units until only so many are pending.
func (s *interleaver) drain(keep int) {
	for len(s.pending) > keep {
		best, earliest := 0, math.Inf(1)
		for k, i := range s.pending {
			if k > 0 && !s.mayOvertake(i) {
				continue
			}
			if at := s.operandsReady(i); at < earliest {
				best, earliest = k, at
			}
			if earliest <= s.now+s.patience {
				break
			}
		}
		s.place(s.pending[best], max(earliest, s.now))
		s.pending = slices.Delete(s.pending, best, best+1)
	}
}

func (s *interleaver) mayOvertake(i int) bool {
	in := &s.tape[i]
	unplaced := func(v tape.Value) bool { return !s.placed[v] }
	return in.Op != op.Begin && in.Op != op.Copy && in.Op != op.Store && !slices.ContainsFunc(in.Operands(), unplaced)
}

func (s *interleaver) operandsReady(i int) (at float64) {
	for _, v := range s.tape[i].Operands() {
		at = max(at, s.ready[v])
	}
	return at
}

func (s *interleaver) place(unit int, at float64) {
	s.now = max(s.now, at-s.patience) + s.issue
	for i := unit; i <= unitEnd(s.tape, unit); i++ {
		s.order, s.placed[i] = append(s.order, tape.Value(i)), true
		s.ready[i] = at + s.latency(s.tape[i].Op)
		if s.tape[i].Op == op.Rarely { // the block is usually skipped
			s.ready[i] = s.ready[s.tape[i].Args[2]]
		}
	}
}
