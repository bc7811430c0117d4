// Package linear is small linear algebra over symbolic numbers. Sizes are fixed when tracing, so
// every loop here unrolls into straight-line code.
package linear

import "example.com/langevinlab/lanes"

// Vec is a vector. Its methods return new vectors.
type Vec []lanes.Num

// One is the constant 1.
var One = lanes.Const(1)

// Build returns the vector (entry(0), …, entry(n−1)).
func Build(n int, entry func(i int) lanes.Num) Vec {
	v := make(Vec, n)
	for i := range v {
		v[i] = entry(i)
	}
	return v
}

// Constants returns the vector with these entries.
func Constants(values []float64) Vec {
	return Build(len(values), func(i int) lanes.Num { return lanes.Const(values[i]) })
}

// Axis returns the i-th unit vector of Rⁿ.
func Axis(n, i int) Vec {
	v := make(Vec, n)
	v[i] = One
	return v
}

// Add returns v + w.
func (v Vec) Add(w Vec) Vec { return Build(len(v), func(i int) lanes.Num { return v[i].Add(w[i]) }) }

// Sub returns v − w.
func (v Vec) Sub(w Vec) Vec { return Build(len(v), func(i int) lanes.Num { return v[i].Sub(w[i]) }) }

// Mul returns a·v.
func (v Vec) Mul(a lanes.Num) Vec { return Build(len(v), func(i int) lanes.Num { return v[i].Mul(a) }) }

// Scale returns c·v.
func (v Vec) Scale(c float64) Vec { return v.Mul(lanes.Const(c)) }

// Dot returns Σ vᵢwᵢ.
func (v Vec) Dot(w Vec) lanes.Num {
	var sum lanes.Num
	for i := range v {
		sum = sum.Add(v[i].Mul(w[i]))
	}
	return sum
}

// Norm2 returns Σ vᵢ².
func (v Vec) Norm2() lanes.Num { return v.Dot(v) }

// Select is [lanes.Select], entry by entry.
func Select(m lanes.Mask, yes, no Vec) Vec {
	return Build(len(yes), func(i int) lanes.Num { return lanes.Select(m, yes[i], no[i]) })
}

// Rarely is [lanes.Rarely], entry by entry.
func Rarely(m lanes.Mask, rare, usual Vec) Vec {
	return Build(len(rare), func(i int) lanes.Num { return lanes.Rarely(m, rare[i], usual[i]) })
}
