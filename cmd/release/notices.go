package main

import (
	"bytes"
	"context"
	"fmt"
	"maps"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
)

var licenceName = regexp.MustCompile(`(?i)^([a-z]+-)?(licen[cs]e|copying|notice|patents)([-_.].*)?$`)

const preamble = `Langevin Lab includes the software below. The source of each Go module is published under its
path and version. The plots rest in part on the work of the FreeType Team, under the FreeType License.
`

func printNotices(ctx context.Context) error {
	notices, err := platform{}.notices(ctx)
	if err != nil {
		return err
	}
	_, err = os.Stdout.Write(notices)
	return err
}

// notices returns the licences of everything in p's binary. A part without one is an error.
func (p platform) notices(ctx context.Context) ([]byte, error) {
	parts, err := p.parts(ctx)
	if err != nil {
		return nil, err
	}
	var text bytes.Buffer
	text.WriteString(preamble)
	for _, name := range slices.Sorted(maps.Keys(parts)) {
		if err := writeLicences(&text, name, parts[name]); err != nil {
			return nil, err
		}
	}
	return text.Bytes(), nil
}

// parts returns the folders of Go, of each linked module and of each vendored library, by name.
// A module's folders are its root and those of its linked packages, which may have their own terms.
func (p platform) parts(ctx context.Context) (map[string][]string, error) {
	const format = `{{with .Module}}{{if not .Main}}{{.Path}} {{.Version}}{{"\t"}}{{.Dir}}{{"\t"}}{{$.Dir}}{{end}}{{end}}`
	packages, err := p.goCommand(ctx, "list", "-deps", "-f", format, "./cmd/web")
	if err != nil {
		return nil, err
	}
	root, err := p.goCommand(ctx, "env", "GOROOT")
	if err != nil {
		return nil, err
	}
	parts := map[string][]string{"Go": {root}}
	for line := range strings.Lines(packages) {
		fields := strings.Split(strings.TrimSpace(line), "\t")
		parts[fields[0]] = append(parts[fields[0]], fields[1:]...)
	}
	const vendor = "web/static/vendor"
	libraries, err := os.ReadDir(vendor)
	for _, library := range libraries {
		parts[library.Name()] = []string{filepath.Join(vendor, library.Name())}
	}
	return parts, err
}

func writeLicences(text *bytes.Buffer, part string, folders []string) error {
	before := text.Len()
	for _, folder := range slices.Compact(slices.Sorted(slices.Values(folders))) {
		entries, err := os.ReadDir(folder)
		if err != nil {
			return err
		}
		for _, entry := range entries {
			if entry.IsDir() || !licenceName.MatchString(entry.Name()) || filepath.Ext(entry.Name()) == ".go" {
				continue
			}
			licence, err := os.ReadFile(filepath.Join(folder, entry.Name()))
			if err != nil {
				return err
			}
			fmt.Fprintf(text, "\n==== %s: %s ====\n\n%s\n", part, entry.Name(), bytes.TrimSpace(licence))
		}
	}
	if text.Len() == before {
		return fmt.Errorf("%s has no licence file", part)
	}
	return nil
}
