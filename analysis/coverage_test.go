package analysis

import (
	"math"
	"testing"

	"gonum.org/v1/gonum/stat"
)

func TestEstimatesCover(t *testing.T) {
	variance := eulerVariance(1, 0.2)
	const average = `, "estimator": "time-average", "burn_in": 20`
	for _, c := range []struct {
		name, fields string
		truth        float64
		cautious     bool
	}{
		{"ensemble", `"observable": "x1^2", "time": 15, "trajectories": 960`, variance, false},
		{"ensemble of three", `"observable": "x1", "time": 15, "trajectories": 3`, 0, false},
		{"rare indicator", `"observable": "x1 > 2.5", "time": 15, "trajectories": 192`, math.Erfc(2.5/math.Sqrt(2*variance)) / 2, true},
		{"one chain", `"observable": "x1", "time": 1000, "trajectories": 1` + average, 0, false},
		{"one chain, skewed", `"observable": "x1^2", "time": 2000, "trajectories": 1` + average, variance, false},
		{"eight chains", `"observable": "x1^2", "time": 300, "trajectories": 8` + average, variance, false},
		{"eight short chains", `"observable": "x1", "time": 30, "trajectories": 8` + average, 0, false},
		{"many chains", `"observable": "x1^2", "time": 60, "trajectories": 64` + average, variance, false},
	} {
		s := parse(t, line+`, "h": 0.2, `+c.fields)
		var held coverage
		for seed := range repeats(300) {
			l := blind(t, s, seed).Levels[0]
			held.add(*l.Estimate, *l.CI95, c.truth)
		}
		held.check(t, c.name, c.cautious)
	}
}

// For the unit Gaussian the energy error of one leapfrog step has mean m = h³/32, and the rate of
// acceptance is 1 − (2/π)·atan(√(m/2)).
func TestAcceptanceCovers(t *testing.T) {
	const h = 2.0
	truth := 1 - 2/math.Pi*math.Atan(math.Sqrt(h*h*h/64))
	for name, fields := range map[string]string{
		"one chain":    `"time": 8000, "trajectories": 1`,
		"eight chains": `"time": 2000, "trajectories": 8`,
		"many chains":  `"time": 400, "trajectories": 40`,
	} {
		s := parse(t, line+`, "scheme": "metropolis", "h": 2, "estimator": "time-average", "burn_in": 40, `+fields)
		var held coverage
		for seed := range repeats(200) {
			rate := blind(t, s, seed).Levels[0].Acceptance
			held.add(rate.Value, rate.CI95, truth)
		}
		held.check(t, name, false)
	}
}

// The mean of x is start·(1 − h/2)ⁿ.
func TestTheRateAndTheTimeErrorCover(t *testing.T) {
	s := parse(t, line+`, "observable": "x1", "start": [3], "h": 0.1, "time": 6, "trajectories": 1920`)
	var rate, gap coverage
	for seed := range repeats(300) {
		l := blind(t, s, seed).Levels[0]
		rate.add(l.Convergence.Rate.Value, l.Convergence.Rate.CI95, -math.Log(0.95)/0.1)
		gap.add(l.Budget.Time.Value, *l.Budget.Time.CI95, 3*math.Pow(0.95, 60))
	}
	rate.check(t, "rate", true)
	gap.check(t, "time error", true)
}

// The average of x over a time T has variance 4/T: the integrated autocorrelation time is 4 at any h.
func TestTheErrorOfATimeAverageFallsAsOneOverT(t *testing.T) {
	for _, time := range []float64{200, 800, 3200} {
		s := parse(t, line+`, "observable": "x1", "h": 0.5, "estimator": "time-average", "trajectories": 1`)
		s.Time = time
		var squares, sizes []float64
		for seed := range repeats(250) {
			l := blind(t, s, seed).Levels[0]
			squares, sizes = append(squares, *l.Estimate**l.Estimate*time), append(sizes, *l.Mixing.ESS/time)
		}
		mean, sd := stat.MeanStdDev(squares, nil)
		if z := (mean - 4) / stat.StdErr(sd, float64(len(squares))); math.Abs(z) > 3.5 {
			t.Errorf("T = %g: T × mean square error is %.2f, want 4", time, mean)
		}
		if ess, want := stat.Mean(sizes, nil), eulerVariance(1, 0.5)/4; math.Abs(ess/want-1) > 0.15 {
			t.Errorf("T = %g: ESS/T is %.3f, want %.3f", time, ess, want)
		}
	}
}
