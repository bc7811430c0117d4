// Package drive builds the app, starts it as a process, and uses it as a browser would. It is what
// the benchmarks share.
package drive

import (
	"context"
	"errors"
	"fmt"
	"io"
	"net/http"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"strconv"
	"time"
)

// Build compiles cmd/web into dir, and returns the binary's path.
func Build(ctx context.Context, dir string) (string, error) {
	binary := filepath.Join(dir, "web.exe") // Windows needs the ending, and others do not mind it
	output, err := exec.CommandContext(ctx, "go", "build", "-o", binary, "example.com/langevinlab/cmd/web").CombinedOutput()
	if err != nil {
		return "", fmt.Errorf("building the server (run this in the checkout, or give -binary): %w\n%s", err, output)
	}
	return binary, nil
}

// Server is the process under test.
type Server struct {
	URL     string
	process *os.Process
	logPath string
	exited  chan struct{}
}

var printedURL = regexp.MustCompile(`http://127\.0\.0\.1:[1-9]\d*`)

// StartServer runs the binary on a free port of this machine, with its data and log in dir.
func StartServer(ctx context.Context, binary, dir string, flags ...string) (*Server, error) {
	s := &Server{logPath: filepath.Join(dir, "log"), exited: make(chan struct{})}
	log, err := os.Create(s.logPath)
	if err != nil {
		return nil, err
	}
	defer log.Close()
	command := exec.Command(binary, append([]string{"-addr", "127.0.0.1:0", "-data", filepath.Join(dir, "data")}, flags...)...)
	command.Stdout, command.Stderr = log, log
	if err := command.Start(); err != nil {
		return nil, err
	}
	s.process = command.Process
	go func() {
		_ = command.Wait() // Stop reports an early exit, with the log
		close(s.exited)
	}()

	for s.URL == "" {
		select {
		case <-time.After(10 * time.Millisecond):
			s.URL = printedURL.FindString(s.log())
		case <-s.exited:
			return nil, s.Stop()
		case <-ctx.Done():
			return nil, errors.Join(errors.New("the server printed no address"), s.Stop())
		}
	}
	return s, nil
}

func (s *Server) log() string {
	text, _ := os.ReadFile(s.logPath)
	return string(text)
}

// Stop kills the server. It is an error if it had already exited.
func (s *Server) Stop() error {
	select {
	case <-s.exited:
		log := s.log()
		return fmt.Errorf("the server exited by itself:\n%s", log[max(0, len(log)-4000):])
	default:
	}
	err := s.process.Kill()
	<-s.exited
	return err
}

var (
	highWaterMark  = regexp.MustCompile(`VmHWM:\s+(\d+) kB`)
	memoryFromHost = regexp.MustCompile(`(?m)^go_memstats_sys_bytes (\S+)$`)
)

// PeakMemory returns the most bytes that the process has had resident. Where there is no /proc it
// returns all that the Go runtime has ever taken from the system, which is close.
func (s *Server) PeakMemory(ctx context.Context) (float64, error) {
	status, _ := os.ReadFile(fmt.Sprintf("/proc/%d/status", s.process.Pid))
	if match := highWaterMark.FindSubmatch(status); match != nil {
		kilobytes, err := strconv.ParseFloat(string(match[1]), 64)
		return kilobytes * 1024, err
	}
	response, err := NewBrowser(s.URL).send(ctx, http.MethodGet, "/metrics", "")
	if err != nil {
		return 0, err
	}
	defer response.Body.Close()
	metrics, err := io.ReadAll(response.Body)
	match := memoryFromHost.FindSubmatch(metrics)
	if match == nil {
		return 0, errors.Join(errors.New("/metrics gives no figure for memory"), err)
	}
	return strconv.ParseFloat(string(match[1]), 64)
}
