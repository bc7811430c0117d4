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

	"example.com/langevinlab/jobs"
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
	ours.MustRegister(statsCollector{s.jobs})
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

// statsCollector reports [jobs.Stats], all from one moment.
type statsCollector struct{ service *jobs.Service }

func (c statsCollector) Describe(out chan<- *prometheus.Desc) { prometheus.DescribeByCollect(c, out) }

func (c statsCollector) Collect(out chan<- prometheus.Metric) {
	const gauge, counter = prometheus.GaugeValue, prometheus.CounterValue
	report := func(kind prometheus.ValueType, name, help string, value int64) {
		out <- prometheus.MustNewConstMetric(prometheus.NewDesc(name, help, nil, nil), kind, float64(value))
	}
	reportByStatus := func(kind prometheus.ValueType, name, help string, values map[string]int64) {
		for status, value := range values {
			out <- prometheus.MustNewConstMetric(prometheus.NewDesc(name, help, []string{"status"}, nil), kind, float64(value), status)
		}
	}

	stats := c.service.Stats()
	reportByStatus(gauge, "runs", "Runs under way.", map[string]int64{"queued": int64(stats.Queued), "running": int64(stats.Running)})
	reportByStatus(counter, "runs_ended_total", "Runs that have ended.",
		map[string]int64{"done": stats.Done, "cancelled": stats.Cancelled, "failed": stats.Failed})
	report(gauge, "workers", "Live worker processes, the server's own too.", int64(stats.Workers))
	report(gauge, "worker_cores", "Cores of the live workers.", int64(stats.Cores))
	report(gauge, "shards_out", "Shards sent out and not yet answered.", int64(stats.ShardsOut))
	report(counter, "shards_total", "Shard results taken in.", stats.Shards)
	report(counter, "shards_resent_total", "Shards that were sent again.", stats.Resent)
	report(counter, "steps_total", "Steps in the shard results taken in.", stats.Steps)
	report(gauge, "storage_bytes", "Size of the stored data.", stats.StorageBytes)
	report(gauge, "storage_cap_bytes", "Size at which new runs are refused.", stats.StorageCap)
}
