package web

import (
	"fmt"
	"net/http"
	"runtime"
	"time"

	"github.com/go-chi/httprate"
)

// quota is a limit for one cookie, and a far larger one for an address that a room may share.
type quota struct{ browser, address int }

type limits struct {
	requests, starts, uploads quota // in each rateWindow
	sockets                   quota
	allSockets                int

	renderers   int           // files that may be rendered at once, which leaves cores to the runs
	renderWait  time.Duration // how long the others wait for their turn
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
	uploads:    quota{browser: 30, address: 1000},
	sockets:    quota{browser: 64, address: 3000},
	allSockets: 5000,

	renderers:   max(2, runtime.NumCPU()/2),
	renderWait:  20 * time.Second,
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

func (s *server) limitStarts(next http.Handler) http.Handler {
	return s.limit(s.starts, s.inOrder(next))
}

func (s *server) limit(l limiter, next http.Handler) http.Handler {
	return http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		if err := l.count(w, r); err != nil {
			s.refuse(w, r, err)
			return
		}
		next.ServeHTTP(w, r)
	})
}
