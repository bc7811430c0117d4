// Package series turns Taylor series into short polynomials. It uses only operations that IEEE 754
// rounds exactly, and no product may fuse with a sum, so the coefficients are the same everywhere.
package series

import "math"

// terms is enough for every series here to converge far below rounding error on its interval.
const terms = 32

// Factorial returns the coefficients signᵏ / (first + k·step)!.
func Factorial(first, step int, sign float64) []float64 {
	c := make([]float64, terms)
	factorial, n, power := 1.0, 1, 1.0
	for k := range c {
		for ; n <= first+k*step; n++ {
			factorial *= float64(n)
		}
		c[k] = power / factorial
		power *= sign
	}
	return c
}

// Odd returns the coefficients signᵏ / (2k + 1): those of atanh x / x, or of atan x / x, in x².
func Odd(sign float64) []float64 {
	c := make([]float64, terms)
	power := 1.0
	for k := range c {
		c[k] = power / float64(2*k+1)
		power *= sign
	}
	return c
}

// Arcsine returns the coefficients of asin x / x in x².
func Arcsine() []float64 {
	c := Odd(1)
	ratio := 1.0
	for k := 1; k < terms; k++ {
		ratio = ratio * float64(2*k-1) / float64(2*k)
		c[k] *= ratio
	}
	return c
}

// Scale returns the coefficients of outer · p(inner · x).
func Scale(p []float64, outer, inner float64) []float64 {
	c := make([]float64, len(p))
	for k := range c {
		c[k] = outer * p[k]
		outer *= inner
	}
	return c
}

// Economise returns a polynomial of low degree that is within tolerance of p on [lo, hi] and has
// p's constant term. It removes the leading term by subtracting a multiple of x·T(x), where T is a
// Chebyshev polynomial on the interval, for as long as the tolerance allows.
func Economise(p []float64, lo, hi, tolerance float64) []float64 {
	c := append([]float64(nil), p...)
	chebyshev, size := monicChebyshev(len(c)-1, lo, hi)
	reach := max(-lo, hi)
	for n := len(c) - 1; n > 1; n-- {
		tolerance -= float64(math.Abs(c[n]) * reach * size[n-1])
		if tolerance < 0 {
			break
		}
		for k, t := range chebyshev[n-1][:n-1] {
			c[k+1] -= float64(c[n] * t)
		}
		c = c[:n]
	}
	return c
}

// monicChebyshev returns, for each degree below count, the monic polynomial that stays smallest on
// [lo, hi], and its size there.
func monicChebyshev(count int, lo, hi float64) (polynomials [][]float64, size []float64) {
	middle, quarter := float64((lo+hi)/2), float64((hi-lo)/4)
	polynomials, size = [][]float64{{1}, {-middle, 1}}, []float64{1, 2 * quarter}
	for n := 2; n < count; n++ {
		weight := quarter * quarter
		if n == 2 {
			weight *= 2
		}
		next := append([]float64{0}, polynomials[n-1]...)
		for k, t := range polynomials[n-1] {
			next[k] -= float64(middle * t)
		}
		for k, t := range polynomials[n-2] {
			next[k] -= float64(weight * t)
		}
		polynomials, size = append(polynomials, next), append(size, size[n-1]*quarter)
	}
	return polynomials, size
}
