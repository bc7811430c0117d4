package tune

import (
	"cmp"
	"math"
	"slices"

	"gonum.org/v1/gonum/mat"

	"example.com/langevinlab/analysis/internal/stats"
	"example.com/langevinlab/sampler"
)

const (
	// A measurement has a multiple of leastTrajectories, which fills vector lanes and gives a sound
	// interval. Beyond manyTrajectories it grows longer, not wider, to waste less on burn-in.
	leastTrajectories, manyTrajectories = 384, 8 * 384
	// The time averaged over, in burn-ins.
	shortestAverage, usualAverage = 4, 40
	// shortestBurnIn is the share of the present burn-in that an earlier trial must have had.
	shortestBurnIn = 0.7
	mostLevels     = 16

	// A round takes at most growth times the steps measured so far, dealt out in portions.
	growth, smallestRound, portions = 2, 1e6, 12
	// anchorCost is about what a Metropolis step costs, in plain steps.
	anchorCost = 1.5
	// newCost makes a new step size earn its place, since the levels are limited.
	newCost = 1.5
)

// burnIn leaves a time error that is small beside the tolerance even before it is averaged away.
func (t *search) burnIn(r relaxation) float64 {
	size := t.spec.Tolerance
	if r.spread > 0 {
		size = min(size, r.spread/100)
	}
	return r.timeFor(size / 4)
}

// measurement returns a task at h of about the given steps, or the smallest that is worth running.
func (t *search) measurement(h float64, anchor bool, r relaxation, steps float64) sampler.Task {
	task := sampler.Task{Stream: int(Measuring), H: h, Unbiased: anchor}
	trajectories := func(wanted float64) int64 {
		return leastTrajectories * int64(min(max(wanted/leastTrajectories, 1), 1e12))
	}
	if t.wantsEnd() {
		task.Time = t.spec.Time
		task.Trajectories = trajectories(max(steps*h/task.Time, 8*leastTrajectories))
		return task
	}
	burnIn := math.Ceil(t.burnIn(r)/h) + 8
	if anchor { // rejections slow it, above all at a start that is not typical
		burnIn = max(2*burnIn, 100)
	}
	wanted := min(steps/((1+usualAverage)*burnIn), manyTrajectories)
	task.Trajectories = trajectories(max(wanted, steps/mostSteps+leastTrajectories-1))
	length := max(math.Floor(steps/float64(task.Trajectories)), (1+shortestAverage)*burnIn)
	task.Average, task.Controls, task.BurnIn, task.Time = true, true, burnIn*h, min(length, 1e15)*h
	return task
}

// option is a step size that a round may spend on.
type option struct {
	Level // with the variance of the nearest level, if this one is new
	isNew bool
	task  sampler.Task // what the round gives it so far
}

// options returns every level but the poorer anchors, and some new ones: the rungs down to a
// little below the finest level, and the step size in question.
func (t *search) options(levels []Level, question float64) []*option {
	var options []*option
	measured := own(levels)
	for _, l := range measured {
		options = append(options, &option{Level: l})
	}
	if anchors := levels[len(measured):]; len(anchors) > 0 {
		cheapest := slices.MinFunc(anchors, func(a, b Level) int { return cmp.Compare(a.variance/a.Task.H, b.variance/b.Task.H) })
		options = append(options, &option{Level: cheapest})
	}
	finest := measured[len(measured)-1].Task.H
	sizes := slices.Clone(t.rungs[t.top:min(t.rungBelow(finest)+3, len(t.rungs))])
	if h := stats.Round(question, 2, math.Ceil); !t.wantsEnd() && h > finest && h < sizes[0] && !slices.Contains(sizes, h) {
		sizes = append(sizes, h)
	}
	for _, h := range sizes {
		if like := nearest(measured, h); like.Task.H != h {
			like.Task.H = h
			options = append(options, &option{Level: like, isNew: true})
		}
	}
	return options
}

