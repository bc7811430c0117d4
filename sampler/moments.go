package sampler

// Moments are the count, the mean and the sum of squared deviations of some values.
type Moments struct {
	N    int64
	Mean float64
	M2   float64
}

// Variance returns the unbiased sample variance, which is NaN for fewer than two values.
func (m Moments) Variance() float64 { return m.M2 / float64(max(m.N-1, 0)) }

// Merge returns the moments of both sets of values together (Chan, Golub and LeVeque).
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

// momentsOf takes two passes, which stays accurate when the mean dwarfs the spread.
func momentsOf(values []float64) Moments {
	if len(values) == 0 {
		return Moments{}
	}
	origin, sum := values[0], 0.0
	for _, v := range values {
		sum += v - origin
	}
	m := Moments{N: int64(len(values)), Mean: origin + sum/float64(len(values))}
	for _, v := range values {
		m.M2 += float64((v - m.Mean) * (v - m.Mean))
	}
	return m
}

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
