package sampler

import (
	"fmt"
	"math"
	"testing"

	"gonum.org/v1/gonum/integrate/quad"
)

// bias runs a time average with control variates, and returns its error and standard error.
func bias(t *testing.T, text string, h, exact float64, trajectories int64) (value, se float64) {
	t.Helper()
	m, task := modelOf(t, fmt.Sprintf(`%s, "h": %g, "estimator": "time-average", "time": 210, "burn_in": 10`, text, h))
	task.Trajectories, task.Controls = trajectories, true
	c := run(t, m, task).Controls
	slope := c.M2[0][1] / c.M2[1][1]
	return c.Mean[0] - slope*c.Mean[1] - exact, math.Sqrt(c.M2[0][0]-slope*c.M2[0][1]) / float64(c.N)
}

// With bias = C₁h + C₂h² + …, the combination (4·bias(h) − bias(2h)) / 2h estimates C₁, and
// (8·bias(h) − 6·bias(2h) + bias(4h)) / 3 what would be left at h = 0, to O(h³). First order means
// that the one is not zero and the other is.
func TestUnadjustedSchemesAreOfFirstOrder(t *testing.T) {
	slow(t)
	const sphere = `"target": "von-mises-fisher", "params": {"lambda": 2}, "observable": "z"`
	sphereMean := 1/math.Tanh(2) - 0.5
	const spd = `"manifold": "spd", "dim": 2, "target": "gaussian", "params": {"sigma": 1}, "observable": "logdet^2"`
	// At λ = 1 the Cayley map's shortening of steps all but cancels C₁, so this target is sharper.
	const rotation = `"manifold": "rotation", "target": "von-mises-fisher", "params": {"lambda": 3}, "observable": "cos(r)"`
	moment := func(power float64) float64 {
		return quad.Fixed(func(r float64) float64 {
			return math.Pow(math.Cos(r), power) * math.Exp(6*math.Cos(r)) * (1 - math.Cos(r))
		}, 0, math.Pi, 64, nil, 0)
	}
	for _, c := range []struct {
		target, step string
		exact        float64
	}{
		{sphere, `"scheme": "euler"`, sphereMean},
		{sphere, `"noise": "rademacher"`, sphereMean},
		{sphere, `"noise": "sphere"`, sphereMean},
		{sphere, `"scheme": "splitting"`, sphereMean},
		{sphere, `"scheme": "splitting-exact"`, sphereMean},
		{sphere, `"scheme": "tamed"`, sphereMean},
		{sphere, `"retraction": "rk4"`, sphereMean},
		{sphere, `"retraction": "projection"`, sphereMean},
		{spd, `"scheme": "euler"`, 2}, // log det X is normal, with variance mσ²
		{spd, `"retraction": "projection"`, 2},
		{rotation, `"retraction": "projection"`, moment(1) / moment(0)},
	} {
		t.Run(c.target[:16]+c.step, func(t *testing.T) {
			t.Parallel()
			const h = 0.025
			var b, se [3]float64
			for i := range b {
				b[i], se[i] = bias(t, c.target+", "+c.step+fmt.Sprintf(`, "seed": %d`, i), h*float64(int(1)<<i), c.exact, 1536)
			}
			if z := (4*b[0] - b[1]) / math.Hypot(4*se[0], se[1]); math.Abs(z) < 4 {
				t.Errorf("no term in h shows: biases %.2g ± %.1g", b, se)
			}
			if z := (8*b[0] - 6*b[1] + b[2]) / math.Hypot(8*se[0], math.Hypot(6*se[1], se[2])); !(math.Abs(z) <= 4) {
				t.Errorf("the bias does not vanish like h: %.2g ± %.1g", b, se)
			}
		})
	}
}

func TestMetropolisHasNoBiasAtLargeSteps(t *testing.T) {
	slow(t)
	for text, exact := range map[string]float64{
		`"target": "von-mises-fisher", "params": {"lambda": 2}, "centre": [1, 2, 2], "observable": "cos(r)"`:                1/math.Tanh(2) - 0.5,
		`"dim": 32, "target": "uniform", "observable": "x1^2"`:                                                              1.0 / 33,
		`"manifold": "euclidean", "dim": 5, "target": "gaussian", "params": {"sigma": 1}, "observable": "r^2"`:              5,
		`"manifold": "torus", "dim": 3, "target": "von-mises-fisher", "params": {"lambda": 1}, "observable": "cos(x2)"`:     0.4463899658965345, // I₁(1)/I₀(1)
		`"manifold": "spd", "dim": 3, "potential": "tr/2 - 3*logdet", "observable": "x22"`:                                  6,                  // Wishart, 6 degrees of freedom
		`"manifold": "spd", "dim": 2, "potential": "r^2/2", "centre": [[2, 1], [1, 3]], "observable": "logdet"`:             math.Log(5),
		`"manifold": "rotation", "dim": 5, "target": "uniform", "observable": "tr^2"`:                                       1,
		`"manifold": "hyperbolic", "dim": 2, "potential": "2*cosh(r)", "centre": [3, 0.5], "observable": "cosh(r)"`:         1.5, // cosh r − 1 is exponential
		`"manifold": "rotation", "dim": 3, "target": "von-mises-fisher", "params": {"lambda": 1}, "observable": "2*cos(r)"`: 0.3087893730662505,
	} {
		t.Run(text[:24], func(t *testing.T) {
			t.Parallel()
			s := summaryOf(t, text+`, "scheme": "metropolis", "h": 0.4, "estimator": "time-average", "time": 840, "burn_in": 40, "trajectories": 384`)
			agrees(t, "mean", s.Value, exact)
			if s.Acceptance.Mean < 0.2 || s.Acceptance.Mean > 1 {
				t.Errorf("acceptance %v", s.Acceptance.Mean)
			}
		})
	}
}

