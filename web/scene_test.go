package web

import (
	"bytes"
	"encoding/json"
	"image/png"
	"net/http"
	"strings"
	"testing"
)

func TestScenesNeedNoRun(t *testing.T) {
	b := newTestApp(t, noWorkers).browser()
	var film struct{ H float64 }
	b.must(json.Unmarshal(b.post("/scene/film?level=1", quickSpec).expect(http.StatusOK).body, &film))
	var moves []struct{ From []float64 }
	b.must(json.Unmarshal(b.post("/scene/moves", quickSpec).expect(http.StatusOK).body, &moves))
	if film.H != 0.2 || len(moves) == 0 {
		t.Errorf("the film has h = %v, and there are %d moves", film.H, len(moves))
	}
}

func TestStageIsKeptAcrossStepSizes(t *testing.T) {
	b := newTestApp(t, noWorkers).browser()
	for _, c := range []struct {
		spec   string
		stages int
	}{{quickSpec, 1}, {endlessSpec, 1}, {`{"target": "von-mises-fisher", "params": {"lambda": 2}, "h": 0.1}`, 2}} {
		b.post("/scene/stage", c.spec).expect(http.StatusOK)
		if got := b.server.renders.files.Len(); got != c.stages {
			t.Errorf("after %s, %d stages are kept; want %d", c.spec, got, c.stages)
		}
	}
}

func TestBadScenesAreRefusedByField(t *testing.T) {
	b := newTestApp(t, noWorkers).browser()
	for _, c := range []struct {
		path, spec, field string
		status            int
	}{
		{"/scene/stage", `{"target": "uniform", "h": -1}`, "h", http.StatusUnprocessableEntity},
		{"/scene/stage?axes=0,1,2", quickSpec, "axes", http.StatusUnprocessableEntity},
		{"/scene/stage?axes=x", quickSpec, "axes", http.StatusBadRequest},
		{"/scene/film?level=2", quickSpec, "level", http.StatusUnprocessableEntity},
		{"/scene/moves?level=-1", quickSpec, "level", http.StatusUnprocessableEntity},
		{"/scene/moves", specWith(quickSpec, `"dim": 3`), "manifold", http.StatusUnprocessableEntity},
	} {
		if body := b.post(c.path, c.spec).expect(c.status).body; !bytes.Contains(body, []byte(`"field":"`+c.field+`"`)) {
			t.Errorf("%s: %s does not name %s", c.path, body, c.field)
		}
	}
}

func TestThumbnailsAndPreviews(t *testing.T) {
	b := newTestApp(t).browser()
	run, _ := b.finish(quickSpec)
	for path, width := range map[string]int{"/thumbs/banana.png": 400, "/r/" + strings.TrimPrefix(run, "/api/runs/") + "/preview.png": 1200} {
		answer := b.get(path).expect(http.StatusOK)
		picture, err := png.DecodeConfig(bytes.NewReader(answer.body))
		b.must(err)
		if picture.Width != width || !strings.Contains(answer.header.Get("Cache-Control"), "max-age") {
			t.Errorf("%s is %d wide, with headers %v", path, picture.Width, answer.header)
		}
	}
	b.get("/thumbs/unknown.png").expect(http.StatusNotFound)
	b.get("/r/unknown/preview.png").expect(http.StatusNotFound)
}
