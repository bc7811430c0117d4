package sampler

import (
	"math"
	"testing"

	"example.com/langevinlab/lanes"
	"example.com/langevinlab/spec"
)

func modelOn(t testing.TB, backend lanes.Backend, text string) (*Model, []Task) {
	t.Helper()
	s, err := spec.Parse([]byte("{" + text + "}"))
	if err != nil {
		t.Fatal(err)
	}
	m, err := New(s, backend)
	if err != nil {
		t.Fatal(err)
	}
	return m, Levels(s)
}

func modelOf(t testing.TB, text string) (*Model, Task) {
	t.Helper()
	m, tasks := modelOn(t, lanes.Auto, text)
	return m, tasks[0]
}

func run(t testing.TB, m *Model, task Task) Summary {
	t.Helper()
	summary, err := m.Run(t.Context(), task)
	if err != nil {
		t.Fatal(err)
	}
	return summary
}

func summaryOf(t testing.TB, text string) Summary {
	t.Helper()
	m, task := modelOf(t, text)
	return run(t, m, task)
}

func standardError(m Moments) float64 { return math.Sqrt(m.Variance() / float64(m.N)) }

// agrees checks a mean to four standard errors.
func agrees(t testing.TB, what string, m Moments, want float64) {
	t.Helper()
	if z := (m.Mean - want) / standardError(m); !(math.Abs(z) <= 4) {
		t.Errorf("%s = %.7g ± %.2g, want %.7g: %.1f standard errors off", what, m.Mean, standardError(m), want, z)
	}
}

func near(t testing.TB, what string, got, want, tolerance float64) {
	t.Helper()
	if !(math.Abs(got-want) <= tolerance) {
		t.Errorf("%s = %.16g, want %.16g ± %.1g", what, got, want, tolerance)
	}
}

func slow(t testing.TB) {
	t.Helper()
	if testing.Short() {
		t.Skip("a long statistical test")
	}
}
