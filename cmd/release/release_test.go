package main

import (
	"archive/tar"
	"archive/zip"
	"bytes"
	"compress/gzip"
	"io"
	"io/fs"
	"strings"
	"testing"
)

var sample = []file{{"web", 0o755, []byte("binary")}, {"docs/a.md", 0o644, []byte("manual")}}

func TestTarUnpacksIntoOneFolderWithItsModes(t *testing.T) {
	name, archive, err := platform{"linux", "arm64"}.pack("v1.2.3", sample)
	if err != nil || name != "langevin-lab-v1.2.3-linux-arm64.tar.gz" {
		t.Fatalf("got %s, %v", name, err)
	}
	unzipped, err := gzip.NewReader(bytes.NewReader(archive))
	if err != nil {
		t.Fatal(err)
	}
	entries := tar.NewReader(unzipped)
	for _, want := range sample {
		header, err := entries.Next()
		if err != nil {
			t.Fatal(err)
		}
		data, err := io.ReadAll(entries)
		if err != nil || header.Name != "langevin-lab-v1.2.3-linux-arm64/"+want.name || header.FileInfo().Mode() != want.mode || !bytes.Equal(data, want.data) {
			t.Errorf("got %+v holding %q (%v), want %v", header, data, err, want)
		}
	}
}

func TestWindowsGetsAZip(t *testing.T) {
	name, archive, err := platform{"windows", "amd64"}.pack("v1", sample)
	if err != nil || name != "langevin-lab-v1-windows-amd64.zip" {
		t.Fatalf("got %s, %v", name, err)
	}
	entries, err := zip.NewReader(bytes.NewReader(archive), int64(len(archive)))
	if err != nil {
		t.Fatal(err)
	}
	if data, err := fs.ReadFile(entries, "langevin-lab-v1-windows-amd64/docs/a.md"); err != nil || string(data) != "manual" {
		t.Errorf("got %q, %v", data, err)
	}
}

func TestEverythingInTheBinaryHasALicence(t *testing.T) {
	t.Chdir("../..")
	notices, err := platform{}.notices(t.Context())
	if err != nil {
		t.Fatal(err)
	}
	for _, part := range []string{"Go: LICENSE", "modernc.org/sqlite v", "github.com/nats-io/nats-server/v2 v", "katex: LICENSE"} {
		if !bytes.Contains(notices, []byte("==== "+part)) {
			t.Errorf("the notices lack %s", part)
		}
	}
	if err := writeLicences(new(bytes.Buffer), "unlicensed", []string{t.TempDir()}); err == nil {
		t.Error("a part without a licence passed")
	}
}

func TestMistakesNameTheirFlag(t *testing.T) {
	for _, c := range []struct{ version, platforms, want string }{
		{"v1", "linux", "-platforms"},
		{"v1", "linux/amd64,", "-platforms"},
		{"../v1", allPlatforms, "-version"},
		{"v1 beta", allPlatforms, "-version"},
		{"v1", allPlatforms, "root of the checkout"},
	} {
		if err := release(t.Context(), c.version, c.platforms, t.TempDir()); err == nil || !strings.Contains(err.Error(), c.want) {
			t.Errorf("%+v: got %v", c, err)
		}
	}
}
