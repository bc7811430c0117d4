package web

import (
	"context"
	"fmt"
	"net/http"
	"runtime"
	"sync"
	"time"

	"github.com/go-chi/httprate"
)

// quota is an allowance for one cookie, and a far larger one for an address that a room may share.
type quota struct{ browser, address int }

type limits struct {
	requests, starts quota // in each rateWindow
	sockets          quota
	allSockets       int

	computing   int           // requests that may compute at once
	queueWait   time.Duration // how long the others wait for their turn
	renderBytes int

	pingEvery time.Duration
	pongWait  time.Duration
	writeWait time.Duration
}

const rateWindow = 10 * time.Second

// classroomLimits let 200 people at one address each drag a slider at five runs a second.
var classroomLimits = limits{
	requests:   quota{browser: 1000, address: 60_000},
	starts:     quota{browser: 200, address: 12_000},
	sockets:    quota{browser: 64, address: 3000},
	allSockets: 5000,

	computing:   max(2, runtime.NumCPU()/2),
	queueWait:   20 * time.Second,
	renderBytes: 32 << 20,

	pingEvery: 20 * time.Second,
	pongWait:  60 * time.Second,
	writeWait: 20 * time.Second,
}

// limiter holds one kind of request to a quota.
type limiter struct {
	what             string
	browser, address *httprate.RateLimiter
}

func newLimiter(what string, q quota) limiter {
	noHeaders := httprate.WithResponseHeaders(httprate.ResponseHeaders{})
	return limiter{
		what:    what,
		browser: httprate.NewRateLimiter(q.browser, rateWindow, noHeaders),
		address: httprate.NewRateLimiter(q.address, rateWindow, noHeaders),
	}
}

// count charges the browser first, so that one that is refused spends nothing of its room's quota.
func (l limiter) count(w http.ResponseWriter, r *http.Request) error {
	var from string
	switch client := visitorOf(r).client; {
	case l.browser.OnLimit(w, r, client.Browser):
		from = "browser"
	case l.address.OnLimit(w, r, client.Address):
		from = "network address"
	default:
		return nil
	}
	return tooMany(fmt.Sprintf("too many %s from this %s: wait %.0f seconds", l.what, from, rateWindow.Seconds()), rateWindow)
}

func (s *server) limitRequests(next http.Handler) http.Handler { return s.limit(s.requests, next) }

func (s *server) limitStarts(next http.Handler) http.Handler { return s.limit(s.starts, next) }

func (s *server) limit(l limiter, next http.Handler) http.Handler {
	return http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		if err := l.count(w, r); err != nil {
			s.refuse(w, r, err)
			return
		}
		next.ServeHTTP(w, r)
	})
}

// slots bound how many requests compute at once, which leaves the cores to the runs.
type slots struct {
	taken chan struct{}
	wait  time.Duration
}

func newSlots(n int, wait time.Duration) slots { return slots{make(chan struct{}, n), wait} }

// take waits for a slot. Calling release more than once is harmless.
func (s slots) take(ctx context.Context) (release func(), err error) {
	select {
	case s.taken <- struct{}{}:
		return sync.OnceFunc(func() { <-s.taken }), nil
	case <-time.After(s.wait):
		return nil, tooMany("the server is busy drawing for others: try again in a few seconds", 5*time.Second)
	case <-ctx.Done():
		return nil, ctx.Err()
	}
}

// costly makes handlers that compute on request take turns. A turn ends when the answer begins, so
// that a slow reader holds up nobody.
func (s *server) costly(next http.Handler) http.Handler {
	return http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		release, err := s.computing.take(r.Context())
		if err != nil {
			s.refuse(w, r, err)
			return
		}
		defer release()
		next.ServeHTTP(releasingWriter{w, release}, r)
	})
}

type releasingWriter struct {
	http.ResponseWriter
	release func()
}

func (w releasingWriter) Write(p []byte) (int, error) {
	w.release()
	return w.ResponseWriter.Write(p)
}
