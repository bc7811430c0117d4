package sampler

import (
	"fmt"
	"slices"
	"testing"
)

func TestTheCacheIsBoundedInNumberAndInCost(t *testing.T) {
	c := newKernelCache()
	add := func(name string, cost float64) { c.add(kernelKey{task: name}, &kernel{cost: cost}) }
	holds := func(want ...string) {
		t.Helper()
		var got []string
		for _, key := range c.kernels.Keys() {
			got = append(got, key.task)
		}
		if !slices.Equal(got, want) {
			t.Errorf("it holds %v, want %v", got, want)
		}
	}
	for i := range 3 * mostKernels {
		add(fmt.Sprint(i), 10)
	}
	if c.kernels.Len() != mostKernels || c.cost != 10*mostKernels {
		t.Errorf("it holds %d kernels, of cost %v", c.kernels.Len(), c.cost)
	}
	add("a", mostKernelCost/2)
	add("b", mostKernelCost/2)
	add("b", mostKernelCost/2)
	holds("a", "b")
	c.get(kernelKey{task: "a"})
	add("c", 1)
	holds("a", "c")
	add("huge", 2*mostKernelCost)
	holds("huge")
}

func TestRunsThatDifferInSeedShareTheirCode(t *testing.T) {
	kernelOf := func(fields string) *kernel {
		m, task := modelOf(t, `"potential": "3.25*x*y", `+fields)
		k, err := m.kernel(task)
		if err != nil {
			t.Fatal(err)
		}
		return k
	}
	first := kernelOf(`"h": 0.1`)
	if kernelOf(`"h": 0.1, "seed": 2, "time": 3`) != first || kernelOf(`"h": 0.2`) == first {
		t.Error("code is shared by seed and length, and never between step sizes")
	}
}
