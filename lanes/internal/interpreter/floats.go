package interpreter

import "math"

// The Go compiler neither unrolls nor vectorises, so each loop does four lanes a turn. Every result
// goes to memory, which keeps a product from fusing with the sum that follows it.

func add(d, a, b floats) {
	a, b = a[:len(d)], b[:len(d)]
	for i := range d {
		d, a, b := &d[i], &a[i], &b[i]
		d[0], d[1], d[2], d[3] = a[0]+b[0], a[1]+b[1], a[2]+b[2], a[3]+b[3]
	}
}

func sub(d, a, b floats) {
	a, b = a[:len(d)], b[:len(d)]
	for i := range d {
		d, a, b := &d[i], &a[i], &b[i]
		d[0], d[1], d[2], d[3] = a[0]-b[0], a[1]-b[1], a[2]-b[2], a[3]-b[3]
	}
}

func mul(d, a, b floats) {
	a, b = a[:len(d)], b[:len(d)]
	for i := range d {
		d, a, b := &d[i], &a[i], &b[i]
		d[0], d[1], d[2], d[3] = a[0]*b[0], a[1]*b[1], a[2]*b[2], a[3]*b[3]
	}
}

func div(d, a, b floats) {
	a, b = a[:len(d)], b[:len(d)]
	for i := range d {
		d, a, b := &d[i], &a[i], &b[i]
		d[0], d[1], d[2], d[3] = a[0]/b[0], a[1]/b[1], a[2]/b[2], a[3]/b[3]
	}
}

func sqrt(d, a floats) {
	a = a[:len(d)]
	for i := range d {
		d, a := &d[i], &a[i]
		d[0], d[1], d[2], d[3] = math.Sqrt(a[0]), math.Sqrt(a[1]), math.Sqrt(a[2]), math.Sqrt(a[3])
	}
}

func mulAdd(d, a, b, c floats) {
	a, b, c = a[:len(d)], b[:len(d)], c[:len(d)]
	for i := range d {
		d, a, b, c := &d[i], &a[i], &b[i], &c[i]
		d[0] = math.FMA(a[0], b[0], c[0])
		d[1] = math.FMA(a[1], b[1], c[1])
		d[2] = math.FMA(a[2], b[2], c[2])
		d[3] = math.FMA(a[3], b[3], c[3])
	}
}

func mulSub(d, a, b, c floats) {
	a, b, c = a[:len(d)], b[:len(d)], c[:len(d)]
	for i := range d {
		d, a, b, c := &d[i], &a[i], &b[i], &c[i]
		d[0] = math.FMA(a[0], b[0], -c[0])
		d[1] = math.FMA(a[1], b[1], -c[1])
		d[2] = math.FMA(a[2], b[2], -c[2])
		d[3] = math.FMA(a[3], b[3], -c[3])
	}
}

func negMulAdd(d, a, b, c floats) {
	a, b, c = a[:len(d)], b[:len(d)], c[:len(d)]
	for i := range d {
		d, a, b, c := &d[i], &a[i], &b[i], &c[i]
		d[0] = math.FMA(-a[0], b[0], c[0])
		d[1] = math.FMA(-a[1], b[1], c[1])
		d[2] = math.FMA(-a[2], b[2], c[2])
		d[3] = math.FMA(-a[3], b[3], c[3])
	}
}

func negMulSub(d, a, b, c floats) {
	a, b, c = a[:len(d)], b[:len(d)], c[:len(d)]
	for i := range d {
		d, a, b, c := &d[i], &a[i], &b[i], &c[i]
		d[0] = math.FMA(-a[0], b[0], -c[0])
		d[1] = math.FMA(-a[1], b[1], -c[1])
		d[2] = math.FMA(-a[2], b[2], -c[2])
		d[3] = math.FMA(-a[3], b[3], -c[3])
	}
}

func less(d words, a, b floats) {
	a, b = a[:len(d)], b[:len(d)]
	for i := range d {
		d, a, b := &d[i], &a[i], &b[i]
		d[0], d[1], d[2], d[3] = truth(a[0] < b[0]), truth(a[1] < b[1]), truth(a[2] < b[2]), truth(a[3] < b[3])
	}
}

func lessEq(d words, a, b floats) {
	a, b = a[:len(d)], b[:len(d)]
	for i := range d {
		d, a, b := &d[i], &a[i], &b[i]
		d[0], d[1], d[2], d[3] = truth(a[0] <= b[0]), truth(a[1] <= b[1]), truth(a[2] <= b[2]), truth(a[3] <= b[3])
	}
}

func equal(d words, a, b floats) {
	a, b = a[:len(d)], b[:len(d)]
	for i := range d {
		d, a, b := &d[i], &a[i], &b[i]
		d[0], d[1], d[2], d[3] = truth(a[0] == b[0]), truth(a[1] == b[1]), truth(a[2] == b[2]), truth(a[3] == b[3])
	}
}
