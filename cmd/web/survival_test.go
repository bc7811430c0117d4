//go:build unix

package main

import (
	"context"
	"net/http"
	"os"
	"regexp"
	"strings"
	"sync"
	"syscall"
	"testing"
	"time"

	"example.com/langevinlab/analysis"
	"example.com/langevinlab/spec"
)

// longSpec takes a vector core about a second. Processes that are to be disturbed run it slowly, on
// one core of the interpreter, and others finish it. Its second level is cut into stretches.
const longSpec = `{"target": "von-mises-fisher", "noise": "rademacher", "h": [0.01, 0.0001], "time": 20, "trajectories": [200000, 1000]}`

var slowly = []string{"-workers", "1", "-backend", "portable"}

var undisturbed = sync.OnceValues(func() (analysis.Result, error) {
	s, err := spec.Parse([]byte(longSpec))
	if err != nil {
		return analysis.Result{}, err
	}
	return analysis.Run(context.Background(), s)
})

func withProcesses(t *testing.T) {
	t.Helper()
	if testing.Short() {
		t.Skip("starts processes and samples for seconds")
	}
	t.Parallel()
}

func (p *process) midway(id string, beyond float64) (progress float64) {
	p.t.Helper()
	return p.until(id, func(r analysis.Result) bool { return r.Status == analysis.Running && r.Progress > beyond }).Progress
}

func (p *process) wantRightBits(id string) {
	p.t.Helper()
	got := p.until(id, func(r analysis.Result) bool { return r.Status == analysis.Done })
	want, err := undisturbed()
	must(p.t, err)
	if got, want := levelsOf(p.t, got), levelsOf(p.t, want); got != want {
		p.t.Errorf("got  %.600s\nwant %.600s", got, want)
	}
}

func spawnWorker(t *testing.T, url string, args ...string) *process {
	t.Helper()
	return spawn(t, "web", append([]string{"worker", "-join", url}, args...)...)
}

func TestARunSurvivesItsServerBeingKilledAndTerminated(t *testing.T) {
	withProcesses(t)
	dir := t.TempDir()
	server := spawnServer(t, dir, slowly...)
	id := server.start(longSpec)
	server.end(os.Kill) // as soon as the link is given out

	server = spawnServer(t, dir, slowly...)
	var saved float64
	eventually(t, "there is a checkpoint", func() bool {
		time.Sleep(300 * time.Millisecond)
		saved = checkpointed(t, dir, id)
		return saved > 0
	})
	server.end(os.Kill)

	server = spawnServer(t, dir, slowly...)
	if resumed := server.midway(id, 0); resumed < saved {
		t.Errorf("it resumed at %g, from a checkpoint at %g", resumed, saved)
	}
	seen := server.midway(id, saved)
	if status := server.end(syscall.SIGTERM); status != 0 || checkpointed(t, dir, id) < seen {
		t.Errorf("SIGTERM at %g gave status %d, and a checkpoint at %g", seen, status, checkpointed(t, dir, id))
	}
	spawnServer(t, dir).wantRightBits(id)
}

func TestARunSurvivesWorkersThatDieFreezeAndLeave(t *testing.T) {
	withProcesses(t)
	server := spawnServer(t, t.TempDir(), "-workers", "0", "-accept-workers", "127.0.0.1:0")
	url, id := server.await(queueURL), server.start(longSpec)
	progress := 0.0
	for _, signal := range []os.Signal{syscall.SIGTERM, os.Kill, syscall.SIGSTOP} {
		worker := spawnWorker(t, url, slowly...)
		worker.await(regexp.MustCompile(`(connected)`))
		progress = server.midway(id, server.midway(id, progress))
		if signal == syscall.SIGSTOP {
			must(t, worker.command.Process.Signal(signal))
		} else if status := worker.end(signal); signal == syscall.SIGTERM && status != 0 {
			t.Errorf("a worker left with status %d", status)
		}
	}
	spawnWorker(t, strings.Replace(url, "//", "//"+token+"@", 1), "-token", "")
	server.wantRightBits(id)
	server.await(regexp.MustCompile(`(?s)(a worker left).*fell silent.*fell silent`))
}

func TestARunSurvivesARestartOfItsClusterWithoutItsStreams(t *testing.T) {
	withProcesses(t)
	cluster := spawn(t, "nats", "-1", t.TempDir())
	url := cluster.await(queueURL)
	server := spawnServer(t, t.TempDir(), "-workers", "0", "-nats", url)
	spawnWorker(t, url, slowly...)
	id := server.start(longSpec)
	server.midway(id, 0)

	cluster.end(os.Kill)
	health := func(want int) func() bool {
		return func() bool { status, _ := server.request(http.MethodGet, "/healthz", ""); return status == want }
	}
	eventually(t, "the server is unwell", health(http.StatusServiceUnavailable))
	latecomer := spawnWorker(t, url, slowly...)
	latecomer.await(regexp.MustCompile(`(waiting for the server)`))
	must(t, latecomer.command.Process.Signal(syscall.SIGSTOP)) // the first worker must show that it recovers

	stalled := server.midway(id, 0)
	spawn(t, "nats", url[strings.LastIndex(url, ":")+1:], t.TempDir())
	eventually(t, "the server is well", health(http.StatusOK))
	server.midway(id, server.midway(id, stalled))
	must(t, latecomer.command.Process.Signal(syscall.SIGCONT))
	latecomer.await(regexp.MustCompile(`(connected)`))
	spawnWorker(t, url)
	server.wantRightBits(id)
}
