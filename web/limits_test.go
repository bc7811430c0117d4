package web

import (
	"context"
	"errors"
	"io"
	"net/http"
	"net/http/httptest"
	"strconv"
	"strings"
	"sync"
	"sync/atomic"
	"testing"
	"testing/synctest"
	"time"

	"pgregory.net/rapid"

	"example.com/langevinlab/jobs"
)

// untilRefused repeats a request until it gets a 429, and says how many went before.
func untilRefused(t *testing.T, request func() testAnswer) (testAnswer, int) {
	t.Helper()
	for n := range 500 {
		if answer := request(); answer.status == http.StatusTooManyRequests {
			if seconds, err := strconv.Atoi(answer.header.Get("Retry-After")); err != nil || seconds < 1 {
				t.Errorf("%s: Retry-After is %q", answer.what, answer.header.Get("Retry-After"))
			}
			return answer, n
		}
	}
	t.Fatal("never refused")
	return testAnswer{}, 0
}

func TestStartsAreLimitedByBrowserThenByAddress(t *testing.T) {
	app := newTestApp(t, noWorkers, func(s *testSetup) { s.config.TrustProxy, s.limits.starts = true, quota{browser: 3, address: 12} })
	greedy := app.browser()
	refused, allowed := untilRefused(t, func() testAnswer { return greedy.post("/api/runs", quickSpec) })
	refused.expectError(http.StatusTooManyRequests, "", "browser")
	if allowed < 3 {
		t.Errorf("refused after %d of 3", allowed)
	}
	for range 15 {
		greedy.post("/api/runs", quickSpec)
	}
	greedy.get("/api/runs").expect(http.StatusOK)
	app.browser().post("/api/runs", quickSpec).expect(http.StatusOK) // the refusals cost the room nothing

	refused, _ = untilRefused(t, func() testAnswer { return app.browser().post("/api/runs", quickSpec) })
	refused.expectError(http.StatusTooManyRequests, "", "address")
	app.browser().post("/api/runs", quickSpec, "X-Forwarded-For", "198.51.100.7").expect(http.StatusOK)
}

func TestRequestsAreLimitedButHealthAndFilesAreNot(t *testing.T) {
	b := newTestApp(t, func(s *testSetup) { s.limits.requests.browser = 2 }).browser()
	refused, _ := untilRefused(t, func() testAnswer { return b.get("/") })
	if !strings.HasPrefix(refused.header.Get("Content-Type"), "text/html") {
		t.Errorf("a person is refused with %s", refused.header.Get("Content-Type"))
	}
	for _, path := range []string{"/healthz", "/metrics", "/static/robots.txt"} {
		b.get(path).expect(http.StatusOK)
	}
}

func TestARoomAtOneAddressIsNeverRefused(t *testing.T) {
	const people, runsEach, requestsARun, socketsEach = 200, 5 * 10, 5, 8 // five runs a second, for a whole window
	requests, starts := newLimiter("requests", classroomLimits.requests), newLimiter("runs", classroomLimits.starts)
	pool := newSocketPool(classroomLimits.sockets, classroomLimits.allSockets)
	for person := range people {
		client := jobs.Client{Browser: strconv.Itoa(person), Address: "192.0.2.1"}
		ctx := context.WithValue(t.Context(), visitorKey{}, visitor{client: client})
		w, r := httptest.NewRecorder(), httptest.NewRequestWithContext(ctx, http.MethodPost, "/", nil)
		var err error
		for range runsEach {
			err = errors.Join(err, starts.count(w, r))
		}
		for range runsEach * requestsARun {
			err = errors.Join(err, requests.count(w, r))
		}
		for range socketsEach {
			_, refused := pool.admit(client)
			err = errors.Join(err, refused)
		}
		if err != nil {
			t.Fatalf("person %d: %.200s", person, err)
		}
	}
}

func TestSocketsAreCapped(t *testing.T) {
	app := newTestApp(t, noWorkers, func(s *testSetup) {
		s.config.TrustProxy, s.limits.sockets, s.limits.allSockets = true, quota{browser: 1, address: 2}, 3
	})
	b := app.browser()
	run := b.start(endlessSpec)
	expectRefused := func(b browser, reason string, headers ...string) {
		t.Helper()
		_, answer := b.dial(run, headers...)
		answer.expectError(http.StatusTooManyRequests, "", reason).expectHeader("Retry-After", "10")
	}
	first := b.watch(run)
	expectRefused(b, "browser")
	app.browser().watch(run)
	expectRefused(app.browser(), "address")
	app.browser().watch(run, "X-Forwarded-For", "198.51.100.7")
	expectRefused(app.browser(), "server", "X-Forwarded-For", "198.51.100.8")

	app.must(first.conn.Close())
	app.waitForSockets(2)
	b.watch(run)
}

func TestRenderingsTakeTurns(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		cache := newRenderCache(1000, 1, 15*time.Second)
		var served, refused atomic.Int32
		var group sync.WaitGroup
		for i := range 5 {
			group.Go(func() {
				_, err := cache.once(t.Context(), strconv.Itoa(i), func(io.Writer) error {
					time.Sleep(10 * time.Second)
					return nil
				})
				if err == nil {
					served.Add(1)
				} else if statusOf(err) == http.StatusTooManyRequests {
					refused.Add(1)
				}
			})
		}
		group.Wait()
		if served.Load() != 2 || refused.Load() != 3 {
			t.Errorf("%d served and %d refused; two turns begin within the wait", served.Load(), refused.Load())
		}
	})
}

func TestAClassCostsOneRenderingEvenIfItsFirstLeaves(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		cache := newRenderCache(1000, 1, time.Hour)
		cache.turns <- struct{}{} // another file is being rendered
		var renderings atomic.Int32
		render := func(w io.Writer) error {
			renderings.Add(1)
			_, err := io.WriteString(w, "plot")
			return err
		}
		var class sync.WaitGroup
		impatient, leave := context.WithCancel(t.Context())
		class.Go(func() { _, _ = cache.once(impatient, "key", render) })
		synctest.Wait()
		for range 100 {
			class.Go(func() {
				if file, err := cache.once(t.Context(), "key", render); string(file) != "plot" {
					t.Errorf("got %q, %v", file, err)
				}
			})
		}
		synctest.Wait()
		leave()
		synctest.Wait()
		<-cache.turns
		class.Wait()
		if n := renderings.Load(); n != 1 {
			t.Errorf("%d renderings", n)
		}
	})
}

func TestTheRenderCacheStaysWithinItsSize(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		const capacity = 100
		cache := newRenderCache(capacity, 1, time.Hour)
		for _, size := range rapid.SliceOf(rapid.IntRange(0, 120)).Draw(t, "sizes") {
			file, err := cache.once(context.Background(), strconv.Itoa(size), func(w io.Writer) error {
				_, err := w.Write(make([]byte, size))
				return err
			})
			held := 0
			for _, kept := range cache.files.Values() {
				held += len(kept)
			}
			if err != nil || len(file) != size || held > capacity {
				t.Fatalf("asked for %d bytes and got %d, %v; %d are held", size, len(file), err, held)
			}
		}
	})
}
