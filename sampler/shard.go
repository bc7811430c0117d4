package sampler

import (
	"errors"
	"fmt"
	"math"

	"example.com/langevinlab/lanes"
)

// Shard is a piece of a task: some of its trajectories, and how far they have got.
type Shard struct {
	Task  Task
	Index int64
	// Carry is nil, or what the last call of [Model.RunShard] on this shard returned.
	Carry []byte
	// NewsOnly is set by [Model.Lighten].
	NewsOnly bool `json:",omitempty"`
}

const (
	// shardWork is the operations in one call of RunShard, about 20 ms. A longer shard takes several stretches.
	shardWork = 4e8
	// A batch is the trajectories that move together. A task of few has small batches, to use more cores.
	fullBatch, smallBatch = 96, 32
	// A batch of fewer lanes than this is no faster: each operation then waits on the one before.
	fewestLanes = 16
	// trajectoryWork is the operations spent on starting and reading a trajectory.
	trajectoryWork = 1000
	mostBatches    = 512
	largeEnsemble  = 8192 // trajectories
)

var _ [lanes.Width - fullBatch]struct{} // a batch must fit in a column

// cut says how a task is divided. It depends on nothing but the spec and the task.
type cut struct {
	trajectories int64
	batch        int64 // trajectories in a batch
	full         int64 // trajectories in a shard, after the first few
	stretch      int64 // the most steps in one call
	// glimpse is 0, or the trajectories of a first shard that only gives the first frame something to show.
	// They count in the estimate and the histograms, but the checks are left to the rest.
	glimpse int64
}

func (k *kernel) cut(t Task) cut {
	c := cut{trajectories: t.Trajectories, batch: fullBatch, stretch: t.Steps()}
	if t.Trajectories < 8*fullBatch && !t.WarmUp {
		c.batch = smallBatch
	}
	stepWork := k.cost * float64(max(min(c.batch, t.Trajectories), fewestLanes))
	batchWork := float64(stepWork*float64(t.Steps())) + float64(c.batch*trajectoryWork)
	c.full = c.batch * int64(min(max(shardWork/batchWork, 1), mostBatches))
	if batchWork > shardWork {
		c.stretch = int64(math.Ceil(shardWork / stepWork))
	}
	if !t.Average && t.Trajectories >= largeEnsemble && c.full > 2*c.batch {
		c.glimpse = c.batch
	}
	return c
}

// opening returns the sizes of the first shards, which grow fourfold: the first frame comes soon.
func (c cut) opening() (sizes []int64) {
	for size := 2 * c.batch; size < c.full; size *= 4 {
		sizes = append(sizes, size)
	}
	if c.glimpse > 0 {
		sizes[0] = c.glimpse
	}
	return sizes
}

func (c cut) shards() int64 {
	count, left := int64(0), c.trajectories
	for _, size := range c.opening() {
		if left <= 0 {
			break
		}
		count, left = count+1, left-size
	}
	return count + (max(left, 0)+c.full-1)/c.full
}

// span returns the first trajectory of a shard and the one after its last.
func (c cut) span(index int64) (first, end int64) {
	for _, size := range c.opening() {
		if index == 0 {
			return first, min(first+size, c.trajectories)
		}
		index, first = index-1, first+size
	}
	first += index * c.full
	return first, min(first+c.full, c.trajectories)
}

// Shards returns the number of shards in a task. A task that cannot run has one, which says why.
func (m *Model) Shards(t Task) int64 {
	k, err := m.kernel(t)
	if err != nil {
		return 1
	}
	return k.cut(t).shards()
}

// RunShard does a bounded amount of a shard's work. If carry is nil the shard is finished.
// Otherwise run it again with that carry; the summary is then provisional, of the shard so far, and
// is for display only.
func (m *Model) RunShard(shard Shard) (summary Summary, carry []byte, err error) {
	t := shard.Task
	k, err := m.kernel(t)
	if err != nil {
		return Summary{}, nil, err
	}
	c := k.cut(t)
	if shard.Index < 0 || shard.Index >= c.shards() {
		return Summary{}, nil, fmt.Errorf("sampler: no shard %d in a task of %d", shard.Index, c.shards())
	}
	if t.Method != nil && len(t.Method.Starts) != 8*Chains*(k.colCarried-colState) {
		return Summary{}, nil, errors.New("sampler: the task's starts are for another space")
	}
	if t.WarmUp {
		return m.runWarmUp(k, shard)
	}
	b := m.newBatch(k, t)
	first, end := c.span(shard.Index)
	for ; first < end; first += c.batch {
		b.begin(first, int(min(c.batch, end-first)))
		// A shard of several stretches is a single batch.
		if shard.Carry != nil {
			if err := decode(shard.Carry, b.visit); err != nil {
				return Summary{}, nil, err
			}
		}
		b.runTo(min(b.step+c.stretch, t.Steps()))
		if shard.NewsOnly {
			return Summary{}, b.news(), nil
		}
		summary.Merge(b.summarise())
	}
	return b.conclude(summary)
}

// conclude adds a shard's samples to the summary of its batches, and encodes its carry if it goes on.
func (b *batch) conclude(summary Summary) (_ Summary, carry []byte, err error) {
	b.seen.flush(b.cut(b.task).glimpse <= b.first && b.first < tailTrajectories)
	if b.step < b.task.Steps() {
		carry = encode(b.visit)
	}
	summary.Merge(b.seen.Summary)
	return summary, carry, nil
}
