// Package sampler makes a spec runnable. It traces one step of the Riemannian Langevin algorithm,
// compiles it, and turns shards of trajectories into summaries that merge exactly.
//
// A spec gives the same bits on every back end, however its shards are spread.
package sampler

import (
	"context"
	"fmt"
	"sync"

	"example.com/langevinlab/lanes"
	"example.com/langevinlab/spec"
)

// EngineVersion rises whenever some spec would give other bits. It is part of a run's id.
const EngineVersion = 2

// Model is a runnable spec. It is safe for concurrent use.
type Model struct {
	spec    spec.Spec
	backend lanes.Backend
	// specKey stands for the part of the spec that the compiled code depends on.
	specKey string
	kernels sync.Map // kernelKey → *kernel
}

// New checks s and returns its model. Code is compiled when first needed.
func New(s spec.Spec, backend lanes.Backend) (*Model, error) {
	s, err := s.Resolve()
	if err != nil {
		return nil, err
	}
	if backend, err = lanes.ParseBackend(string(backend)); err != nil {
		return nil, err
	}
	specKey, err := compiledPart(s).MarshalJSON()
	return &Model{spec: s, backend: backend, specKey: string(specKey)}, err
}

func (m *Model) kernel(t Task) (*kernel, error) { return m.meteredKernel(t, nil) }

func (m *Model) meteredKernel(t Task, meter *lanes.Meter) (*kernel, error) {
	if !(t.H > 0 && t.Time > 0 && t.Trajectories >= 0) {
		return nil, fmt.Errorf("sampler: a task needs h and time above 0, and trajectories; got %+v", t)
	}
	r := m.recipe(t)
	taskKey, err := keyOf(r)
	if err != nil {
		return nil, err
	}
	key := kernelKey{m.specKey, taskKey}
	own, _ := m.kernels.Load(key)
	k, ok := own.(*kernel)
	if ok && meter == nil {
		return k, nil
	} else if !ok {
		k, ok = recentKernels.get(key)
	}
	if ok && (meter == nil || k.operations > 0) {
		meter.Charge(k.operations)
	} else {
		before := meter.Used()
		if k, err = newKernel(r, meter); err != nil {
			return nil, err
		}
		k.meter, k.operations = nil, meter.Used()-before
		recentKernels.add(key, k)
	}
	m.kernels.Store(key, k)
	return k, nil
}

// lastStep is the size of a trajectory's last step, which finite-time shortens to end at T.
func (m *Model) lastStep(t Task) float64 {
	left := t.Time - float64(float64(t.Steps()-1)*t.H)
	if m.spec.Estimator != spec.FiniteTime || left >= t.H-float64(1e-12*t.Time) {
		return t.H
	}
	return left
}

// StepCost returns the operations in one step of one trajectory, the same on every machine. It is
// 0 for a task that cannot run.
func (m *Model) StepCost(t Task) float64 {
	k, err := m.kernel(t)
	if err != nil {
		return 0
	}
	return k.cost
}

// Run runs a whole task on the calling goroutine. If ctx ends, it returns what it has so far.
func (m *Model) Run(ctx context.Context, t Task) (Summary, error) {
	var total Summary
	shards := m.Shards(t)
	for shard := (Shard{Task: t}); shard.Index < shards; {
		if err := ctx.Err(); err != nil {
			return total, err
		}
		summary, carry, err := m.RunShard(shard)
		if err != nil {
			return total, err
		}
		if shard.Carry = carry; carry == nil {
			total.Merge(summary)
			shard.Index++
		}
	}
	return total, nil
}
