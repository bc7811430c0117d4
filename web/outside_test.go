package web

import (
	"net/http"
	"testing"

	"example.com/langevinlab/analysis"
)

func TestALoopbackServerAnswersOnlyToItsOwnNames(t *testing.T) {
	plain := newTestApp(t, noWorkers).browser()
	named := newTestApp(t, noWorkers, func(s *testSetup) { s.config.BaseURL = "https://Lab.test" }).browser()
	proxied := newTestApp(t, noWorkers, func(s *testSetup) { s.config.TrustProxy = true }).browser()
	for _, host := range []string{"localhost", "LOCALHOST.:9000", "lab.localhost:8080", "127.0.0.1:1", "[::1]:8080", "[::1]", "192.0.2.1"} {
		plain.get("/api/runs", "Host", host).expect(http.StatusOK)
	}
	for _, host := range []string{"lab.test", "lab.test:8080", "localhost.lab.test", "127.0.0.1.lab.test", "notlocalhost"} {
		sameSite := []string{"Host", host, "Origin", "http://" + host, "X-Forwarded-Host", "localhost"}
		plain.post("/api/runs", quickSpec, sameSite...).expectError(http.StatusForbidden, "", "-base-url").expectHeader("Set-Cookie", "")
		_, socket := plain.dial("/api/runs/any", sameSite...)
		socket.expectError(http.StatusForbidden, "", "-base-url")
		plain.get("/", sameSite...).expect(http.StatusForbidden)
	}
	named.get("/api/runs", "Host", "lab.test:443").expect(http.StatusOK)
	named.get("/api/runs", "Host", "other.lab.test").expect(http.StatusForbidden)
	proxied.get("/api/runs", "Host", "lab.test", "X-Forwarded-For", "192.0.2.1").expect(http.StatusOK)
	proxied.get("/api/runs", "Host", "lab.test").expect(http.StatusForbidden)
}

func TestPollingGivesThePointsThatASocketDoes(t *testing.T) {
	b := newTestApp(t).browser()
	run, _ := b.finish(quickSpec)
	clouds := b.watch(run).readUntil(func(analysis.Result) bool { return false }).clouds
	if got := string(b.get(run + "/points").expect(http.StatusOK).body); got != clouds[0][0]+clouds[1][0] {
		t.Errorf("%d bytes differ from the socket's", len(got))
	}
}
