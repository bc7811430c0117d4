package jobs

import (
	"cmp"
	"context"
	"crypto/ed25519"
	"crypto/rand"
	"crypto/x509"
	"encoding/json"
	"encoding/pem"
	"net"
	"os"
	"path/filepath"
	"strings"
	"sync"
	"testing"
	"time"

	"github.com/nats-io/nats.go"
	"github.com/nats-io/nats.go/jetstream"

	"example.com/langevinlab/analysis"
	"example.com/langevinlab/jobs/internal/queue"
	"example.com/langevinlab/sampler"
)

const token = "open-sesame"

// hub is a server with no workers of its own, which accepts others.
func hub() Config {
	return Config{Workers: None, AcceptWorkers: "127.0.0.1:0", Queue: Queue{Token: token}}
}

func (l lab) queue() Queue { return Queue{URL: l.workerURL, Token: token} }

// lend starts a worker on a rig. leave stops it, and waits until it has gone.
func (r *rig) lend(t testing.TB, config WorkerConfig) (leave func()) {
	t.Helper()
	config.Workers, config.engine = cmp.Or(config.Workers, 1), r.engine
	ctx, cancel := context.WithCancel(t.Context())
	gone := make(chan error)
	go func() { gone <- Work(ctx, config) }()
	leave = sync.OnceFunc(func() {
		cancel()
		r.release()
		must(t, <-gone)
	})
	t.Cleanup(leave)
	return leave
}

func (l lab) awaitCores(n int) {
	l.t.Helper()
	eventually(l.t, "the workers are counted", func() bool { return l.Stats().Cores == n })
}

func TestWorkersJoinAndLeaveMidRun(t *testing.T) {
	t.Parallel()
	l := open(t, hub())
	id := l.start(ada, sweep(1))
	first, second := newRig(), newRig()
	first.holdAfter.Store(2)
	leave := first.lend(t, WorkerConfig{Queue: l.queue()})
	eventually(t, "the first worker is held", func() bool { return first.held.Load() == 1 })
	second.lend(t, WorkerConfig{Queue: l.queue(), Workers: 3})
	l.awaitCores(4)
	eventually(t, "the second has done the rest", func() bool { return l.Stats().Shards == 7 })
	leave()
	wantRightBits(t, l.finish(id))
	l.awaitCores(3)
	if l.rig.shards.Load() != 0 {
		t.Error("a server with no workers ran shards")
	}
}

func TestASlowShardIsNotTakenFromALiveWorker(t *testing.T) {
	t.Parallel()
	l := open(t, Config{Workers: 4})
	l.rig.holdAfter.Store(7)
	id := l.start(ada, sweep(1))
	time.Sleep(4500 * time.Millisecond) // longer than a silent worker is waited for
	l.rig.release()
	if wantRightBits(t, l.finish(id)); l.rig.shards.Load() != 8 {
		t.Errorf("8 shards ran %d times", l.rig.shards.Load())
	}
}

func TestLosingTheStreamLosesNoShardAndCountsNoneTwice(t *testing.T) {
	t.Parallel()
	config := hub()
	config.Workers = 1
	l := open(t, config)
	l.rig.holdAfter.Store(2)
	id := l.start(ada, sweep(1))
	eventually(t, "one shard is at work and one waits", func() bool { return l.rig.held.Load() == 1 && l.Stats().ShardsOut == 2 })

	conn, err := nats.Connect(l.workerURL, nats.Token(token))
	must(t, err)
	defer conn.Close()
	js, err := jetstream.New(conn)
	must(t, err)
	must(t, js.DeleteStream(t.Context(), <-js.StreamNames(t.Context()).Name()))
	eventually(t, "both are sent again", func() bool { return l.Stats().Resent >= 2 })
	l.rig.release()
	wantRightBits(t, l.finish(id))
	eventually(t, "the one at work has run twice", func() bool { return l.rig.shards.Load() >= 9 })
	if steps := l.Stats().Steps; steps != 5000*(2+4) {
		t.Errorf("%d steps are counted", steps)
	}
}

func TestServersOnOneClusterDoNotCollide(t *testing.T) {
	t.Parallel()
	cluster := open(t, hub())
	apart := cluster.queue()
	apart.Pool = "apart"
	labs := []lab{open(t, Config{Queue: cluster.queue()}), open(t, Config{Queue: cluster.queue()}), open(t, Config{Queue: apart})}
	var ids []string
	for _, l := range labs { // the same ids on each
		ids = []string{l.start(ada, sweep(1)), l.start(ada, sweep(2))}
	}
	for _, l := range labs {
		for _, id := range ids {
			wantRightBits(t, l.finish(id))
		}
		if shards := l.Stats().Shards; shards != 16 {
			t.Errorf("a server took in %d answers, want its own 16", shards)
		}
	}
	labs[0].awaitCores(4)
	labs[2].awaitCores(2)
}

