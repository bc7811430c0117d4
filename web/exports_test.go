package web

import (
	"bytes"
	"encoding/csv"
	"encoding/json"
	"encoding/xml"
	"errors"
	"image/png"
	"io"
	"net/http"
	"net/url"
	"path"
	"regexp"
	"strings"
	"testing"

	"example.com/langevinlab/analysis"
)

// checkFile parses an export, and returns the text in its cells or its markup.
func checkFile(answer testAnswer, name string) (texts []string) {
	t := answer.t
	t.Helper()
	var err error
	switch body := bytes.NewReader(answer.expect(http.StatusOK).body); path.Ext(name) {
	case ".png":
		_, err = png.DecodeConfig(body)
	case ".pdf":
		if !bytes.HasPrefix(answer.body, []byte("%PDF-")) {
			err = errors.New("not a PDF")
		}
	case ".json":
		err = json.Unmarshal(answer.body, new(object))
	case ".csv":
		var rows [][]string
		rows, err = csv.NewReader(body).ReadAll()
		for _, row := range rows {
			texts = append(texts, row...)
		}
	case ".svg":
		for decoder := xml.NewDecoder(body); err == nil; {
			var token xml.Token
			token, err = decoder.Token()
			if text, ok := token.(xml.CharData); ok {
				texts = append(texts, string(text))
			}
		}
	}
	if err != nil && !errors.Is(err, io.EOF) || len(answer.body) == 0 {
		t.Errorf("%s: %d bytes, %v", answer.what, len(answer.body), err)
	}
	return texts
}

var safeDisposition = regexp.MustCompile(`^(inline|attachment); filename="langevin-[\w-]+\.\w+"$`)

func TestATitleStaysTextInEveryExportAndPage(t *testing.T) {
	if testing.Short() {
		t.Skip("draws bitmaps")
	}
	const title = `=cmd|' /C calc'!A0 "><script>alert(1)</script> \input{x}`
	b := newTestApp(t).browser()
	quoted, err := json.Marshal(title)
	b.must(err)
	run, result := b.finish(specWith(quickSpec, `"title": `+string(quoted)))
	if result.Spec.Title != title {
		t.Fatalf("the title became %q", result.Spec.Title)
	}

	files := map[string]string{"/api/compare/error.svg?runs=" + result.ID: "error.svg"}
	for name := range runFiles {
		files[run+"/"+name] = name
	}
	for address, name := range files {
		answer := b.get(address).expectHeader("Content-Type", contentTypes[path.Ext(name)]).expectHeader(policyHeader, filePolicy)
		for _, text := range checkFile(answer, name) {
			if path.Ext(name) == ".csv" && strings.HasPrefix(strings.TrimSpace(text), "=") {
				t.Errorf("%s has the formula %q", address, text)
			}
		}
		if disposition := answer.header.Get("Content-Disposition"); !safeDisposition.MatchString(disposition) {
			t.Errorf("%s is named by %q", address, disposition)
		}
		if active := map[string]string{".svg": "<script", ".json": "<script", ".tex": `\input{`}[path.Ext(name)]; active != "" && bytes.Contains(answer.body, []byte(active)) {
			t.Errorf("%s contains %s", address, active)
		}
	}

	checkFile(b.get(run+"/picture.png"), "picture.png")

	link := result.Spec.Form()
	bad := url.Values{"title": {title}, "potential": {title}, "h": {title}}
	for _, page := range []testAnswer{
		b.get("/r/" + result.ID), b.get("/r/" + result.ID + "/embed"), b.get("/runs"), b.get("/compare?runs=" + result.ID),
		b.get("/lab?" + link.Encode()), b.get("/lab?" + bad.Encode()),
		b.post("/lab", bad.Encode(), "Content-Type", "application/x-www-form-urlencoded"),
	} {
		if text := string(page.body); strings.Contains(text, "<script>alert") || !strings.Contains(text, "&lt;script&gt;alert(1)") {
			t.Errorf("%s (%d) does not show the title as text", page.what, page.status)
		}
	}
}

