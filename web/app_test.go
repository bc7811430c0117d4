package web

import (
	"bytes"
	"context"
	"encoding/json"
	"fmt"
	"io"
	"log/slog"
	"net"
	"net/http"
	"net/http/cookiejar"
	"strings"
	"sync"
	"testing"
	"time"

	"go.uber.org/goleak"

	"example.com/langevinlab/analysis"
	"example.com/langevinlab/jobs"
	"example.com/langevinlab/spec"
)

func TestMain(m *testing.M) { goleak.VerifyTestMain(m) }

const (
	// quickSpec ends in a moment, and endlessSpec not before a test does.
	quickSpec   = `{"target": "von-mises-fisher", "params": {"lambda": 1}, "observable": "sin(r)", "h": [0.4, 0.2], "time": 2, "trajectories": 2500}`
	endlessSpec = `{"target": "von-mises-fisher", "params": {"lambda": 1}, "h": 0.1, "time": 5, "trajectories": 1e11}`

	testPatience = 2 * time.Minute
)

// specWith adds fields, given as JSON, to a spec.
func specWith(spec, fields string) string { return "{" + fields + ", " + spec[1:] }

// testApp is the site on a loopback port, over a real jobs.Service.
type testApp struct {
	t      *testing.T
	server *server
	url    string
	log    *syncBuffer
	// shutDown ends the HTTP server and waits for it. The service stays open.
	shutDown func()
}

type testSetup struct {
	config Config
	limits limits
	jobs   jobs.Config
}

// noWorkers keeps runs queued, at no cost.
func noWorkers(s *testSetup) { s.jobs.Workers = jobs.None }

func newTestApp(t *testing.T, changes ...func(*testSetup)) *testApp {
	t.Helper()
	app := &testApp{t: t, log: &syncBuffer{}}
	setup := testSetup{
		config: Config{Version: "v1.2.3", Logger: slog.New(slog.NewJSONHandler(app.log, &slog.HandlerOptions{Level: slog.LevelDebug}))},
		limits: classroomLimits,
		jobs:   jobs.Config{DataDir: t.TempDir(), Workers: 1, Budget: jobs.None},
	}
	for _, change := range changes {
		change(&setup)
	}
	service, err := jobs.Open(setup.jobs)
	app.must(err)
	t.Cleanup(func() { _ = service.Close() })
	setup.config.Jobs = service
	app.server, err = newServer(setup.config, setup.limits)
	app.must(err)

	listener, err := new(net.ListenConfig).Listen(t.Context(), "tcp", "127.0.0.1:0")
	app.must(err)
	app.url = "http://" + listener.Addr().String()
	ctx, cancel := context.WithCancel(context.Background())
	served := make(chan error)
	go func() { served <- app.server.serve(ctx, listener) }()
	app.shutDown = sync.OnceFunc(func() {
		cancel()
		if err := <-served; err != nil {
			t.Errorf("serve: %v", err)
		}
	})
	t.Cleanup(app.shutDown)
	return app
}

func (app *testApp) must(err error) {
	app.t.Helper()
	if err != nil {
		app.t.Fatal(err)
	}
}

func (app *testApp) waitFor(what string, holds func() bool) {
	app.t.Helper()
	for deadline := time.Now().Add(testPatience); !holds(); time.Sleep(5 * time.Millisecond) {
		if time.Now().After(deadline) {
			app.t.Fatal("gave up waiting for", what)
		}
	}
}

// browser is a client with its own cookies. It holds every answer of the API to the OpenAPI document.
type browser struct {
	*testApp
	client *http.Client
}

func (app *testApp) browser() browser {
	jar, err := cookiejar.New(nil)
	app.must(err)
	client := &http.Client{
		Jar: jar, Timeout: testPatience, Transport: &http.Transport{},
		CheckRedirect: func(*http.Request, []*http.Request) error { return http.ErrUseLastResponse },
	}
	app.t.Cleanup(client.CloseIdleConnections)
	return browser{app, client}
}

type testAnswer struct {
	t      *testing.T
	what   string
	status int
	header http.Header
	body   []byte
}

// do makes a request. The headers are names and values in turn.
func (b browser) do(method, path, body string, headers ...string) testAnswer {
	b.t.Helper()
	request, err := http.NewRequestWithContext(b.t.Context(), method, b.url+path, strings.NewReader(body))
	b.must(err)
	request.Header = headerOf(headers)
	request.Host = request.Header.Get("Host")
	return b.send(request)
}