func TestAWorkerIsTurnedAwayWithTheReason(t *testing.T) {
	t.Parallel()
	l := open(t, hub())
	id := l.start(ada, sweep(1))
	later := newRig()
	later.version++
	for reason, config := range map[string]WorkerConfig{
		"engine version":    {Queue: l.queue(), engine: later.engine},
		"refused the token": {Queue: Queue{URL: l.workerURL, Token: "wrong-sesame"}},
		"the token":         {Queue: Queue{URL: strings.Replace(l.workerURL, "//", "//wrong-sesame@", 1)}},
		"token":             {Queue: Queue{URL: l.workerURL}},
		"not a URL":         {Queue: Queue{URL: "nats://open/sesame@127.0.0.1:1"}},
		"a web address":     {Queue: Queue{URL: "http://open-sesame@127.0.0.1:1"}},
		"pool":              {Queue: Queue{URL: l.workerURL, Pool: "a.b"}},
	} {
		if err := Work(t.Context(), config); err == nil || !strings.Contains(err.Error(), reason) || strings.Contains(err.Error(), "sesame") {
			t.Errorf("got %v, want %q and no secret", err, reason)
		}
	}
	if status := l.result(id).Status; status != analysis.Queued || later.shards.Load() != 0 {
		t.Errorf("the run is %s, and the stranger ran %d shards", status, later.shards.Load())
	}
}

func TestAWorkerRefusesASpecThatItWouldMisread(t *testing.T) {
	w := newWorker(WorkerConfig{engine: realEngine()}, func(string) *sampler.Model { return nil })
	data, err := json.Marshal(sweep(1))
	must(t, err)
	if _, err := w.model(queue.Order{Run: sweep(2).ID(w.engine.version), Spec: data}); err == nil {
		t.Error("it took a spec that does not have its run's id")
	}
}

func TestTheQueueIsShutUnlessOpenedWithAToken(t *testing.T) {
	if url := open(t, Config{}).workerURL; url != "" {
		t.Errorf("by default workers may join at %s", url)
	}
	taken := strings.TrimPrefix(open(t, hub()).workerURL, "nats://")
	for reason, config := range map[string]Config{
		"needs a token":  {AcceptWorkers: "127.0.0.1:0"},
		"must be like":   {AcceptWorkers: "4222", Queue: Queue{Token: token}},
		"listening":      {AcceptWorkers: taken, Queue: Queue{Token: token}},
		"TLS certificat": {AcceptWorkers: "127.0.0.1:0", Queue: Queue{Token: token}, CertFile: "absent", KeyFile: "absent"},
	} {
		config.DataDir = t.TempDir()
		if _, err := Open(config); err == nil || !strings.Contains(err.Error(), reason) {
			t.Errorf("got %v, want %q", err, reason)
		}
	}
}

func TestWorkersJoinOverTLS(t *testing.T) {
	config := hub()
	config.Workers = 1
	config.CertFile, config.KeyFile = selfSigned(t)
	l := open(t, config)
	l.rig.holdAfter.Store(1)
	if err := Work(t.Context(), WorkerConfig{Queue: l.queue()}); err == nil || !strings.Contains(err.Error(), "certificate") {
		t.Errorf("a worker that does not trust the certificate got %v", err)
	}
	trusting, worker := l.queue(), newRig()
	trusting.CAFile = config.CertFile
	worker.lend(t, WorkerConfig{Queue: trusting})
	id := l.start(ada, sweep(1))
	eventually(t, "the worker has run a shard", func() bool { return worker.shards.Load() > 0 })
	l.rig.release()
	wantRightBits(t, l.finish(id))
}

func selfSigned(t *testing.T) (certFile, keyFile string) {
	t.Helper()
	public, private, err := ed25519.GenerateKey(rand.Reader)
	must(t, err)
	template := &x509.Certificate{NotAfter: time.Now().Add(time.Hour), IPAddresses: []net.IP{net.IPv4(127, 0, 0, 1)}}
	certificate, err := x509.CreateCertificate(rand.Reader, template, template, public, private)
	must(t, err)
	key, err := x509.MarshalPKCS8PrivateKey(private)
	must(t, err)
	write := func(kind string, data []byte) string {
		file := filepath.Join(t.TempDir(), "file.pem")
		must(t, os.WriteFile(file, pem.EncodeToMemory(&pem.Block{Type: kind, Bytes: data}), 0o600))
		return file
	}
	return write("CERTIFICATE", certificate), write("PRIVATE KEY", key)
}
