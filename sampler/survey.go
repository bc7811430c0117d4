package sampler

import (
	"slices"

	"example.com/langevinlab/geometry"
	"example.com/langevinlab/internal/linear"
	"example.com/langevinlab/lanes"
)

// Site is what a spec's formulas give at a point. A value is NaN where it is not defined.
type Site struct {
	Point     []float64
	Potential float64
	// Gradient is ∇φ in the frame at Point.
	Gradient []float64
	// Quantities are the values of [spec.Spec.Quantities], in the task's units.
	Quantities []float64
}

// Survey moves each point by the retraction of a tangent, given in the frame there, and reads the
// formulas where it ends. With no moves it reads them at the points.
func (m *Model) Survey(t Task, points, moves [][]float64) ([]Site, error) {
	k, err := m.kernel(t)
	if err != nil {
		return nil, err
	}
	// The columns are a point, a tangent (first the move, then the gradient), φ and the quantities.
	size, dim := len(m.spec.Start), k.manifold.Dim()
	width := size + dim + 1 + len(k.spec.Quantities())
	cols, values, sites := make([]lanes.Column, width), make([]float64, width*len(points)), make([]Site, len(points))
	for first := 0; first < len(points); first += lanes.Width {
		group := points[first:min(first+lanes.Width, len(points))]
		fill(cols, group)
		if moves != nil {
			fill(cols[size:], moves[first:first+len(group)])
			k.move().Run(cols, len(group), 1)
		}
		k.survey().Run(cols, len(group), 1)
		for lane := range group {
			row := values[(first+lane)*width:][:width:width]
			for i := range row {
				row[i] = cols[i][lane]
			}
			sites[first+lane] = Site{row[:size:size], row[size+dim], row[size : size+dim : size+dim], row[size+dim+1:]}
		}
	}
	return sites, nil
}

func (k *kernel) prepareSurveys(backend lanes.Backend) {
	k.move = lazyProgram(nil, backend, k.traceMoveOfSurvey)
	k.survey = lazyProgram(nil, backend, k.traceSurvey)
	k.place = lazyProgram(nil, backend, k.tracePlace)
}

// fill gives each lane a vector, a column for each entry.
func fill(cols []lanes.Column, vectors [][]float64) {
	for lane, vector := range vectors {
		for i, value := range vector {
			cols[i][lane] = value
		}
	}
}

func (k *kernel) traceMoveOfSurvey() updates {
	size := len(k.spec.Centre)
	x := k.manifold.Place(slots(0, size))
	return updates{}.with(0, x.Retract(x.Frame(slots(size, k.manifold.Dim()))).Coordinates()...)
}

func (k *kernel) traceSurvey() updates {
	size := len(k.spec.Centre)
	x := k.manifold.Place(slots(0, size))
	phi := k.potentialAt(x)
	// The components of ∇φ in the frame are the derivatives of ⟨∇φ, Σ ξᵢeᵢ⟩ by the ξᵢ.
	xi := linear.Build(k.manifold.Dim(), func(int) lanes.Num { return lanes.Variable(linear.One) })
	outputs := append(geometry.Vec(lanes.Gradient(x.Frame(xi).Dot(phi.gradient(1)), xi)), phi.value)
	for _, o := range k.observables[:len(k.spec.Quantities())] {
		outputs = append(outputs, k.valueAt(o, x).value)
	}
	return updates{}.with(size, outputs...)
}

// Continue takes some steps of the task's scheme from each point. It returns where each trajectory
// ends, or nil if it is dropped, and how many of its proposals were rejected.
func (m *Model) Continue(t Task, points [][]float64, steps int64) (ends [][]float64, rejections []float64, err error) {
	k, err := m.kernel(t)
	if err != nil {
		return nil, nil, err
	}
	b := m.newBatch(k, t)
	for group := range slices.Chunk(points, fullBatch) {
		b.reset(int64(len(ends)), len(group))
		fill(b.cols[b.colCoordinates:], group)
		b.run(b.place)
		if b.scheme.Start != nil {
			b.run(b.carry)
		}
		b.advance(steps)
		b.run(b.observe)
		ends, rejections = append(ends, b.points()...), append(rejections, b.column(colRejections)...)
	}
	return ends, rejections, nil
}

// tracePlace is the inverse of locate.
func (k *kernel) tracePlace() updates {
	return updates{}.with(colState, k.manifold.Place(slots(k.colCoordinates, len(k.spec.Centre))).State()...)
}

// Overflows reports whether φ is not finite at a point only because some part of it overflows or underflows.
func (m *Model) Overflows(t Task, point []float64) bool {
	k, err := m.kernel(t)
	if err != nil {
		return false
	}
	x := k.manifold.Place(linear.Constants(point))
	names := slices.DeleteFunc(k.potential.Names(), func(name string) bool { _, isParam := m.spec.Params[name]; return isParam })
	values := lanes.Eval(linear.Build(len(names), func(i int) lanes.Num { return featureOrNaN(x, names[i]) })...)
	return k.potential.Overflows(names, m.spec.Params)(values)
}
