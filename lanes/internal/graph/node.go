// Package graph is the first stage: an immutable graph of operations, simplified as it is built.
package graph

import (
	"fmt"
	"math"
	"strings"
	"sync/atomic"

	"example.com/langevinlab/lanes/internal/op"
)

// Node is one operation and, through its arguments, all that it depends on.
type Node struct {
	Op       op.Op
	Args     [3]*Node
	N        uint64
	Function Function // for op.Call
	serial   uint64   // unique among nodes with arguments
}

var serials atomic.Uint64

// Plain returns o(args) with the immediate n, as it is.
func Plain(o op.Op, n uint64, args ...*Node) *Node {
	node := &Node{Op: o, N: n}
	copy(node.Args[:], args)
	if o.Arity() > 0 {
		node.serial = serials.Add(1)
	}
	return node
}

// Function is an elementary function. It stays one node until the graph is recorded, so that it
// can be differentiated by its own rule.
type Function interface {
	fmt.Stringer
	Expand(a, b *Node) *Node
}

// Zero is the number 0 and the mask false.
var Zero = &Node{Op: op.Const}

var signBit = Bits(op.SignBit)

// Bits returns the constant with these bits.
func Bits(bits uint64) *Node {
	if bits == 0 {
		return Zero
	}
	return &Node{Op: op.Const, N: bits}
}

// Float returns the constant x.
func Float(x float64) *Node { return Bits(math.Float64bits(x)) }

// Call returns f(a, b).
func Call(f Function, a, b *Node) *Node {
	if a.Op == op.Const && b.Op == op.Const {
		return f.Expand(a, b)
	}
	call := Plain(op.Call, 0, a, b)
	call.Function = f
	return call
}

// Operands returns the arguments that n's operation takes.
func (n *Node) Operands() []*Node { return n.Args[:n.Op.Arity()] }

// Constant returns n's value, if that is known.
func (n *Node) Constant() (float64, bool) {
	if n.Op != op.Const {
		return 0, false
	}
	return math.Float64frombits(n.N), true
}

// Negated returns x and true if n is −x, and otherwise n and false.
func (n *Node) Negated() (*Node, bool) {
	if n.Op == op.Xor && n.Args[1].hasBits(op.SignBit) {
		return n.Args[0], true
	}
	return n, false
}

func (n *Node) hasBits(bits uint64) bool { return n.Op == op.Const && n.N == bits }

func (n *Node) equals(x float64) bool { return n.Op == op.Const && math.Float64frombits(n.N) == x }

// String writes the top few levels of the expression.
func (n *Node) String() string { return n.format(6) }

func (n *Node) format(depth int) string {
	switch {
	case n.Op == op.Const:
		return fmt.Sprint(math.Float64frombits(n.N))
	case n.Op == op.Load:
		return fmt.Sprintf("[%d]", n.N)
	case depth == 0:
		return "…"
	}
	name := n.Op.String()
	if n.Op == op.Call {
		name = n.Function.String()
	}
	var parts []string
	for _, arg := range n.Operands() {
		parts = append(parts, arg.format(depth-1))
	}
	if n.N != 0 {
		parts = append(parts, fmt.Sprint(n.N))
	}
	return name + "(" + strings.Join(parts, ", ") + ")"
}
