package geometry

import (
	"math"

	"example.com/langevinlab/internal/linear"
	"example.com/langevinlab/lanes"
)

// Increment keeps the direction of ξ and moves its length ρ, which has the χ law, to the same
// quantile of the distance that Brownian motion covers on the sphere. The map is tabulated, and
// the law that results is within 10⁻⁸ of the true one.
func (s sphere) Increment(h float64, kick Vec) Vec {
	q := s.Dim()
	if q == 1 || h*float64(q) < 1e-4 {
		// The heat kernel is then a Gaussian of this variance, to O(h²q²); on the circle, exactly.
		return kick.Scale(1 / math.Sqrt(1+float64(q-1)*h/6))
	}
	const tail = 1e-10
	chi := func(rho float64) float64 { return chiCDF(q, rho) }
	distance := newHeatLaw(q, h)
	stretch := piecewise(solveRising(chi, tail, 20), solveRising(chi, 1-tail, 20), func(rho float64) float64 {
		// Curvature only shortens distances, so the flat one bounds the search.
		flat := math.Sqrt(h) * rho
		return solveRising(distance.cdf, chi(rho), min(flat, math.Pi)) / flat
	})
	return kick.Mul(stretch(lanes.Sqrt(kick.Norm2().Scale(1 / h))))
}

// The numbers below reach a tape, so they must have the same bits on every processor. Hence
// elementary functions come from lanes, and float64() forbids fused multiply-adds.

func evaluate(f func(lanes.Num) lanes.Num, x float64) float64 {
	value, _ := f(lanes.Const(x)).Constant()
	return value
}

// heatLaw is the law of the distance covered on S^q in time h. Its density is
// sin^(q−1) r · Σ dₗ e^(−l(l+q−1)h/2) Pₗ(cos r), where dₗ counts the harmonics of degree l and Pₗ is
// the zonal one, with Pₗ(1) = 1.
type heatLaw struct {
	q       int
	weights []float64 // dₗ e^(−l(l+q−1)h/2), from l = 1
}

func newHeatLaw(q int, h float64) heatLaw {
	law, n := heatLaw{q: q}, float64(q)
	for l, count, peak := 1.0, n+1, 1.0; ; l++ {
		weight := count * evaluate(lanes.Exp, -l*(l+n-1)*h/2)
		if peak = max(peak, weight); weight < 1e-18*peak {
			return law
		}
		law.weights = append(law.weights, weight)
		count *= (2*l + n + 1) / (2*l + n - 1) * (l + n - 1) / (l + 1)
	}
}

// cdf integrates term by term: ∫ Pₗ sin^(q−1) = sin^q r · Qₗ₋₁(cos r) / q, where Q is P for S^(q+2).
func (law heatLaw) cdf(r float64) float64 {
	sin, cos, n := evaluate(lanes.Sin, r), evaluate(lanes.Cos, r), float64(law.q)
	// Q and its last difference, by a recurrence in 1 − cos r that stays accurate for small r.
	half := evaluate(lanes.Sin, r/2)
	versine := 2 * half * half
	sum, zonal, change := 0.0, 1.0, 0.0
	for k, weight := range law.weights {
		l := float64(k)
		sum += float64(weight * zonal)
		change = (float64(l*change) - float64((2*l+n+1)*versine*zonal)) / (l + n + 1)
		zonal += change
	}
	return (sinePowerIntegral(law.q-1, r, sin, cos) + power(sin, law.q)*sum/n) / sinePowerIntegral(law.q-1, math.Pi, 0, -1)
}

// sinePowerIntegral is ∫ sinⁿ from 0 to r.
func sinePowerIntegral(n int, r, sin, cos float64) float64 {
	switch n {
	case 0:
		return r
	case 1:
		return 1 - cos
	}
	return (float64(float64(n-1)*sinePowerIntegral(n-2, r, sin, cos)) - float64(power(sin, n-1)*cos)) / float64(n)
}

func power(x float64, n int) float64 {
	product := 1.0
	for range n {
		product *= x
	}
	return product
}

// chiCDF is P(|ξ| ≤ ρ) in q dimensions: e⁻ˣ Σ x^(a+k) / Γ(a+k+1), with a = q/2 and x = ρ²/2.
func chiCDF(q int, rho float64) float64 {
	x, a, term := rho*rho/2, 0.0, 1.0
	if q%2 == 1 {
		a, term = 0.5, 2*math.Sqrt(x/math.Pi)
	}
	sum := 0.0
	for ; term > 1e-18*sum; a++ {
		if a >= float64(q)/2 {
			sum += term
		}
		term = float64(term * (x / (a + 1)))
	}
	return sum * evaluate(lanes.Exp, -x)
}

// solveRising finds where a rising function reaches a level in [0, high], by bisection.
func solveRising(f func(float64) float64, level, high float64) float64 {
	low := 0.0
	for range 44 {
		if middle := (low + high) / 2; f(middle) < level {
			low = middle
		} else {
			high = middle
		}
	}
	return (low + high) / 2
}

// piecewise interpolates f at Chebyshev nodes on equal pieces of [low, high], and is constant
// beyond. Pieces keep the noise in f's far tails away from where the mass is.
func piecewise(low, high float64, f func(float64) float64) func(lanes.Num) lanes.Num {
	const pieces, nodes = 12, 10
	width := (high - low) / pieces
	var places [nodes]float64 // in (0, 1)
	for k := range places {
		places[k] = (1 - evaluate(lanes.Cos, math.Pi*(float64(k)+0.5)/nodes)) / 2
	}
	var tables [pieces]Vec // Newton's divided differences, then the piece's number
	for p := range tables {
		var c [nodes]float64
		for k, place := range places {
			c[k] = f(low + float64(width*(float64(p)+place)))
		}
		for order := 1; order < nodes; order++ {
			for k := nodes - 1; k >= order; k-- {
				c[k] = (c[k] - c[k-1]) / (places[k] - places[k-order])
			}
		}
		tables[p] = linear.Constants(append(c[:], float64(p)))
	}
	return func(x lanes.Num) lanes.Num {
		position := lanes.Min(lanes.Max(x.Plus(-low).Scale(1/width), lanes.Num{}), lanes.Const(pieces))
		table := tables[0]
		for p := 1; p < pieces; p++ {
			table = linear.Select(lanes.Const(float64(p)).LessEq(position), tables[p], table)
		}
		place := position.Sub(table[nodes])
		var value lanes.Num
		for k := nodes - 1; k >= 0; k-- {
			value = lanes.FMA(value, place.Plus(-places[k]), table[k])
		}
		return value
	}
}
