package main

import (
	"fmt"
	"io"
	"net/http"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"strconv"
	"strings"
	"testing"

	natsserver "github.com/nats-io/nats-server/v2/server"

	"example.com/langevinlab/analysis"
	"example.com/langevinlab/jobs"
)

const (
	roleVariable = "TEST_ROLE"
	token        = "open-sesame"
)

var (
	printedURL = regexp.MustCompile(`is at (http://127\.0\.0\.1:[1-9]\d*)\n`)
	queueURL   = regexp.MustCompile(`url=(nats://127\.0\.0\.1:\d+)\n`)
)

// exitWithParent ends this process when its standard input closes, so none outlives a test that dies.
func exitWithParent() {
	go func() {
		_, _ = io.Copy(io.Discard, os.Stdin)
		os.Exit(exitFailed)
	}()
}

// natsServer is a NATS server of its own. It never returns. Given the ports of a cluster's routes, its
// own first, it joins that cluster and allows clients only the subjects that the manual lists.
func natsServer(port, dir string, routes ...string) {
	number, _ := strconv.Atoi(port)
	options := &natsserver.Options{Host: "127.0.0.1", Port: number, JetStream: true, StoreDir: dir, Authorization: token, NoSigs: true}
	if len(routes) > 0 {
		subjects := &natsserver.SubjectPermission{Allow: []string{"langevin.default.>", "$JS.API.>", "$JS.ACK.>", "_INBOX.>"}}
		options.Authorization, options.ServerName = "", "node-"+routes[0]
		options.Users = []*natsserver.User{{Username: "lab", Password: token, Permissions: &natsserver.Permissions{Publish: subjects, Subscribe: subjects}}}
		options.Cluster = natsserver.ClusterOpts{Name: "test", Host: "127.0.0.1"}
		options.Cluster.Port, _ = strconv.Atoi(routes[0])
		options.Routes = natsserver.RoutesFromStr("nats://127.0.0.1:" + strings.Join(routes, ",nats://127.0.0.1:"))
	}
	s, err := natsserver.NewServer(options)
	if err != nil {
		panic(err)
	}
	s.ConfigureLogger()
	s.Start()
	fmt.Printf("url=%s\n", s.ClientURL())
	select {}
}

// process is this test binary in another role.
type process struct {
	t       *testing.T
	command *exec.Cmd
	output  transcript
	exited  chan struct{}
	url     string // of a web server
	host    string // the Host header of requests, if not the URL's
}

func spawn(t *testing.T, role string, args ...string) *process {
	t.Helper()
	self, err := os.Executable()
	must(t, err)
	p := &process{t: t, command: exec.CommandContext(t.Context(), self, args...), exited: make(chan struct{})}
	p.command.Env = []string{roleVariable + "=" + role, "LANGEVIN_TOKEN=" + token}
	if role == "web on a full disk" {
		p.command.Path, p.command.Args = "/bin/sh", append([]string{"sh", "-c", `ulimit -S -f 0; exec "$@"`, "sh", self}, args...)
		p.command.Env[0] = roleVariable + "=web"
	}
	p.command.Stdout, p.command.Stderr = &p.output, &p.output
	_, err = p.command.StdinPipe()
	must(t, err)
	must(t, p.command.Start())
	go func() {
		defer close(p.exited)
		_ = p.command.Wait() // end reads the status
	}()
	t.Cleanup(func() {
		<-p.exited
		if output := p.output.String(); strings.Contains(output, token) || strings.Contains(output, "DATA RACE") {
			t.Errorf("%s %v logged its token, or a race", role, args)
		}
		if t.Failed() {
			t.Logf("%s %v:\n%s", role, args, &p.output)
		}
	})
	return p
}

// await returns the first group of a pattern, once the process has printed it.
func (p *process) await(pattern *regexp.Regexp) string {
	p.t.Helper()
	eventually(p.t, "it prints "+pattern.String(), func() bool {
		select {
		case <-p.exited:
			p.t.Fatalf("it exited without printing %s", pattern)
		default:
		}
		return pattern.MatchString(p.output.String())
	})
	return pattern.FindStringSubmatch(p.output.String())[1]
}

func (p *process) end(signal os.Signal) (status int) {
	p.t.Helper()
	must(p.t, p.command.Process.Signal(signal))
	<-p.exited
	return p.command.ProcessState.ExitCode()
}

func spawnServer(t *testing.T, dir string, args ...string) *process {
	t.Helper()
	p := spawn(t, "web", append([]string{"-addr", "127.0.0.1:0", "-data", dir, "-budget", "0"}, args...)...)
	p.url = p.await(printedURL)
	return p
}

func (p *process) request(method, path, body string) (status int, text string) {
	p.t.Helper()
	request, err := http.NewRequestWithContext(p.t.Context(), method, p.url+path, strings.NewReader(body))
	must(p.t, err)
	request.Close, request.Host = true, p.host
	request.Header.Set("Content-Type", "application/json")
	response, err := http.DefaultClient.Do(request)
	must(p.t, err)
	defer response.Body.Close()
	data, err := io.ReadAll(response.Body)
	must(p.t, err)
	return response.StatusCode, string(data)
}

func (p *process) start(spec string) (id string) {
	p.t.Helper()
	status, text := p.request(http.MethodPost, "/api/runs", spec)
	if status != http.StatusCreated {
		p.t.Fatalf("starting a run gave %d: %s", status, text)
	}
	return resultOf(p.t, text).ID
}

// until polls a run, and returns the first result that is wanted.
func (p *process) until(id string, wanted func(analysis.Result) bool) (result analysis.Result) {
	p.t.Helper()
	eventually(p.t, "the run is as wanted", func() bool {
		status, text := p.request(http.MethodGet, "/api/runs/"+id, "")
		result = resultOf(p.t, text)
		if !wanted(result) && result.Status != analysis.Queued && result.Status != analysis.Running {
			p.t.Fatalf("the run is over: %d %.300s", status, text)
		}
		return wanted(result)
	})
	return result
}

// checkpointed returns how far a run has got on disk, by opening an online backup of its folder.
func checkpointed(t *testing.T, dir, id string) (progress float64) {
	t.Helper()
	copied, c := t.TempDir(), newCall(t, "", nil)
	if status := c.main(t.Context(), []string{"backup", filepath.Join(copied, "langevin.db"), "-data", dir}); status != 0 {
		t.Fatalf("web backup: status %d, saying %s", status, &c.log)
	}
	service, err := jobs.Open(jobs.Config{DataDir: copied, Workers: jobs.None})
	must(t, err)
	defer func() { must(t, service.Close()) }()
	snapshot, err := service.Get(t.Context(), id)
	must(t, err)
	return snapshot.Result.Progress
}
