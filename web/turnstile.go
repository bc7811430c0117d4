package web

import (
	"net/http"
	"sync"
	"time"

	"example.com/langevinlab/internal/deepstack"
)

const (
	// startsAtOnce is enough to keep the cores busy, and to share each wait for the disk.
	startsAtOnce = 32
	// A start that takes longer than longestStart, such as a large spec's, goes on and lets the next in.
	longestStart = 100 * time.Millisecond
)

// inOrder lets a class's starts in a few at a time, as they came. Were all served at once, all would
// be answered last, having held their memory throughout. It follows limitBody, so a slow sender takes no place.
func (s *server) inOrder(next http.Handler) http.Handler {
	next = s.recoverPanics(next) // where the panic's stack is still known
	return http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		s.starting <- struct{}{}
		leave := sync.OnceFunc(func() { <-s.starting })
		defer leave()
		defer time.AfterFunc(longestStart, leave).Stop()
		deepstack.Run(func() { next.ServeHTTP(w, r) })
	})
}
