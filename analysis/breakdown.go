package analysis

import (
	"fmt"
	"math"

	"example.com/langevinlab/analysis/internal/decay"
	"example.com/langevinlab/analysis/internal/stats"
	"example.com/langevinlab/spec"
)

// finiteTime reports whether the quantity wanted is the mean at time T, and not the target's.
func (r *report) finiteTime() bool { return r.spec.Estimator == spec.FiniteTime }

// errorBreakdown sets a level's three errors side by side.
func (r *report) errorBreakdown(l *level) *Budget {
	ci95 := halfWidth(l.mean)
	if ci95 == nil {
		return nil
	}
	b := &Budget{MonteCarlo: &ErrorSize{Value: *ci95}}
	timeError := r.timeError(l)
	b.Time, b.Step = sizeOf(timeError), sizeOf(r.stepError(l, timeError))
	if b.Time != nil && !r.finiteTime() {
		b.Time.Fitted = l.Task.Average || l.approach != nil && l.approach.Resolved()
	}
	if warning := r.unreliable(); warning != nil {
		b.Time, b.Step, b.Advice = nil, nil, "The other errors are unknown, and may be far larger than this one. See the warning "+warning.Code+"."
		return b
	}
	if r.isUnstable(l) {
		b.Advice = "The chain is unstable at this step size, so these errors mean little. Lower h."
		return b
	}
	b.Dominant = b.dominant()
	if r.spec.Tolerance == 0 { // a search gives its own advice
		b.Advice = r.advice(l, b)
	}
	return b
}

// timeError estimates how far the estimate's mean at this T is from its limit. An extrapolated decay soon
// falls below anything that the run could have seen, so no bound is under a quarter of the Monte Carlo error.
func (r *report) timeError(l *level) stats.Estimate {
	if r.finiteTime() {
		return stats.Normal(0, 0)
	}
	gap := l.modelledTimeError()
	if gap.Value == 0 {
		gap.SE = max(gap.SE, l.mean.CI95()/4/stats.Z95)
	}
	return gap
}

func (l *level) modelledTimeError() stats.Estimate {
	switch fit := l.approach; {
	case fit != nil && fit.Resolved():
		return l.fittedGap(*fit)
	case l.Task.Average:
		return stats.Normal(0, l.startBias()/stats.Z95)
	case len(l.path) == 0 || l.stillMoving(l.path, 0):
		return stats.Unknown()
	}
	// With no rate to go by, suppose that less is left to change than the second half changed.
	change := stats.Mean(l.secondHalf(l.path)[0].Change)
	return stats.Normal(0, (math.Abs(change.Value)+change.CI95())/stats.Z95)
}

// fittedGap is the time error that the fitted decay predicts. One far below the noise is only bounded,
// and at half the rate: a slower mode often takes over once the change is too small to see.
func (l *level) fittedGap(fit decay.Fit) stats.Estimate {
	gap := l.gapOf(fit.Curve)
	margin := max(math.Abs(l.gapOf(fit.Shifted(-stats.Z95))-gap), math.Abs(l.gapOf(fit.Shifted(stats.Z95))-gap))
	noise := l.mean.CI95()
	if math.Abs(gap) > noise/2 {
		return stats.Normal(gap, margin/stats.Z95)
	}
	fit.Rate /= 2
	return stats.Normal(0, max(math.Abs(gap)+margin, min(math.Abs(l.gapOf(fit.Curve)), noise))/stats.Z95)
}

// gapOf is the level's time error, if the mean of f follows the curve.
func (l *level) gapOf(c decay.Curve) float64 {
	if l.Task.Average {
		return l.path.MeanGap(c, l.Task.BurnIn)
	}
	return c.Gap(l.path.End().Time)
}

// startBias bounds the start's effect on a time average by offset·e^(−burn-in/τ)·τ/length, which
// supposes that the start is forgotten in the chain's own autocorrelation time τ.
func (l *level) startBias() float64 {
	if len(l.Summary.Path) == 0 {
		return math.NaN()
	}
	length := l.keptSteps() * l.Task.H
	memory := length * float64(l.Summary.Value.N) / l.effectiveSize / 2
	offset := max(math.Abs(l.Summary.Path[0].Value.Mean-l.mean.Value), l.spread)
	return offset * math.Exp(-l.Task.BurnIn/memory) * memory / length
}

func (l *level) secondHalf(p decay.Path) decay.Path { return p.From(p.End().Time / 2) }