func TestExportsOfARunWithNoData(t *testing.T) {
	if testing.Short() {
		t.Skip("draws bitmaps")
	}
	b := newTestApp(t).browser()
	run, _ := b.finish(`{"manifold": "euclidean", "potential": "x1^4 + x2^4", "start": [9, 9], "h": 5, "time": 100, "trajectories": 50}`)
	for name := range runFiles {
		checkFile(b.get(run+"/"+name), name)
	}
}

func TestExportsByLevel(t *testing.T) {
	b := newTestApp(t).browser()
	run, _ := b.finish(quickSpec)
	lines := func(query string) int { return bytes.Count(b.get(run+"/samples.csv"+query).body, []byte("\n")) }
	if all, one := lines(""), lines("?level=1"); all != 4001 || one != 2001 {
		t.Errorf("samples.csv has %d lines, and %d for one level", all, one)
	}
	plot := func(query string) string {
		return string(b.get(run + "/histogram.svg" + query).expect(http.StatusOK).body)
	}
	if plot("") != plot("?level=1") || plot("") == plot("?level=0") {
		t.Error("the histogram should be that of the smallest h unless another is asked for")
	}
	for _, level := range []string{"2", "-1", "first"} {
		b.get(run+"/histogram.png?level="+level).expectError(http.StatusBadRequest, "level", "0 to 1")
	}
	b.get("/api/runs/nothing/levels.csv").expectError(http.StatusNotFound, "id", "no run")
	b.post("/api/runs", string(b.get(run+"/spec.json").body)).expectHeader("Location", run)
}

func TestAnExportFollowsItsRun(t *testing.T) {
	if testing.Short() {
		t.Skip("waits for the cache to age")
	}
	b := newTestApp(t).browser()
	run := b.start(endlessSpec)
	for range 2 {
		progress := b.get(run).run().Progress
		b.waitFor("progress", func() bool { return b.get(run+"/result.json").run().Progress > progress })
		stopped := b.do(http.MethodDelete, run, "").run()
		if saved := b.get(run + "/result.json").run(); saved.Status != analysis.Cancelled || saved.Progress != stopped.Progress {
			t.Errorf("stopped at %v, but the export is %s at %v", stopped.Progress, saved.Status, saved.Progress)
		}
		b.post(run+"/resume", "").expect(http.StatusOK)
	}
}

func TestComparisons(t *testing.T) {
	b := newTestApp(t).browser()
	_, first := b.finish(specWith(quickSpec, `"title": "Alpha"`))
	_, second := b.finish(specWith(quickSpec, `"title": "Beta", "noise": "rademacher"`))
	both := "?runs=" + first.ID + "," + second.ID

	byStep, byCost := b.get("/api/compare/error.svg"+both), b.get("/api/compare/error.svg"+both+"&x=cost")
	text := strings.Join(checkFile(byStep, "error.svg"), " ")
	if !strings.Contains(text, "Alpha") || !strings.Contains(text, "Beta") || bytes.Equal(byStep.body, byCost.body) {
		t.Errorf("the plot reads %q, and x=cost changes it: %v", text, !bytes.Equal(byStep.body, byCost.body))
	}
	checkFile(b.get("/api/compare/error.png"+both), "error.png")

	b.get("/api/compare/error.svg").expectError(http.StatusBadRequest, "runs", "1 to 4")
	b.get("/api/compare/error.svg"+both+",a,b,c").expectError(http.StatusBadRequest, "runs", "1 to 4")
	b.get("/api/compare/error.svg"+both+",gone").expectError(http.StatusNotFound, "runs", `"gone"`)
	b.get("/api/compare/error.svg"+both+"&x=time").expectError(http.StatusBadRequest, "x", "h or cost")
}
