package interpreter

import (
	"unsafe"

	"example.com/langevinlab/lanes/internal/op"
)

//go:generate go run ./kernelgen

// pass is one loop over the lanes: one step, or several with the values between them in registers.
type pass struct {
	run  kernel
	d    int32
	in   inputs
	n    int32 // an immediate
	skip int32 // the number of passes in the block that this one guards
	// coefficients are a polynomial's, highest first.
	coefficients []float64
}

// inputs are places, in the order in which a formula reads them.
type inputs [1 + 2*longestChain]int32

// kernel runs a pass, and may write up to a group of lanes too many. It returns false to have a
// block skipped.
type kernel func(p *pass, at places, lanes uint) bool

type places []*op.Column

func (at places) floats(place int32) *[op.Width / group][group]float64 {
	return (*[op.Width / group][group]float64)(unsafe.Pointer(at[place]))
}

func (at places) words(place int32) *[op.Width / group][group]uint64 {
	return (*[op.Width / group][group]uint64)(unsafe.Pointer(at[place]))
}

// runWide runs the passes once.
func runWide(passes []pass, at places, lanes uint) {
	for i := 0; i < len(passes); i++ {
		if p := &passes[i]; !p.run(p, at, lanes) {
			i += int(p.skip)
		}
	}
}

func runCopy(p *pass, at places, lanes uint) bool {
	copy(at[p.d][:lanes], at[p.in[0]][:])
	return true
}

func guardMask(p *pass, at places, lanes uint) bool { return anySignBit(at[p.in[0]][:lanes]) }

func anySignBit(mask []float64) bool {
	var union uint64
	for ; len(mask) >= 8; mask = mask[8:] {
		union |= word(mask[0]) | word(mask[1]) | word(mask[2]) | word(mask[3]) |
			word(mask[4]) | word(mask[5]) | word(mask[6]) | word(mask[7])
	}
	for _, x := range mask {
		union |= word(x)
	}
	return union&op.SignBit != 0
}
