package linear

import (
	"math"

	"example.com/langevinlab/lanes"
)

// ExpSymmetric returns the exponential of a symmetric matrix. It is quickest when the Frobenius
// norm is at most usual, and as accurate beyond.
func ExpSymmetric(a Matrix, usual float64) Matrix {
	const squarings = 13 // enough to overflow
	radius := clampRadius(usual)
	scale, over := halvings(a.Flat().Norm2(), radius, squarings)
	small := a.Mul(scale)
	powers := []Matrix{Identity(len(a)), small}
	for len(powers) <= len(a) {
		powers = append(powers, small.TimesSymmetric(powers[len(powers)-1]))
	}
	return squareBack(taylor(powers, radius), over, Matrix.TimesSymmetric)
}

// ExpSkew is as [ExpSymmetric] for a skew-symmetric matrix. Its norm is √(Σ aᵢⱼ²) over i < j, which
// bounds the angles of the rotation. Beyond about 10⁶ the result is NaN.
func ExpSkew(a Matrix, usual float64) Matrix {
	m, angle2 := len(a), a.Flat().Norm2().Scale(0.5)
	if m <= 3 {
		// Rodrigues' formula in the half angle: I + sinc θ·A + ½sinc²(θ/2)·A².
		cos, sinc := lanes.CosSincWithin(angle2.Scale(0.25), usual*usual/4)
		return Identity(m).Add(a.Mul(sinc.Mul(cos))).Add(a.TimesSymmetric(a).Mul(sinc.Square().Scale(0.5)))
	}
	const squarings = 22
	radius := clampRadius(usual)
	scale, over := halvings(angle2, radius, squarings)
	small := a.Mul(scale)
	powers := []Matrix{Identity(m), small}
	for k := 2; k <= m; k++ {
		shape := [2]func(int, func(i, j int) lanes.Num) Matrix{Symmetric, Skew}[k%2]
		powers = append(powers, shape(m, productEntry(small, powers[k-1])))
	}
	return squareBack(taylor(powers, radius), over, Matrix.Times)
}

func clampRadius(usual float64) float64 { return min(max(usual, 0.25), 1.5) }

// halvings returns the 2⁻ˢ that brings a norm within the radius, or NaN if s would pass the limit,
// and the masks "s > k".
func halvings(norm2 lanes.Num, radius float64, limit int) (scale lanes.Num, over []lanes.Mask) {
	exceeds := func(k int) lanes.Mask { return lanes.Const(math.Ldexp(radius*radius, 2*k)).Less(norm2) }
	scale = lanes.Select(exceeds(limit), lanes.Const(math.NaN()), lanes.Const(math.Ldexp(1, -limit)))
	for k := limit - 1; k > 0; k-- {
		scale = lanes.Select(exceeds(k), scale, lanes.Const(math.Ldexp(1, -k)))
	}
	for k := range limit {
		over = append(over, exceeds(k))
	}
	return lanes.Rarely(over[0], scale, One), over
}

// squareBack undoes the halvings.
func squareBack(e Matrix, over []lanes.Mask, times func(a, b Matrix) Matrix) Matrix {
	if len(over) == 0 {
		return e
	}
	return Rows(len(e), Rarely(over[0], squareBack(times(e, e), over[1:], times).Flat(), e.Flat()))
}

// taylor sums the exponential series of an m×m matrix A from its powers A⁰…Aᵐ. By Cayley–Hamilton
// the sum is a combination of A⁰…Aᵐ⁻¹, so Horner's rule runs on m numbers, not on matrices.
func taylor(powers []Matrix, radius float64) Matrix {
	m := len(powers) - 1
	reduction := topPower(powers)
	inverseFactorials := []float64{1}
	for k, term := 1.0, radius; term > 0x1p-54; k++ {
		inverseFactorials = append(inverseFactorials, inverseFactorials[len(inverseFactorials)-1]/k)
		term *= radius / (k + 1)
	}
	weights := make(Vec, m)
	for k := len(inverseFactorials) - 1; k >= 0; k-- {
		shifted := append(Vec{lanes.Const(inverseFactorials[k])}, weights[:m-1]...)
		weights = shifted.Add(reduction.Mul(weights[m-1]))
	}
	sum := powers[0].Mul(weights[0])
	for k := 1; k < m; k++ {
		sum = sum.Add(powers[k].Mul(weights[k]))
	}
	return sum
}

// topPower returns the c with Aᵐ = Σ cₖAᵏ, from the traces of the powers by Newton's identities.
func topPower(powers []Matrix) Vec {
	m := len(powers) - 1
	c := make(Vec, m)
	for k := 1; k <= m; k++ {
		sum := powers[k].Trace()
		for i := 1; i < k; i++ {
			sum = sum.Sub(c[m-i].Mul(powers[k-i].Trace()))
		}
		c[m-k] = sum.Scale(1 / float64(k))
	}
	return c
}
