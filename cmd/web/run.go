package main

import (
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"strings"

	"example.com/langevinlab/internal/table"
	"example.com/langevinlab/jobs"
	"example.com/langevinlab/lanes"
	"example.com/langevinlab/spec"
)

const runUsage = `Usage: web run [flags] SPEC

Does the run that SPEC describes: a JSON file, or - for standard input. The result goes to stdout as
JSON, and progress and warnings to stderr. Nothing is stored, and there is no limit on its time.
An interrupted run prints its partial result.

  echo '{"target": "von-mises-fisher", "h": [0.2, 0.1]}' | web run -`

func (c console) run(ctx context.Context, args []string) error {
	var options jobs.Options
	f := c.flags("web run", runUsage, false)
	f.cores(&options.Workers, &options.Backend, 1, "`number` of cores to sample on")
	quiet := f.Bool("quiet", false, "print only errors on stderr")
	drawsPath := f.String("draws", "", "`file` for up to a million draws, as CSV")
	operands, err := f.parse(args)
	if err != nil {
		return err
	}
	if len(operands) != 1 {
		return misuse("web run takes one spec: a JSON file, or - for standard input")
	}
	defer c.paceCollector(runGarbage)()
	s, err := c.readSpec(ctx, operands[0])
	if err != nil {
		return err
	}

	var drawn *drawsFile
	if *drawsPath != "" {
		if drawn, err = openDraws(*drawsPath, operands[0], s); err != nil {
			return err
		}
		defer drawn.discard()
	}

	progress := newProgress(c.stderr)
	if !*quiet {
		options.Progress = progress.show
		if err := lanes.Fallback(); err != nil {
			fmt.Fprintln(c.stderr, "warning:", err)
		}
		for _, note := range s.Data.Notes() {
			fmt.Fprintln(c.stderr, "note:", note)
		}
	}
	result, err := jobs.Compute(ctx, s, options)
	if result.ID == "" {
		return err
	}
	if !*quiet {
		progress.finish(result)
	}
	if err == nil && drawn != nil {
		var note string
		if note, err = drawn.write(ctx, result, options.Backend); err == nil && !*quiet {
			fmt.Fprintln(c.stderr, note)
		}
	}
	encoder := json.NewEncoder(c.stdout)
	encoder.SetEscapeHTML(false)
	if errors.Is(err, context.Canceled) {
		err = errInterrupted
	}
	return errors.Join(err, encoder.Encode(result))
}

// filesBeside reads the data files that a spec names: from the spec's folder, or the working one for "-".
func filesBeside(specFile string) func(string) ([]byte, error) {
	return func(name string) ([]byte, error) {
		if !filepath.IsAbs(name) {
			name = filepath.Join(filepath.Dir(specFile), name)
		}
		file, err := os.Open(name)
		if err != nil {
			return nil, err
		}
		defer file.Close()
		return io.ReadAll(io.LimitReader(file, table.MaxBytes+1))
	}
}

func (c console) readSpec(ctx context.Context, name string) (spec.Spec, error) {
	input := c.stdin
	if strings.HasPrefix(strings.TrimSpace(name), "{") {
		return spec.Spec{}, misuse("give a file's name, or pipe the JSON in: echo '{...}' | web run -")
	} else if name != "-" {
		file, err := os.Open(name)
		if err != nil {
			return spec.Spec{}, misuse("reading the spec: %w", err)
		}
		defer file.Close()
		input = file
	}
	// Reading a terminal cannot be interrupted, so it is left behind if ctx ends.
	var data []byte
	read := make(chan error, 1)
	go func() {
		var err error
		data, err = io.ReadAll(io.LimitReader(input, spec.MaxBytes+1))
		read <- err
	}()
	select {
	case <-ctx.Done():
		return spec.Spec{}, errInterrupted
	case err := <-read:
		if err != nil {
			return spec.Spec{}, misuse("reading the spec: %w", err)
		}
	}
	s, err := spec.Sources{ReadFile: filesBeside(name)}.Parse(data)
	if faults, ok := errors.AsType[spec.Errors](err); ok && len(faults) > 1 {
		return s, misuseError{fmt.Errorf("the spec has %d faults:\n%w", len(faults), err)}
	} else if err != nil {
		return s, misuseError{err}
	}
	return s, nil
}