func headerOf(pairs []string) http.Header {
	header := http.Header{}
	for i := 0; i < len(pairs); i += 2 {
		header.Add(pairs[i], pairs[i+1])
	}
	return header
}

func (b browser) send(request *http.Request) testAnswer {
	b.t.Helper()
	response, err := b.client.Do(request)
	b.must(err)
	defer response.Body.Close()
	body, err := io.ReadAll(response.Body)
	b.must(err)
	answer := testAnswer{b.t, fmt.Sprintf("%s %.100s", request.Method, request.URL.RequestURI()), response.StatusCode, response.Header, body}
	checkAgainstDocument(request, answer)
	return answer
}

func (b browser) get(path string, headers ...string) testAnswer {
	b.t.Helper()
	return b.do(http.MethodGet, path, "", headers...)
}

func (b browser) post(path, body string, headers ...string) testAnswer {
	b.t.Helper()
	return b.do(http.MethodPost, path, body, headers...)
}

// start begins a new run and returns its address in the API.
func (b browser) start(spec string) string {
	b.t.Helper()
	return b.post("/api/runs", spec).expect(http.StatusCreated).header.Get("Location")
}

// await polls a run until it has the status.
func (b browser) await(run string, status analysis.Status) (result runView) {
	b.t.Helper()
	b.waitFor(run+" to be "+string(status), func() bool {
		snapshot, err := b.server.jobs.Get(b.t.Context(), strings.TrimPrefix(run, "/api/runs/"))
		b.must(err)
		return snapshot.Result.Status == status
	})
	return b.get(run).run()
}

// finish runs a spec to its end.
func (b browser) finish(spec string) (string, runView) {
	b.t.Helper()
	run := b.start(spec)
	return run, b.await(run, analysis.Done)
}

func (a testAnswer) expect(status int) testAnswer {
	a.t.Helper()
	if a.status != status {
		a.t.Fatalf("%s: status %d, want %d\n%.500s", a.what, a.status, status, a.body)
	}
	return a
}

// expectError checks the status, and that the first error has the field and mentions the text.
func (a testAnswer) expectError(status int, field, text string) testAnswer {
	a.t.Helper()
	var body errorBody
	a.expect(status).decode(&body)
	if len(body.Errors) == 0 || body.Errors[0].Field != field || !strings.Contains(body.Errors[0].Message, text) {
		a.t.Errorf("%s: %s; want field %q and a message with %q", a.what, a.body, field, text)
	}
	return a
}

func (a testAnswer) expectHeader(name, want string) testAnswer {
	a.t.Helper()
	if got := a.header.Get(name); got != want {
		a.t.Errorf("%s: %s is %q, want %q", a.what, name, got, want)
	}
	return a
}

func (a testAnswer) decode(into any) {
	a.t.Helper()
	if err := json.Unmarshal(a.body, into); err != nil {
		a.t.Fatalf("%s: %v in %.500s", a.what, err, a.body)
	}
}

func (a testAnswer) run() (run runView) {
	a.t.Helper()
	a.decode(&run)
	return run
}

// expectUndisturbed checks that levels have the bits that the spec gives with no server at all.
func (app *testApp) expectUndisturbed(levels []analysis.Level, specJSON string) {
	app.t.Helper()
	parsed, err := spec.Parse([]byte(specJSON))
	app.must(err)
	alone, err := analysis.Run(app.t.Context(), parsed)
	app.must(err)
	got, err := json.Marshal(levels)
	app.must(err)
	want, err := json.Marshal(alone.Levels)
	app.must(err)
	if !bytes.Equal(got, want) {
		app.t.Errorf("levels differ from an undisturbed run's:\n%.400s\n%.400s", got, want)
	}
}

type syncBuffer struct {
	mu     sync.Mutex
	buffer bytes.Buffer
}

func (b *syncBuffer) Write(p []byte) (int, error) {
	b.mu.Lock()
	defer b.mu.Unlock()
	return b.buffer.Write(p)
}

func (b *syncBuffer) String() string {
	b.mu.Lock()
	defer b.mu.Unlock()
	return b.buffer.String()
}
