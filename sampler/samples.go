package sampler

import (
	"slices"
	"sync"
)

// samples gathers what goes into the distributions, the cloud and the draws, over a shard's batches.
type samples struct {
	Summary
	// present are of the present batch, by sample and then by lane. kept are of the earlier batches'
	// trajectories that were not dropped. Each has a series for r, and then one for each quantity.
	present, kept *series
	points        [][]float64
	draws         [][]float32
}

type series [][]float64

// spareSeries reuses buffers between shards, since collecting them would take a core from a worker.
var spareSeries = sync.Pool{New: func() any { return new(series) }}

func newSeries(count int) *series {
	s, _ := spareSeries.Get().(*series)
	*s = slices.Grow((*s)[:0], count)[:count]
	for i := range *s {
		(*s)[i] = (*s)[i][:0]
	}
	return s
}

// prepare readies the buffers, unless an earlier batch has.
func (s *samples) prepare(quantities int) {
	if s.kept == nil {
		s.present, s.kept = newSeries(1+quantities), newSeries(1+quantities)
	}
}

// sample records the present point for the thinned means, the distributions and the cloud.
func (b *batch) sample() {
	present := *b.seen.present
	present[0] = append(present[0], b.column(colRadius)...)
	for i, o := range b.observables {
		if i < b.quantities {
			present[1+i] = append(present[1+i], b.column(o.value)...)
		}
		for lane := 0; lane < b.size && b.task.Average && !o.everyStep; lane++ {
			b.cols[o.sum][lane] += b.cols[o.value][lane]
		}
	}
	if b.schedule.cloud.has(b.step) {
		b.seen.points = append(b.seen.points, b.points()...)
	}
	if b.schedule.draws.has(b.step) {
		b.seen.draws = slices.AppendSeq(b.seen.draws, slices.Chunk(b.draws(), b.columns-b.colCoordinates))
	}
}

// draws returns every lane's coordinates, end to end.
func (b *batch) draws() []float32 {
	b.run(b.locate)
	coordinates := b.cols[b.colCoordinates:b.columns]
	draws := make([]float32, 0, b.size*len(coordinates))
	for lane := range b.size {
		for i := range coordinates {
			draws = append(draws, float32(coordinates[i][lane]))
		}
	}
	return draws
}

// keep sets aside the present batch's samples of kept trajectories.
func (s *samples) keep(fates []float64) {
	for i, values := range *s.present {
		for sample := range slices.Chunk(values, len(fates)) {
			(*s.kept)[i] = appendKept((*s.kept)[i], sample, fates)
		}
		(*s.present)[i] = values[:0]
	}
	s.Points, s.Draws = appendKeptPoints(s.Points, s.points, fates), appendKeptPoints(s.Draws, s.draws, fates)
	s.points, s.draws = nil, nil
}

// flush counts what was kept into the distributions and, if asked, into the tails.
func (s *samples) flush(tails bool) {
	counted := Summary{Radius: histogramOf((*s.kept)[0])}
	if tails {
		counted.Checks = tailsOf((*s.kept)[1])
	}
	for _, values := range (*s.kept)[1:] {
		counted.Quantities = append(counted.Quantities, Quantity{Distribution: distributionOf(values)})
	}
	counted.Observable = counted.Quantities[0].Distribution.Histogram
	s.Merge(counted)
	spareSeries.Put(s.present)
	spareSeries.Put(s.kept)
	s.present, s.kept = nil, nil
}

func appendKept(to, values, fates []float64) []float64 {
	if _, ok := momentsOfAll(values); ok && allKept(fates) { // all are usable, found without a branch for each
		return append(to, values...)
	}
	for lane, fate := range fates {
		if usable(values[lane], fate) {
			to = append(to, values[lane])
		}
	}
	return to
}

func appendKeptPoints[T any](to, points [][]T, fates []float64) [][]T {
	to = slices.Grow(to, len(points))
	for i, point := range points {
		if point != nil && fates[i%len(fates)] == kept {
			to = append(to, point)
		}
	}
	return to
}
