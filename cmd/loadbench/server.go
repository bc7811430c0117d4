package main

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

func build(ctx context.Context, dir string) (string, error) {
	binary := filepath.Join(dir, "web.exe") // Windows needs the ending, and others do not mind it
	output, err := exec.CommandContext(ctx, "go", "build", "-o", binary, "example.com/langevinlab/cmd/web").CombinedOutput()
	if err != nil {
		return "", fmt.Errorf("building the server (run this in the checkout, or give -binary): %w\n%s", err, output)
	}
	return binary, nil
}

// server is the process under test.
type server struct {
	url     string
	process *os.Process
	logPath string
	exited  chan struct{}
}

var printedURL = regexp.MustCompile(`http://127\.0\.0\.1:[1-9]\d*`)

func startServer(ctx context.Context, binary, dir string) (*server, error) {
	s := &server{logPath: filepath.Join(dir, "log"), exited: make(chan struct{})}
	log, err := os.Create(s.logPath)
	if err != nil {
		return nil, err
	}
	defer log.Close()
	command := exec.Command(binary, "-addr", "127.0.0.1:0", "-data", filepath.Join(dir, "data"))
	command.Stdout, command.Stderr = log, log
	if err := command.Start(); err != nil {
		return nil, err
	}
	s.process = command.Process
	go func() {
		_ = command.Wait() // stop reports an early exit, with the log
		close(s.exited)
	}()

	for s.url == "" {
		select {
		case <-time.After(10 * time.Millisecond):
			s.url = printedURL.FindString(s.log())
		case <-s.exited:
			return nil, s.stop()
		case <-ctx.Done():
			return nil, errors.Join(errors.New("the server printed no address"), s.stop())
		}
	}
	return s, nil
}

func (s *server) log() string {
	text, _ := os.ReadFile(s.logPath)
	return string(text)
}

func (s *server) stop() error {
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

// peakMemory returns the most bytes that the process has had resident. Where there is no /proc it
// returns all that the Go runtime has ever taken from the system, which is close.
func (s *server) peakMemory(ctx context.Context) (float64, error) {
	status, _ := os.ReadFile(fmt.Sprintf("/proc/%d/status", s.process.Pid))
	if match := highWaterMark.FindSubmatch(status); match != nil {
		kilobytes, err := strconv.ParseFloat(string(match[1]), 64)
		return kilobytes * 1024, err
	}
	response, err := newBrowser(s.url).send(ctx, http.MethodGet, "/metrics", "")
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
