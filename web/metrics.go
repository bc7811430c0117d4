package web

import (
	"cmp"
	"net/http"
	"slices"
	"strconv"
	"time"

	"github.com/prometheus/client_golang/prometheus"
	"github.com/prometheus/client_golang/prometheus/collectors"
	"github.com/prometheus/client_golang/prometheus/promauto"
	"github.com/prometheus/client_golang/prometheus/promhttp"
)

// metrics are one site's Prometheus metrics. No label takes its value from a user's text.
type metrics struct {
	handler             http.Handler
	requests            *prometheus.CounterVec
	durations           *prometheus.HistogramVec
	frames, socketBytes prometheus.Counter
}

func newMetrics(s *server) *metrics {
	registry := prometheus.NewRegistry()
	registry.MustRegister(collectors.NewGoCollector(), collectors.NewProcessCollector(collectors.ProcessCollectorOpts{}))
	ours := prometheus.WrapRegistererWithPrefix("langevin_", registry)
	add := promauto.With(ours)

	add.NewGauge(prometheus.GaugeOpts{
		Name: "build_info", Help: "Always 1; the label is the release.", ConstLabels: prometheus.Labels{"version": s.version},
	}).Set(1)
	add.NewGaugeFunc(prometheus.GaugeOpts{Name: "sockets", Help: "Live sockets that are open."},
		func() float64 { return float64(s.sockets.size()) })
	return &metrics{
		handler: promhttp.HandlerFor(registry, promhttp.HandlerOpts{DisableCompression: true}),
		requests: add.NewCounterVec(prometheus.CounterOpts{Name: "http_requests_total", Help: "Requests answered."},
			[]string{"method", "route", "status"}),
		durations: add.NewHistogramVec(prometheus.HistogramOpts{
			Name: "http_request_duration_seconds", Help: "Time to answer a request, sockets apart.",
			Buckets: prometheus.ExponentialBuckets(0.001, 4, 8),
		}, []string{"route"}),
		frames:      add.NewCounter(prometheus.CounterOpts{Name: "socket_frames_total", Help: "Results sent over sockets."}),
		socketBytes: add.NewCounter(prometheus.CounterOpts{Name: "socket_bytes_total", Help: "Bytes sent over sockets, before compression."}),
	}
}

func (m *metrics) countRequest(method, route string, status int, took time.Duration) {
	if !slices.Contains([]string{http.MethodGet, http.MethodHead, http.MethodPost, http.MethodDelete}, method) {
		method = "other"
	}
	route = cmp.Or(route, "other")
	m.requests.WithLabelValues(method, route, strconv.Itoa(status)).Inc()
	if status != http.StatusSwitchingProtocols {
		m.durations.WithLabelValues(route).Observe(took.Seconds())
	}
}
