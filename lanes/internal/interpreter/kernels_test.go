package interpreter

import (
	"math"
	"reflect"
	"slices"
	"testing"

	"example.com/langevinlab/lanes/internal/graph"
	"example.com/langevinlab/lanes/internal/op"
	"example.com/langevinlab/lanes/internal/tape"
	"example.com/langevinlab/lanes/internal/trial"
)

func load(column int) *graph.Node { return graph.Plain(op.Load, uint64(column)) }

func node(o op.Op, args ...*graph.Node) *graph.Node { return graph.Plain(o, 0, args...) }

// graphOf gives each of a shape's inputs its own column or constant, and simplifies nothing.
func graphOf(s shape) *graph.Node {
	position := 0
	var next func() *graph.Node
	next = func() *graph.Node {
		position++
		switch n := node(s[position-1]); n.Op {
		case op.Load:
			return load(position)
		case op.Const:
			return graph.Float(float64(0.43 * float32(position))) // its low bits are 0, like those of a shifted word
		default:
			if n.Op == op.ShiftLeft || n.Op == op.ShiftRight || n.Op == op.RotateLeft {
				n.N = 9 + uint64(position)
			}
			for i := range n.Operands() {
				n.Args[i] = next()
			}
			return n
		}
	}
	return next()
}

func valueOf(n *graph.Node, columns []op.Column, lane int) uint64 {
	switch n.Op {
	case op.Const:
		return n.N
	case op.Load:
		return word(columns[n.N][lane])
	}
	var args [3]uint64
	for i, arg := range n.Operands() {
		args[i] = valueOf(arg, columns, lane)
	}
	return n.Op.Apply(args[0], args[1], args[2], n.N)
}

// check runs "column ← root" and requires both the defined bits and the use of the kernel.
func check(t *testing.T, name any, root *graph.Node, column int, want kernel, inputs []op.Column) {
	t.Helper()
	p := Compile(tape.Record(map[int]*graph.Node{column: root}))
	isWanted := func(p pass) bool { return reflect.ValueOf(p.run).Pointer() == reflect.ValueOf(want).Pointer() }
	if !slices.ContainsFunc(p.passes, isWanted) {
		t.Errorf("%v: its kernel is not chosen", name)
	}
	for _, lanes := range []int{3, group, 2*group + 1, op.Width} {
		columns := slices.Clone(inputs)
		p.Run(columns, lanes, 1)
		for lane, got := range columns[column][:lanes] {
			if want := valueOf(root, inputs, lane); word(got) != want && (!math.IsNaN(got) || !math.IsNaN(number(want))) {
				t.Fatalf("%v into column %d: lane %d of %d is %v, want %v", name, column, lane, lanes, got, number(want))
			}
		}
	}
}

func TestEveryKernelIsChosenAndExact(t *testing.T) {
	for s, run := range kernels {
		for column := range len(s) + 1 { // so the result overwrites each input in turn
			check(t, s, graphOf(s), column, run, trial.Inputs(uint64(column)))
		}
	}
}

func TestEveryPolynomialIsChosenAndExact(t *testing.T) {
	sum := graph.Float(0.3)
	for degree := 1; degree < len(polynomials)+3; degree++ {
		sum = node(op.MulAdd, sum, load(0), graph.Float(1/float64(degree+1)))
		if run := polynomials[min(degree, len(polynomials)-1)]; run != nil {
			check(t, degree, sum, 0, run, trial.Inputs(1))
		}
	}
}

func TestAGuardNoticesAnyOneLane(t *testing.T) {
	for s, guard := range guards {
		mask := graphOf(s)
		root := node(op.Rarely, mask, node(op.Add, load(12), load(13)), load(14))
		holds, fails := laneWhere(t, mask, op.True), laneWhere(t, mask, 0)
		for only := -1; only < op.Width; only++ {
			inputs := trial.Inputs(2)
			for column := range fails {
				for lane := range op.Width {
					inputs[column][lane] = fails[column]
				}
				if only >= 0 {
					inputs[column][only] = holds[column]
				}
			}
			check(t, s, root, 15, guard, inputs)
		}
	}
}

// laneWhere finds inputs for which a comparison has the given value.
func laneWhere(t *testing.T, mask *graph.Node, want uint64) []float64 {
	constant := mask.Args[1].N // for an equality, with or without a shift
	candidates := []float64{0, 9, -9, number(constant), number(constant >> mask.Args[0].N)}
	columns := make([]op.Column, len(shape{}))
	for i := range len(candidates) * len(candidates) {
		lane := slices.Repeat([]float64{candidates[i%len(candidates)]}, len(columns))
		lane[2] = candidates[i/len(candidates)]
		for column, x := range lane {
			columns[column][0] = x
		}
		if valueOf(mask, columns, 0) == want {
			return lane
		}
	}
	t.Fatalf("%v is never %#x", mask, want)
	return nil
}
