package main

import (
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"net/http"
	"sync"
	"time"

	"example.com/langevinlab/cmd/internal/drive"
)

const (
	smallTrajectories = 10_000
	longTrajectories  = 100_000_000 // of 100 steps
	idleRuns          = 20
)

// measurements are filled in by many goroutines, under mu.
type measurements struct {
	mu                 sync.Mutex
	idle, first, whole []time.Duration // from the POST: to the first data alone and in class, and to the end
	viewerFrames       int
	watched            time.Duration
	failures           map[string]int
	peakBytes          float64
}

func (m *measurements) record(err error, onSuccess func()) {
	m.mu.Lock()
	defer m.mu.Unlock()
	if err != nil {
		m.failures[err.Error()]++
		return
	}
	onSuccess()
}

// play runs the whole scene. Every run has its own λ, so that none is shared.
func play(ctx context.Context, site string, o options) (*measurements, error) {
	m := &measurements{failures: map[string]int{}}
	for i := range idleRuns {
		first, _, err := study(ctx, drive.NewBrowser(site), 3+float64(i)/idleRuns)
		m.record(err, func() { m.idle = append(m.idle, first) })
	}

	lecturer := drive.NewBrowser(site)
	long, err := start(ctx, lecturer, 1, longTrajectories)
	if err != nil {
		return nil, fmt.Errorf("starting the long run: %w", err)
	}
	audience := m.gather(ctx, site, long.ID, o.viewers)
	seated := time.Now()

	var class sync.WaitGroup
	for i := range o.students {
		class.Go(func() {
			first, whole, err := study(ctx, drive.NewBrowser(site), 2+float64(i)/float64(o.students))
			m.record(err, func() { m.first, m.whole = append(m.first, first), append(m.whole, whole) })
		})
	}
	class.Wait()

	state, err := lecturer.Call(ctx, http.MethodGet, "/api/runs/"+long.ID, "")
	if err == nil && state.Status != "running" {
		err = fmt.Errorf("the long run was %s, not running, when the class finished", state.Status)
	}
	m.record(err, func() {})
	select {
	case <-time.After(o.hold):
	case <-ctx.Done():
	}
	_, err = lecturer.Call(ctx, http.MethodDelete, "/api/runs/"+long.ID, "")
	m.record(err, func() { m.watched = time.Since(seated) })
	audience.Wait()
	return m, nil
}

// gather returns once each viewer has had a frame of the run. The group ends when their sockets do.
// Viewers do not decode frames, since the benchmark shares the server's cores.
func (m *measurements) gather(ctx context.Context, site, id string, viewers int) *sync.WaitGroup {
	var audience, seated sync.WaitGroup
	seated.Add(viewers)
	for range viewers {
		audience.Go(func() {
			sit := sync.OnceFunc(seated.Done)
			defer sit()
			frames := 0
			err := drive.NewBrowser(site).Watch(ctx, id, func(io.Reader) error {
				sit()
				frames++
				return nil
			})
			if err == nil && frames < 2 {
				err = errors.New("a viewer of the long run saw it make no progress")
			}
			m.record(err, func() { m.viewerFrames += frames })
		})
	}
	seated.Wait()
	return &audience
}

// study starts a small run and watches it, timing its first frame with data and its end.
func study(ctx context.Context, b drive.Browser, lambda float64) (first, whole time.Duration, err error) {
	began := time.Now()
	started, err := start(ctx, b, lambda, smallTrajectories)
	if err != nil {
		return 0, 0, err
	}
	var last drive.Result
	err = b.Watch(ctx, started.ID, func(message io.Reader) error {
		last = drive.Result{}
		err := json.NewDecoder(message).Decode(&last)
		if first == 0 && last.HasData() {
			first = time.Since(began)
		}
		return err
	})
	if err == nil && (last.Status != "done" || !last.HasData() || last.Levels[0].Trajectories != smallTrajectories) {
		err = fmt.Errorf("a small run ended %s without all its trajectories", last.Status)
	}
	return first, time.Since(began), err
}

// start begins a von Mises–Fisher run on the sphere, of 100 steps a trajectory.
func start(ctx context.Context, b drive.Browser, lambda float64, trajectories int64) (drive.Result, error) {
	const spec = `{"target": "von-mises-fisher", "params": {"lambda": %g}, "observable": "sin(r)",
		"h": 0.1, "time": 10, "trajectories": %d}`
	return b.Call(ctx, http.MethodPost, "/api/runs", fmt.Sprintf(spec, lambda, trajectories))
}
