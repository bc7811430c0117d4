package graph

// pageSize is the number of consecutive serials in one page of a [Numbers].
const pageSize = 256

// Numbers gives numbers to nodes that have arguments. Nodes made one after another are its neighbours
// in memory, which makes it several times quicker than a map. The zero Numbers gives 0 for every node.
type Numbers struct {
	pages map[uint64]*[pageSize]int32
	// The page used last.
	index uint64
	page  *[pageSize]int32
	spare []*[pageSize]int32
}

// Reset gives 0 to every node again, and keeps the memory.
func (t *Numbers) Reset() {
	for _, page := range t.pages {
		clear(page[:])
		t.spare = append(t.spare, page)
	}
	clear(t.pages)
	t.page = nil
}

// At returns the place of n's number, which stays valid. n must have arguments.
func (t *Numbers) At(n *Node) *int32 {
	if index := n.serial / pageSize; index != t.index || t.page == nil {
		t.turnTo(index)
	}
	return &t.page[n.serial%pageSize]
}

func (t *Numbers) turnTo(index uint64) {
	if t.index, t.page = index, t.pages[index]; t.page != nil {
		return
	}
	if t.pages == nil {
		t.pages = map[uint64]*[pageSize]int32{}
	}
	if last := len(t.spare) - 1; last >= 0 {
		t.page, t.spare = t.spare[last], t.spare[:last]
	} else {
		t.page = new([pageSize]int32)
	}
	t.pages[index] = t.page
}
