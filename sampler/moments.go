package sampler

import "math"

// Moments are the count, the mean and the sum of squared deviations of some values.
type Moments struct {
	N    int64
	Mean float64
	M2   float64
}

// Variance returns the unbiased sample variance, which is NaN for fewer than two values.
func (m Moments) Variance() float64 { return m.M2 / float64(max(m.N-1, 0)) }

// Merge returns the moments of both sets of values together (Chan, Golub and LeVeque 1983).
func (m Moments) Merge(other Moments) Moments {
	if m.N == 0 {
		return other
	}
	if other.N == 0 {
		return m
	}
	n := m.N + other.N
	gap, share := other.Mean-m.Mean, float64(other.N)/float64(n)
	// The conversions forbid fused multiply-adds, which would change the bits on some processors.
	return Moments{
		N:    n,
		Mean: m.Mean + float64(gap*share),
		M2:   m.M2 + other.M2 + float64(gap*gap*share*float64(m.N)),
	}
}

// momentsOf is over the values of the kept lanes, but for any that are NaN or huge. Its sums are
// about the first of them, which keeps their digits when the mean dwarfs the spread.
func momentsOf(values, fates []float64) Moments {
	values = values[:len(fates)]
	if m, ok := momentsOfAll(values); ok && allKept(fates) {
		return m
	}
	first := 0
	for first < len(fates) && !usable(values[first], fates[first]) {
		first++
	}
	if first == len(fates) {
		return Moments{}
	}
	var count int64
	var sum, squares float64
	origin := values[first]
	for lane, v := range values {
		if usable(v, fates[lane]) {
			count, sum, squares = count+1, sum+(v-origin), squares+float64((v-origin)*(v-origin))
		}
	}
	return momentsAbout(origin, count, sum, squares)
}

// momentsOfAll is the quick way for the usual case, in which no value is NaN or huge. It has no branch in
// its loop, and takes the values in fours, so that several additions are under way at once.
func momentsOfAll(values []float64) (m Moments, ok bool) {
	if len(values) == 0 || len(values)%4 != 0 {
		return Moments{}, false
	}
	var sum, squares float64
	origin := values[0]
	for v := values; len(v) >= 4; v = v[4:] {
		a, b, c, d := v[0]-origin, v[1]-origin, v[2]-origin, v[3]-origin
		sum += (a + b) + (c + d)
		squares += (float64(a*a) + float64(b*b)) + (float64(c*c) + float64(d*d))
	}
	return momentsAbout(origin, int64(len(values)), sum, squares), math.Abs(origin)+math.Sqrt(squares) < huge
}

// allKept compares bits, as kept is +0.
func allKept(fates []float64) bool {
	var dropped uint64
	for ; len(fates) >= 4; fates = fates[4:] {
		dropped |= math.Float64bits(fates[0]) | math.Float64bits(fates[1]) | math.Float64bits(fates[2]) | math.Float64bits(fates[3])
	}
	for _, fate := range fates {
		dropped |= math.Float64bits(fate)
	}
	return dropped == 0
}

func momentsAbout(origin float64, count int64, sum, squares float64) Moments {
	n := float64(count)
	return Moments{N: count, Mean: origin + sum/n, M2: max(squares-sum*sum/n, 0)}
}

func usable(value, fate float64) bool { return fate == kept && math.Abs(value) < huge }

// JointMoments are the count, the means and the sums of products of deviations of triples.
type JointMoments struct {
	N    int64
	Mean [3]float64
	M2   [3][3]float64
}

func (m JointMoments) merge(other JointMoments) JointMoments {
	if other.N == 0 {
		return m
	}
	merged := JointMoments{N: m.N + other.N}
	share := float64(other.N) / float64(merged.N)
	for i := range m.Mean {
		gap := other.Mean[i] - m.Mean[i]
		merged.Mean[i] = m.Mean[i] + float64(gap*share)
		for j := range m.Mean {
			spread := float64(gap * (other.Mean[j] - m.Mean[j]) * share * float64(m.N))
			merged.M2[i][j] = m.M2[i][j] + other.M2[i][j] + spread
		}
	}
	return merged
}
