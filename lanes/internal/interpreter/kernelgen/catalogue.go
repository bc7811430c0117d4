package main

// view is how the 64 bits of a lane are read.
type view string

const (
	floats view = "floats"
	words  view = "words"
)

// form is an operation on one lane, in Go. Its arguments are $a, $b and $c, and its immediate is n.
type form struct {
	takes, gives view
	text         string
}

// A conversion to float64 rounds, which stops the compiler from fusing a product with a sum.
var forms = map[string]form{
	"Add":        {floats, floats, "($a + $b)"},
	"Sub":        {floats, floats, "($a - $b)"},
	"Mul":        {floats, floats, "float64($a * $b)"},
	"Div":        {floats, floats, "float64($a / $b)"},
	"Sqrt":       {floats, floats, "math.Sqrt($a)"},
	"Round":      {floats, floats, "math.RoundToEven($a)"},
	"MulAdd":     {floats, floats, "math.FMA($a, $b, $c)"},
	"MulSub":     {floats, floats, "math.FMA($a, $b, -$c)"},
	"NegMulAdd":  {floats, floats, "math.FMA(-$a, $b, $c)"},
	"NegMulSub":  {floats, floats, "math.FMA(-$a, $b, -$c)"},
	"Lesser":     {floats, words, "lesser($a, $b)"},
	"Greater":    {floats, words, "greater($a, $b)"},
	"Less":       {floats, words, "truth($a < $b)"},
	"LessEq":     {floats, words, "truth($a <= $b)"},
	"Equal":      {floats, words, "truth($a == $b)"},
	"Select":     {words, words, "blend($a, $b, $c)"},
	"And":        {words, words, "($a & $b)"},
	"Or":         {words, words, "($a | $b)"},
	"Xor":        {words, words, "($a ^ $b)"},
	"IntAdd":     {words, words, "($a + $b)"},
	"IntSub":     {words, words, "($a - $b)"},
	"ShiftLeft":  {words, words, "($a << n)"},
	"ShiftRight": {words, words, "($a >> n)"},
	"RotateLeft": {words, words, "bits.RotateLeft64($a, int(n))"},
}

// formulas are those that get a kernel, beside each operation alone. They are common in the
// sampler's steps, over all its manifolds. An x is any value, and a k a constant, which stays in a
// register. Each operation may hold one other, first if the two commute, and only one may shift.
var formulas = []string{
	// With a constant.
	"Add(x, k)", "Mul(x, k)", "Div(k, x)", "And(x, k)", "Less(k, x)", "Equal(x, k)", "Select(x, k, k)",
	// Products, and sums of them.
	"Mul(Mul(x, x), x)", "Mul(MulAdd(x, x, x), x)", "Mul(NegMulAdd(x, x, x), x)", "Mul(Add(x, x), x)", "Mul(Div(x, x), x)",
	"MulAdd(x, x, Mul(x, x))", "NegMulAdd(x, x, Mul(x, x))", "MulSub(x, x, Mul(x, x))", "MulAdd(x, x, MulAdd(x, x, x))",
	"MulAdd(x, x, MulAdd(x, x, Mul(x, x)))", "MulAdd(Mul(x, x), x, x)", "MulAdd(Mul(x, x), k, x)", "NegMulAdd(Mul(x, x), x, x)",
	"MulAdd(Sub(x, x), x, x)", "Add(MulAdd(x, x, x), x)", "Add(Add(x, x), x)", "Div(x, Add(x, k))",
	"Sqrt(MulAdd(x, x, x))", "MulAdd(Round(Mul(x, k)), k, x)",
	// Signs, sizes and choices.
	"Xor(And(x, k), x)", "Xor(And(Lesser(x, k), k), x)", "Xor(And(ShiftLeft(x), k), x)", "And(ShiftLeft(x), k)",
	"Add(And(x, k), x)", "Div(x, Add(And(x, k), k))", "Less(k, And(x, k))", "LessEq(k, And(x, k))", "Or(Less(k, And(x, k)), x)",
	"Select(ShiftLeft(x), x, x)", "Select(ShiftLeft(x), k, k)", "MulAdd(x, k, Select(x, k, k))",
	// Random bits, and exponents.
	"Equal(ShiftLeft(x), k)", "IntAdd(RotateLeft(IntAdd(x, x)), x)", "Xor(ShiftLeft(x), x)", "Xor(RotateLeft(x), x)",
	"Add(Or(ShiftRight(x), k), k)", "Add(Or(And(x, k), k), k)", "IntAdd(And(x, k), k)",
}

// The degrees of the polynomials that have kernels.
const lowestDegree, highestDegree = 2, 12