func (l *level) stillMoving(p decay.Path, least float64) bool {
	return len(p) > 0 && l.secondHalf(p).Moves(least)
}

// stepError is the part of the bias that is due to h.
func (r *report) stepError(l *level, timeError stats.Estimate) stats.Estimate {
	switch {
	case r.scheme.Unbiased(r.finiteTime()):
		return stats.Normal(0, 0)
	case r.exact.Mean == nil: // the extrapolated value shares the time error
		return l.bias
	case r.contradictsReference(l):
		return stats.Unknown()
	case timeError.Value == 0: // only a bound is known, so there is nothing to subtract
		return l.bias
	}
	return l.bias.Minus(timeError)
}

// sizeOf gives an error that is lost in noise as an upper bound.
func sizeOf(e stats.Estimate) *ErrorSize {
	size, ci95 := math.Abs(e.Value), e.CI95()
	switch {
	case !stats.Finite(size + ci95):
		return nil
	case size < ci95:
		return &ErrorSize{Value: tidy(size + ci95), UpperBound: true}
	}
	return &ErrorSize{Value: tidy(size), CI95: number(tidy(ci95))}
}

// dominant names the largest error that is measured. If neither of the other two stands out of the
// noise, that is the Monte Carlo error, provided that both have at least a bound.
func (b *Budget) dominant() string {
	measured := func(e *ErrorSize) float64 {
		if e == nil || e.UpperBound {
			return 0
		}
		return e.Value
	}
	switch time, step := measured(b.Time), measured(b.Step); {
	case time > max(step, b.MonteCarlo.Value):
		return "time"
	case step > b.MonteCarlo.Value:
		return "step"
	case b.Time != nil && b.Step != nil && b.MonteCarlo.Value > 0:
		return "monte_carlo"
	}
	return ""
}

func (r *report) advice(l *level, b *Budget) string {
	noise := b.MonteCarlo.Value
	switch {
	case b.Dominant == "time":
		return "The time error dominates: the start is not yet forgotten. " + l.longerRun(b.Time.Value)
	case b.Dominant == "step" && r.spec.Retraction == spec.ChartLine:
		return "The step error dominates, and with chart-line no h removes it. Choose another retraction."
	case b.Dominant == "step" && l.Summary.Overflowed+l.Summary.Escaped > 0:
		return "The step error dominates, but it includes the effect of the dropped trajectories. Deal with those first."
	case b.Dominant == "step":
		return fmt.Sprintf("The step error dominates, so more trajectories will not help. Lower h: at %s order, "+
			"h = %s brings it down to the Monte Carlo error.", []string{"first", "second"}[min(r.order(), 2)-1],
			rough(l.Task.H*math.Pow(noise/b.Step.Value, 1/float64(r.order()))))
	case b.Dominant == "monte_carlo" && l.Task.Average:
		return "The Monte Carlo error dominates. Four times the time, or four times the trajectories, would halve it."
	case b.Dominant == "monte_carlo":
		return "The Monte Carlo error dominates. Four times the trajectories would halve it."
	case noise == 0 && r.observable.kind() == constant:
		return "The observable is constant, so there is no error."
	case r.contradictsReference(l):
		return "The estimate misses the exact value by more than these errors explain: part of the target may not have been reached."
	case b.Time == nil && len(l.path) > 0:
		return "The mean is still moving, so the time error is unknown. Raise the time."
	case b.Time == nil:
		return "The time error is not known until more trajectories have ended."
	}
	return "The step error is unknown, as there is nothing to measure it from. Run a second h, or set a tolerance."
}

// longerRun advises how to bring a time error below the Monte Carlo error.
func (l *level) longerRun(timeError float64) string {
	fit := l.approach
	extra := math.NaN()
	if fit != nil && fit.Resolved() {
		extra = math.Log(4*timeError/l.mean.CI95()) / fit.Rate
	}
	switch {
	case !stats.Finite(extra) || extra <= 0:
		return "Raise the time several times over."
	case l.Task.Average:
		burnIn := stats.Round(max(l.Task.BurnIn, fit.From)+extra, 2, math.Ceil)
		return fmt.Sprintf("Set burn_in to about %s, and raise the time to match.", written(burnIn))
	}
	return fmt.Sprintf("Raise the time to about %s.", written(stats.Round(l.Task.Time+extra, 2, math.Ceil)))
}
