package web

import (
	"bytes"
	"compress/gzip"
	"io"
	"net/http"
	"path"
	"strings"
	"testing"
)

func gunzip(answer testAnswer) []byte {
	answer.t.Helper()
	reader, err := gzip.NewReader(bytes.NewReader(answer.expectHeader("Content-Encoding", "gzip").expectHeader("Vary", "Accept-Encoding").body))
	if err != nil {
		answer.t.Fatalf("%s: %v", answer.what, err)
	}
	plain, err := io.ReadAll(reader)
	if err != nil {
		answer.t.Fatalf("%s: %v", answer.what, err)
	}
	return plain
}

func TestStaticFilesAreCompressedAndRevalidated(t *testing.T) {
	b := newTestApp(t).browser()
	const module = "/static/js/plots/format.js"
	want, err := staticFiles.ReadFile(module[1:])
	b.must(err)

	zipped := b.get(module, "Accept-Encoding", "br, gzip").expect(http.StatusOK).
		expectHeader("Content-Type", "text/javascript; charset=utf-8").expectHeader("Cache-Control", "no-cache")
	plain := b.get(module, "Accept-Encoding", "gzip;q=0, identity").expectHeader("Content-Encoding", "")
	if !bytes.Equal(gunzip(zipped), want) || !bytes.Equal(plain.body, want) {
		t.Error("the file was changed on the way")
	}
	if zipped.header.Get("ETag") == plain.header.Get("ETag") {
		t.Error("two encodings share an ETag")
	}
	b.get(module, "Accept-Encoding", "gzip", "If-None-Match", zipped.header.Get("ETag")).expect(http.StatusNotModified)
	b.get(module, "If-None-Match", `"`+newAsset(module, append(want, '\n')).hash+`-gzip"`).expect(http.StatusOK)
	b.do(http.MethodHead, module, "").expect(http.StatusOK)
	b.get("/favicon.ico").expect(http.StatusOK)

	for _, missing := range []string{"/static/", "/static/js", "/static/js/nothing.js", "/static/../server.go", "/static/%2e%2e/openapi.json"} {
		b.get(missing).expect(http.StatusNotFound)
	}
}

func TestEveryStaticFileHasItsOwnType(t *testing.T) {
	for name := range assets() {
		isProse := strings.Contains(strings.ToUpper(name), "LICEN") || path.Ext(name) == ".txt" || path.Ext(name) == ".md"
		if _, known := contentTypes[path.Ext(name)]; !known && !isProse && path.Ext(name) != ".ts" {
			t.Errorf("%s would be served as plain text", name)
		}
	}
}

func TestPagesAndResultsAreCompressed(t *testing.T) {
	b := newTestApp(t).browser()
	run, _ := b.finish(quickSpec)
	for _, path := range []string{"/lab", run, run + "/samples.csv"} {
		zipped, plain := b.get(path, "Accept-Encoding", "gzip"), b.get(path, "Accept-Encoding", "identity")
		if !bytes.Equal(gunzip(zipped), plain.body) || len(zipped.body) >= len(plain.body) {
			t.Errorf("%s: %d bytes compressed, %d plain", path, len(zipped.body), len(plain.body))
		}
	}
}
