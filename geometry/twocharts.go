package geometry

import (
	"math"

	"example.com/langevinlab/internal/linear"
	"example.com/langevinlab/lanes"
)

// twoCharts is S² in the charts (sin r cos θ, sin r sin θ, cos r) and (cos r, sin r sin θ, sin r cos θ).
// The second is the paper's with θ measured the other way, which changes no law, so that a change of
// chart only swaps two axes. Tangents are components in the frame (∂r, ∂θ / sin r).
type twoCharts struct{ sphere sphere }

// A trajectory leaves its chart when r is outside (0.5, π − 0.5).
const chartEdge = 0.8775825618903728 // cos 0.5

type chartPoint struct {
	twoCharts
	x     Vec       // (sin r cos θ, sin r sin θ, cos r)
	chart lanes.Num // 1 or 2
}

// angle is a point of the unit circle.
type angle struct{ cos, sin lanes.Num }

// plus is quickest for a turn within ±usual.
func (a angle) plus(turn lanes.Num, usual float64) angle {
	cos, sinc := lanes.CosSincWithin(turn.Square(), usual*usual)
	sin := sinc.Mul(turn)
	return angle{a.cos.Mul(cos).Sub(a.sin.Mul(sin)), a.sin.Mul(cos).Add(a.cos.Mul(sin))}
}

func (c twoCharts) Dim() int                    { return 2 }
func (c twoCharts) Place(coordinates Vec) Point { return c.arrive(coordinates, linear.One) }
func (c twoCharts) Restore(state Vec) Point     { return chartPoint{c, state[:3], state[3]} }

// arrive changes chart if x is near this one's poles. Those of the first are ±z, and of the second ±x.
func (c twoCharts) arrive(x Vec, chart lanes.Num) Point {
	leaves := lanes.Const(chartEdge).Less(lanes.Abs(x[2]))
	return chartPoint{c, swapIf(leaves, x), lanes.Select(leaves, lanes.Const(3).Sub(chart), chart)}
}

func swapIf(m lanes.Mask, a Vec) Vec {
	return Vec{lanes.Select(m, a[2], a[0]), a[1], lanes.Select(m, a[0], a[2])}
}

func (p chartPoint) Chart() lanes.Num     { return p.chart }
func (p chartPoint) State() Vec           { return Vec{p.x[0], p.x[1], p.x[2], p.chart} }
func (p chartPoint) Coordinates() Vec     { return p.reorder(p.x) }
func (p chartPoint) Frame(xi Vec) Tangent { return xi }

func (p chartPoint) Feature(name string) (Feature, bool) { return p.sphere.feature(name, p) }

// reorder goes from the sphere's axes to the chart's, whose pole is last, or back.
func (p chartPoint) reorder(a Vec) Vec { return swapIf(linear.One.Less(p.chart), a) }

func (p chartPoint) angles() (r, theta angle, cosecant lanes.Num) {
	sin := lanes.Sqrt(p.x[:2].Norm2())
	cosecant = linear.One.Div(sin)
	return angle{p.x[2], sin}, angle{p.x[0].Mul(cosecant), p.x[1].Mul(cosecant)}, cosecant
}

func (p chartPoint) Project(velocity Vec) Tangent {
	r, theta, _ := p.angles()
	a := p.reorder(velocity)
	outward := a[0].Mul(theta.cos).Add(a[1].Mul(theta.sin))
	return Tangent{outward.Mul(r.cos).Sub(a[2].Mul(r.sin)), a[1].Mul(theta.cos).Sub(a[0].Mul(theta.sin))}
}

func (p chartPoint) Retract(v Tangent) Point {
	r, theta, cosecant := p.angles()
	usual := p.sphere.Reach / math.Sqrt2 // of one component
	move := Vec{v[0], v[1].Mul(cosecant)}
	if p.sphere.Retraction != "chart-line" {
		move = rungeKutta(r, cosecant, v, usual)
	}
	unit := unitScale(p.x.Norm2())
	r, theta = angle{r.cos.Mul(unit), r.sin.Mul(unit)}.plus(move[0], usual), theta.plus(move[1], 1.6*usual)
	return p.arrive(Vec{r.sin.Mul(theta.cos), r.sin.Mul(theta.sin), r.cos}, p.chart)
}

// rungeKutta is [chartMove] for r″ = sin r cos r θ′², θ″ = −2 cot r r′θ′, with its factors gathered.
// Each stage has ρ = r′/2 and ω = θ′, and finds a = r″ and b = −θ″/4.
func rungeKutta(r angle, cosecant lanes.Num, v Tangent, usual float64) Vec {
	rho1, omega1 := v[0].Scale(0.5), v[1].Mul(cosecant)
	spin := r.cos.Mul(omega1)
	a1, b1 := spin.Mul(v[1]), spin.Mul(cosecant).Mul(rho1)
	stage := func(at angle, lastA, lastB lanes.Num) (a, b lanes.Num) {
		rho, omega := lanes.FMA(lastA, lanes.Const(0.25), rho1), omega1.Sub(lastB.Scale(2))
		spin := at.cos.Mul(omega)
		return spin.Mul(at.sin.Mul(omega)), spin.Mul(rho).Div(at.sin)
	}
	// The later stages are at r + ρ₁ and r + ρ₂, a short turn apart.
	halfway := r.plus(rho1, usual/2)
	a2, b2 := stage(halfway, a1, b1)
	a3, b3 := stage(halfway.plus(a1.Scale(0.25), usual*usual/4), a2, b2)
	return Vec{v[0].Add(a1.Add(a2).Add(a3).Scale(1.0 / 6)), omega1.Sub(b1.Add(b2).Add(b3).Scale(2.0 / 3))}
}
