package lanes

import (
	"fmt"
	"slices"
	"strings"

	"example.com/langevinlab/lanes/internal/interpreter"
	"example.com/langevinlab/lanes/internal/tape"
)

// Backend is a way to run a tape. The zero Backend means [Auto].
type Backend string

// The back ends.
const (
	Auto     Backend = "auto"     // the fastest that this machine can run
	Portable Backend = "portable" // an interpreter in plain Go
	AVX2     Backend = "avx2"     // generated code, four lanes an instruction
	AVX512   Backend = "avx512"   // generated code, eight lanes an instruction
)

// Backends returns the back ends that this machine can run, slowest first.
func Backends() []Backend { return []Backend{Portable} }

// ParseBackend returns the back end with this name, resolving "auto".
func ParseBackend(name string) (Backend, error) {
	backend, usable := Backend(strings.ToLower(strings.TrimSpace(name))), Backends()
	switch {
	case backend == Auto || backend == "":
		return usable[len(usable)-1], nil
	case slices.Contains(usable, backend):
		return backend, nil
	}
	return "", fmt.Errorf("this machine cannot run the back end %q: use auto or one of %v", name, usable)
}

func compile(t tape.Tape, _ Backend) (runner, Backend) { return interpreter.Compile(t), Portable }
