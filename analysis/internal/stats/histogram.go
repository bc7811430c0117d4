package stats

import (
	"math"
	"slices"
	"sort"

	"example.com/langevinlab/sampler"
)

// Bins is a histogram fit to draw.
type Bins struct {
	Low, Width   float64
	Counts       []int64
	Below, Above int64
}

// Rebin merges fine bins into at most about 80 over the bulk of the mass, and fewer for a small
// sample. Every count is kept. It reports false if no value lies in a bin.
func Rebin(fine sampler.Histogram) (Bins, bool) {
	below := make(cumulative, len(fine.Counts)+1)
	for i, count := range fine.Counts {
		below[i+1] = below[i] + count
	}
	if below.total() == 0 {
		return Bins{}, false
	}
	from, to := below.bulk()
	most := int(min(80, max(12, 2*math.Sqrt(float64(below.total())))))
	factor := 1
	for to-from > most*factor {
		factor *= 2
	}

	// Edges at multiples of the width stay put as counts arrive. But where the density ends in a
	// cliff, an edge belongs on it, or the last bin would seem to dip.
	origin := int(-fine.First % int64(factor))
	if cliff, ok := below.cliff(from, to, factor); ok {
		origin = cliff
	}
	from -= ((from-origin)%factor + factor) % factor
	bins := Bins{
		Low: float64(fine.First+int64(from)) * fine.Width, Width: float64(factor) * fine.Width,
		Below: fine.Below + below.at(from),
	}
	for ; from < to; from += factor {
		bins.Counts = append(bins.Counts, below.between(from, from+factor))
	}
	bins.Above = fine.Above + below.total() - below.at(from)
	return bins, Finite(bins.Low, bins.Width, bins.Low+bins.Width*float64(len(bins.Counts)))
}

// cumulative holds the count below each edge of the fine bins.
type cumulative []int64

func (c cumulative) total() int64               { return c[len(c)-1] }
func (c cumulative) at(edge int) int64          { return c[min(max(edge, 0), len(c)-1)] }
func (c cumulative) between(from, to int) int64 { return c.at(to) - c.at(from) }

// central returns the edges around all but a share of the count on each side.
func (c cumulative) central(share float64) (from, to int) {
	skip := int64(share * float64(c.total()))
	from = sort.Search(len(c), func(i int) bool { return c[i] > skip }) - 1
	to, _ = slices.BinarySearch(c, c.total()-skip)
	return from, to
}

// bulk returns the edges of the part worth drawing: nearly everything, but for long thin tails.
func (c cumulative) bulk() (from, to int) {
	first, last := c.central(0)
	outerFrom, outerTo := c.central(0.0005)
	innerFrom, innerTo := c.central(0.02)
	if innerTo-innerFrom == 1 { // one value has nearly all the mass, so the rest is what matters
		return first, last
	}
	quartileFrom, quartileTo := c.central(0.25)
	fence := 4 * (quartileTo - quartileFrom)
	from = max(outerFrom, min(innerFrom, quartileFrom-fence))
	to = min(outerTo, max(innerTo, quartileTo+fence))

	margin := (to - from) / 10
	if from-first <= margin {
		from = first
	}
	if last-to <= margin {
		to = last
	}
	// A few values exactly on an upper bound, such as a start at z = 1, would open a bin of their own.
	if to-from > 8 && 50*c.between(to-1, to) < c.between(to-2, to-1) {
		to--
	}
	return from, to
}

// cliff returns the denser end of the bulk, if the density is still high there.
func (c cumulative) cliff(from, to, factor int) (edge int, ok bool) {
	edge, count := from, c.between(from, from+factor)
	if upper := c.between(to-factor, to); upper > count {
		edge, count = to, upper
	}
	return edge, 4*float64(count)*float64(to-from) > float64(c.total())*float64(factor)
}
