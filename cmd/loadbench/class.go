package main

import (
	"bytes"
	"cmp"
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"net/http"
	"sync"
	"sync/atomic"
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
	mu sync.Mutex
	// From the POST: to the first data alone and in class, to the end, and to the last thing a page fetches.
	idle, first, whole, complete []time.Duration
	sceneRetries                 atomic.Int64
	viewerFrames                 int
	watched                      time.Duration
	failures                     map[string]int
	peakBytes                    float64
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
		took, err := m.seat(ctx, site, o).study(ctx, 3+float64(i)/idleRuns)
		m.record(err, func() { m.idle = append(m.idle, took.first) })
	}

	students := make([]student, o.students)
	var arriving sync.WaitGroup
	for i := range students {
		arriving.Go(func() { students[i] = m.seat(ctx, site, o) })
	}
	arriving.Wait()

	lecturer := drive.NewBrowser(site)
	long, err := start(ctx, lecturer, 1, longTrajectories)
	if err != nil {
		return nil, fmt.Errorf("starting the long run: %w", err)
	}
	audience := m.gather(ctx, site, long.ID, o)
	seated := time.Now()

	var class sync.WaitGroup
	for i, s := range students {
		class.Go(func() {
			took, err := s.study(ctx, 2+float64(i)/float64(o.students))
			m.record(err, func() {
				m.first, m.whole, m.complete = append(m.first, took.first), append(m.whole, took.whole), append(m.complete, took.complete)
			})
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
func (m *measurements) gather(ctx context.Context, site, id string, o options) *sync.WaitGroup {
	var audience, seated sync.WaitGroup
	seated.Add(o.viewers)
	for range o.viewers {
		audience.Go(func() {
			sit := sync.OnceFunc(seated.Done)
			defer sit()
			frames := 0
			b := drive.NewBrowser(site)
			var p *page
			if o.pages {
				p = m.newPage(b)
				text, err := p.visit(ctx, "/r/"+id)
				if err = cmp.Or(err, p.show(ctx, text)); err != nil {
					m.record(err, nil)
					return
				}
			}
			err := b.Watch(ctx, id, func(io.Reader) error {
				sit()
				frames++
				p.onResult()
				return nil
			})
			err = cmp.Or(err, p.close())
			if err == nil && frames < 2 {
				err = errors.New("a viewer of the long run saw it make no progress")
			}
			m.record(err, func() { m.viewerFrames += frames })
		})
	}
	seated.Wait()
	return &audience
}

// student has a page only if pages are played.
type student struct {
	browser drive.Browser
	page    *page
}

// seat returns a student who is ready to start a run, with the lab loaded if pages are played.
func (m *measurements) seat(ctx context.Context, site string, o options) student {
	s := student{browser: drive.NewBrowser(site)}
	if o.pages {
		s.page = m.newPage(s.browser)
		_, err := s.page.visit(ctx, "/lab")
		m.record(err, func() {})
	}
	return s
}

type timings struct{ first, whole, complete time.Duration }

// study starts a small run and watches it, timing its first frame with data and its end.
func (s student) study(ctx context.Context, lambda float64) (took timings, err error) {
	began := time.Now()
	id, err := s.start(ctx, lambda)
	if err != nil {
		return took, err
	}
	// Only the first frame with data and the last are decoded, and only at the end: the cores are the server's too.
	var frame bytes.Buffer
	var first []byte
	err = s.browser.Watch(ctx, id, func(message io.Reader) error {
		s.page.onResult()
		frame.Reset()
		_, err := frame.ReadFrom(message)
		if first == nil && !bytes.Contains(frame.Bytes(), []byte(`"trajectories":0,`)) {
			took.first, first = time.Since(began), bytes.Clone(frame.Bytes())
		}
		return err
	})
	took.whole = time.Since(began)
	var timed, last drive.Result
	err = cmp.Or(err, json.Unmarshal(first, &timed), json.Unmarshal(frame.Bytes(), &last), s.page.close())
	if err == nil && !timed.HasData() {
		err = errors.New("the frame that was timed as a run's first data has no estimate")
	}
	if err == nil && (last.Status != "done" || !last.HasData() || last.Levels[0].Trajectories != smallTrajectories) {
		err = fmt.Errorf("a small run ended %s without all its trajectories", last.Status)
	}
	took.complete = time.Since(began)
	return took, err
}

func (s student) start(ctx context.Context, lambda float64) (id string, err error) {
	if s.page == nil {
		started, err := start(ctx, s.browser, lambda, smallTrajectories)
		return started.ID, err
	}
	text, err := s.page.submit(ctx, lambda)
	if err == nil {
		err = s.page.show(ctx, text)
	}
	return s.page.id, err
}

// start begins a von Mises–Fisher run on the sphere, of 100 steps a trajectory.
func start(ctx context.Context, b drive.Browser, lambda float64, trajectories int64) (drive.Result, error) {
	const spec = `{"target": "von-mises-fisher", "params": {"lambda": %g}, "observable": "sin(r)",
		"h": 0.1, "time": 10, "trajectories": %d}`
	return b.Call(ctx, http.MethodPost, "/api/runs", fmt.Sprintf(spec, lambda, trajectories))
}
