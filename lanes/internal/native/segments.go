package native

import (
	"math"
	"slices"

	"example.com/langevinlab/lanes/internal/op"
	"example.com/langevinlab/lanes/internal/tape"
)

// cutter divides a tape into segments. A long segment fills the processor with waiting operations,
// and a short one passes many values through memory.
type cutter struct {
	*processor
	tape      tape.Tape
	last      []tape.Value
	cutBefore []bool
	stride    int // between the units where a cut is tried: more than 1 to plan long tapes quickly

	// The segment being priced.
	start                  int
	units                  int
	busy, divider, waiting float64
	ready                  []float64 // by value, in cycles from the start
	countedFor             []int     // by value: the last start for which its load or store was settled
}

// findCuts returns, by position, where segments start.
func findCuts(t tape.Tape, p *processor) []bool {
	c := cutter{
		processor: p, tape: t, last: t.LastUses(), cutBefore: make([]bool, len(t)), stride: min(1+len(t)/1500, p.longestSegment/2),
		ready: make([]float64, len(t)), countedFor: make([]int, len(t)),
	}
	run := make([]int, 0, len(t))
	for i := 0; i < len(t); i = unitEnd(t, i) + 1 {
		switch {
		case isListed(t, i), t[i].Op == op.End:
			c.cut(run)
			run = run[:0]
		case t[i].Op.Arity() > 0:
			run = append(run, i)
		}
	}
	c.cut(run)
	return c.cutBefore
}

// cut finds the cheapest division of a run of units, by dynamic programming.
func (c *cutter) cut(run []int) {
	// The first n units take cycles[n], with their last segment starting at unit from[n].
	cycles, from := slices.Repeat([]float64{math.Inf(1)}, len(run)+1), make([]int, len(run)+1)
	cycles[0] = 0
	for first := 0; first < len(run); first += c.stride {
		c.start, c.units, c.busy, c.divider, c.waiting = run[first], 0, 0, 0, 0
		for n := first + 1; n <= min(first+c.longestSegment, len(run)); n++ {
			c.extend(run[n-1])
			if n%c.stride != 0 && n < len(run) {
				continue
			}
			if total := cycles[first] + c.price(); total < cycles[n] {
				cycles[n], from[n] = total, first
			}
		}
	}
	for n := len(run); n > 0; n = from[n] {
		c.cutBefore[run[from[n]]] = true
	}
}

// price estimates the cycles of one turn. By Little's law, a full queue allows one turn in the
// total waiting time divided by the queue's length.
func (c *cutter) price() float64 {
	working := max(c.busy, c.divider)
	stalled := c.waiting / (c.queue + float64(c.units)/2)
	return math.Sqrt(working*working + stalled*stalled)
}

// extend adds a unit. Each value is charged a store, which is refunded if it dies in the segment.
func (c *cutter) extend(i int) {
	in, wait := &c.tape[i], 0.0
	for _, v := range in.Operands() {
		inside := int(v) >= c.start
		if inside && c.ready[v] > wait {
			wait = c.ready[v]
		}
		switch {
		case c.countedFor[v] == c.start:
		case inside && int(c.last[v]) == i:
			c.busy, c.countedFor[v] = c.busy-c.store, c.start
		case !inside && c.tape[v].Op != op.Const:
			c.busy, c.countedFor[v] = c.busy+c.load, c.start
		}
	}
	c.units++
	c.busy += c.issue
	c.divider += c.dividerCycles(in.Op)
	c.waiting += wait
	c.ready[i] = wait + c.latency(in.Op)
	switch in.Op {
	case op.Begin:
		c.skipBlock(i)
	case op.Store:
	default:
		c.busy += c.store
	}
}

// skipBlock lets an inline block's results stand for their usual values.
func (c *cutter) skipBlock(begin int) {
	for v, end := resultsOf(c.tape, begin); v < end; v++ {
		if usual := c.tape[v].Args[2]; int(usual) >= c.start {
			c.ready[v] = c.ready[usual]
		} else {
			c.ready[v] = 0
			c.busy += c.load + c.store
		}
	}
}
