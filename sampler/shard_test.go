package sampler

import (
	"bytes"
	"math"
	"reflect"
	"slices"
	"testing"

	"example.com/langevinlab/lanes"
	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/stat"
	"pgregory.net/rapid"
)

var assorted = []string{
	`"target": "von-mises-fisher", "noise": "rademacher", "retraction": "rk4", "h": 0.2`,
	`"potential": "3*x^2 - atan2(y, 2 + z)", "scheme": "splitting-exact", "h": 1.5`,
	`"manifold": "spd", "target": "double-well", "h": 0.2, "time": 3, "reject_radius": 4`,
	`"manifold": "spd", "dim": 4, "target": "gaussian", "noise": "rademacher", "h": 0.5, "time": 2`,
	`"manifold": "rotation", "dim": 4, "target": "von-mises-fisher", "scheme": "metropolis", "h": 0.5, "time": 4`,
	`"manifold": "hyperbolic", "dim": 3, "target": "gaussian", "scheme": "tamed", "noise": "sphere", "h": 0.5`,
	`"manifold": "torus", "potential": "cos(x1 - x2)", "estimator": "time-average", "burn_in": 1, "h": 0.1`,
	`"manifold": "surface", "surface": {"x": "u", "y": "v", "z": "u*v"}, "potential": "x^2 + y^2", "h": 0.1, "time": 2`,
}

func TestEveryBackEndGivesTheSameBits(t *testing.T) {
	for _, text := range assorted {
		var want []byte
		for _, backend := range lanes.Backends() {
			m, tasks := modelOn(t, backend, text+`, "trajectories": 301`)
			got, _ := run(t, m, tasks[0]).MarshalBinary()
			if want != nil && !bytes.Equal(got, want) {
				t.Errorf("%s differs on %s", text, backend)
			}
			want = got
		}
	}
}

func TestSummariesSurviveEncoding(t *testing.T) {
	for _, text := range assorted {
		want := summaryOf(t, text+`, "trajectories": 40`)
		data, _ := want.MarshalBinary()
		var got Summary
		if err := got.UnmarshalBinary(data); err != nil || !reflect.DeepEqual(got, want) {
			t.Errorf("%s changed in encoding (%v)", text, err)
		}
		for _, damaged := range [][]byte{nil, data[:len(data)/2], append(slices.Clone(data), 0), {99}} {
			if got.UnmarshalBinary(damaged) == nil {
				t.Errorf("%d damaged bytes were read", len(damaged))
			}
		}
	}
}

func TestShardsCoverEachTrajectoryOnce(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		k := kernel{cost: rapid.Float64Range(5, 5e4).Draw(t, "cost")}
		c := k.cut(Task{H: 1, Time: float64(rapid.IntRange(1, 1e7).Draw(t, "steps")), Trajectories: rapid.Int64Range(1, 300000).Draw(t, "n")})
		next := int64(0)
		for index := range c.shards() {
			first, end := c.span(index)
			if first != next || end <= first {
				t.Fatalf("shard %d is [%d, %d), after %d", index, first, end, next)
			}
			next = end
		}
		if next != c.trajectories {
			t.Fatalf("%d trajectories of %d", next, c.trajectories)
		}
	})
}

// The film replays a trajectory without stretches, so it checks the carry and the sums.
func TestStretchesCarryATrajectoryOn(t *testing.T) {
	m, task := modelOf(t, `"target": "von-mises-fisher", "observable": "z", "estimator": "time-average",
		"h": 0.1, "time": 30000, "burn_in": 100, "trajectories": 1`)
	var summary Summary
	stretches := 0
	for shard := (Shard{Task: task}); stretches == 0 || shard.Carry != nil; stretches++ {
		var err error
		if summary, shard.Carry, err = m.RunShard(shard); err != nil {
			t.Fatal(err)
		}
	}
	if stretches < 2 {
		t.Fatal("the trajectory is too short to be cut")
	}
	k, _ := m.kernel(task)
	b := m.newBatch(k, task)
	b.reset(0, 1)
	var series []float64
	for step := task.BurnInSteps(); step < task.Steps(); step++ {
		b.advance(step)
		series = append(series, b.cols[colState+2][0])
	}
	half, chain := len(series)/2, summary.Chains[0]
	near(t, "mean", summary.Value.Mean, stat.Mean(series, nil), 1e-12)
	near(t, "gap between halves", math.Sqrt(2*summary.Halves.M2), math.Abs(stat.Mean(series[:half], nil)-stat.Mean(series[half:], nil)), 1e-12)
	near(t, "variance within halves", summary.Within.Mean, (stat.Variance(series[:half], nil)+stat.Variance(series[half:], nil))/2, 1e-12)
	near(t, "second block", chain.Blocks[1], stat.Mean(series[chain.BlockSteps:2*chain.BlockSteps], nil), 1e-12)
	near(t, "trace", chain.Trace[0], series[chain.BlockSteps], 0)
	near(t, "opening", chain.Opening[2], series[3*chain.OpeningSteps], 0)
}