func nearest(levels []Level, h float64) Level {
	distance := func(l Level) float64 { return max(l.Task.H/h, h/l.Task.H) }
	return slices.MinFunc(levels, func(a, b Level) int { return cmp.Compare(distance(a), distance(b)) })
}

// questions counts the step sizes in question: the largest that is known to be safe, and the
// largest that seems to be.
const questions = 2

// plan is a round in the making.
type plan struct {
	*search
	relaxation relaxation
	unit       float64 // the curve's
	options    []*option
	// covariance is what it would be after the round, of the means at 0, at the step sizes in
	// question, and at each option. doubts are the present variances of the bias at those in question.
	covariance *mat.SymDense
	doubts     [questions]float64
	// room is how many more levels there may be, and left how many more steps.
	room int
	left float64
}

// design deals out a round in portions, each to the step size at which it would most reduce the
// doubt about the bias for what it costs. h is the largest step size known to be safe.
func (t *search) design(c *curve, h float64, levels []Level, r relaxation, left float64) []sampler.Task {
	p := plan{
		search: t, relaxation: r, unit: c.unit, options: t.options(levels, h),
		room: mostLevels - len(own(levels)), left: left,
	}
	at := []float64{0, max(h, c.linear()), max(min(c.largestWithin(t.rungs[t.top], 0), 4*h), c.linear())}
	for _, o := range p.options {
		o.task.H = o.Task.H // with no trajectories yet
		at = append(at, o.position())
	}
	_, p.covariance = c.joint(at...)
	for i := range p.doubts {
		p.doubts[i] = gapVariance(p.covariance, i+1)
	}
	// Aim beyond what is needed, and always for some gain, so as not to creep up on the goal.
	goal := min(stats.Square(0.75*sureEnough/stats.Z95*at[1]/h), p.doubts[0]/2)

	size := min(max(growth*Spent(t.at(Measuring)), smallestRound), left)
	for left-p.left < size && gapVariance(p.covariance, 1) > goal {
		if !p.deal(size / portions) {
			break
		}
	}
	var tasks []sampler.Task
	for _, o := range p.options {
		if o.task.Trajectories > 0 {
			tasks = append(tasks, o.task)
		}
	}
	return tasks
}

// deal gives a portion to the best option. It reports false if none is affordable.
func (p *plan) deal(portion float64) bool {
	best, bestGain := -1, 0.0
	var bestTask sampler.Task
	var bestVariance float64
	for i, o := range p.options {
		before := steps(o.task)
		task := p.measurement(o.Task.H, o.Task.Unbiased, p.relaxation, before+portion)
		cost := steps(task) - before
		if cost <= 0 || cost > p.left || task.Steps() > mostSteps || o.isNew && p.room <= 0 {
			continue
		}
		if o.Task.Unbiased {
			cost *= anchorCost
		}
		if o.isNew {
			cost *= newCost
		}
		noise := o.variance / (effort(task) - effort(o.task)) / stats.Square(p.unit)
		column := 1 + questions + i
		variance, gain := p.covariance.At(column, column)+noise, 0.0
		for q, doubt := range p.doubts {
			gain += stats.Square(p.covariance.At(1+q, column)-p.covariance.At(0, column)) / (variance * doubt * cost)
		}
		if noise > 0 && gain > bestGain {
			best, bestGain, bestTask, bestVariance = i, gain, task, variance
		}
	}
	if best >= 0 {
		p.commit(best, bestTask, bestVariance)
	}
	return best >= 0
}

// commit gives an option a larger task, whose added part has the given predictive variance.
func (p *plan) commit(index int, task sampler.Task, variance float64) {
	o := p.options[index]
	p.left -= steps(task) - steps(o.task)
	if o.isNew {
		p.room--
	}
	o.task, o.isNew = task, false
	column := mat.Col(nil, 1+questions+index, p.covariance)
	p.covariance.SymRankOne(p.covariance, -1/variance, mat.NewVecDense(len(column), column))
}
