package main

import (
	"net/http"
	"strings"
	"testing"

	"golang.org/x/sys/unix"

	"example.com/langevinlab/analysis"
)

// limitFiles makes the process's writes fail beyond a size, as they do on a full disk.
func (p *process) limitFiles(size uint64) {
	p.t.Helper()
	var limit unix.Rlimit
	must(p.t, unix.Prlimit(p.command.Process.Pid, unix.RLIMIT_FSIZE, nil, &limit))
	limit.Cur = min(size, limit.Max)
	must(p.t, unix.Prlimit(p.command.Process.Pid, unix.RLIMIT_FSIZE, &limit, nil))
}

func TestAFullDiskRefusesNewRunsAndLosesNoResult(t *testing.T) {
	withProcesses(t)
	dir, another := t.TempDir(), strings.Replace(smallSpec, "3000", "3001", 1)
	server := spawnServer(t, dir, "-workers", "0", "-accept-workers", "127.0.0.1:0")
	id := server.start(smallSpec)

	server.limitFiles(0)
	if status, text := server.request(http.MethodPost, "/api/runs", another); status != http.StatusInsufficientStorage {
		t.Errorf("a new run gives %d: %s", status, text)
	}
	spawnWorker(t, server.await(queueURL))
	server.until(id, func(r analysis.Result) bool { return r.Status == analysis.Done })
	if stored := checkpointed(t, dir, id); stored != 0 {
		t.Fatalf("the full disk took a result at %g", stored)
	}

	server.limitFiles(unix.RLIM_INFINITY)
	eventually(t, "the result is stored", func() bool { return checkpointed(t, dir, id) == 1 })
	server.start(another)
}
