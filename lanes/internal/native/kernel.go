package native

import (
	"fmt"
	"strconv"

	lru "github.com/hashicorp/golang-lru/v2"

	"example.com/langevinlab/lanes/internal/executable"
	"example.com/langevinlab/lanes/internal/tape"
)

// kernel is [Code] in executable memory.
type kernel struct {
	memory                *executable.Memory
	scratch, cells, lists int // in words
	group                 int // lanes in one call
}

// At about ten bytes an instruction, the cache holds at most 13 MB.
const mostShared, longestShared = 256, 5000

// shared lets tapes of one shape run the same code.
var shared, _ = lru.New[tape.Shape, *kernel](mostShared) // fails only for a size below 1

func kernelFor(stage tape.Stage, set InstructionSet, narrow bool) (*kernel, error) {
	if len(stage.Code) > longestShared {
		return load(Generate(stage, set, narrow))
	}
	key := shapeOf(stage, set, narrow)
	if k, ok := shared.Get(key); ok {
		return k, nil
	}
	k, err := load(Generate(stage, set, narrow))
	if err == nil {
		shared.Add(key, k)
	}
	return k, err
}

// shapeOf hashes all that [Generate] reads.
func shapeOf(stage tape.Stage, set InstructionSet, narrow bool) tape.Shape {
	context := strconv.AppendBool([]byte{byte(set)}, narrow)
	if stage.Rows != nil {
		context = fmt.Append(context, stage.Fields, stage.CellColumns, stage.Rows.Width)
	}
	return stage.Code.Shape(context)
}

func load(code *Code) (*kernel, error) {
	memory, err := executable.New(code.Text)
	if err != nil {
		return nil, err
	}
	return &kernel{memory, code.ScratchWords, code.CellWords, code.ListWords, code.Group}, nil
}
