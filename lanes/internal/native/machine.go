package native

import (
	"github.com/klauspost/cpuid/v2"

	"example.com/langevinlab/lanes/internal/op"
	"example.com/langevinlab/lanes/internal/tape"
)

// processor is a rough model, in cycles. It decides only order and grouping, never a result.
type processor struct {
	issue       float64 // to start one operation
	load, store float64 // to fetch a value from an earlier segment, and to leave one for a later
	// divide and root are the latencies of a division and of a square root, for a share of which they
	// occupy the one divider.
	divide, root, dividerShare float64
	// queue is how many waiting operations it holds before it slows down.
	queue          float64
	longestSegment int
	// window is how far an instruction may move ahead. More finds more to overlap, and needs more registers.
	window int
	// patience is how long an instruction may wait before a later one goes first.
	patience float64
}

// The figures were fitted over some of the sampler's steps, and speed is flat around them: the usual
// ones on Zen 3 and Zen 5, and those for Intel's AVX-512, whose divider is slow, on Ice Lake.
var (
	usualProcessor = processor{issue: 0.4, load: 0.3, store: 0.5, divide: 13, root: 20, dividerShare: 0.4, queue: 24, longestSegment: 48, window: 12, patience: 24}
	intelAVX512    = processor{issue: 0.5, load: 0.7, store: 1, divide: 23, root: 31, dividerShare: 0.8, queue: 36, longestSegment: 80, window: 16, patience: 16}
)

func (s InstructionSet) processor() *processor {
	if s == AVX512 && cpuid.CPU.VendorID == cpuid.Intel {
		return &intelAVX512
	}
	return &usualProcessor
}

const (
	// cacheBytes is how much of the first-level cache the columns in use may fill.
	cacheBytes = 28 << 10
	// fewestTurns is the fewest vectors in a group. A shorter loop loses more than the cache gains.
	fewestTurns = 8
	// longestInline is the longest block that runs in the middle of a segment, for one vector at a
	// time. Longer ones get segments of their own.
	longestInline = 80
	// longTape is the length from which a quick compilation matters more than the last tenth of speed.
	longTape = 20_000
)

// latency returns the cycles until a result is ready.
func (p *processor) latency(o op.Op) float64 {
	switch {
	case o == op.Div:
		return p.divide
	case o == op.Sqrt:
		return p.root
	case o == op.Add, o == op.Sub, o == op.Mul, o == op.Round, o.Fused():
		return 4
	case o == op.Copy, o == op.Store:
		return 0
	}
	return 1
}

// dividerCycles returns how long an operation occupies the one divider.
func (p *processor) dividerCycles(o op.Op) float64 {
	if o == op.Div || o == op.Sqrt {
		return p.dividerShare * p.latency(o)
	}
	return 0
}

// groupSize returns how many lanes to run at once, given the columns in use and the lanes in a vector.
func groupSize(columns, vector int) int {
	group := op.Width
	for _, smaller := range []int{op.Width / 2, op.Width / 3} {
		if columns*group*8 > cacheBytes && smaller >= fewestTurns*vector {
			group = smaller
		}
	}
	return group
}

// isListed reports whether position i begins a block that has segments of its own.
func isListed(t tape.Tape, i int) bool { return t[i].Op == op.Begin && int(t[i].N)-i > longestInline }

// unitEnd returns the last position of the unit at i: an instruction, or a whole inline block.
func unitEnd(t tape.Tape, i int) int {
	if t[i].Op == op.Begin && !isListed(t, i) {
		return int(t[i].N)
	}
	return i
}

// resultsOf returns the positions of the Rarely instructions of the block at i.
func resultsOf(t tape.Tape, i int) (first, end int) {
	first, end = int(t[i].N), int(t[i].N)
	for t[first-1].Op == op.Rarely {
		first--
	}
	return first, end
}