func TestASummaryDescribesItsPoints(t *testing.T) {
	m, task := modelOf(t, `"target": "von-mises-fisher", "observable": "z", "start": [1, 0, 0], "h": 0.1, "trajectories": 1001`)
	task.Tests = []string{"x*y"}
	s := run(t, m, task)
	var heights, products []float64
	for _, p := range s.Points {
		heights, products = append(heights, p[2]), append(products, p[0]*p[1])
	}
	if len(heights) != 1001 || s.Value.N != 1001 || s.Steps != 100100 {
		t.Fatalf("%d points, %d values, %d steps", len(heights), s.Value.N, s.Steps)
	}
	near(t, "mean", s.Value.Mean, stat.Mean(heights, nil), 1e-14)
	near(t, "variance", s.Value.Variance(), stat.Variance(heights, nil), 1e-14)
	near(t, "test", s.Tests[0].Mean, stat.Mean(products, nil), 1e-14)
	near(t, "path at the start", s.Path[0].Value.Mean, 0, 0)
	near(t, "change since the start", s.Path[0].Change.Mean, s.Value.Mean, 1e-14)
	near(t, "φ at the end", s.Path[len(s.Path)-1].Potential.Mean, -s.Value.Mean, 1e-14)

	film := m.Film(task, 200, 11)
	if !reflect.DeepEqual(film.Frames[10], s.Points[:200]) || film.Times[5] != 5 {
		t.Errorf("the film, at times %v, does not end on the run's points", film.Times)
	}
	readings := m.Read(s.Points)
	near(t, "r of the last point", readings[1000].Radius, math.Acos(heights[1000]), 1e-12)
}

func TestSummariesStaySmall(t *testing.T) {
	for _, text := range []string{
		`"manifold": "spd", "dim": 6, "target": "gaussian", "h": 0.1, "time": 0.2, "trajectories": 3000`,
		`"dim": 32, "target": "uniform", "scheme": "metropolis", "estimator": "time-average", "h": 0.1, "time": 900, "trajectories": 20`,
	} {
		if data, _ := summaryOf(t, text).MarshalBinary(); len(data) > 450_000 {
			t.Errorf("%s: %d bytes", text, len(data))
		}
	}
}

func TestMovesAreTheRunsOwnSteps(t *testing.T) {
	for _, choice := range []string{`"scheme": "euler"`, `"retraction": "rk4"`, `"scheme": "splitting"`, `"scheme": "metropolis"`} {
		m, task := modelOf(t, `"target": "von-mises-fisher", "params": {"lambda": 6}, "h": 0.4, "time": 20, "trajectories": 1, `+choice)
		moves, err := m.Moves(task, 50)
		if err != nil || len(moves) != 50 || !slices.Equal(moves[49].To, run(t, m, task).Points[0]) {
			t.Fatalf("%s: %d moves (%v) do not end on the run's point", choice, len(moves), err)
		}
		rejected := 0
		for _, move := range moves {
			x := move.From
			near(t, "drift", floats.Distance(move.Drift, []float64{-1.2 * x[2] * x[0], -1.2 * x[2] * x[1], 1.2 * (1 - x[2]*x[2])}, 2), 0, 1e-12)
			near(t, "end of the path", floats.Distance(move.Path[len(move.Path)-1], move.Proposal, 2), 0, 1e-12)
			if !move.Accepted {
				rejected++
				move.Proposal = x
			}
			near(t, "arrival", floats.Distance(move.To, move.Proposal, 2), 0, 1e-12)
		}
		if (rejected > 0) != (m.spec.Scheme == "metropolis") {
			t.Errorf("%s: %d rejected", choice, rejected)
		}
	}
}

func TestScatterSpreadsTheStarts(t *testing.T) {
	m, task := modelOf(t, `"manifold": "euclidean", "dim": 1, "potential": "0*x1", "estimator": "finite-time", "observable": "x1^2", "h": 1, "time": 1`)
	task.Scatter = 24
	agrees(t, "variance", run(t, m, task).Value, 1+24*(1-math.Pow(4, -8))/6)
}

func TestALargeEnsemblesFirstShardCountsButLeavesTheChecksToTheRest(t *testing.T) {
	for trajectories, glimpse := range map[int64]int64{largeEnsemble - 1: 0, largeEnsemble: fullBatch} {
		m, task := modelOf(t, `"target": "von-mises-fisher", "h": 0.5, "time": 10`)
		task.Trajectories = trajectories
		first, _, err := m.RunShard(Shard{Task: task})
		if err != nil || first.Value.N == 0 || len(first.Points) == 0 || first.Observable.total() != first.Value.N || (len(first.Path) == 0) != (glimpse > 0) {
			t.Errorf("the first shard of %d has %d values, %d points and %d checkpoints: %v", trajectories, first.Value.N, len(first.Points), len(first.Path), err)
		}
		whole, checked := run(t, m, task), trajectories-glimpse
		if whole.Value.N != trajectories || whole.Path[0].Value.N != checked || whole.Checks.Samples != checked || whole.Stiffness.N == 0 {
			t.Errorf("of %d, %d count, %d are followed and %d searched for extremes", trajectories, whole.Value.N, whole.Path[0].Value.N, whole.Checks.Samples)
		}
	}
}
