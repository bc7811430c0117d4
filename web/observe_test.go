package web

import (
	"io"
	"net/http"
	"net/http/httptest"
	"regexp"
	"strings"
	"testing"

	"github.com/gorilla/websocket"
)

func TestHealthFollowsTheService(t *testing.T) {
	b := newTestApp(t).browser()
	var report healthReport
	b.get("/healthz").expect(http.StatusOK).decode(&report)
	if report != (healthReport{"ok", "v1.2.3"}) {
		t.Errorf("health is %+v", report)
	}
	b.must(b.server.jobs.Close())
	b.get("/healthz").expectError(http.StatusServiceUnavailable, "", "log")
}

func TestMetricsCountWorkUnderBoundedLabels(t *testing.T) {
	b := newTestApp(t).browser()
	run := b.start(quickSpec)
	b.watch(run).readToClose(websocket.CloseNormalClosure)
	b.get("/api/unheard-of")
	b.do("UNHEARD", "/api/runs", "")
	b.waitFor("the socket to be counted", func() bool { return strings.Contains(b.log.String(), `"status":101`) })

	metrics := string(b.get("/metrics").expect(http.StatusOK).body)
	for _, line := range []string{
		`langevin_build_info\{version="v1.2.3"\} 1`,
		`langevin_http_requests_total\{method="POST",route="/api/runs",status="201"\} 1`,
		`langevin_http_requests_total\{method="GET",route="/api/runs/\{id\}/live",status="101"\} 1`,
		`langevin_http_requests_total\{method="GET",route="other",status="404"\} 1`,
		`langevin_sockets 0`,
		`langevin_socket_frames_total [1-9]\d*`,
		`langevin_steps_total 37500`, // 2500 × (5 + 10)
		`langevin_shards_total [1-9]\d*`,
		`langevin_runs\{status="running"\} 0`,
		`langevin_storage_bytes [1-9].*`,
	} {
		if !regexp.MustCompile("(?m)^" + line + "$").MatchString(metrics) {
			t.Errorf("no line %s", line)
		}
	}
	if strings.Contains(strings.ToLower(metrics), "unheard") || strings.Contains(metrics, run) {
		t.Error("a label holds text from a request")
	}
}

func TestRequestsAreLoggedWithoutSecrets(t *testing.T) {
	b := newTestApp(t).browser()
	b.post("/api/runs?title=private", quickSpec, "Cookie", cookieName+"=private-0123456789")
	b.shutDown()
	log := b.log.String()
	if !strings.Contains(log, `"level":"INFO","msg":"request","method":"POST","path":"/api/runs","status":201`) || strings.Contains(log, "private") {
		t.Errorf("logged %s", log)
	}
}

func TestAPanicFailsOneRequest(t *testing.T) {
	app := newTestApp(t)
	router := app.server.routes()
	router.Get("/api/early", func(http.ResponseWriter, *http.Request) { panic("an inner secret") })
	router.Get("/api/late", func(w http.ResponseWriter, _ *http.Request) {
		_, _ = w.Write(make([]byte, 1<<16))
		panic("half way")
	})
	site := httptest.NewServer(router)
	defer site.Close()
	app.url = site.URL
	b := app.browser()

	answer := b.get("/api/early").expectError(http.StatusInternalServerError, "", "log")
	if strings.Contains(string(answer.body), "secret") || !strings.Contains(app.log.String(), "an inner secret") {
		t.Errorf("the cause belongs in the log alone; answered %s", answer.body)
	}

	request, err := http.NewRequestWithContext(t.Context(), http.MethodGet, site.URL+"/api/late", nil)
	app.must(err)
	if response, err := b.client.Do(request); err == nil {
		defer response.Body.Close()
		if _, err := io.ReadAll(response.Body); err == nil {
			t.Error("half an answer passed for the whole")
		}
	}
	b.get("/healthz").expect(http.StatusOK)
}
