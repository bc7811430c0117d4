package web

import (
	"net/http"
	"net/http/httptest"
	"sync"
	"testing"
	"time"
)

func TestSlowStartsHoldUpTheNextOnlyForAMoment(t *testing.T) {
	s := &server{starting: make(chan struct{}, startsAtOnce)}
	var requests, inside sync.WaitGroup
	inside.Add(startsAtOnce + 1)
	handler := s.inOrder(http.HandlerFunc(func(http.ResponseWriter, *http.Request) { inside.Done(); inside.Wait() }))
	began := time.Now()
	for range startsAtOnce + 1 {
		requests.Go(func() {
			handler.ServeHTTP(httptest.NewRecorder(), httptest.NewRequestWithContext(t.Context(), http.MethodPost, "/", nil))
		})
	}
	requests.Wait() // each ends only when all are inside
	if took := time.Since(began); took < longestStart {
		t.Errorf("one too many was let in after %v", took)
	}
}
