package sampler

import "math"

// Distribution describes the samples of one quantity well enough to give its quantiles. Any two
// merge exactly.
type Distribution struct {
	Histogram Histogram
	// Octaves counts the binary logarithm of the absolute values, which resolves a density that
	// piles up at 0. It is empty if the values differ in sign.
	Octaves Histogram
	// Least and Most are the extremes. An indicator, or max(x, 0), takes them many times.
	Least, Most Extreme
}

// Extreme is a value, with the number of samples equal to it.
type Extreme struct {
	Value float64
	Count int64
}

// distributionOf overwrites the values.
func distributionOf(values []float64) Distribution {
	if len(values) == 0 {
		return Distribution{}
	}
	d := Distribution{Least: Extreme{Value: values[0]}, Most: Extreme{Value: values[0]}}
	for _, v := range values {
		if v <= d.Least.Value {
			d.Least = d.Least.merge(Extreme{v, 1}, -1)
		}
		if v >= d.Most.Value {
			d.Most = d.Most.merge(Extreme{v, 1}, 1)
		}
	}
	d.Histogram = histogramWithin(values, d.Least.Value, d.Most.Value)
	if d.hasOneSign() {
		sizes := values[:0]
		for _, v := range values {
			if v != 0 {
				sizes = append(sizes, toOctaves(v))
			}
		}
		d.Octaves = histogramOf(sizes)
	}
	return d
}

// toOctaves reads the bits of |x| as a number: log₂|x| + 1023 at the powers of two, and linear
// between them. Unlike a logarithm it is the same on every processor.
func toOctaves(x float64) float64 { return float64(int64(math.Float64bits(math.Abs(x)))) * 0x1p-52 }

func fromOctaves(octaves float64) float64 {
	return math.Float64frombits(uint64(max(octaves, 0) * 0x1p52))
}

// Count returns the number of samples.
func (d Distribution) Count() int64 { return d.Histogram.total() }

// IsTwoValued reports whether every sample is one of the extremes, as for an indicator.
func (d Distribution) IsTwoValued() bool { return d.Least.Count+d.Most.Count >= d.Count() }

func (d Distribution) hasOneSign() bool { return d.Least.Value >= 0 || d.Most.Value <= 0 }

// merge returns whichever extreme lies further in the direction of sign.
func (e Extreme) merge(other Extreme, sign float64) Extreme {
	switch {
	case e.Value == other.Value:
		return Extreme{e.Value, e.Count + other.Count}
	case sign*e.Value > sign*other.Value:
		return e
	}
	return other
}

func (d Distribution) merge(other Distribution) Distribution {
	if d.Least.Count == 0 {
		return other
	}
	if other.Least.Count == 0 {
		return d
	}
	merged := Distribution{
		Histogram: d.Histogram.merge(other.Histogram), Least: d.Least.merge(other.Least, -1), Most: d.Most.merge(other.Most, 1),
	}
	if merged.hasOneSign() {
		merged.Octaves = d.Octaves.merge(other.Octaves)
	}
	return merged
}

// Quantile returns the value below which the share p of the samples lie. It interpolates within a
// bin of whichever histogram is finer there, and is NaN if the value is an outlier of both.
func (d Distribution) Quantile(p float64) float64 {
	count := float64(d.Count())
	rank := p * count
	switch {
	case count == 0:
		return math.NaN()
	case rank <= float64(d.Least.Count):
		return d.Least.Value
	case count-rank <= float64(d.Most.Count):
		return d.Most.Value
	}
	value, width := d.Histogram.atRank(rank), d.Histogram.Width
	sign, bySize := 1.0, rank
	if d.Most.Value <= 0 {
		sign, bySize = -1, count-rank
	}
	zeros := count - float64(d.Octaves.total())
	if octaves := d.Octaves.atRank(bySize - zeros); !math.IsNaN(octaves) {
		if size := fromOctaves(octaves); math.IsNaN(value) || size*d.Octaves.Width < width {
			value = sign * size
		}
	}
	return min(max(value, d.Least.Value), d.Most.Value)
}

func (h Histogram) total() int64 {
	total := h.Below + h.Above
	for _, count := range h.Counts {
		total += count
	}
	return total
}

// atRank returns the value with so many samples below it, or NaN if that lies in no bin.
func (h Histogram) atRank(rank float64) float64 {
	rank -= float64(h.Below)
	for i, count := range h.Counts {
		if 0 <= rank && rank <= float64(count) && count > 0 {
			return (float64(h.First+int64(i)) + rank/float64(count)) * h.Width
		}
		rank -= float64(count)
	}
	return math.NaN()
}

func (c *codec) distribution(d *Distribution) {
	c.histogram(&d.Histogram)
	c.histogram(&d.Octaves)
	for _, e := range []*Extreme{&d.Least, &d.Most} {
		c.float(&e.Value)
		c.int(&e.Count)
	}
}
