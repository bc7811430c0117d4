// Package native is the last stage: it turns a tape into AVX2 or AVX-512 code, and runs that.
//
// One step of one vector is a long chain of dependent operations, which would leave the processor
// waiting. So the tape is cut into short segments, and each segment loops over all the vectors: the
// processor then overlaps several turns of the loop by itself. (Interleaving two vectors in the
// code instead was no faster, since it halves the registers.)
package native

import (
	"errors"
	"runtime"
	"sync"
	"unsafe"

	"example.com/langevinlab/lanes/internal/executable"
	"example.com/langevinlab/lanes/internal/op"
	"example.com/langevinlab/lanes/internal/tape"
)

// InstructionSet is a kind of vector code. Its value is the number of lanes in a vector.
type InstructionSet int

// The instruction sets.
const (
	AVX2   InstructionSet = 4
	AVX512 InstructionSet = 8
)

const (
	// costPerCall bounds the vector operations in one call to under a millisecond's worth, since Go
	// cannot preempt generated code.
	costPerCall = 400_000
	cacheLine   = 64
)

// Program is a tape as machine code.
type Program struct {
	set  InstructionSet
	cost int
	wide *kernel
	// narrow is for one vector, which gains nothing from segments. It is made when first needed.
	narrow func() (*kernel, error)
}

// kernel is [Code] in executable memory.
type kernel struct {
	memory    *executable.Memory
	constants []uint64
	scratch   int // in words, as is lists
	lists     int
	group     int // lanes in one call
}

// workspaces holds scratch memory, shared by all programs.
var workspaces = sync.Pool{New: func() any { return new([]uint64) }}

// Compile generates code for t. It fails if the system refuses executable memory.
func Compile(t tape.Tape, set InstructionSet) (*Program, error) {
	if !set.Supported() {
		return nil, errors.ErrUnsupported
	}
	wide, err := load(Generate(t, set, false))
	if err != nil {
		return nil, err
	}
	_, cost := t.Cost()
	narrow := sync.OnceValues(func() (*kernel, error) { return load(Generate(t, set, true)) })
	return &Program{set: set, cost: max(cost, 1), wide: wide, narrow: narrow}, nil
}

func load(code *Code) (*kernel, error) {
	memory, err := executable.New(code.Text)
	if err != nil {
		return nil, err
	}
	k := &kernel{memory: memory, constants: aligned(len(code.Constants) + 1), group: code.Group}
	k.scratch, k.lists = code.ScratchWords, code.ListWords
	copy(k.constants, code.Constants)
	return k, nil
}

// aligned returns words that start on a cache line.
func aligned(words int) []uint64 {
	buffer := make([]uint64, words+cacheLine/8)
	return buffer[-uintptr(unsafe.Pointer(&buffer[0]))%cacheLine/8:]
}

// Run applies the tape to the first lanes of the columns, the given number of times.
func (p *Program) Run(columns []op.Column, lanes, times int) {
	k, size := p.wide, int(p.set)
	activeLanes := uint64(1)<<min(lanes, size) - 1
	if lanes <= size {
		if narrow, err := p.narrow(); err == nil {
			k = narrow
		}
	}
	workspace := workspaces.Get().(*[]uint64)
	defer workspaces.Put(workspace)
	if len(*workspace) < k.scratch+k.lists {
		*workspace = aligned(k.scratch + k.lists)
	}
	list := (*workspace)[k.scratch:]
	for first := 0; first < lanes; first += k.group {
		vectors := (min(k.group, lanes-first) + size - 1) / size
		for i := range vectors {
			list[i] = uint64(uintptr(unsafe.Pointer(&(*workspace)[0]))) + uint64(i*size*8)
		}
		frame := Frame{
			Columns: &columns[0][first], Scratch: &(*workspace)[0], Constants: &k.constants[0],
			List: &list[0], ListEnd: &list[vectors], ActiveLanes: activeLanes,
		}
		stride := max(1, costPerCall/(p.cost*vectors))
		for left := times; left > 0; left -= stride {
			frame.Times = uint64(min(left, stride))
			call(k.memory.Address(), &frame)
		}
	}
	runtime.KeepAlive(k)
}
