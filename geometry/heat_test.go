package geometry

import (
	"fmt"
	"math"
	"testing"

	"example.com/langevinlab/internal/linear"
	"example.com/langevinlab/lanes"
	"gonum.org/v1/gonum/stat/distuv"
)

// Zonal harmonics decay as e^(−l(l+q−1)h/2) under Brownian motion. Their means under the increment
// are integrals over the χ law, taken here by the midpoint rule.
func TestBrownianIncrementDampsHarmonicsExactly(t *testing.T) {
	for _, q := range []int{1, 2, 3, 8, 32} {
		for _, h := range []float64{1e-6, 1e-3, 0.1, 0.5, 2, 10} {
			t.Run(fmt.Sprint("q=", q, " h=", h), func(t *testing.T) {
				kick := linear.Axis(q, 0).Mul(lanes.Slot(0)).Scale(math.Sqrt(h))
				program := lanes.Record(map[int]lanes.Num{1: sphere{Config{Dim: q}}.Increment(h, kick)[0]}).Compile(lanes.Portable)
				const groups, top = 200, 14.0
				n, spacing := float64(q), top/(groups*lanes.Width)
				var mass, first, second float64 // of 1, 1 − P₁ and 1 − P₂
				columns := make([]lanes.Column, 2)
				for group := range groups {
					for lane := range lanes.Width {
						columns[0][lane] = (float64(group*lanes.Width+lane) + 0.5) * spacing
					}
					program.Run(columns, lanes.Width, 1)
					for lane, rho := range columns[0] {
						r, weight := columns[1][lane], distuv.ChiSquared{K: n}.Prob(rho*rho)*rho
						mass += weight
						first += weight * 2 * math.Pow(math.Sin(r/2), 2)
						second += weight * (n + 1) / n * math.Pow(math.Sin(r), 2)
					}
				}
				near(t, "1 − E P₁, relative", first/mass/-math.Expm1(-n*h/2), 1, 1e-7)
				near(t, "1 − E P₂, relative", second/mass/-math.Expm1(-(n+1)*h), 1, 1e-7)
			})
		}
	}
}
