package interpreter

import (
	"math"
	"unsafe"

	"example.com/langevinlab/lanes/internal/op"
)

// A column seen as groups of four lanes.
type (
	floats [][4]float64
	words  [][4]uint64
)

// runWide runs the steps once, each over all the lanes.
func (p *Program) runWide(places []*op.Column, lanes int) {
	steps, groups := p.wide, (lanes+3)/4
	f := func(place int32) floats { return (*[op.Width / 4][4]float64)(unsafe.Pointer(places[place]))[:groups] }
	w := func(place int32) words { return (*[op.Width / 4][4]uint64)(unsafe.Pointer(places[place]))[:groups] }
	for i := 0; i < len(steps); i++ {
		switch s := &steps[i]; s.op {
		case op.Add:
			add(f(s.d), f(s.a), f(s.b))
		case op.Sub:
			sub(f(s.d), f(s.a), f(s.b))
		case op.Mul:
			mul(f(s.d), f(s.a), f(s.b))
		case op.Div:
			div(f(s.d), f(s.a), f(s.b))
		case op.Sqrt:
			sqrt(f(s.d), f(s.a))
		case op.Round:
			round(places[s.d][:lanes], places[s.a][:lanes])
		case op.MulAdd:
			mulAdd(f(s.d), f(s.a), f(s.b), f(s.c))
		case op.MulSub:
			mulSub(f(s.d), f(s.a), f(s.b), f(s.c))
		case op.NegMulAdd:
			negMulAdd(f(s.d), f(s.a), f(s.b), f(s.c))
		case op.NegMulSub:
			negMulSub(f(s.d), f(s.a), f(s.b), f(s.c))
		case hornerChain:
			horner(f(s.d), f(s.a), p.polynomials[s.n])
		case productsChain:
			addProducts(f(s.d), f(s.a), f(s.b), f(s.c), f(s.n))
		case op.Lesser:
			lesser(places[s.d][:lanes], places[s.a], places[s.b], places[s.a], places[s.b])
		case op.Greater:
			lesser(places[s.d][:lanes], places[s.b], places[s.a], places[s.a], places[s.b])
		case op.Less:
			less(w(s.d), f(s.a), f(s.b))
		case op.LessEq:
			lessEq(w(s.d), f(s.a), f(s.b))
		case op.Equal:
			equal(w(s.d), f(s.a), f(s.b))
		case op.Copy:
			copy(places[s.d][:lanes], places[s.a][:])
		case op.Begin:
			if !anySignBit(places[s.a][:lanes]) {
				i += int(s.n)
			}
		default:
			runBitwise(s, w(s.d), w(s.a), w(s.b), w(s.c))
		}
	}
}

func runBitwise(s *step, d, a, b, c words) {
	switch s.op {
	case op.Select:
		choose(d, a, b, c)
	case op.And:
		and(d, a, b)
	case op.Or:
		or(d, a, b)
	case op.Xor:
		xor(d, a, b)
	case op.IntAdd:
		intAdd(d, a, b)
	case op.IntSub:
		intSub(d, a, b)
	case op.ShiftLeft:
		shiftLeft(d, a, s.n)
	case op.ShiftRight:
		shiftRight(d, a, s.n)
	case op.RotateLeft:
		rotateLeft(d, a, s.n)
	}
}

func round(d, a []float64) {
	for i := range d {
		d[i] = math.RoundToEven(a[i])
	}
}

// lesser gives yes where x < y, and no elsewhere.
func lesser(d []float64, x, y, yes, no *op.Column) {
	for i := range d {
		d[i] = number(blend(truth(x[i] < y[i]), word(yes[i]), word(no[i])))
	}
}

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
