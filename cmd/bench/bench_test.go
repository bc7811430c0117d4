package main

import (
	"io"
	"math"
	"strings"
	"testing"
	"time"

	"example.com/langevinlab/spec"
)

func TestEveryWorkloadIsAValidSpec(t *testing.T) {
	all := []fields{sphereTyped, tuned}
	for _, m := range manifolds {
		all = append(all, m.spec)
	}
	for _, w := range startingWorkloads {
		all = append(all, w.spec)
	}
	for _, f := range all {
		if _, err := spec.Parse([]byte(f.String())); err != nil {
			t.Errorf("%.200s: %v", f, err)
		}
	}
}

// The chain's mean at h = 0.05 is 0.7554 plus a bias of at most 0.004.
func TestScalarLoopSamplesTheTarget(t *testing.T) {
	s, _ := scalarLoop(10_000)
	if math.Abs(s.estimate-0.7574) > 0.002+2*s.ci95 || s.ci95 > 0.005 {
		t.Errorf("estimate %v ± %v", s.estimate, s.ci95)
	}
}

func scripted(samples ...sample) *probe {
	p := &probe{}
	p.take = func() (sample, error) { return samples[len(p.samples)], nil }
	return p
}

func TestTableJudgesTheMedian(t *testing.T) {
	base := scripted(sample{seconds: 2, steps: 4e6}, sample{seconds: 1, steps: 4e6}, sample{seconds: 3, steps: 4e6})
	ours := scripted(sample{seconds: 4, steps: 6e6}, sample{seconds: 5, steps: 6e6}, sample{seconds: 3, steps: 6e6})
	rows := []row{speedRow("a", ours, base, 0.7), speedRow("b", ours, base, 0.8), speedRow("c", ours, base, 0), waitRow("d", ours, 3000)}
	var table strings.Builder
	if err := measure(rows, 3, io.Discard); err != nil {
		t.Fatal(err)
	}
	if err := printTable(&table, rows); err != nil {
		t.Fatal(err)
	}
	for _, want := range []string{
		"| a | 0.75× | ≥ 0.7× | yes | interval 0.3 to 1.5; 1.5 / 2 million steps a second |",
		"| b | 0.75× | ≥ 0.8× | **no** |", "| c | 0.75× |  |  |", "| d | 4000 ms | ≤ 3000 ms | **no** |",
	} {
		if !strings.Contains(table.String(), want) {
			t.Errorf("no %q in\n%s", want, &table)
		}
	}
}

// The ranks are those tabulated for the sign test at 5%.
func TestMedianIntervalTakesTheTabulatedRanks(t *testing.T) {
	for n, rank := range map[int]int{1: 1, 5: 1, 8: 1, 9: 2, 15: 4, 20: 6, 25: 8} {
		ranks := make([]float64, n)
		for i := range ranks {
			ranks[i] = float64(i + 1)
		}
		if low, high := medianInterval(ranks); low != float64(rank) || high != float64(n+1-rank) {
			t.Errorf("of %d values it takes ranks %v and %v, want %d from each end", n, low, high, rank)
		}
	}
}

func TestDifferentAnswersAreNotCompared(t *testing.T) {
	a, b := &probe{samples: []sample{{estimate: 0.75, ci95: 0.001}}}, &probe{samples: []sample{{estimate: 0.76, ci95: 0.001}}}
	if err := printTable(io.Discard, []row{sameWorkRow("x", a, b, 1)}); err == nil {
		t.Error("estimates ten intervals apart were accepted")
	}
}

func TestSizedFindsTheSize(t *testing.T) {
	p := sized("x", time.Second, func(size int64) (sample, error) { return sample{seconds: 0.3 + float64(size)*1e-6}, nil })
	if s, err := p.take(); err != nil || math.Abs(s.seconds-1.3) > 0.01 {
		t.Errorf("took %v s, %v", s.seconds, err)
	}
}

func TestBadFlagsAreNamed(t *testing.T) {
	good := options{repeats: 1, length: time.Second}
	for flag, spoil := range map[string]func(*options){
		"-rows":    func(o *options) { o.pattern = "no such row" },
		"-repeats": func(o *options) { o.repeats = 0 },
		"-cc":      func(o *options) { o.cc = "no-such-compiler" },
	} {
		o := good
		spoil(&o)
		if err := run(t.Context(), o, io.Discard, io.Discard); err == nil || !strings.Contains(err.Error(), flag) {
			t.Errorf("%s: %v", flag, err)
		}
	}
}

// BenchmarkFirstStep is for profiling the compiler. A new h each time defeats the cache.
func BenchmarkFirstStep(b *testing.B) {
	h := stepSize
	for _, w := range startingWorkloads {
		b.Run(w.name, func(b *testing.B) {
			for b.Loop() {
				h += 1e-9
				if err := timeFirstStep(strings.NewReader(w.spec.with("h", h).String()), io.Discard); err != nil {
					b.Fatal(err)
				}
			}
		})
	}
}
