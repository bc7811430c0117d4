package interpreter

import "math"

// These work on one lane without a branch, which random masks would mispredict.

func word(x float64) uint64 { return math.Float64bits(x) }

func number(w uint64) float64 { return math.Float64frombits(w) }

func blend(mask, yes, no uint64) uint64 {
	if int64(mask) < 0 {
		no = yes
	}
	return no
}

func truth(condition bool) uint64 {
	var w uint64
	if condition {
		w = 1
	}
	return -w
}

func lesser(a, b float64) uint64 {
	yes, no := math.Float64bits(a), math.Float64bits(b)
	if a < b { // compiles to a conditional move
		no = yes
	}
	return no
}

func greater(a, b float64) uint64 {
	yes, no := math.Float64bits(a), math.Float64bits(b)
	if a > b {
		no = yes
	}
	return no
}
