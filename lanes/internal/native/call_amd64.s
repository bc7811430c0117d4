//go:build !purego

#include "textflag.h"

// func call(code uintptr, frame *Frame)
//
// The code takes its frame in AX and uses no stack beyond its return address. It overwrites X15,
// which the wrapper that Go puts round every assembly function sets back to zero. A signal that
// arrives meanwhile finds an address it does not know, so it neither preempts nor unwinds.
TEXT ·call(SB), 0, $8-16
	MOVQ code+0(FP), CX
	MOVQ frame+8(FP), AX
	CALL CX
	RET