// A straight line in (u, v) on a surface of revolution with g = diag(·, 1) is a flat walk in v, so
// v becomes uniform and E cos v = 0 whatever h is. The right value is ¼.
func TestChartLineConvergesToTheWrongLaw(t *testing.T) {
	slow(t)
	const doughnut = `"manifold": "surface", "target": "uniform", "observable": "cos(v)", "time": 24, "trajectories": 10000,
		"surface": {"x": "(2+cos(v))*cos(u)", "y": "(2+cos(v))*sin(u)", "z": "sin(v)", "periodic": [true, true]}`
	for _, h := range []string{"0.1", "0.025"} {
		agrees(t, "chart-line", summaryOf(t, doughnut+`, "retraction": "chart-line", "h": `+h).Value, 0)
	}
	agrees(t, "rk4", summaryOf(t, doughnut+`, "h": 0.025`).Value, 0.25)
}

func TestChainsWithClosedForms(t *testing.T) {
	const ou = `"manifold": "euclidean", "dim": 3, "target": "gaussian", "params": {"sigma": 1}, "observable": "r^2", "h": 0.5, "time": 20`
	const brownian = `"target": "uniform", "estimator": "finite-time", "time": 1`
	for text, exact := range map[string]float64{
		// x′ = (1 − h/2)x + √h ξ has variance 1/(1 − h/4), for any noise.
		ou:                             3 / (1 - 0.125),
		ou + `, "noise": "sphere"`:     3 / (1 - 0.125),
		ou + `, "noise": "rademacher"`: 3 / (1 - 0.125),
		// Steps of length ρ multiply E z by cos ρ. The last here is shortened to 0.1.
		brownian + `, "observable": "z", "noise": "rademacher", "h": 0.3`:                  math.Pow(math.Cos(math.Sqrt(0.6)), 3) * math.Cos(math.Sqrt(0.2)),
		brownian + `, "observable": "x6", "dim": 5, "scheme": "splitting-exact", "h": 0.7`: math.Exp(-2.5),
		// The drift 2t moves by 2(0·0.4 + 0.4·0.4 + 0.8·0.2).
		`"manifold": "euclidean", "dim": 1, "drift": ["2*t"], "estimator": "finite-time", "observable": "x1", "h": 0.4, "time": 1`: 0.64,
	} {
		agrees(t, text, summaryOf(t, text).Value, exact)
	}
}

func TestTypedDriftEqualsTheLangevinDrift(t *testing.T) {
	const common = `"estimator": "finite-time", "h": 0.1, "time": 1, "trajectories": 64, `
	for manifold, pair := range map[string][2]string{
		`"observable": "x"`:                                      {`"potential": "-2*z"`, `"drift": ["0", "0", "1"]`},
		`"observable": "x", "retraction": "rk4"`:                 {`"potential": "-2*z"`, `"drift": ["0", "0", "1"]`},
		`"manifold": "hyperbolic", "observable": "x1"`:           {`"potential": "-2*x1"`, `"drift": ["x2^2", "0"]`},
		`"manifold": "rotation", "dim": 2, "observable": "x12"`:  {`"potential": "-tr"`, `"drift": ["1", "0", "0", "1"]`},
		`"manifold": "spd", "dim": 2, "observable": "x12 + x11"`: {`"potential": "-2*logdet"`, `"drift": ["x11", "x12", "x21", "x22"]`},
	} {
		near(t, manifold, summaryOf(t, common+manifold+", "+pair[1]).Value.Mean, summaryOf(t, common+manifold+", "+pair[0]).Value.Mean, 1e-12)
	}
}

func TestTamingStopsExplosions(t *testing.T) {
	const steep = `"manifold": "euclidean", "dim": 2, "potential": "exp(r^2)", "observable": "r", "start": [25, 0], "h": 0.1, "time": 10, "trajectories": 100`
	if s := summaryOf(t, steep); s.Overflowed != 100 || s.Value.N != 0 || len(s.Points) != 0 {
		t.Errorf("euler: %d overflowed, %d kept, %d points", s.Overflowed, s.Value.N, len(s.Points))
	}
	if s := summaryOf(t, steep+`, "scheme": "tamed"`); s.Overflowed != 0 || s.Value.Mean > 2 {
		t.Errorf("tamed: %d overflowed, mean r %v", s.Overflowed, s.Value.Mean)
	}
}

// A ±1 walk of four steps stays within distance 1.5 of its start with probability ¼.
func TestRejectionSeesEveryStep(t *testing.T) {
	s := summaryOf(t, `"manifold": "euclidean", "dim": 1, "target": "uniform", "estimator": "finite-time",
		"noise": "rademacher", "observable": "x1^2", "h": 1, "time": 4, "reject_radius": 1.5`)
	n := float64(s.Trajectories)
	near(t, "share kept", float64(s.Value.N)/n, 0.25, 4*math.Sqrt(0.25*0.75/n))
	if s.Escaped+s.Value.N != s.Trajectories || s.Value.Mean != 0 {
		t.Errorf("%d escaped and %d kept of %d, with mean %v", s.Escaped, s.Value.N, s.Trajectories, s.Value.Mean)
	}
}

func TestStiffnessOfAGaussian(t *testing.T) {
	s := summaryOf(t, `"manifold": "euclidean", "target": "gaussian", "params": {"sigma": 0.5}, "h": 0.3, "trajectories": 100`)
	near(t, "hL/2", s.Stiffness.Mean, 0.3*4/2, 1e-6)
}
