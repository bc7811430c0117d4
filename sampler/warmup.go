package sampler

import (
	"bytes"
	"encoding/gob"
	"encoding/json"
	"math"
	"slices"

	"example.com/langevinlab/internal/dense"
	"example.com/langevinlab/lanes"
)

// Adaptation is what a warm-up has chosen.
type Adaptation struct {
	H      float64
	Method Method
	// Widths are the method's scales with the shear allowed for: how far each block moves in all.
	// Clearances are how far it could move by itself, as correlations confine it.
	Widths, Clearances []float64
	// Memory is about how many proposals give one independent draw.
	Memory float64
}

// A warm-up goes through these phases in order. It moves all its chains in one batch, and after every
// step it sets the next from what they have in common.
const (
	seeking     = iota // downhill from the start, to the mass
	scattering         // half of the chains go far away and downhill again, to find other modes
	scaling            // windows of proposals, after each of which the metric is fitted anew
	lengthening        // trials of ever more leapfrog steps
	warmedUp
)

// warmKernel is what a warm-up adds to a kernel. The metric is in columns, so the code is compiled once.
type warmKernel struct {
	colAcceptance, colBend, colLength, colMisfit, colVelocity, colSteps, colShear int
	bend, descend, leap                                                           func() *lanes.Program
	// overhead is the work of beginning and ending a proposal, in leapfrog steps.
	overhead float64
}

// placeWarmUp gives out a warm-up's columns from first on, and returns the next free one.
func (k *kernel) placeWarmUp(first int) int {
	m := k.metric
	w := &warmKernel{colAcceptance: first, colBend: first + 1, colLength: first + 2, colMisfit: first + 3, colVelocity: first + 4}
	w.colSteps = w.colVelocity + m.blocks[len(m.blocks)-1].end
	w.colShear = w.colSteps + len(m.blocks)
	k.warm, m.steps, first = w, slots(w.colSteps, len(m.blocks)), w.colShear
	for i := range m.lines() {
		m.shear, first = append(m.shear, slots(first, i)), first+i
	}
	return first
}

func (k *kernel) prepareWarmUp(t Task, stages []*lanes.Tape, backend lanes.Backend) {
	k.warm.bend = lazyProgram(nil, backend, func() updates { return k.traceBend(t) })
	k.warm.descend = lazyProgram(nil, backend, func() updates { return k.traceDescent(t) })
	k.warm.leap = lazyProgram(nil, backend, func() updates { return k.traceLeap(t) })
	k.warm.overhead = float64(stages[0].Cost()+stages[2].Cost()) / float64(max(stages[1].Cost(), 1))
}

// warmUp is a warm-up under way.
type warmUp struct {
	*batch
	warmState
}

// warmState is all that a warm-up remembers, beyond its chains.
type warmState struct {
	// Round counts sweeps, windows or trials within the phase, and Turn the steps within one of those.
	Phase, Round, Turn int
	// A leapfrog step moves a block by Stride times its scale, or by its limit if that is less.
	Stride         float64
	Scales, Limits []float64
	Shear          dense.Matrix
	Leapfrog       int
	// Level is the median of φ at the end of the last round.
	Level float64
	// Room is, for each chain, the logarithm of how much more volume its well has than that of the start.
	Room   []float64
	Window window
	Trial  trial
	Best   trial
}

// runWarmUp does a stretch of a warm-up, which ends at the latest after the task's steps. Its steps
// count evaluations of ∇φ, and of φ where it is needed alone.
func (m *Model) runWarmUp(k *kernel, shard Shard) (summary Summary, carry []byte, err error) {
	w := warmUp{batch: m.newBatch(k, shard.Task)}
	if w.reset(0, Chains); shard.Carry == nil {
		w.begin()
	} else if err := decode(shard.Carry, w.visit); err != nil {
		return Summary{}, nil, err
	}
	w.loadMetric()
	pause := w.step + int64(math.Ceil(shardWork/(k.cost*Chains)))
	for w.Phase < warmedUp && w.step < pause {
		if w.step+int64(w.Leapfrog)+2 > shard.Task.Steps() {
			w.finish()
			break
		}
		[]func(){w.seek, w.scatterChains, w.scale, w.lengthen}[w.Phase]()
	}
	summary.Steps = w.step * Chains
	if w.Phase < warmedUp {
		return summary, encode(w.visit), nil
	}
	summary.Adaptation = w.adaptation()
	return summary, nil, nil
}

func (w *warmUp) begin() {
	w.Stride, w.Leapfrog, w.Shear, w.Room = 1, 2, dense.Identity(len(w.metric.shear)), make([]float64, Chains)
	for _, b := range w.metric.blocks {
		w.Limits = append(w.Limits, w.limitOf(b))
		w.Scales = append(w.Scales, min(1, w.limitOf(b)))
	}
	w.Level = w.potentials()[0]
	w.fill(w.metric.colStretch, 1)
}

