package native

import (
	"example.com/langevinlab/lanes/internal/op"
	"example.com/langevinlab/lanes/internal/tape"
)

// Knobs is temporary.
var Knobs = map[string]int{"depth": 48, "listed": 80, "length": 300, "group": 32, "pin": 1, "spare": 1, "cache": 28000, "c1": 0, "c2": 0, "c3": 0}

// plan says, by position, where segments start and how blocks are run.
type plan struct {
	cutBefore []bool
	listed    []bool // for a Begin, and for its End
}

// segmentEnd returns the position at which the segment that starts at i ends.
func (p plan) segmentEnd(start int) int {
	i := start
	for i < len(p.listed) && !p.listed[i] && (i == start || !p.cutBefore[i]) {
		i++
	}
	return i
}

func latency(o op.Op) int {
	switch {
	case o == op.Div:
		return 13
	case o == op.Sqrt:
		return 20
	case o == op.Add, o == op.Sub, o == op.Mul, o == op.Round, o.Fused():
		return 4
	case o == op.Copy, o == op.Store:
		return 0
	}
	return 1
}

func schedule(t tape.Tape, narrow bool) (tape.Tape, plan) {
	p := plan{cutBefore: make([]bool, len(t)), listed: make([]bool, len(t))}
	if narrow {
		return t, p
	}
	ready := make([]int, len(t))
	start, count := 0, 0
	depth, listed, length := Knobs["depth"], Knobs["listed"], Knobs["length"]
	for i := 0; i < len(t); i++ {
		in := t[i]
		switch {
		case in.Op == op.Begin && int(in.N)-i > listed, in.Op == op.End:
			p.listed[i], start, count = true, i, 0
			continue
		case in.Op == op.Begin:
			for v := int(in.N) - 1; t[v].Op == op.Rarely; v-- {
				ready[v] = ready[t[v].Args[2]]
			}
			i = int(in.N)
			continue
		case in.Op.Arity() == 0:
			continue
		}
		for _, arg := range in.Operands() {
			if int(arg) >= start {
				ready[i] = max(ready[i], ready[arg])
			}
		}
		if count++; in.Op != op.Store && (ready[i]-count/3 > depth || count > length || Knobs["c1"] == i || Knobs["c2"] == i || Knobs["c3"] == i) {
			p.cutBefore[i], start, count, ready[i] = true, i, 0, 0
		}
		ready[i] += latency(in.Op)
	}
	return t, p
}

func groupSize(columns int) int {
	if Knobs["group"] > 0 {
		return Knobs["group"]
	}
	for _, lanes := range []int{op.Width, op.Width / 2} {
		if columns*lanes*8 <= Knobs["cache"] {
			return lanes
		}
	}
	return op.Width / 3
}
