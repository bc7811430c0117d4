package lanes

import "example.com/langevinlab/lanes/internal/graph"

// function is an elementary function of x, or of x and y, with its rule of differentiation.
type function struct {
	name  string
	value func(x, y Num) Num
	// slopes gives the partial derivatives, where f is the function's value.
	slopes func(x, y, f Num) (dx, dy Num)
	// picksX, in place of slopes, is for a function whose value is x there and y elsewhere.
	picksX func(x, y Num) Mask
}

// The functions are defined in init, since their rules refer to one another.
func (f *function) define(name string, value func(x Num) Num, slope func(x, f Num) Num) {
	*f = function{
		name:   name,
		value:  func(x, _ Num) Num { return value(x) },
		slopes: func(x, _, f Num) (Num, Num) { return slope(x, f), Num{} },
	}
}

func (f *function) of(x Num) Num { return f.of2(x, Num{}) }

func (f *function) of2(x, y Num) Num { return wrap(graph.Call(f, x.node(), y.node())) }

func (f *function) String() string { return f.name }

// Expand implements [graph.Function].
func (f *function) Expand(a, b *graph.Node) *graph.Node { return f.value(wrap(a), wrap(b)).node() }

// negligible is the most that cutting a series short may add to a value near 1: a quarter of an ulp.
const negligible = 0x1p-54
