package jobs

import (
	"context"
	"time"

	lru "github.com/hashicorp/golang-lru/v2"
	"golang.org/x/sync/semaphore"

	"example.com/langevinlab/analysis"
	"example.com/langevinlab/spec"
)

const (
	referencesKept = 256
	timeSlice      = 100 * time.Millisecond
)

// references computes reference values, a few at a time, and caches them. It is a two-level feedback
// queue: each computation gets one time slice in a quick slot, and needs a slow slot to go on for
// longer. So a quick one never waits for a slow one to end.
type references struct {
	engine      *engine
	quick, slow *semaphore.Weighted
	recent      *lru.Cache[string, *analysis.Exact]
}

// newReferences takes the number of slots of each kind.
func newReferences(e *engine, slots int64) *references {
	recent, _ := lru.New[string, *analysis.Exact](referencesKept) // fails only for a size below 1
	return &references{e, semaphore.NewWeighted(slots), semaphore.NewWeighted(slots), recent}
}

// referenceKey leaves out what cannot change the reference values, so dragging h does not integrate again.
func referenceKey(s spec.Spec) string {
	s.Title, s.Seed, s.H, s.Trajectories = "", nil, make([]float64, len(s.H)), nil
	key, _ := s.MarshalJSON() // a resolved spec always encodes
	return string(key)
}

// known returns the values if they were computed lately, and otherwise nil.
func (x *references) known(s spec.Spec) *analysis.Exact {
	exact, _ := x.recent.Get(referenceKey(s))
	return exact
}

func (x *references) compute(ctx context.Context, s spec.Spec, slice time.Duration) (*analysis.Exact, error) {
	exact, preempted, err := x.tryQuickly(ctx, s, slice)
	if !preempted {
		return exact, err
	}
	if err := x.slow.Acquire(ctx, 1); err != nil {
		return nil, err
	}
	defer x.slow.Release(1)
	return x.computeOnce(ctx, s)
}

// tryQuickly computes in a quick slot. When the time slice ends it moves to a free slow slot, or if
// there is none it is preempted, and its work is lost.
func (x *references) tryQuickly(ctx context.Context, s spec.Spec, slice time.Duration) (exact *analysis.Exact, preempted bool, err error) {
	if err := x.quick.Acquire(ctx, 1); err != nil {
		return nil, false, err
	}
	ctx, preempt := context.WithCancel(ctx)
	defer preempt()
	finished := make(chan struct{})
	go func() {
		defer close(finished)
		exact, err = x.computeOnce(ctx, s)
	}()
	select {
	case <-finished:
	case <-time.After(slice):
		if preempted = !x.slow.TryAcquire(1); preempted {
			preempt()
		} else {
			defer x.slow.Release(1)
		}
	}
	x.quick.Release(1)
	<-finished
	return exact, preempted && err != nil, err
}

func (x *references) computeOnce(ctx context.Context, s spec.Spec) (*analysis.Exact, error) {
	if exact := x.known(s); exact != nil {
		return exact, nil
	}
	exact, err := x.engine.computeExact(ctx, s)
	if err == nil {
		x.recent.Add(referenceKey(s), exact)
	}
	return exact, err
}
