package geometry

import (
	"example.com/langevinlab/internal/linear"
	"example.com/langevinlab/lanes"
)

// flat is R^q, or the torus T^q = R^q / 2πZ^q, with the Euclidean metric and the axes as frame.
type flat struct {
	Config
	periodic bool
}

type flatPoint struct {
	flat
	x Vec
}

func (f flat) Dim() int                          { return f.Config.Dim }
func (f flat) Place(coordinates Vec) Point       { return flatPoint{f, f.wrap(coordinates)} }
func (f flat) Restore(state Vec) Point           { return flatPoint{f, state} }
func (f flat) Increment(_ float64, kick Vec) Vec { return kick }

func (f flat) wrap(x Vec) Vec {
	if !f.periodic {
		return x
	}
	return linear.Build(len(x), func(i int) lanes.Num { return wrapAngle(x[i]) })
}

func (p flatPoint) State() Vec                        { return p.x }
func (p flatPoint) Coordinates() Vec                  { return p.x }
func (p flatPoint) Frame(xi Vec) Tangent              { return xi }
func (p flatPoint) Project(velocity Vec) Tangent      { return velocity }
func (p flatPoint) Retract(v Tangent) Point           { return p.Place(p.x.Add(v)) }
func (p flatPoint) Follow(v Tangent) (Point, Tangent) { return p.Retract(v), v }

func (p flatPoint) Feature(name string) (Feature, bool) {
	if name == "r" || name == "r^2" {
		away := p.wrap(p.x.Sub(linear.Constants(p.Centre)))
		return fromSquaredDistance(name, Feature{away.Norm2(), func() Tangent { return away.Scale(2) }}), true
	}
	i, ok := coordinateIndex(name, len(p.x))
	if !ok {
		return Feature{}, false
	}
	return Feature{p.x[i], func() Tangent { return linear.Axis(len(p.x), i) }}, true
}
