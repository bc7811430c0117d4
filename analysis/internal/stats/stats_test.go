package stats

import (
	"flag"
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"pgregory.net/rapid"

	"example.com/langevinlab/sampler"
)

func TestStudentQuantiles(t *testing.T) {
	for df, want := range map[float64]float64{1: 12.706205, 7: 2.364624, 30: 2.042272, 31: 2.039513, 1000: 1.962339, math.Inf(1): 1.959964} {
		if got := (Estimate{SE: 1, DF: df}).CI95(); math.Abs(got-want) > 1e-6 {
			t.Errorf("%g degrees of freedom: got %g, want %g", df, got, want)
		}
	}
}

func TestProportionHoldsWilsonsInterval(t *testing.T) {
	// Wilson's intervals are [0, 0.0370] and [0.0552, 0.1744].
	for p, want := range map[float64]float64{0: 0.0370, 1: 0.0370, 0.1: 0.0744} {
		if got := Proportion(p, 100).CI95(); math.Abs(got-want) > 1e-4 {
			t.Errorf("p = %g: got ±%g, want ±%g", p, got, want)
		}
	}
}

func TestRound(t *testing.T) {
	for _, c := range []struct {
		x     float64
		whole func(float64) float64
		want  float64
	}{{0.29, math.Floor, 0.29}, {0.0379, math.Floor, 0.037}, {241234, math.Ceil, 250000}, {-1.26e-7, math.Round, -1.3e-7}, {0, math.Ceil, 0}} {
		if got := Round(c.x, 2, c.whole); got != c.want {
			t.Errorf("%g: got %g, want %g", c.x, got, c.want)
		}
	}
}

func TestSeriesThatNeverMixGetStudentsInterval(t *testing.T) {
	var series [][]float64
	var means sampler.Moments
	for _, level := range []float64{-1, 1, 1, 3} {
		series = append(series, slices.Repeat([]float64{level}, 100))
		means = means.Merge(sampler.Moments{N: 1, Mean: level})
	}
	if got, want := Serial(means.Mean, 4, series).CI95(), Mean(means).CI95(); math.Abs(got/want-1) > 1e-9 {
		t.Errorf("got ±%g, want ±%g", got, want)
	}
	if stuck := Serial(1, 1, series[1:2]); stuck.Known() {
		t.Errorf("one constant series gives %+v", stuck)
	}
}

func TestAutocorrelationOfAnAutoregression(t *testing.T) {
	const a, n = 0.8, 50000
	random, series := rand.New(rand.NewPCG(1, 0)), make([]float64, n)
	for i := 1; i < n; i++ {
		series[i] = a*series[i-1] + random.NormFloat64()
	}
	se := math.Sqrt((1 + a*a) / (1 - a*a) / n) // Bartlett, for long lags
	for lag, got := range Autocorrelation(series)[:10] {
		if want := math.Pow(a, float64(lag)); math.Abs(got-want) > 4*se {
			t.Errorf("lag %d: got %.3f, want %.3f", lag, got, want)
		}
	}
}

func TestRebinKeepsEveryCountInItsPlace(t *testing.T) {
	if err := flag.Set("rapid.seed", "1"); err != nil {
		t.Fatal(err)
	}
	rapid.Check(t, func(t *rapid.T) {
		fine := sampler.Histogram{
			Width: 0.125, First: rapid.Int64Range(-5000, 5000).Draw(t, "first"), Below: 3, Above: 4,
			Counts: append(rapid.SliceOfN(rapid.Int64Range(0, 1e6), 0, 2000).Draw(t, "counts"), 1),
		}
		bins, ok := Rebin(fine)
		if !ok || len(bins.Counts) == 0 || len(bins.Counts) > 81 {
			t.Fatalf("got %d bins", len(bins.Counts))
		}
		want := slices.Concat([]int64{fine.Below}, make([]int64, len(bins.Counts)), []int64{fine.Above})
		for i, count := range fine.Counts {
			centre := (float64(fine.First) + float64(i) + 0.5) * fine.Width
			want[min(max(int(math.Floor((centre-bins.Low)/bins.Width))+1, 0), len(want)-1)] += count
		}
		if got := slices.Concat([]int64{bins.Below}, bins.Counts, []int64{bins.Above}); !slices.Equal(got, want) {
			t.Fatalf("got %v, want %v", got, want)
		}
	})
}
