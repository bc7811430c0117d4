package analysis

import (
	"math"
	"strconv"
	"strings"

	"example.com/langevinlab/analysis/internal/stats"
)

// Numbers enter a Result through the functions here, which turn what is not finite into nil.

func number(x float64) *float64 {
	if !stats.Finite(x) {
		return nil
	}
	return &x
}

// tidy drops the last digits of a derived number. They mean nothing, and depend on the processor.
func tidy(x float64) float64 { return stats.Round(x, 9, math.Round) }

func halfWidth(e stats.Estimate) *float64 {
	if !e.Known() {
		return nil
	}
	return number(tidy(e.CI95()))
}

func interval(e stats.Estimate) *Interval {
	ci95 := halfWidth(e)
	if ci95 == nil {
		return nil
	}
	return &Interval{Value: tidy(e.Value), CI95: *ci95}
}

func curve(x, y []float64) *Curve {
	if len(x) == 0 || !stats.Finite(x...) || !stats.Finite(y...) {
		return nil
	}
	return &Curve{X: x, Y: y}
}

// rough writes a number for a message, to two significant digits.
func rough(x float64) string { return written(stats.Round(x, 2, math.Round)) }

// written writes a number as the form reads it: 0.05, 250000, 2.5e-6.
func written(x float64) string {
	if size := math.Abs(x); size == 0 || size >= 1e-4 && size < 1e7 {
		return strconv.FormatFloat(x, 'f', -1, 64)
	}
	return strings.NewReplacer("e+0", "e", "e+", "e", "e-0", "e-").Replace(strconv.FormatFloat(x, 'e', -1, 64))
}
