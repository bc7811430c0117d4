package web

import (
	"context"
	"net/http"
	"sync"
	"time"

	"example.com/langevinlab/jobs"
)

// socketPool counts the open sockets against their caps, and ends them all at shutdown.
type socketPool struct {
	quota    quota
	capacity int

	closing context.Context // ends when the sockets must close
	close   context.CancelFunc
	open    sync.WaitGroup

	mu                   sync.Mutex
	total                int
	byBrowser, byAddress tally
}

// tally counts by key, and forgets a key whose count is zero.
type tally map[string]int

func (t tally) add(key string, n int) {
	if t[key] += n; t[key] == 0 {
		delete(t, key)
	}
}

func newSocketPool(q quota, capacity int) *socketPool {
	p := &socketPool{quota: q, capacity: capacity, byBrowser: tally{}, byAddress: tally{}}
	p.closing, p.close = context.WithCancel(context.Background())
	return p
}

var errShuttingDown = &refusal{status: http.StatusServiceUnavailable, message: "the server is shutting down", retryAfter: 5 * time.Second}

// admit counts one more socket, until leave is called.
func (p *socketPool) admit(client jobs.Client) (leave func(), err error) {
	const retryAfter = 10 * time.Second
	p.mu.Lock()
	defer p.mu.Unlock()
	switch {
	case p.closing.Err() != nil:
		return nil, errShuttingDown
	case p.byBrowser[client.Browser] >= p.quota.browser:
		return nil, tooMany("this browser is watching too many runs: close some tabs", retryAfter)
	case p.byAddress[client.Address] >= p.quota.address:
		return nil, tooMany("too many sockets are open from this network address: try again shortly", retryAfter)
	case p.total >= p.capacity:
		return nil, tooMany("this server has as many viewers as it can take: try again shortly", retryAfter)
	}
	p.count(client, 1)
	return func() {
		p.mu.Lock()
		defer p.mu.Unlock()
		p.count(client, -1)
	}, nil
}

func (p *socketPool) count(client jobs.Client, n int) {
	p.total += n
	p.byBrowser.add(client.Browser, n)
	p.byAddress.add(client.Address, n)
	p.open.Add(n)
}

func (p *socketPool) size() int {
	p.mu.Lock()
	defer p.mu.Unlock()
	return p.total
}

// closeAll returns when every socket has closed.
func (p *socketPool) closeAll() {
	p.mu.Lock()
	p.close()
	p.mu.Unlock()
	p.open.Wait()
}
