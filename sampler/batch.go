package sampler

import (
	"math"
	"slices"

	"example.com/langevinlab/internal/linear"
	"example.com/langevinlab/lanes"
)

// batch moves some trajectories of a task together, one a lane, and takes notes on the way.
type batch struct {
	*kernel
	task  Task
	seed  uint64
	start []float64 // the state at step 0

	first    int64 // the number of the first trajectory
	size     int
	schedule schedule
	step     int64
	cols     []lanes.Column
	notes    notes
	seen     samples
}

func (m *Model) newBatch(k *kernel, t Task) *batch {
	return &batch{
		kernel: k, task: t, seed: *m.spec.Seed,
		start: lanes.Eval(k.manifold.Place(linear.Constants(m.spec.Start)).State()...),
		cols:  make([]lanes.Column, k.columns),
	}
}

// number makes the batch that of the task's trajectories first…first+size−1.
func (b *batch) number(first int64, size int) {
	if b.first, b.size = first, size; b.task.Method != nil {
		b.first += b.task.Method.First
	}
}

// reset puts the trajectories first…first+size−1 at the start.
func (b *batch) reset(first int64, size int) {
	b.number(first, size)
	first, b.step = b.first, 0
	clear(b.cols[colClock:colValue])
	lanes.SeedLanes(b.cols[colStream:colClock], size, b.seed, uint64(b.task.Stream), uint64(first))
	for i, value := range b.start {
		column := b.column(colState + i)
		for lane := range column {
			column[lane] = value
		}
	}
	if b.task.Method != nil {
		b.placeStarts()
	}
	if b.task.Scatter > 0 {
		const steps = 4
		for lane := range size {
			b.cols[colPivot][lane] = math.Ldexp(math.Sqrt(b.task.Scatter/steps), -int((first+int64(lane))%8))
		}
		b.scatter().Run(b.cols, size, steps)
	}
	if b.scheme.Start != nil {
		b.run(b.carry)
	}
}

// begin readies the batch for a run of the trajectories first…first+size−1.
func (b *batch) begin(first int64, size int) {
	b.reset(first, size)
	b.schedule = b.newSchedule(b.task, first)
	b.seen.prepare(b.quantities)
	for _, r := range b.notes.all() {
		*r = (*r)[:0]
	}
	b.restartSums()
	b.pause()
}

func (b *batch) run(program func() *lanes.Program) { program().Run(b.cols, b.size, 1) }

func (b *batch) column(c int) []float64 { return b.cols[c][:b.size] }

// advance takes steps without pausing.
func (b *batch) advance(to int64) {
	whole := to - b.step
	shortened := b.lastStep != nil && to == b.task.Steps() && whole > 0
	if shortened {
		whole--
	}
	if whole > 0 {
		b.kernel.step().Run(b.cols, b.size, int(whole))
	}
	if shortened {
		b.lastStep().Run(b.cols, b.size, 1)
	}
	b.step = to
}

func (b *batch) runTo(end int64) {
	for b.step < end {
		b.advance(min(b.schedule.after(b.step), end))
		b.pause()
	}
}

// pause takes the notes that are due at this step.
func (b *batch) pause() {
	s, n := &b.schedule, &b.notes
	_, checkpoint := slices.BinarySearch(s.checkpoints, b.step)
	if b.step == 0 && !checkpoint && !b.task.Average {
		return
	}
	b.run(b.observe)
	chains := min(b.size, MaxChains)
	if checkpoint {
		n.values.add(b.column(colValue))
		n.potentials.add(b.column(colPotential))
		b.noteCoordinates()
		if 2*b.step >= s.end {
			b.run(b.probe)
			n.stiffnesses.add(b.column(colStiffness))
		}
	}
	if b.task.Average && b.step == s.burnIn {
		clear(b.cols[colRejections:colValue])
		b.restartSums()
	}
	b.noteQuantities()
	if s.blocks.has(b.step) {
		n.blockSums.add(b.column(colSum)[:chains])
		if b.scheme.Adjusted {
			n.blockRejections.add(b.column(colRejections)[:chains])
		}
		n.trace.add(b.column(colValue)[:chains])
	}
	if s.opening.has(b.step) {
		n.opening.add(b.column(colValue)[:1])
	}
	if s.samples.has(b.step) {
		b.sample()
	}
}

// points returns where the trajectories are, with nil for the dropped. It follows observe.
func (b *batch) points() [][]float64 {
	b.run(b.locate)
	size := b.columns - b.colCoordinates
	points, values := make([][]float64, b.size), make([]float64, b.size*size)
	for lane, fate := range b.column(colFate) {
		if fate == kept {
			points[lane] = values[lane*size:][:size:size]
			for i := range size {
				points[lane][i] = b.cols[b.colCoordinates+i][lane]
			}
		}
	}
	return points
}

// lane returns one lane's values in the columns first…end−1.
func (b *batch) lane(lane, first, end int) []float64 {
	values := make([]float64, end-first)
	for i := range values {
		values[i] = b.cols[first+i][lane]
	}
	return values
}

// visit encodes or decodes all that a batch needs to go on: the carry between two stretches.
func (b *batch) visit(c *codec) {
	b.visitState(c)
	for _, r := range b.notes.all() {
		visitSlice(c, r, c.floats)
	}
	b.seen.visit(c)
}

// visitState is the part of the carry that the next steps depend on. They never read the rest.
func (b *batch) visitState(c *codec) {
	c.int(&b.step)
	for column := range b.colCoordinates {
		for lane := range b.size {
			c.float(&b.cols[column][lane])
		}
	}
}
