package jobs

import (
	"cmp"
	"context"
	"sync/atomic"
	"time"

	"example.com/langevinlab/analysis"
	"example.com/langevinlab/sampler"
	"example.com/langevinlab/spec"
)

// A run is reported, or checkpointed, once in max(Every, Each × the number of live runs). The second
// term bounds the server's total rate: at most 100 reports a second for watched runs, for example.
const (
	watchedEvery, watchedEach       = 100 * time.Millisecond, 10 * time.Millisecond
	unwatchedEvery, unwatchedEach   = 500 * time.Millisecond, 50 * time.Millisecond
	checkpointEvery, checkpointEach = 2 * time.Second, 100 * time.Millisecond
)

// run is a job that a service has in memory. Its goroutine plans rounds, reports and checkpoints.
// The service's dispatcher takes its shards and puts back their answers.
type run struct {
	*job
	service    *Service
	specJSON   []byte
	feed       feed
	cancel     context.CancelCauseFunc
	changed    chan struct{}
	ended      chan struct{} // closed once the last snapshot is out
	provedLong chan struct{} // closed after shardsInATurn answers

	// wasStored says that the run goes on from the store, and resumed that it does so unasked, at
	// the service's start, having been part of so many crashes.
	wasStored, resumed bool
	crashes            int
	onProbation        bool

	size        codeSize
	releaseCode func() // nil if the run holds no part of the limit on code
	leaveRush   func()

	answers   atomic.Int64
	hasValues atomic.Bool
	paused    atomic.Bool

	// These need service.mu.
	starters map[string]starter // by browser
	// prepared says that shards may go out, and sent that one has.
	prepared, sent, retired bool
}

// newRun takes a resolved spec, and goes on from the checkpoint of a run that is stored.
func (s *Service) newRun(ctx context.Context, id string, sp spec.Spec, stored bool) (*run, error) {
	j, err := newJob(s.config.engine, id, sp, s.config.Backend)
	if err != nil {
		return nil, err
	}
	j.exact = s.references.known(sp)
	r := &run{
		job: j, service: s, wasStored: stored, leaveRush: func() {},
		changed: make(chan struct{}, 1), ended: make(chan struct{}), provedLong: make(chan struct{}), starters: map[string]starter{},
	}
	if stored {
		progress, err := s.store.Progress(ctx, id)
		if err != nil {
			return nil, err
		}
		if err := j.restore(progress.Checkpoint, progress.Exact); err != nil {
			s.log.Warn("a run starts again from the beginning", "run", id, "error", err)
		}
		r.crashes = progress.Crashes
	}
	r.specJSON, err = sp.MarshalJSON()
	return r, err
}

// launch sets a run going, and returns its first snapshot. The starters' quotas must be counted.
func (s *Service) launch(r *run, starters ...starter) Snapshot {
	ctx, cancel := context.WithCancelCause(s.ctx)
	r.cancel = cancel
	s.mu.Lock()
	defer s.mu.Unlock()
	s.live[r.id] = r
	s.queued = append(s.queued, r)
	for _, who := range starters {
		s.addStarter(r, who)
	}
	first := r.feed.latest()
	first.Version, first.Result.QueuePosition = s.nextVersion(), new(len(s.queued))
	r.feed.publish(first)
	s.busy.Go(func() {
		defer cancel(nil)
		r.finish(catchPanic(func() error { return r.drive(ctx) }))
	})
	return first
}

func (r *run) freeCode() {
	if r.releaseCode != nil {
		r.releaseCode()
	}
}

func (r *run) answered(summary sampler.Summary) {
	r.leaveRush()
	if r.answers.Add(1) == shardsInATurn {
		close(r.provedLong)
	}
	if summary.Value.N > 0 {
		r.hasValues.Store(true)
	}
	signal(r.changed)
}

// state tells whether a run has changed since it was last reported or saved.
type state struct {
	answers             int64
	hasValues, hasExact bool
	position            int
}

func (r *run) state() state {
	return state{r.answers.Load(), r.hasValues.Load(), r.exact != nil, r.service.position(r)}
}

// hasFirstData says whether s has points or an estimate and earlier had none. Those are shown at once.
func (s state) hasFirstData(earlier state) bool {
	return s.answers > 0 && earlier.answers == 0 || s.hasValues && !earlier.hasValues
}

// drive returns nil when the run is complete, and otherwise why it ended.
func (r *run) drive(ctx context.Context) error {
	if r.resumed {
		if err := r.prepareResumed(ctx); err != nil {
			return cmp.Or(context.Cause(ctx), err)
		}
	}
	var exact <-chan *analysis.Exact
	shown := state{hasExact: r.exact != nil, position: *r.feed.latest().Result.QueuePosition}
	saved, shownAt, savedAt := shown, time.Now(), time.Now()
	timer := time.NewTimer(0)
	defer timer.Stop()
	for r.advance(); !r.complete(); r.advance() {
		r.service.wakeUp()
		reportEvery, saveEvery := r.intervals()
		now := r.state()
		if now.hasFirstData(shown) || now != shown && time.Since(shownAt) >= reportEvery {
			shownAt = time.Now()
			if err := aside(func() { r.show(now, shown) }); err != nil {
				return err
			}
			shown = now
		}
		// A run on probation is cleared by progress, or by finding no worker to run on.
		cleared := r.onProbation && time.Since(savedAt) >= probationTime && (now.answers > 0 || now.position > 0)
		if cleared || now.answers != saved.answers && time.Since(savedAt) >= saveEvery {
			r.checkpoint(firstCrash)
			r.endProbation()
			saved, savedAt = now, time.Now()
		}
		if exact == nil && (shown.answers > 0 || r.sampled) {
			exact = r.goOnInTurn(ctx)
		}

		wait := reportEvery - time.Since(shownAt)%reportEvery
		if r.onProbation {
			wait = min(wait, watchedEvery)
		}
		timer.Reset(wait)
		select {
		case <-r.changed:
		case <-timer.C:
		case r.exact = <-exact:
		case <-ctx.Done():
			return context.Cause(ctx)
		}
	}
	return nil
}

// intervals returns the least times between reports and between checkpoints.
func (r *run) intervals() (report, checkpoint time.Duration) {
	r.service.mu.Lock()
	live := len(r.service.live)
	r.service.mu.Unlock()
	report = max(unwatchedEvery, time.Duration(live)*unwatchedEach)
	if r.feed.watched() {
		report = max(watchedEvery, time.Duration(live)*watchedEach)
	}
	return report, max(checkpointEvery, time.Duration(live)*checkpointEach)
}

func (r *run) show(now, shown state) {
	status := analysis.Running
	if now.position > 0 {
		status = analysis.Queued
	}
	snap := r.feed.latest()
	if now.answers != shown.answers || now.hasExact != shown.hasExact {
		snap = r.report(status)
	}
	snap.Result.Status, snap.Result.QueuePosition = status, nil
	if now.position > 0 {
		snap.Result.QueuePosition = new(now.position)
	}
	snap.Version = r.service.nextVersion()
	r.feed.publish(snap)
}
