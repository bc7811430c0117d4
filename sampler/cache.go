package sampler

import (
	"sync"

	"github.com/hashicorp/golang-lru/v2/simplelru"

	"example.com/langevinlab/lanes"
)

// The bounds on recentKernels. An operation takes up to a few hundred bytes, as tape and as code.
const mostKernels, mostKernelCost = 48, 500_000

// recentKernels lets runs that differ only in seed, start or length share their compiled code.
var recentKernels = newKernelCache()

type kernelKey struct {
	problem string
	backend lanes.Backend
	task    string
}

// kernelCache forgets the kernel used longest ago, but always keeps the latest.
type kernelCache struct {
	mutex   sync.Mutex
	kernels *simplelru.LRU[kernelKey, *kernel]
	cost    float64 // of them all
}

func newKernelCache() *kernelCache {
	c := &kernelCache{}
	c.kernels, _ = simplelru.NewLRU(mostKernels, func(_ kernelKey, k *kernel) { c.cost -= k.cost }) // fails only for a size below 1
	return c
}

func (c *kernelCache) get(key kernelKey) (*kernel, bool) {
	c.mutex.Lock()
	defer c.mutex.Unlock()
	return c.kernels.Get(key)
}

func (c *kernelCache) add(key kernelKey, k *kernel) {
	c.mutex.Lock()
	defer c.mutex.Unlock()
	c.kernels.Remove(key)
	c.kernels.Add(key, k)
	for c.cost += k.cost; c.cost > mostKernelCost && c.kernels.Len() > 1; {
		c.kernels.RemoveOldest()
	}
}
