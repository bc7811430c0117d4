package sampler

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"pgregory.net/rapid"
)

func TestMergedHistogramsCountEveryValueInItsBin(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		random := rand.New(rand.NewPCG(rapid.Uint64().Draw(t, "seed"), 0))
		centre := rapid.SampledFrom([]float64{0, 1, -1e9, 1e-200}).Draw(t, "centre")
		scale := rapid.SampledFrom([]float64{0, 1e-9, 1, 1e100}).Draw(t, "scale")
		var all []float64
		var merged Histogram
		for _, size := range rapid.SliceOfN(rapid.IntRange(0, 900), 1, 5).Draw(t, "sizes") {
			for range size {
				all = append(all, centre+scale*random.NormFloat64()/random.NormFloat64())
			}
			merged = merged.merge(histogramOf(all[len(all)-size:]))
		}
		counts := map[int64]int64{}
		for _, v := range all {
			counts[min(max(int64(min(max(math.Floor(v/merged.Width), -1e18), 1e18))-merged.First, -1), int64(len(merged.Counts)))]++
		}
		for i, got := range append(append([]int64{merged.Below}, merged.Counts...), merged.Above) {
			if want := counts[int64(i-1)]; got != want || len(merged.Counts) > mostBins {
				t.Fatalf("bin %d of %d has %d, want %d", i-1, len(merged.Counts), got, want)
			}
		}
	})
}

func TestOutliersDoNotCoarsenTheBulk(t *testing.T) {
	values := append(slices.Repeat([]float64{1e100}, 50), -1e100)
	for i := range 1000 {
		values = append(values, float64(i)/1000)
	}
	if h := histogramOf(values); h.Width > 1.0/256 || h.Below != 1 || h.Above != 50 {
		t.Errorf("width %v, %d below, %d above", h.Width, h.Below, h.Above)
	}
}

func TestMomentsKeepTheirDigitsFarFromZero(t *testing.T) {
	m := momentsOf([]float64{1e12 + 1, 1e12 + 2, 7}, []float64{kept, kept, escaped}).
		Merge(momentsOf([]float64{1e12 + 3, math.NaN(), 1e12 + 4, 1e12 + 5}, make([]float64, 4)))
	if m.N != 5 || m.Mean != 1e12+3 || m.Variance() != 2.5 {
		t.Errorf("got %+v", m)
	}
}

func TestStepsAllowForRounding(t *testing.T) {
	for task, want := range map[[2]float64]int64{{0.1, 0.3}: 3, {0.3, 2.1}: 7, {0.3, 1}: 4, {10, 1}: 1, {1e-8, 10}: 1e9} {
		if got := (Task{H: task[0], Time: task[1]}).Steps(); got != want {
			t.Errorf("h = %v, T = %v: %d steps, want %d", task[0], task[1], got, want)
		}
	}
}
