package interpreter

import "math/bits"

func and(d, a, b words) {
	a, b = a[:len(d)], b[:len(d)]
	for i := range d {
		d, a, b := &d[i], &a[i], &b[i]
		d[0], d[1], d[2], d[3] = a[0]&b[0], a[1]&b[1], a[2]&b[2], a[3]&b[3]
	}
}

func or(d, a, b words) {
	a, b = a[:len(d)], b[:len(d)]
	for i := range d {
		d, a, b := &d[i], &a[i], &b[i]
		d[0], d[1], d[2], d[3] = a[0]|b[0], a[1]|b[1], a[2]|b[2], a[3]|b[3]
	}
}

func xor(d, a, b words) {
	a, b = a[:len(d)], b[:len(d)]
	for i := range d {
		d, a, b := &d[i], &a[i], &b[i]
		d[0], d[1], d[2], d[3] = a[0]^b[0], a[1]^b[1], a[2]^b[2], a[3]^b[3]
	}
}

func intAdd(d, a, b words) {
	a, b = a[:len(d)], b[:len(d)]
	for i := range d {
		d, a, b := &d[i], &a[i], &b[i]
		d[0], d[1], d[2], d[3] = a[0]+b[0], a[1]+b[1], a[2]+b[2], a[3]+b[3]
	}
}

func intSub(d, a, b words) {
	a, b = a[:len(d)], b[:len(d)]
	for i := range d {
		d, a, b := &d[i], &a[i], &b[i]
		d[0], d[1], d[2], d[3] = a[0]-b[0], a[1]-b[1], a[2]-b[2], a[3]-b[3]
	}
}

func shiftLeft(d, a words, n int32) {
	factor := uint64(1) << n // a product is quicker than a shift by a variable
	a = a[:len(d)]
	for i := range d {
		d, a := &d[i], &a[i]
		d[0], d[1], d[2], d[3] = a[0]*factor, a[1]*factor, a[2]*factor, a[3]*factor
	}
}

func shiftRight(d, a words, n int32) {
	a = a[:len(d)]
	for i := range d {
		d, a := &d[i], &a[i]
		d[0], d[1], d[2], d[3] = a[0]>>(n&63), a[1]>>(n&63), a[2]>>(n&63), a[3]>>(n&63)
	}
}

func rotateLeft(d, a words, n int32) {
	a = a[:len(d)]
	for i := range d {
		d, a := &d[i], &a[i]
		d[0] = bits.RotateLeft64(a[0], int(n))
		d[1] = bits.RotateLeft64(a[1], int(n))
		d[2] = bits.RotateLeft64(a[2], int(n))
		d[3] = bits.RotateLeft64(a[3], int(n))
	}
}

func choose(d, a, b, c words) {
	a, b, c = a[:len(d)], b[:len(d)], c[:len(d)]
	for i := range d {
		d, a, b, c := &d[i], &a[i], &b[i], &c[i]
		d[0] = blend(a[0], b[0], c[0])
		d[1] = blend(a[1], b[1], c[1])
		d[2] = blend(a[2], b[2], c[2])
		d[3] = blend(a[3], b[3], c[3])
	}
}
