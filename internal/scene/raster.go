package scene

import (
	"image"
	"image/color"
	"math"
)

// The density's colours, from none to the peak. They stand out from light and dark pages alike.
var ramp = [3]Vec{{32, 58, 108}, {30, 112, 180}, {126, 212, 236}}

// raster draws a sheet, and remembers how near each pixel of it is.
type raster struct {
	*image.RGBA
	nearness []float64
}

// vertex is a node of a sheet as seen: in pixels, with its nearness, energy and light.
type vertex struct {
	Vec
	energy, light float64
}

func newRaster(bounds image.Rectangle) raster {
	r := raster{image.NewRGBA(bounds), make([]float64, bounds.Dx()*bounds.Dy())}
	for i := range r.nearness {
		r.nearness[i] = math.Inf(-1)
	}
	return r
}

func (r raster) drawSheet(s *Sheet, v viewpoint, lit bool) {
	positions := s.positions()
	vertices := make([]vertex, len(positions))
	for i, at := range positions {
		vertices[i] = vertex{v.project(at), 1.4, 1}
		if s.Energy != nil {
			vertices[i].energy = s.Energy[i]
		}
		if lit {
			vertices[i].light = lightOn(v.turn(s.normal(positions, i)))
		}
	}
	for i := range len(vertices) - s.Columns {
		if i%s.Columns < s.Columns-1 {
			r.drawTriangle(vertices[i], vertices[i+1], vertices[i+s.Columns])
			r.drawTriangle(vertices[i+1], vertices[i+s.Columns+1], vertices[i+s.Columns])
		}
	}
}

func (s *Sheet) normal(positions []Vec, i int) Vec {
	if s.Shape == globeSheet {
		return positions[i]
	}
	row, column := i/s.Columns, i%s.Columns
	at := func(row, column int) Vec {
		return positions[min(max(row, 0), s.Rows-1)*s.Columns+min(max(column, 0), s.Columns-1)]
	}
	return at(row, column+1).minus(at(row, column-1)).cross(at(row+1, column).minus(at(row-1, column)))
}

// lightOn returns the brightness of either side of a sheet, under a lamp above the viewer's left.
func lightOn(normal Vec) float64 {
	facing := normal.dot(Vec{-0.35, 0.5, 0.79}) / math.Copysign(normal.length(), normal[2])
	if math.IsNaN(facing) {
		return 1
	}
	return 0.76 + 0.34*facing
}

func (r raster) drawTriangle(a, b, c vertex) {
	ab, ac := b.minus(a.Vec), c.minus(a.Vec)
	area := ab.cross(ac)[2]
	if area == 0 || !isFinite(area) {
		return
	}
	box := image.Rect(
		int(min(a.Vec[0], b.Vec[0], c.Vec[0])), int(min(a.Vec[1], b.Vec[1], c.Vec[1])),
		int(max(a.Vec[0], b.Vec[0], c.Vec[0]))+1, int(max(a.Vec[1], b.Vec[1], c.Vec[1]))+1,
	).Intersect(r.Rect)
	for y := box.Min.Y; y < box.Max.Y; y++ {
		for x := box.Min.X; x < box.Max.X; x++ {
			p := Vec{float64(x) + 0.5, float64(y) + 0.5}.minus(a.Vec)
			s, t := p.cross(ac)[2]/area, ab.cross(p)[2]/area
			weights := Vec{1 - s - t, s, t}
			near, i := weights.dot(Vec{a.Vec[2], b.Vec[2], c.Vec[2]}), y*r.Rect.Dx()+x
			if min(weights[0], s, t) >= -1e-9 && near > r.nearness[i] {
				r.nearness[i] = near
				r.SetRGBA(x, y, shadeOf(weights.dot(Vec{a.energy, b.energy, c.energy}), weights.dot(Vec{a.light, b.light, c.light})))
			}
		}
	}
}

// shadeOf colours the density in eight bands, which keeps a small image crisp and light to send.
func shadeOf(energy, light float64) color.RGBA {
	const bands = 8
	tone := 2 * min(math.Floor(bands*math.Exp(-0.7*energy))/(bands-1), 1)
	c := mix(ramp[0], ramp[1], tone)
	if tone > 1 {
		c = mix(ramp[1], ramp[2], tone-1)
	}
	c = c.times(light)
	return color.RGBA{uint8(min(c[0], 255)), uint8(min(c[1], 255)), uint8(min(c[2], 255)), 255}
}

// hides reports whether the sheet is in front of a projected point.
func (r raster) hides(at Vec) bool {
	x, y := int(at[0]), int(at[1])
	return image.Pt(x, y).In(r.Rect) && r.nearness[y*r.Rect.Dx()+x] > at[2]+0.03
}
