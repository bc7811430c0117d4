package web

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"log/slog"
	"net/http"
	"runtime/debug"
	"time"

	"github.com/go-chi/chi/v5"
	"github.com/go-chi/chi/v5/middleware"
	"github.com/gorilla/websocket"
)

// observe logs and counts each request. Queries and cookies stay out of the log.
func (s *server) observe(next http.Handler) http.Handler {
	return http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		began := time.Now()
		recorder := middleware.NewWrapResponseWriter(w, r.ProtoMajor)
		next.ServeHTTP(recorder, r)
		took := time.Since(began)

		status := cmp.Or(recorder.Status(), http.StatusOK)
		if recorder.Status() == 0 && websocket.IsWebSocketUpgrade(r) {
			status = http.StatusSwitchingProtocols // written to the hijacked connection
		}
		s.metrics.countRequest(r.Method, chi.RouteContext(r.Context()).RoutePattern(), status, took)
		s.log.LogAttrs(r.Context(), logLevel(r.Method, status), "request",
			slog.String("method", r.Method), slog.String("path", r.URL.Path), slog.Int("status", status),
			slog.Int("bytes", recorder.BytesWritten()), slog.Duration("took", took), slog.String("address", s.addressOf(r)))
	})
}

// logLevel keeps routine reading out of the log at its default level.
func logLevel(method string, status int) slog.Level {
	switch {
	case status >= http.StatusInternalServerError:
		return slog.LevelError
	case status == statusClientGone:
		return slog.LevelDebug
	case status >= http.StatusBadRequest, method == http.MethodDelete, status == http.StatusCreated:
		return slog.LevelInfo
	}
	return slog.LevelDebug
}

// recoverPanics turns a panic into a logged 500. If the answer has begun it cuts the connection,
// so that part of an answer is never taken for the whole.
func (s *server) recoverPanics(next http.Handler) http.Handler {
	return http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		recorder := middleware.NewWrapResponseWriter(w, r.ProtoMajor)
		defer func() {
			cause := recover()
			if cause == nil {
				return
			}
			if err, ok := cause.(error); ok && errors.Is(err, http.ErrAbortHandler) {
				panic(cause)
			}
			err := fmt.Errorf("panic: %v\n%s", cause, debug.Stack())
			if recorder.Status() != 0 {
				s.prepareError(w, r, err)
				panic(http.ErrAbortHandler)
			}
			s.refuse(w, r, err)
		}()
		next.ServeHTTP(recorder, r)
	})
}

type healthReport struct {
	Status  string `json:"status"`
	Version string `json:"version"`
}

func (s *server) health(w http.ResponseWriter, r *http.Request) {
	ctx, cancel := context.WithTimeout(r.Context(), 5*time.Second)
	defer cancel()
	if err := s.jobs.Healthy(ctx); err != nil {
		s.log.ErrorContext(ctx, "unhealthy", "error", err)
		s.writeError(w, r, &refusal{status: http.StatusServiceUnavailable, message: "the store or the queue does not answer; the log says which"})
		return
	}
	writeJSON(w, http.StatusOK, healthReport{"ok", s.version})
}
