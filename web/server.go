// Package web serves Langevin Lab over HTTP: its pages, its JSON API and its live sockets.
package web

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"log/slog"
	"net"
	"net/http"
	"sync"
	"sync/atomic"
	"time"

	"example.com/langevinlab/jobs"
)

// Config describes a site. Only Jobs is required.
type Config struct {
	Jobs *jobs.Service
	// BaseURL is the public address that links carry. By default it is taken from each request.
	BaseURL string
	// Version is the release, as shown by /healthz, /metrics and the OpenAPI document.
	Version string
	// Logger receives a record of each request. By default nothing is logged.
	Logger *slog.Logger
	// TrustProxy believes X-Forwarded-For, -Host and -Proto. Set it only when every request comes
	// through one reverse proxy that sets them.
	TrustProxy bool
}

// New returns the site as a handler, for a server that the caller sets up. See also [Serve].
func New(config Config) (http.Handler, error) {
	s, err := newServer(config, classroomLimits)
	if err != nil {
		return nil, err
	}
	return s.routes(), nil
}

// Serve runs the site on the listener until ctx ends. It then lets requests finish, closes the
// sockets and returns nil. It leaves Config.Jobs open. On a loopback listener it answers only to IP
// addresses, localhost, this machine's name and the host of Config.BaseURL.
func Serve(ctx context.Context, listener net.Listener, config Config) error {
	s, err := newServer(config, classroomLimits)
	if err != nil {
		return errors.Join(err, listener.Close())
	}
	return s.serve(ctx, listener)
}

type server struct {
	jobs       *jobs.Service
	baseURL    string
	version    string
	log        *slog.Logger
	trustProxy bool
	onLoopback atomic.Bool // set by serve

	limits       limits
	crossOrigin  *http.CrossOriginProtection
	requests     limiter
	starts       limiter
	starting     chan struct{} // holds a token for each start being served
	uploads      limiter
	largeUploads chan struct{} // holds a token for each that is being read
	renders      *renderCache
	sockets      *socketPool
	feeds        feeds
	metrics      *metrics
	openAPI      asset
}

func newServer(config Config, limits limits) (*server, error) {
	if config.Jobs == nil {
		return nil, errors.New("web: Config.Jobs is nil")
	}
	baseURL, err := ParseBaseURL(config.BaseURL)
	if err != nil {
		return nil, err
	}
	s := &server{
		jobs:       config.Jobs,
		baseURL:    baseURL,
		version:    cmp.Or(config.Version, "devel"),
		log:        cmp.Or(config.Logger, slog.New(slog.DiscardHandler)),
		trustProxy: config.TrustProxy,

		limits:       limits,
		crossOrigin:  http.NewCrossOriginProtection(),
		requests:     newLimiter("requests", limits.requests),
		starts:       newLimiter("new runs", limits.starts),
		uploads:      newLimiter("uploads", limits.uploads),
		largeUploads: make(chan struct{}, largeUploadsAtOnce),
		renders:      newRenderCache(limits.renderBytes, limits.renderers, limits.renderWait),
		starting:     make(chan struct{}, startsAtOnce),
		sockets:      newSocketPool(limits.sockets, limits.allSockets),
	}
	if baseURL != "" {
		if err := s.crossOrigin.AddTrustedOrigin(baseURL); err != nil {
			return nil, fmt.Errorf("base URL: %w", err)
		}
	}
	document, err := openAPIDocument(s.version)
	if err != nil {
		return nil, err
	}
	s.openAPI, s.metrics = newAsset("openapi.json", document), newMetrics(s)
	return s, nil
}

const shutdownGrace = 5 * time.Second

func (s *server) serve(ctx context.Context, listener net.Listener) error {
	s.onLoopback.Store(isLoopback(listener.Addr()))
	var unused sync.Map // of connections that have sent no request yet
	httpServer := &http.Server{
		Handler:           s.routes(),
		ReadHeaderTimeout: 10 * time.Second,
		ReadTimeout:       30 * time.Second,
		WriteTimeout:      60 * time.Second,
		IdleTimeout:       2 * time.Minute,
		MaxHeaderBytes:    4 * maxBodyBytes, // a long link holds a whole spec, percent-encoded
		ErrorLog:          slog.NewLogLogger(s.log.Handler(), slog.LevelWarn),
		ConnState: func(conn net.Conn, state http.ConnState) {
			if state == http.StateNew {
				unused.Store(conn, nil)
			} else {
				unused.Delete(conn)
			}
		},
	}
	// Browsers open spare connections, for which Shutdown would wait five seconds.
	httpServer.RegisterOnShutdown(func() {
		for conn := range unused.Range {
			_ = conn.(net.Conn).Close()
		}
	})
	defer s.sockets.closeAll() // Shutdown knows nothing of hijacked connections

	failed := make(chan error, 1)
	go func() { failed <- httpServer.Serve(listener) }()
	select {
	case err := <-failed:
		return err
	case <-ctx.Done():
	}

	grace, cancel := context.WithTimeout(context.WithoutCancel(ctx), shutdownGrace)
	defer cancel()
	if httpServer.Shutdown(grace) != nil {
		s.log.Warn("cutting off requests that did not finish", "waited", shutdownGrace)
		return httpServer.Close()
	}
	return nil
}
