package jobs

import (
	"context"
	"sync"
)

// feed gives a run's latest snapshot to its watchers, and never waits for one.
type feed struct {
	mu       sync.Mutex
	snapshot Snapshot
	watchers map[chan Snapshot]func() bool // each with the function that unhooks it from its context
	closed   bool
}

func (f *feed) latest() Snapshot {
	f.mu.Lock()
	defer f.mu.Unlock()
	return f.snapshot
}

func (f *feed) watched() bool {
	f.mu.Lock()
	defer f.mu.Unlock()
	return len(f.watchers) > 0
}

func (f *feed) publish(snap Snapshot) {
	f.mu.Lock()
	defer f.mu.Unlock()
	f.snapshot = snap
	for watcher := range f.watchers {
		select {
		case <-watcher: // it never took the last one
		default:
		}
		watcher <- snap
	}
}

func (f *feed) watch(ctx context.Context) <-chan Snapshot {
	f.mu.Lock()
	defer f.mu.Unlock()
	watcher := make(chan Snapshot, 1)
	watcher <- f.snapshot
	if f.closed {
		close(watcher)
		return watcher
	}
	if f.watchers == nil {
		f.watchers = map[chan Snapshot]func() bool{}
	}
	f.watchers[watcher] = context.AfterFunc(ctx, func() {
		f.mu.Lock()
		defer f.mu.Unlock()
		f.drop(watcher)
	})
	return watcher
}

func (f *feed) drop(watcher chan Snapshot) {
	if unhook, ok := f.watchers[watcher]; ok {
		unhook()
		delete(f.watchers, watcher)
		close(watcher)
	}
}

func (f *feed) close() {
	f.mu.Lock()
	defer f.mu.Unlock()
	f.closed = true
	for watcher := range f.watchers {
		f.drop(watcher)
	}
}
