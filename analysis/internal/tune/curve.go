package tune

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/blas"
	"gonum.org/v1/gonum/blas/blas64"
	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"example.com/langevinlab/analysis/internal/stats"
)

const (
	// roughness is the size, beside C₂, of the part of the bias that no polynomial describes. Steps
	// of ±1 visit a lattice, and observables have kinks.
	roughness = 0.3
	// narrowing is the prior odds of a model whose reach takes in one level fewer.
	narrowing = 0.2
)

// shape is a Gaussian prior for the bias. Up to reach, with u = h/reach, it is
//
//	size·u·(c₁ + c₂u + c₃u² + c₄u³ + roughness·W(u²)),
//
// where each c is standard normal and W is a Brownian motion. Beyond reach the series in h is of no
// use, and the bias at each h is independent, of size wild.
type shape struct {
	size, reach, wild float64
}

func (s shape) covariance(g, h float64) float64 {
	switch {
	case max(g, h) <= s.reach:
		u, v := g/s.reach, h/s.reach
		w := u * v
		return s.size * s.size * w * (1 + w*(1+w*(1+w)) + stats.Square(roughness*min(u, v)))
	case g == h:
		return s.wild * s.wild
	}
	return 0
}

// model is a shape conditioned on the levels.
type model struct {
	shape
	weight float64
	// factor is L, where LLᵀ is the prior covariance of the data, and whitened is L⁻¹ times the data.
	factor   mat.TriDense
	whitened []float64
}

// curve is the posterior law of the chain's mean as a function of h: an average over shapes, each
// weighted by how well it explains the levels. Doubt about curvature thus enters every interval.
type curve struct {
	// The true mean is wholly unknown, so all means are taken from that of one level, the base.
	// They are in units of the tolerance.
	base         Level
	unit, finest float64
	h, y, se     []float64
	models       []*model
}

// fitCurve takes levels in the order that [search.levels] gives, two or more of them not anchors.
func fitCurve(levels []Level, tolerance float64) (*curve, bool) {
	c := &curve{base: levels[len(levels)-1], unit: tolerance}
	wild := 1.0
	for _, l := range levels[:len(levels)-1] {
		y, se := (l.Mean.Value-c.base.Mean.Value)/c.unit, l.Mean.SE/c.unit
		c.h, c.y, c.se = append(c.h, l.position()), append(c.y, y), append(c.se, se)
		wild = max(wild, math.Abs(y)+se)
	}
	var reaches []float64
	for _, l := range own(levels) {
		reaches, c.finest = append(reaches, l.Task.H), l.Task.H
	}
	if !stats.Finite(wild) {
		return nil, false
	}
	least := max(0.5, 1e-9*wild)
	for i, reach := range append(reaches, c.finest/2) {
		for size := 8 * wild; size >= least; size /= 2 {
			c.consider(shape{size, reach, wild}, float64(i)*math.Log(narrowing))
		}
	}
	return c, c.normalise()
}

// prior is the covariance of the means at g and h, each less the base's estimate.
func (c *curve) prior(s shape, g, h float64) float64 {
	base := c.base.position()
	return s.covariance(g, h) - s.covariance(g, base) - s.covariance(base, h) + s.covariance(base, base) +
		stats.Square(c.base.Mean.SE/c.unit)
}

// consider adds a model, whose weight is for now the logarithm of prior odds × likelihood.
func (c *curve) consider(s shape, logPrior float64) {
	n := len(c.h)
	covariance := mat.NewSymDense(n, nil)
	for i := range n {
		for j := range i {
			covariance.SetSym(i, j, c.prior(s, c.h[i], c.h[j]))
		}
		covariance.SetSym(i, i, c.prior(s, c.h[i], c.h[i])*(1+1e-13)+stats.Square(c.se[i]))
	}
	var factor mat.Cholesky
	if !factor.Factorize(covariance) {
		return
	}
	m := &model{shape: s}
	factor.LTo(&m.factor)
	m.whitened = m.solve(slices.Clone(c.y))
	m.weight = logPrior - (factor.LogDet()+floats.Dot(m.whitened, m.whitened))/2
	if stats.Finite(m.weight) {
		c.models = append(c.models, m)
	}
}

// solve overwrites x with L⁻¹x.
func (m *model) solve(x []float64) []float64 {
	blas64.Trsv(blas.NoTrans, m.factor.RawTriangular(), blas64.Vector{N: len(x), Inc: 1, Data: x})
	return x
}

func (c *curve) normalise() bool {
	best, total := math.Inf(-1), 0.0
	for _, m := range c.models {
		best = max(best, m.weight)
	}
	c.models = slices.DeleteFunc(c.models, func(m *model) bool { return m.weight < best-9 })
	for _, m := range c.models {
		m.weight = math.Exp(m.weight - best)
		total += m.weight
	}
	for _, m := range c.models {
		m.weight /= total
	}
	return len(c.models) > 0
}

// joint returns the posterior means and covariances of the chain's mean at some step sizes.
func (c *curve) joint(at ...float64) (mean *mat.VecDense, covariance *mat.SymDense) {
	n := len(at)
	mean, covariance = mat.NewVecDense(n, nil), mat.NewSymDense(n, nil)
	means, gains := make([]*mat.VecDense, len(c.models)), make([][]float64, n)
	for k, m := range c.models {
		means[k] = mat.NewVecDense(n, nil)
		for i, h := range at {
			gains[i] = gains[i][:0]
			for _, level := range c.h {
				gains[i] = append(gains[i], c.prior(m.shape, h, level))
			}
			means[k].SetVec(i, floats.Dot(m.solve(gains[i]), m.whitened))
			for j := range i + 1 {
				within := c.prior(m.shape, h, at[j]) - floats.Dot(gains[i], gains[j])
				covariance.SetSym(i, j, covariance.At(i, j)+m.weight*within)
			}
		}
		mean.AddScaledVec(mean, m.weight, means[k])
	}
	for k, m := range c.models { // the models' disagreement
		means[k].SubVec(means[k], mean)
		covariance.SymRankOne(covariance, m.weight, means[k])
	}
	return mean, covariance
}

// bias estimates the chain's mean at h less that at 0.
func (c *curve) bias(h float64) stats.Estimate {
	mean, covariance := c.joint(0, max(h, c.linear()))
	scale := c.unit * min(h/c.linear(), 1)
	return stats.Normal(scale*(mean.AtVec(1)-mean.AtVec(0)), scale*math.Sqrt(gapVariance(covariance)))
}

// gapVariance is the variance of the second of some variables less the first.
func gapVariance(covariance *mat.SymDense) float64 {
	return max(covariance.At(0, 0)+covariance.At(1, 1)-2*covariance.At(0, 1), 0)
}

func (c *curve) limit() stats.Estimate {
	mean, covariance := c.joint(0)
	return stats.Normal(c.base.Mean.Value+c.unit*mean.AtVec(0), c.unit*math.Sqrt(max(covariance.At(0, 0), 0)))
}

// slope estimates C₁.
func (c *curve) slope() stats.Estimate {
	bias := c.bias(c.linear())
	return stats.Normal(bias.Value/c.linear(), bias.SE/c.linear())
}

// linear is the h below which the bias is taken to be C₁h, so that rounding does not swamp it.
func (c *curve) linear() float64 { return c.finest / 100 }
