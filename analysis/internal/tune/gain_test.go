package tune

import (
	"testing"

	"example.com/langevinlab/analysis/internal/stats"
	"example.com/langevinlab/sampler"
)

// BenchmarkControlVariates reports how many times smaller the variance is with control variates, and
// how many times dearer a step is.
func BenchmarkControlVariates(b *testing.B) {
	for _, c := range []struct{ name, spec string }{
		{"sphere", `{"target": "von-mises-fisher", "params": {"lambda": 1}, "observable": "sin(r)", "h": 0.05}`},
		{"Gaussian", `{"manifold": "euclidean", "dim": 3, "target": "gaussian", "params": {"sigma": 1}, "observable": "r^2", "h": 0.05}`},
		{"indicator", `{"manifold": "euclidean", "dim": 1, "target": "gaussian", "params": {"sigma": 1}, "observable": "abs(x1) < 1", "h": 0.05}`},
		{"det", `{"manifold": "spd", "dim": 2, "target": "gaussian", "params": {"sigma": 0.5}, "observable": "det", "h": 0.05}`},
	} {
		b.Run(c.name, func(b *testing.B) {
			_, model := resolved(b, c.spec)
			plain := sampler.Task{H: 0.05, Time: 400, BurnIn: 10, Trajectories: 1536, Average: true}
			task := plain
			task.Controls = true
			var trial Trial
			for b.Loop() {
				trial = run(b, model, task)
			}
			b.ReportMetric(stats.Square(stats.Mean(trial.Summary.Value).SE/trial.controlled().SE), "×variance")
			b.ReportMetric(model.StepCost(task)/model.StepCost(plain), "×cost")
		})
	}
}
