package web

import (
	"net/http"
	"strings"
	"testing"

	"example.com/langevinlab/spec"
	"example.com/langevinlab/web/internal/form"
)

// A product has no row in most tables of manifolds. Every page and file must still answer.
func TestEveryRouteServesAProduct(t *testing.T) {
	if testing.Short() {
		t.Skip("draws bitmaps")
	}
	const ring = `"surface": {"x": "(2+cos(v))*cos(u)", "y": "(2+cos(v))*sin(u)", "z": "sin(v)", "periodic": [true, true]}`
	b := newTestApp(t).browser()
	for symbol, fields := range map[string]string{
		"S² × ℝ₊":        `"unknowns": "mu: sphere 2, r: positive", "potential": "r - mu3"`,
		"(0, 1)":         `"unknowns": "t: interval", "target": "uniform"`,
		"P₂ × SO(2)":     `"unknowns": "S: spd 2, M: rotation 2", "measure": "coordinates", "potential": "tr(S) - M11"`,
		"a surface × T¹": `"unknowns": "p: surface, a: torus 1", "potential": "-pz", ` + ring,
		"S¹ × (0, 1)":    `"model": "cauchy", "data": {"text": "angle\n10\n50\n340\n", "as": "degrees"}`,
	} {
		text := `{"h": [0.1, 0.05], "time": 1, "trajectories": 200, ` + fields + "}"
		run, view := b.finish(text)
		page := "/r/" + view.ID
		if body := string(b.get(page).expect(http.StatusOK).body); view.Spec.Model == "" && !strings.Contains(body, symbol) {
			t.Errorf("the page of %s does not name its space", symbol)
		}
		for _, path := range []string{page + "/embed", page + "/parts", page + "/preview.png", "/compare?runs=" + view.ID, "/runs", run + "/points"} {
			b.get(path).expect(http.StatusOK)
		}
		for name := range runFiles {
			b.get(run + "/" + name).expect(http.StatusOK)
		}
		for _, path := range []string{"/scene/stage", "/scene/film", "/scene/moves"} {
			if answer := b.post(path, text); answer.status >= http.StatusInternalServerError {
				t.Errorf("%s of %s: status %d", path, symbol, answer.status)
			}
		}
		if view.Spec.Data == nil && strings.Contains(string(b.get(form.Link(view.Spec)).expect(http.StatusOK).body), `aria-invalid="true"`) {
			t.Errorf("the long link of %s opens with an error", symbol)
		}
		if view.Spec.Manifold != spec.Product {
			t.Errorf("%s resolves to manifold %s", symbol, view.Spec.Manifold)
		}
	}
}
