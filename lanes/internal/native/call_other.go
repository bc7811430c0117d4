//go:build !amd64 || purego

package native

// Supported reports whether this processor and system can run the instruction set.
func (InstructionSet) Supported() bool { return false }

func call(uintptr, *Frame) { panic("native: this build cannot run generated code") }
