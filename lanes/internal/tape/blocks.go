package tape

import (
	"slices"

	"example.com/langevinlab/lanes/internal/op"
)

// block is the work that feeds only the rare arms of some Rarely operations with one mask. The
// whole tape is the outermost block.
type block struct {
	id      blockID
	parent  *block
	depth   int
	results []Value // its Rarely operations, which belong to the parent
	inputs  []Value // values of the parent that are read inside

	// While the block is being filled: values whose readers have all been placed.
	ready   []Value
	waiting map[Value][]Value // Rarely operations, by mask
	masks   []Value           // waiting's keys, oldest first
}

// blockID is an index of nesting.blocks. Unlike a pointer for each value, it gives the collector no work.
type blockID int32

const nowhere blockID = 0

// nesting says where each value is computed.
type nesting struct {
	code   []Instruction
	blocks []*block
	home   []blockID        // the innermost block that holds all of a value's readers; nowhere for dead code
	unread []int32          // readers not yet placed
	ends   map[Value]*block // for a Rarely, the block that it ends
	open   map[Value]int    // for a mask, its Rarely operations not yet placed
}

// findBlocks works back from the outputs, placing each value once all its readers are placed.
// It overwrites uses.
func findBlocks(code []Instruction, outputs []output, uses []int32) *nesting {
	whole := &block{id: 1}
	n := &nesting{
		code: code, blocks: []*block{nil, whole}, home: make([]blockID, len(code)),
		unread: uses, ends: map[Value]*block{}, open: map[Value]int{},
	}
	for v, in := range code {
		if in.Op == op.Rarely && n.unread[v] > 0 {
			n.open[in.Args[0]]++
		}
	}
	for _, out := range outputs {
		n.read(out.value, whole)
	}
	n.fill(whole)
	n.listInputs()
	return n
}

// read notes that a reader of v has been placed in b.
func (n *nesting) read(v Value, b *block) {
	if home := n.home[v]; home != nowhere && home != b.id {
		b = enclosing(n.blocks[home], b)
	}
	n.home[v] = b.id
	if n.unread[v]--; n.unread[v] > 0 {
		return
	}
	if n.code[v].Op != op.Rarely {
		b.ready = append(b.ready, v)
		return
	}
	mask := n.code[v].Args[0]
	if b.waiting == nil {
		b.waiting = map[Value][]Value{}
	}
	if b.waiting[mask] == nil {
		b.masks = append(b.masks, mask)
	}
	b.waiting[mask] = append(b.waiting[mask], v)
}

func enclosing(a, b *block) *block {
	for a != b {
		if a.depth < b.depth {
			a, b = b, a
		}
		a = a.parent
	}
	return a
}

// fill places all that belongs in b. Rarely operations wait as long as they can, so that those with
// one mask gather into one block.
func (n *nesting) fill(b *block) {
	for {
		for len(b.ready) > 0 {
			v := b.ready[len(b.ready)-1]
			b.ready = b.ready[:len(b.ready)-1]
			for _, arg := range n.code[v].Operands() {
				n.read(arg, b)
			}
		}
		if len(b.masks) == 0 {
			return
		}
		n.nest(b, n.takeMask(b))
	}
}

// takeMask prefers a mask whose operations are all waiting. There is none if one feeds another;
// that mask then gets several blocks.
func (n *nesting) takeMask(b *block) Value {
	chosen := len(b.masks) - 1
	for i, mask := range slices.Backward(b.masks) {
		if len(b.waiting[mask]) == n.open[mask] {
			chosen = i
			break
		}
	}
	mask := b.masks[chosen]
	b.masks = slices.Delete(b.masks, chosen, chosen+1)
	return mask
}

func (n *nesting) nest(parent *block, mask Value) {
	b := &block{id: blockID(len(n.blocks)), parent: parent, depth: parent.depth + 1, results: parent.waiting[mask]}
	n.blocks = append(n.blocks, b)
	delete(parent.waiting, mask)
	slices.Sort(b.results)
	n.open[mask] -= len(b.results)
	for _, v := range b.results {
		n.ends[v] = b
		n.read(mask, parent)
		n.read(n.code[v].Args[1], b)
		n.read(n.code[v].Args[2], parent)
	}
	n.fill(b)
}

func (n *nesting) listInputs() {
	for v, home := range n.home {
		if home == nowhere {
			continue
		}
		reader := n.blocks[home]
		if n.code[v].Op == op.Rarely {
			reader = n.ends[Value(v)]
		}
		for _, arg := range n.code[v].Operands() {
			for b := reader; b.id != n.home[arg]; b = b.parent {
				if b.parent.id == n.home[arg] {
					b.inputs = append(b.inputs, arg)
				}
			}
		}
	}
}
