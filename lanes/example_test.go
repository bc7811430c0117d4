package lanes_test

import (
	"fmt"

	"example.com/langevinlab/lanes"
)

// Newton's method finds the cube roots of many numbers at once.
func Example() {
	x, cube := lanes.Variable(lanes.Slot(0)), lanes.Slot(1)
	miss := lanes.Pow(x, lanes.Const(3)).Sub(cube)
	slope := lanes.Gradient(miss, []lanes.Num{x})[0]
	step := lanes.Record(map[int]lanes.Num{0: x.Sub(miss.Div(slope))}).Compile(lanes.Auto)

	columns := []lanes.Column{{1, 1, 1}, {2, 27, 1000}}
	step.Run(columns, 3, 20)
	fmt.Printf("%.6f\n", columns[0][:3])
	// Output: [1.259921 3.000000 10.000000]
}
