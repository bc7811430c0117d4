package analysis

import (
	"math"
	"math/rand/v2"
	"slices"
	"strings"
	"sync"

	"example.com/langevinlab/analysis/internal/stats"
	"example.com/langevinlab/sampler"
	"example.com/langevinlab/spec"
)

// observable knows what kind of formula f is. That matters when all its values are equal.
type observable struct {
	kind func() formulaKind
}

type formulaKind int

const (
	general formulaKind = iota
	constant
	indicator // takes the values 0 and 1 only
)

func observableOf(s spec.Spec) observable {
	return observable{kind: sync.OnceValue(func() formulaKind { return kindOfObservable(s) })}
}

func kindOfObservable(s spec.Spec) formulaKind {
	f, err := s.Formula(s.Observable)
	if err != nil {
		return general
	}
	variables := slices.DeleteFunc(f.Names(), func(name string) bool { _, ok := s.Params[name]; return ok })
	if len(variables) == 0 {
		return constant
	}
	if !strings.ContainsAny(f.String(), "<>=") {
		return general
	}
	// Try arguments of either sign and of many sizes.
	evaluate, random := f.Func(variables, s.Params), rand.New(rand.NewPCG(1, 1)) //nolint:gosec // meant to repeat
	arguments := make([]float64, len(variables))
	for trial := range 256 {
		for i := range arguments {
			arguments[i] = math.Ldexp(random.Float64()-0.5, trial%16-4)
		}
		if v := evaluate(arguments); v != 0 && v != 1 && !math.IsNaN(v) {
			return general
		}
	}
	return indicator
}

// mean estimates E f from independent values of f. Equal values show no spread, but that does not
// make the mean exact: other values may only be rare.
func (o observable) mean(values sampler.Moments) stats.Estimate {
	mean, n, p := stats.Mean(values), float64(values.N), values.Mean
	binomial := n * p * (1 - p)
	zerosAndOnes := n > 0 && math.Abs(values.M2-binomial) <= 1e-9*binomial
	switch {
	case zerosAndOnes && (values.M2 > 0 || o.kind() == indicator):
		return stats.Proportion(p, n)
	case n > 0 && values.M2 == 0:
		return o.unvarying(p)
	}
	return mean
}

// unvarying is the estimate when f has been seen to take one value only.
func (o observable) unvarying(value float64) stats.Estimate {
	if o.kind() == constant {
		return stats.Normal(value, 0)
	}
	return stats.Normal(value, math.NaN())
}
