package spec_test

import (
	"strings"
	"testing"

	"example.com/langevinlab/spec"
)

// BenchmarkParse sets the costliest inputs within the limits beside an everyday one.
func BenchmarkParse(b *testing.B) {
	const matrices = `"manifold": "spd", "dim": 6, `
	product := `"` + strings.Repeat("r*", 850) + `r"`
	for _, c := range []struct{ name, members string }{
		{"everyday", `"target": "von-mises-fisher"`},
		{"undefined observable", matrices + `"target": "gaussian", "observable": "log(-1-` + strings.Repeat("r*x11-", 300) + `1)/0"`},
		{"long drifts", matrices + `"estimator": "finite-time", "drift": [` + strings.Repeat(product+",", 35) + product + `]`},
		{"long surface", `"manifold": "surface", "surface": {"x": "u", "y": "v", "z": "` + strings.Repeat("sin(u*v)+", 200) + `0"}, ` +
			`"potential": "x*y*z", "observable": "log(-1-x^2-y^2-z^2)"`},
		{"unknown fields", strings.Repeat(`"aaaaaaa": 1,`, 5000) + `"target": "uniform"`},
	} {
		data := []byte(`{"h": 0.1, ` + c.members + "}")
		b.Run(c.name, func(b *testing.B) {
			for b.Loop() {
				_, _ = spec.Parse(data)
			}
		})
	}
}