func (w *warmUp) enter(phase int) { w.Phase, w.Round, w.Turn = phase, 0, 0 }

// finish settles on the best number of leapfrog steps so far.
func (w *warmUp) finish() {
	if w.Best.Leapfrog > 0 {
		w.Leapfrog, w.Stride = w.Best.Leapfrog, w.Best.Stride
	}
	w.enter(warmedUp)
}

func (w *warmUp) adaptation() *Adaptation {
	a := &Adaptation{Method: Method{Leapfrog: w.Leapfrog, Starts: w.states()}, Memory: max(w.Best.Linear, w.Best.Even, 1)}
	steps := w.steps()
	least := slices.Min(steps)
	a.H = least * least
	var lines []float64
	for i, b := range w.metric.blocks {
		scale := steps[i] / least
		width := scale
		if b.line {
			lines = append(lines, scale)
			width = spreadOf(w.Shear[len(lines)-1], lines)
		}
		a.Method.Scales, a.Widths = append(a.Method.Scales, scale), append(a.Widths, width)
	}
	a.Clearances = slices.Clone(a.Method.Scales)
	clearances := clearancesOf(w.Shear, lines)
	for i, b := range w.metric.blocks {
		if b.line {
			a.Clearances[i], clearances = clearances[0], clearances[1:]
		}
	}
	for i := 0; i < len(w.Shear) && w.isSheared(); i++ {
		a.Method.Shear = append(a.Method.Shear, w.Shear[i][:i])
	}
	return a
}

// steps returns the length of a leapfrog step in each block.
func (w *warmUp) steps() []float64 {
	steps := make([]float64, len(w.Scales))
	for i, scale := range w.Scales {
		steps[i] = min(max(w.Stride*scale, shortestStep), w.Limits[i])
	}
	return steps
}

// loadSteps writes the steps into their columns, and loadMetric the shear too.
func (w *warmUp) loadSteps() {
	for i, step := range w.steps() {
		w.fill(w.warm.colSteps+i, step)
	}
}

func (w *warmUp) loadMetric() {
	w.loadSteps()
	column := w.warm.colShear
	for i, row := range w.Shear {
		for _, entry := range row[:i] {
			w.fill(column, entry)
			column++
		}
	}
}

func (w *warmUp) fill(column int, value float64) {
	for lane := range w.size {
		w.cols[column][lane] = value
	}
}

// potentials returns φ at each chain, which an adjusted scheme carries first.
func (w *warmUp) potentials() []float64 { return w.column(w.colCarried) }

// targetAcceptance is Stan's default. The best rate for a normal target is lower, but leaves less to spare.
const targetAcceptance = 0.8

// propose takes one step of Hamiltonian Monte Carlo, and moves the stride towards the target rate. The
// chains are so many that one step measures the rate to about 0.03, so no slow averaging is needed.
func (w *warmUp) propose() {
	stages := w.kernel.step()
	for i, times := range [...]int{1, w.Leapfrog, 1} {
		stages[i].Run(w.cols, w.size, times)
	}
	w.step += int64(w.Leapfrog)
	rejected := 1.0
	for _, chance := range w.column(w.warm.colAcceptance) {
		rejected -= chance / Chains
	}
	// Rejections grow about as the square or the cube of the step. A fourth root never overshoots.
	factor := min(math.Sqrt(math.Sqrt((1-targetAcceptance)/max(rejected, 0))), 1.5)
	if rejected > 0.9 {
		factor = 0.25
	}
	w.Stride = min(max(w.Stride*factor, shortestStep), 100)
	w.loadSteps()
}

// visit encodes or decodes the carry between two stretches. The metric's columns follow from the state.
func (w *warmUp) visit(c *codec) {
	c.int(&w.step)
	for column := range w.warm.colSteps {
		for lane := range w.size {
			c.float(&w.cols[column][lane])
		}
	}
	c.value(&w.warmState)
}

// adaptation goes as JSON, whose bytes, unlike gob's, depend on the value alone.
func (c *codec) adaptation(a **Adaptation) {
	var data []byte
	if !c.reading && *a != nil {
		data, _ = json.Marshal(*a) // its numbers are finite
	}
	if c.bytes(&data); c.reading && len(data) > 0 {
		c.damaged = c.damaged || json.Unmarshal(data, a) != nil
	}
}

// value writes or reads any value that package gob can.
func (c *codec) value(pointer any) {
	var buffer bytes.Buffer
	if !c.reading && gob.NewEncoder(&buffer).Encode(pointer) != nil {
		panic("sampler: a value cannot be encoded") // the types are this package's own
	}
	data := buffer.Bytes()
	if c.bytes(&data); c.reading {
		c.damaged = c.damaged || gob.NewDecoder(bytes.NewReader(data)).Decode(pointer) != nil
	}
}

// median orders NaN first.
func median(values []float64) float64 { return slices.Sorted(slices.Values(values))[len(values)/2] }
