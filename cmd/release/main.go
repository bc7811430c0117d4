// Command release builds an archive of the app for each platform, with its licences and checksums.
// Run it from the root of the checkout.
package main

import (
	"bytes"
	"context"
	"crypto/sha256"
	"errors"
	"flag"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"strings"
)

const allPlatforms = "linux/amd64,linux/arm64,darwin/amd64,darwin/arm64,windows/amd64"

func main() {
	version := flag.String("version", "", "`name` of the release, such as v1.0.0 (default: what git describe says)")
	platforms := flag.String("platforms", allPlatforms, "`list` of GOOS/GOARCH pairs")
	out := flag.String("out", "dist", "`folder` to write to")
	onlyNotices := flag.Bool("notices", false, "only print the third-party licences, for this platform")
	flag.Parse()

	var err error
	switch ctx := context.Background(); {
	case flag.NArg() > 0:
		err = fmt.Errorf("to name the release, use -version %s", flag.Arg(0))
	case *onlyNotices:
		err = printNotices(ctx)
	default:
		err = release(ctx, *version, *platforms, *out)
	}
	if err != nil {
		fmt.Fprintln(os.Stderr, "release:", err)
		os.Exit(1)
	}
}

// platform is a target of the go command. The zero platform is this machine.
type platform struct{ os, arch string }

func parsePlatforms(list string) ([]platform, error) {
	var platforms []platform
	for pair := range strings.SplitSeq(list, ",") {
		system, arch, _ := strings.Cut(strings.TrimSpace(pair), "/")
		if system == "" || arch == "" {
			return nil, fmt.Errorf("-platforms: %q is not a pair such as linux/arm64", pair)
		}
		platforms = append(platforms, platform{system, arch})
	}
	return platforms, nil
}

// goCommand runs the go command for p, without cgo, and returns what it prints.
func (p platform) goCommand(ctx context.Context, args ...string) (string, error) {
	command := exec.CommandContext(ctx, "go", args...)
	command.Env = append(os.Environ(), "CGO_ENABLED=0", "GOOS="+p.os, "GOARCH="+p.arch)
	command.Stderr = os.Stderr
	output, err := command.Output()
	if err != nil {
		return "", fmt.Errorf("go %s: %w", args[0], err)
	}
	return strings.TrimSpace(string(output)), nil
}

var validVersion = regexp.MustCompile(`^[0-9A-Za-z][0-9A-Za-z.+_-]*$`)

func chooseVersion(ctx context.Context, given string) (string, error) {
	if given == "" {
		described, err := exec.CommandContext(ctx, "git", "describe", "--tags", "--always", "--dirty").Output()
		if err != nil {
			return "", fmt.Errorf("git cannot name this release, so give -version: %w", err)
		}
		given = strings.TrimSpace(string(described))
	}
	if !validVersion.MatchString(given) {
		return "", fmt.Errorf("-version: %q cannot be part of a file name; give one such as v1.0.0", given)
	}
	return given, nil
}

func release(ctx context.Context, version, list, out string) error {
	platforms, err := parsePlatforms(list)
	if err != nil {
		return err
	}
	if version, err = chooseVersion(ctx, version); err != nil {
		return err
	}
	if _, err := os.Stat("cmd/web"); err != nil {
		return errors.New("run this from the root of the checkout")
	}
	if err := os.MkdirAll(out, 0o755); err != nil {
		return err
	}
	var sums bytes.Buffer
	for _, p := range platforms {
		files, err := p.contents(ctx, version)
		if err != nil {
			return fmt.Errorf("%s/%s: %w", p.os, p.arch, err)
		}
		name, archive, err := p.pack(version, files)
		if err != nil {
			return err
		}
		if err := os.WriteFile(filepath.Join(out, name), archive, 0o644); err != nil {
			return err
		}
		fmt.Fprintf(&sums, "%x  %s\n", sha256.Sum256(archive), name)
		fmt.Println(filepath.Join(out, name))
	}
	return os.WriteFile(filepath.Join(out, "SHA256SUMS"), sums.Bytes(), 0o644)
}
