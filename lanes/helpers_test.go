package lanes

import (
	"math"
	"math/rand/v2"
)

// run computes f for each row of arguments, which it reads from slots, so that nothing is folded.
func run(backend Backend, rows [][]float64, f func(x []Num) []Num) [][]float64 {
	inputs := make([]Num, len(rows[0]))
	for i := range inputs {
		inputs[i] = Slot(i)
	}
	updates := map[int]Num{}
	for i, output := range f(inputs) {
		updates[len(inputs)+i] = output
	}
	program, columns := Record(updates).Compile(backend), make([]Column, len(inputs)+len(updates))
	results := make([][]float64, 0, len(rows))
	for len(results) < len(rows) {
		batch := rows[len(results):min(len(results)+Width, len(rows))]
		for lane, row := range batch {
			for i, x := range row {
				columns[i][lane] = x
			}
		}
		program.Run(columns, len(batch), 1)
		for lane := range batch {
			result := make([]float64, len(updates))
			for i := range result {
				result[i] = columns[len(inputs)+i][lane]
			}
			results = append(results, result)
		}
	}
	return results
}

func same(x, y float64) bool {
	return math.Float64bits(x) == math.Float64bits(y) || math.IsNaN(x) && math.IsNaN(y)
}

// between is a uniform number, with the same bits on every processor.
func between(random *rand.Rand, lo, hi float64) float64 {
	return lo + float64((hi-lo)*random.Float64())
}

// anySize is a number of either sign, with its binary exponent uniform in [lo, hi).
func anySize(random *rand.Rand, lo, hi int) float64 {
	return math.Ldexp(between(random, 1, 2), lo+random.IntN(hi-lo)) * float64(1-2*random.IntN(2))
}

var specialValues = func() (values []float64) {
	for _, x := range []float64{
		0, math.SmallestNonzeroFloat64, 1e-310, 0x1p-1022, 1e-200, 1e-20, 0.25, 0.5, 1 - 0x1p-53, 1, 1 + 0x1p-52,
		math.Pi / 2, 2, 2.5, 3, math.Pi, 40, 700, 709.7, 710.4, 711, 745, 746, 1e6, 0x1p53, 1e200,
		math.MaxFloat64, math.Inf(1), math.NaN(),
	} {
		values = append(values, x, -x)
	}
	return values
}()
