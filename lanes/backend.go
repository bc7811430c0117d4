package lanes

import (
	"fmt"
	"slices"
	"strings"
	"sync"

	"example.com/langevinlab/lanes/internal/interpreter"
	"example.com/langevinlab/lanes/internal/native"
	"example.com/langevinlab/lanes/internal/tape"
	"example.com/langevinlab/lanes/internal/trial"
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

var instructionSets = map[Backend]native.InstructionSet{AVX2: native.AVX2, AVX512: native.AVX512}

var usable = sync.OnceValue(func() []Backend {
	backends := []Backend{Portable}
	for _, backend := range []Backend{AVX2, AVX512} {
		if set := instructionSets[backend]; set.Supported() && passesTrial(set) {
			backends = append(backends, backend)
		}
	}
	return backends
})

// Backends returns the back ends that this machine can run, slowest first. Generated code is listed
// only if it has just given the interpreter's bits on a trial program.
func Backends() []Backend { return slices.Clone(usable()) }

// ParseBackend returns the back end with this name, resolving "auto". It fails for one that this
// machine cannot run.
func ParseBackend(name string) (Backend, error) {
	backend := Backend(strings.ToLower(strings.TrimSpace(name))).resolve()
	if slices.Contains(usable(), backend) {
		return backend, nil
	}
	choices := string(Auto)
	for _, choice := range usable() {
		choices += ", " + string(choice)
	}
	if _, known := instructionSets[backend]; known {
		return "", fmt.Errorf("this machine cannot run the %s back end: use one of %s", backend, choices)
	}
	return "", fmt.Errorf("there is no back end %q: use one of %s", name, choices)
}

func (b Backend) resolve() Backend {
	if b == Auto || b == "" {
		return usable()[len(usable())-1]
	}
	return b
}

func compile(t tape.Tape, backend Backend) (runner, Backend) {
	backend = backend.resolve()
	if set, generated := instructionSets[backend]; generated && slices.Contains(usable(), backend) {
		if program, err := native.Compile(t, set); err == nil {
			return program, backend
		}
	}
	return interpreter.Compile(t), Portable
}

// trialTape is fixed, and a test checks that it holds every operation and both kinds of block.
var trialTape = sync.OnceValue(func() tape.Tape { return tape.Record(trial.Program(trialSeed, 500)) })

const trialSeed = 229

func passesTrial(set native.InstructionSet) bool {
	program, err := native.Compile(trialTape(), set)
	return err == nil && agree(program, interpreter.Compile(trialTape()))
}

func agree(candidate, reference runner) bool {
	for _, lanes := range []int{3, Width} {
		got, want := trial.Inputs(trialSeed), trial.Inputs(trialSeed)
		candidate.Run(got, lanes, 2)
		reference.Run(want, lanes, 2)
		if _, _, differ := trial.Difference(got, want, lanes); differ {
			return false
		}
	}
	return true
}
