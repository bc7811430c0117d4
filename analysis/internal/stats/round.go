package stats

import "math"

// Round keeps some significant decimal digits of x, by math.Round, math.Floor or math.Ceil.
// The result is the float64 nearest to that decimal for all but extreme exponents.
func Round(x float64, digits int, whole func(float64) float64) float64 {
	size := math.Abs(x)
	if !(size > 1e-280 && size < 1e280) {
		return x
	}
	shift := digits - 1 - int(math.Floor(math.Log10(size)))
	scale := math.Pow10(max(shift, -shift))
	scaled := x * scale
	if shift < 0 {
		scaled = x / scale
	}
	if nearest := math.Round(scaled); math.Abs(scaled-nearest) < 1e-9 {
		scaled = nearest // 0.29 × 100 is a hair under 29
	}
	if shift < 0 {
		return whole(scaled) * scale
	}
	return whole(scaled) / scale
}
