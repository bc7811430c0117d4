package jobs

import (
	"context"
	"encoding/json"
	"time"

	lru "github.com/hashicorp/golang-lru/v2"
	"golang.org/x/sync/semaphore"

	"example.com/langevinlab/analysis"
	"example.com/langevinlab/spec"
)

const (
	exactsKept = 256
	exactTurn  = 100 * time.Millisecond
)

// exacts computes exact values, a few at a time. Each has a brief turn in the quick lane, and moves
// to the slow one if it needs longer, so a quick one never waits for a slow one to end.
type exacts struct {
	engine      *engine
	quick, slow *semaphore.Weighted
	recent      *lru.Cache[string, *analysis.Exact]
}

// newExacts takes the width of each lane.
func newExacts(e *engine, width int64) *exacts {
	recent, _ := lru.New[string, *analysis.Exact](exactsKept) // fails only for a size below 1
	return &exacts{e, semaphore.NewWeighted(width), semaphore.NewWeighted(width), recent}
}

// exactKey leaves out what cannot change the exact values, so dragging h does not integrate again.
func exactKey(s spec.Spec) string {
	s.Title, s.Seed, s.H, s.Trajectories = "", nil, make([]float64, len(s.H)), nil
	key, _ := json.Marshal(s) // a resolved spec always encodes
	return string(key)
}

// known returns the values if they were computed lately, and otherwise nil.
func (x *exacts) known(s spec.Spec) *analysis.Exact {
	exact, _ := x.recent.Get(exactKey(s))
	return exact
}

func (x *exacts) compute(ctx context.Context, s spec.Spec, turn time.Duration) (*analysis.Exact, error) {
	exact, evicted, err := x.tryQuickly(ctx, s, turn)
	if !evicted {
		return exact, err
	}
	if err := x.slow.Acquire(ctx, 1); err != nil {
		return nil, err
	}
	defer x.slow.Release(1)
	return x.computeOnce(ctx, s)
}

// tryQuickly carries on in the slow lane if that has room when its turn ends, and else is evicted.
func (x *exacts) tryQuickly(ctx context.Context, s spec.Spec, turn time.Duration) (exact *analysis.Exact, evicted bool, err error) {
	if err := x.quick.Acquire(ctx, 1); err != nil {
		return nil, false, err
	}
	ctx, evict := context.WithCancel(ctx)
	defer evict()
	finished := make(chan struct{})
	go func() {
		defer close(finished)
		exact, err = x.computeOnce(ctx, s)
	}()
	select {
	case <-finished:
	case <-time.After(turn):
		if evicted = !x.slow.TryAcquire(1); evicted {
			evict()
		} else {
			defer x.slow.Release(1)
		}
	}
	x.quick.Release(1)
	<-finished
	return exact, evicted && err != nil, err
}

func (x *exacts) computeOnce(ctx context.Context, s spec.Spec) (*analysis.Exact, error) {
	if exact := x.known(s); exact != nil {
		return exact, nil
	}
	exact, err := x.engine.computeExact(ctx, s)
	if err == nil {
		x.recent.Add(exactKey(s), exact)
	}
	return exact, err
}
