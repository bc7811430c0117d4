package tape

import "example.com/langevinlab/lanes/internal/op"

// fuse turns each sum into a multiply-add if one of its terms is a product used nowhere else. Of two
// such products it takes the later to be ready, which shortens the chain of dependencies.
func fuse(code []Instruction, uses, height []int32) {
	fusable := func(v Value) bool { return code[v].Op == op.Mul && uses[v] == 1 }
	for i, in := range code {
		if uses[i] == 0 || in.Op != op.Add && in.Op != op.Sub {
			continue
		}
		product, addend := in.Args[0], in.Args[1]
		negateProduct, negateAddend := false, in.Op == op.Sub
		if x, negated := negation(code, product); negated && uses[product] == 1 && fusable(x) {
			product, negateProduct = x, true
		}
		if fusable(addend) && (!fusable(product) || height[addend] >= height[product]) {
			product, addend = addend, product
			negateProduct, negateAddend = negateAddend, negateProduct
		}
		if fusable(product) {
			factors := code[product].Args
			code[i] = Instruction{Op: op.Fuse(negateProduct, negateAddend), Args: [3]Value{factors[0], factors[1], addend}}
		}
	}
}

// negation returns x and true if v is −x.
func negation(code []Instruction, v Value) (Value, bool) {
	in := code[v]
	return in.Args[0], in.Op == op.Xor && code[in.Args[1]] == Instruction{Op: op.Const, N: op.SignBit}
}

// heights fills in the cost of the longest chain of operations that ends in each value.
func heights(code []Instruction, height []int32) []int32 {
	for i := range code {
		var below int32
		for _, arg := range code[i].Operands() {
			below = max(below, height[arg])
		}
		height[i] = below + int32(code[i].Op.Cost())
	}
	return height
}

// countUses fills in the number of readers of each value that lead to an output. Dead code has none.
func countUses(code []Instruction, outputs []output, uses []int32) []int32 {
	clear(uses)
	for _, out := range outputs {
		uses[out.value]++
	}
	for i := len(code) - 1; i >= 0; i-- {
		if uses[i] > 0 {
			for _, arg := range code[i].Operands() {
				uses[arg]++
			}
		}
	}
	return uses
}
