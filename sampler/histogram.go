package sampler

import (
	"math"
	"slices"
)

// Histogram counts values in bins whose width is a power of two, so that any two merge exactly.
// Bin i is [(First+i)·Width, (First+i+1)·Width). Below and Above count outliers beyond the bins.
type Histogram struct {
	Width        float64
	First        int64
	Counts       []int64
	Below, Above int64
}

const mostBins = 8192

// histogramOf gives the bulk of the values 256 to 512 bins. Values more than four times the bulk's
// length away from it are outliers.
func histogramOf(values []float64) Histogram {
	if len(values) == 0 {
		return Histogram{}
	}
	least, most := rangeOf(values)
	return histogramWithin(values, least, most)
}

func rangeOf(values []float64) (least, most float64) {
	least, most = values[0], values[0]
	for _, v := range values {
		if v < least {
			least = v
		}
		if v > most {
			most = v
		}
	}
	return least, most
}

// histogramWithin is [histogramOf] for values whose extremes are known.
func histogramWithin(values []float64, least, most float64) Histogram {
	low, high := bulkOf(values)
	if low == high {
		low, high = least, most
	}
	span := high - low
	_, exponent := math.Frexp(max(span/512, max(-low, high)*0x1p-44, 1e-290))
	h := Histogram{Width: math.Ldexp(1, exponent)}
	first := math.Floor(max(least, low-float64(4*span)) / h.Width)
	last := math.Floor(min(most, high+float64(4*span)) / h.Width)
	h.First, h.Counts = int64(first), make([]int64, int(last-first)+1)
	scale, counts := 1/h.Width, h.Counts
	for _, v := range values {
		switch bin := math.Floor(v*scale) - first; {
		case bin < 0:
			h.Below++
		case bin > last-first:
			h.Above++
		default:
			counts[int(bin)]++
		}
	}
	return h
}

// bulkOf estimates the 1% and 99% quantiles. Values 200 central ranges away are left out first: when h
// is too large, several per cent of the trajectories can be on their way to overflow.
func bulkOf(values []float64) (low, high float64) {
	probe := make([]float64, min(len(values), 509)) // a prime, so as not to fall in step with the lanes
	for i := range probe {
		probe[i] = values[i*len(values)/len(probe)]
	}
	slices.Sort(probe)
	trim := max(len(probe)/100, min(len(probe)/16, 2))
	bulk := probe[trim : len(probe)-trim]
	if lower, upper := probe[len(probe)/5], probe[len(probe)-1-len(probe)/5]; lower < upper {
		margin := float64(200 * (upper - lower))
		bulk = slices.DeleteFunc(bulk, func(v float64) bool { return v < lower-margin || v > upper+margin })
	}
	return bulk[0], bulk[len(bulk)-1]
}

func (h Histogram) end() int64 { return h.First + int64(len(h.Counts)) }

// merge returns the histogram of both sets of values.
func (h Histogram) merge(other Histogram) Histogram {
	if h.Width == 0 {
		return other
	}
	if other.Width == 0 {
		return h
	}
	for width := max(h.Width, other.Width); ; width *= 2 {
		if first, end := sharedBins(width, h, other); end-first <= mostBins {
			merged := Histogram{Width: width, First: int64(first), Counts: make([]int64, int(max(end-first, 0)))}
			merged.add(h)
			merged.add(other)
			return merged
		}
	}
}

// sharedBins returns the bins of this width that cover all the parts, but stop where one of them
// has outliers: beyond there, the counts are not known.
func sharedBins(width float64, parts ...Histogram) (first, end float64) {
	first, end = math.Inf(1), math.Inf(-1)
	floor, ceiling := math.Inf(-1), math.Inf(1)
	for _, h := range parts {
		low, high := float64(h.First)*h.Width/width, float64(h.end())*h.Width/width
		first, end = min(first, math.Floor(low)), max(end, math.Floor(float64(h.end()-1)*h.Width/width)+1)
		if h.Below > 0 {
			floor = max(floor, math.Ceil(low))
		}
		if h.Above > 0 {
			ceiling = min(ceiling, math.Floor(high))
		}
	}
	return max(first, floor), min(end, ceiling)
}

// add counts in a histogram whose bins are no wider.
func (h *Histogram) add(part Histogram) {
	h.Below, h.Above = h.Below+part.Below, h.Above+part.Above
	_, wide := math.Frexp(h.Width)
	_, narrow := math.Frexp(part.Width)
	for i, count := range part.Counts {
		switch bin := (part.First + int64(i)) >> (wide - narrow); {
		case bin < h.First:
			h.Below += count
		case bin >= h.end():
			h.Above += count
		default:
			h.Counts[bin-h.First] += count
		}
	}
}
