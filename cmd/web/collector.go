package main

import (
	"runtime"
	"runtime/debug"
)

// The garbage that may gather, in bytes, however small the heap is.
const serverGarbage, runGarbage = 90 << 20, 12 << 20

// paceCollector has garbage collected when the heap has grown by 30%, plus so many bytes, unless GOGC is
// set. By default it must double, which is too often for a small heap and too late for a large one.
// The ballast counts as heap but is never touched, so it takes no memory.
func (c console) paceCollector(garbage int) (undo func()) {
	if c.getenv("GOGC") != "" {
		return func() {}
	}
	const percent = 30
	before, ballast := debug.SetGCPercent(percent), make([]byte, garbage/percent*100)
	return func() {
		runtime.KeepAlive(ballast)
		debug.SetGCPercent(before)
	}
}
