package jobs

import (
	"cmp"
	"context"
	"fmt"
	"sync"
	"time"

	"example.com/langevinlab/analysis"
	"example.com/langevinlab/jobs/internal/ledger"
	"example.com/langevinlab/lanes"
	"example.com/langevinlab/spec"
)

const progressEvery = 250 * time.Millisecond

// Options say how [Compute] works. None of them changes the result's bits.
type Options struct {
	// Workers is the number of cores to sample on. Zero means all. GOMAXPROCS is raised above it.
	Workers int
	Backend lanes.Backend
	// Progress, if not nil, is given the result so far a few times a second, on Compute's goroutine.
	Progress func(analysis.Result)

	engine *engine
}

// Compute checks s and carries out its run, with no queue, no store and no time limit. If ctx ends or
// the run fails, it returns the partial result with the error.
func Compute(ctx context.Context, s spec.Spec, options Options) (analysis.Result, error) {
	if options.Workers < 0 {
		return analysis.Result{}, fmt.Errorf("jobs: cannot compute on %d workers", options.Workers)
	}
	s, err := s.Resolve()
	if err != nil {
		return analysis.Result{}, err
	}
	e := cmp.Or(options.engine, realEngine())
	j, err := newJob(e, s.ID(e.version), s, options.Backend)
	if err != nil {
		return analysis.Result{}, err
	}
	c := computation{job: j, workers: cmp.Or(options.Workers, machineCores), progress: options.Progress}
	spareThreads(c.workers)
	final, err := j.conclude(catchPanic(func() error { return c.drive(ctx) }), j.blank())
	return final.Result, err
}

// computation drives a job on this machine.
type computation struct {
	*job
	workers  int
	progress func(analysis.Result)
}

func (c computation) drive(ctx context.Context) error {
	var goroutines sync.WaitGroup
	defer goroutines.Wait()
	ctx, cancel := context.WithCancel(ctx)
	defer cancel()

	exact, failure := make(chan *analysis.Exact, 1), make(chan error, 1)
	goroutines.Go(func() {
		if values, err := c.engine.computeExact(ctx, c.spec); err != nil {
			failure <- err
		} else {
			exact <- values
		}
	})
	ticks := time.NewTicker(progressEvery)
	defer ticks.Stop()
	changed, idle, busy := make(chan struct{}, 1), make(chan error, c.workers), 0
	for c.advance(); !c.complete(); c.advance() {
		for ; busy < c.workers; busy++ {
			ticket, ok := c.ledger.Take(c.workers)
			if !ok {
				break
			}
			c.stopwatch.begin()
			goroutines.Go(func() { idle <- catchPanic(func() error { return c.work(ctx, ticket, changed) }) })
		}
		var progressed chan struct{}
		if busy < c.workers { // an answer may make a stretch ready for an idle core
			progressed = changed
		}
		select {
		case <-progressed:
		case err := <-idle:
			if busy--; err != nil {
				return err
			}
		case c.exact = <-exact:
		case <-ticks.C:
			if c.progress != nil {
				c.progress(c.report(analysis.Running).Result)
			}
		case err := <-failure:
			return err
		case <-ctx.Done():
			return ctx.Err()
		}
	}
	return nil
}

// work runs a ticket, and then others for as long as one is ready, so its core waits for nobody.
func (c computation) work(ctx context.Context, ticket ledger.Ticket, changed chan struct{}) error {
	for ready := true; ready; ticket, ready = c.ledger.Take(c.workers) {
		summary, carry, err := c.engine.runShard(c.model, ticket.Shard)
		if err != nil {
			return err
		}
		c.put(ticket, summary, carry)
		if signal(changed); ctx.Err() != nil {
			return ctx.Err()
		}
	}
	return nil
}
