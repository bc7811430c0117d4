package sampler

import (
	"math"
	"slices"
)

// ticks are the steps start + every, start + 2·every, …, count of them.
type ticks struct{ start, every, count int64 }

func (t ticks) has(step int64) bool {
	return t.count > 0 && step > t.start && step <= t.start+t.every*t.count && (step-t.start)%t.every == 0
}

// after returns the first tick beyond step.
func (t ticks) after(step int64) int64 {
	if t.count == 0 || step >= t.start+t.every*t.count {
		return math.MaxInt64
	}
	return t.start + (max(step-t.start, 0)/t.every+1)*t.every
}

// thinned returns as few of the ticks as fill the room, when shared by so many trajectories. It
// returns none for a batch that starts at a trajectory which comes too late to be needed.
func (t ticks) thinned(room, trajectories, first int64) ticks {
	each := min((room+trajectories-1)/trajectories, t.count)
	if first*each >= room {
		return ticks{}
	}
	return ticks{t.start, t.every * (t.count / each), each}
}

// schedule says at which steps a batch pauses to be read.
type schedule struct {
	burnIn, half, end int64
	// spreads are the checkpoints at which the coordinates are noted too.
	checkpoints, spreads []int64
	// samples feed the histograms and the thinned means. At some, the points are kept too.
	samples, cloud, draws ticks
	// These are for the chains of an average: f is followed closely, and every quantity coarsely.
	blocks, opening, quantityBlocks ticks
}

const (
	checkpointCount = 24
	// The path follows the first trajectories, and one batch in several after them.
	followedFirst, followedEvery = 16384, 16
	// An average is thinned to about this many samples over all its trajectories.
	sampleCount   = 1 << 17
	blockCount    = 8192 // over all chains
	openingLength = 4096
)

// newSchedule plans the batch that starts at trajectory first.
func (k *kernel) newSchedule(t Task, first int64) schedule {
	s := schedule{burnIn: t.BurnInSteps(), end: t.Steps()}
	if first >= k.cut(t).glimpse && (first < followedFirst || first/fullBatch%followedEvery == 0) {
		// The checkpoints are spaced quadratically, since the mean changes fastest at first.
		s.checkpoints = make([]int64, checkpointCount)
		for k := range int64(checkpointCount) {
			s.checkpoints[k] = s.end * k * k / ((checkpointCount - 1) * (checkpointCount - 1))
		}
		s.checkpoints = slices.Compact(s.checkpoints)
		s.spreads = s.spreadSteps(first)
	}
	length := s.end - s.burnIn
	s.samples = ticks{0, s.end, 1}
	if t.Average {
		s.half = s.burnIn + length/2
		s.samples = s.spread(min(max(sampleCount/t.Trajectories, 4), sampleCount/8))
	}
	coordinates := k.columns - k.colCoordinates
	s.cloud = s.samples.thinned(int64(cloudRoom(coordinates)), t.Trajectories, first)
	if k.keepsDraws() {
		s.draws = s.samples.thinned(int64(drawRoom(coordinates)), t.Trajectories, first)
	}
	if t.Average && t.Trajectories <= MaxChains && k.quantities > 1 {
		s.quantityBlocks = s.spread(min(max(blockCount/(t.Trajectories*int64(k.quantities)), 8), 256))
	}
	if t.Average && first == 0 {
		s.blocks = s.spread(min(blockCount/min(t.Trajectories, MaxChains), blockCount/4))
		every := max(min(s.blocks.every/16, int64(0.05/t.H)), 1)
		s.opening = ticks{s.burnIn, every, min(length/every, openingLength)}
	}
	return s
}

// spread returns at most n evenly spaced ticks after the burn-in.
func (s schedule) spread(n int64) ticks {
	length := s.end - s.burnIn
	every := (length + n - 1) / n
	return ticks{s.burnIn, every, length / every}
}

// after returns the first pause beyond step.
func (s schedule) after(step int64) int64 {
	next := min(s.end, s.samples.after(step), s.blocks.after(step), s.opening.after(step), s.quantityBlocks.after(step))
	if i, _ := slices.BinarySearch(s.checkpoints, step+1); i < len(s.checkpoints) {
		next = min(next, s.checkpoints[i])
	}
	for _, pause := range [...]int64{s.burnIn, s.half} {
		if pause > step {
			next = min(next, pause)
		}
	}
	return next
}
