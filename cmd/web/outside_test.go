//go:build unix

package main

import (
	"bufio"
	"encoding/binary"
	"fmt"
	"io"
	"net"
	"net/http"
	"strings"
	"syscall"
	"testing"
)

func TestAPageThatRebindsItsNameToLoopbackCannotStartARun(t *testing.T) {
	withProcesses(t)
	plain, named := spawnServer(t, t.TempDir()), spawnServer(t, t.TempDir(), "-base-url", "http://lab.test")
	plain.host, named.host = "lab.test", "lab.test"
	if status, text := plain.request(http.MethodPost, "/api/runs", smallSpec); status != http.StatusForbidden || !strings.Contains(text, "-base-url") {
		t.Errorf("a foreign name gave %d: %s", status, text)
	}
	plain.host = "localhost"
	plain.start(smallSpec) // it is new, so the refused request started nothing
	named.start(smallSpec)
}

func TestALinkLastsUntilPruneIsToldYes(t *testing.T) {
	withProcesses(t)
	dir := t.TempDir()
	prune := func(wantStatus int, want string, args ...string) {
		t.Helper()
		p := spawn(t, "web", append([]string{"prune", "-data", dir, "-older-than", "0"}, args...)...)
		<-p.exited
		if status := p.command.ProcessState.ExitCode(); status != wantStatus || !strings.Contains(p.output.String(), want) {
			t.Errorf("%v: status %d, saying %s", args, status, &p.output)
		}
	}
	server := spawnServer(t, dir)
	link := "/api/runs/" + server.finish(server.start(smallSpec)).ID
	prune(exitFailed, "stop it", "-yes")
	server.end(syscall.SIGTERM)

	prune(0, "Would remove:\n  1 done ")
	server = spawnServer(t, dir)
	if status, _ := server.request(http.MethodGet, link, ""); status != http.StatusOK {
		t.Errorf("before any removal the link gave %d", status)
	}
	server.end(syscall.SIGTERM)

	prune(0, "Removed:\n  1 done ", "-yes")
	if status, _ := spawnServer(t, dir).request(http.MethodGet, link, ""); status != http.StatusNotFound {
		t.Errorf("after its removal the link gave %d", status)
	}
}

// framesFor reads a finished run's socket frame by frame, and counts two kinds of frame.
func (p *process) framesFor(id, userAgent string) (compressed, fragments int) {
	p.t.Helper()
	conn, err := new(net.Dialer).DialContext(p.t.Context(), "tcp", strings.TrimPrefix(p.url, "http://"))
	must(p.t, err)
	defer conn.Close()
	_, err = fmt.Fprintf(conn, "GET /api/runs/%s/live HTTP/1.1\r\nHost: localhost\r\nUser-Agent: %s\r\nConnection: Upgrade\r\nUpgrade: websocket\r\n"+
		"Sec-WebSocket-Version: 13\r\nSec-WebSocket-Key: AAAAAAAAAAAAAAAAAAAAAA==\r\nSec-WebSocket-Extensions: permessage-deflate\r\n\r\n", id, userAgent)
	must(p.t, err)
	reader := bufio.NewReader(conn)
	response, err := http.ReadResponse(reader, nil)
	must(p.t, err)
	must(p.t, response.Body.Close())
	next := func(size uint64) []byte {
		data := make([]byte, size)
		_, err := io.ReadFull(reader, data)
		must(p.t, err)
		return data
	}
	const final, deflated, closing = 0x80, 0x40, 0x88 // RFC 6455, section 5.2
	for head := next(2); head[0] != closing; head = next(2) {
		size := uint64(head[1])
		switch size {
		case 126:
			size = uint64(binary.BigEndian.Uint16(next(2)))
		case 127:
			size = binary.BigEndian.Uint64(next(8))
		}
		if next(size); head[0]&deflated != 0 {
			compressed++
		}
		if head[0]&final == 0 {
			fragments++
		}
	}
	return compressed, fragments
}

func TestWebKitIsSentWholeUncompressedFrames(t *testing.T) {
	withProcesses(t)
	server := spawnServer(t, t.TempDir())
	id := server.finish(server.start(smallSpec)).ID
	const iPhone = "Mozilla/5.0 (iPhone; CPU iPhone OS 17_5 like Mac OS X) AppleWebKit/605.1.15 (KHTML, like Gecko) "
	for _, userAgent := range []string{
		"Mozilla/5.0 (Macintosh; Intel Mac OS X 10_15_7) AppleWebKit/605.1.15 (KHTML, like Gecko) Version/17.5 Safari/605.1.15",
		iPhone + "CriOS/126.0.6478.54 Mobile/15E148 Safari/604.1", iPhone + "FxiOS/127.0 Mobile/15E148 Safari/605.1.15", iPhone + "Mobile/15E148",
	} {
		if compressed, fragments := server.framesFor(id, userAgent); compressed+fragments > 0 {
			t.Errorf("%d compressed frames and %d fragments went to %s", compressed, fragments, userAgent)
		}
	}
	if compressed, _ := server.framesFor(id, "Mozilla/5.0 (X11; Linux x86_64) AppleWebKit/537.36 (KHTML, like Gecko) Chrome/126.0.0.0 Safari/537.36"); compressed == 0 {
		t.Error("Chrome was sent nothing compressed")
	}
}
