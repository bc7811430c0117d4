package sampler

import (
	"sync"

	"example.com/langevinlab/geometry"
	"example.com/langevinlab/lanes"
)

// Trace traces now the code that a task will run, but for small parts, within the meter's limit. It counts the same
// whether or not another model has left that code in the cache. Without it, code is traced when
// first needed, whatever its size.
func (m *Model) Trace(t Task, meter *lanes.Meter) error {
	return meter.Run(func() error {
		_, err := m.meteredKernel(t, meter)
		return err
	})
}

// Compile compiles now, on the calling goroutine, what would hold up a task's first shard.
func (m *Model) Compile(t Task) error {
	k, err := m.kernel(t)
	if err != nil {
		return err
	}
	// Asking a program for its back end waits until it is compiled.
	for _, stage := range k.step() {
		stage.Backend()
	}
	k.observe().Backend()
	k.probe().Backend()
	return nil
}

// lazyProgram compiles what trace returns when first asked. Under a meter it traces at once, to be counted.
func lazyProgram(meter *lanes.Meter, backend lanes.Backend, trace func() updates) func() *lanes.Program {
	if meter == nil {
		return sync.OnceValue(func() *lanes.Program { return lanes.Record(trace()).Compile(backend) })
	}
	tape := lanes.Record(trace())
	return sync.OnceValue(func() *lanes.Program { return tape.Compile(backend) })
}

// watchedSlots reads columns that hold a point. All that a formula builds comes from these, so the
// meter counts it.
func (k *kernel) watchedSlots(first, n int) geometry.Vec {
	values := slots(first, n)
	for i := range values {
		values[i] = k.meter.Watch(values[i])
	}
	return values
}
