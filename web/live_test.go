package web

import (
	"encoding/binary"
	"encoding/json"
	"io"
	"net"
	"net/http"
	"runtime/pprof"
	"strings"
	"testing"
	"time"

	"github.com/gorilla/websocket"

	"example.com/langevinlab/analysis"
)

// bulkySpec has two megabytes of points, which no socket's buffers will hold unread.
const bulkySpec = `{"dim": 32, "target": "uniform", "observable": "x1", "h": [0.8, 0.7, 0.6, 0.5, 0.4, 0.3, 0.2, 0.1], "time": 0.5, "trajectories": 2500}`

type testSocket struct {
	*testApp
	conn *websocket.Conn
}

// dial tries to open a run's socket. If it is refused, the answer says why.
func (b browser) dial(run string, headers ...string) (testSocket, testAnswer) {
	b.t.Helper()
	dialer := websocket.Dialer{Jar: b.client.Jar, EnableCompression: true, TLSClientConfig: b.client.Transport.(*http.Transport).TLSClientConfig}
	conn, response, err := dialer.DialContext(b.t.Context(), "ws"+strings.TrimPrefix(b.url, "http")+run+"/live", headerOf(headers))
	if response == nil {
		b.t.Fatal(err)
	}
	defer response.Body.Close()
	if conn != nil {
		b.t.Cleanup(func() { _ = conn.Close() })
		b.must(conn.SetReadDeadline(time.Now().Add(testPatience)))
	}
	body, err := io.ReadAll(response.Body)
	b.must(err)
	return testSocket{b.testApp, conn}, testAnswer{b.t, "socket of " + run, response.StatusCode, response.Header, body}
}

func (b browser) watch(run string, headers ...string) testSocket {
	b.t.Helper()
	socket, answer := b.dial(run, headers...)
	answer.expect(http.StatusSwitchingProtocols)
	return socket
}

// stall opens a socket that is never read.
func (b browser) stall(run string) {
	b.t.Helper()
	b.must(b.watch(run).conn.NetConn().(*net.TCPConn).SetReadBuffer(4096))
}

type transcript struct {
	results []analysis.Result
	clouds  map[uint32][]string // the payloads, by level
	err     error
}

func (tr transcript) last() analysis.Result { return tr.results[len(tr.results)-1] }

// readUntil reads until a result satisfies enough, or the socket closes.
func (s testSocket) readUntil(enough func(analysis.Result) bool) transcript {
	s.t.Helper()
	tr := transcript{clouds: map[uint32][]string{}}
	for len(tr.results) == 0 || !enough(tr.last()) {
		kind, payload, err := s.conn.ReadMessage()
		if tr.err = err; err != nil {
			break
		}
		if kind == websocket.BinaryMessage {
			level := binary.LittleEndian.Uint32(payload)
			tr.clouds[level] = append(tr.clouds[level], string(payload))
			continue
		}
		var result analysis.Result
		s.must(json.Unmarshal(payload, &result))
		tr.results = append(tr.results, result)
	}
	return tr
}

func (s testSocket) readToClose(code int) transcript {
	s.t.Helper()
	tr := s.readUntil(func(analysis.Result) bool { return false })
	if !websocket.IsCloseError(tr.err, code) {
		s.t.Fatalf("the socket ended with %v, want close code %d", tr.err, code)
	}
	return tr
}

func (app *testApp) waitForSockets(n int) {
	app.t.Helper()
	app.waitFor("the count of sockets", func() bool { return app.server.sockets.size() == n })
}

func TestASocketFollowsARunToItsEnd(t *testing.T) {
	b := newTestApp(t).browser()
	run := b.start(quickSpec)
	live := b.watch(run).readToClose(websocket.CloseNormalClosure)
	final := live.last()
	if final.Status != analysis.Done || final.URL != b.url+"/r/"+final.ID {
		t.Errorf("the last frame is %s, at %q", final.Status, final.URL)
	}
	b.expectUndisturbed(final.Levels, quickSpec)

	late := b.watch(run)
	if kind, payload, err := late.conn.ReadMessage(); kind != websocket.TextMessage || !strings.Contains(string(payload), `"status":"done"`) {
		t.Fatalf("a latecomer's first message is %.100q, %v", payload, err)
	}
	replay := late.readToClose(websocket.CloseNormalClosure)
	snapshot, err := b.server.jobs.Get(t.Context(), final.ID)
	b.must(err)
	for level := range uint32(2) {
		want := string(encodeCloud(int(level), snapshot.Points[level]))
		for who, clouds := range map[string][]string{"viewer": live.clouds[level], "latecomer": replay.clouds[level]} {
			if len(want) != 12+2000*3*4 || len(clouds) == 0 || clouds[len(clouds)-1] != want {
				t.Errorf("the %s did not end with the points of level %d", who, level)
			}
		}
	}
}

func TestASocketSendsACloudOnlyWhenItChanges(t *testing.T) {
	b := newTestApp(t).browser()
	run := b.start(endlessSpec)
	socket := b.watch(run)
	framesWithFullCloud := 0
	tr := socket.readUntil(func(r analysis.Result) bool {
		if hasData(r) && r.Levels[0].Trajectories >= 2000 {
			framesWithFullCloud++
		}
		return framesWithFullCloud > 4
	})
	b.must(tr.err)
	for i, cloud := range tr.clouds[0][1:] {
		if cloud == tr.clouds[0][i] {
			t.Error("the same cloud was sent twice")
		}
	}
	for i, result := range tr.results[1:] {
		if result.Progress < tr.results[i].Progress {
			t.Errorf("progress fell from %v to %v", tr.results[i].Progress, result.Progress)
		}
	}

	b.do(http.MethodDelete, run, "").expect(http.StatusOK)
	if status := socket.readToClose(websocket.CloseNormalClosure).last().Status; status != analysis.Cancelled {
		t.Errorf("the last frame of a stopped run is %s", status)
	}
}

func TestAStalledSocketHoldsUpNobody(t *testing.T) {
	b := newTestApp(t, func(s *testSetup) { s.limits.writeWait, s.limits.pongWait = time.Hour, time.Hour }).browser()
	run := b.start(bulkySpec)
	b.stall(run)
	b.expectUndisturbed(b.watch(run).readToClose(websocket.CloseNormalClosure).last().Levels, bulkySpec)
	b.waitForSockets(1)

	b.shutDown()
	if n := b.server.sockets.size(); n != 0 {
		t.Errorf("%d sockets outlived the server", n)
	}
}

func TestStalledAndSilentSocketsAreDropped(t *testing.T) {
	t.Run("by the write deadline", func(t *testing.T) {
		b := newTestApp(t, func(s *testSetup) { s.limits.writeWait, s.limits.pongWait = time.Second, time.Hour }).browser()
		b.stall(b.start(bulkySpec))
		b.waitForSockets(0)
	})
	t.Run("for want of a pong", func(t *testing.T) {
		b := newTestApp(t, noWorkers, func(s *testSetup) { s.limits.writeWait, s.limits.pongWait = time.Hour, 50*time.Millisecond }).browser()
		b.stall(b.start(endlessSpec))
		b.waitForSockets(0)
	})
}

func TestSocketsArePingedAndTheirInputIsLimited(t *testing.T) {
	b := newTestApp(t, func(s *testSetup) { s.limits.pingEvery = 10 * time.Millisecond }).browser()
	socket := b.watch(b.start(endlessSpec))
	pings := 0
	socket.conn.SetPingHandler(func(string) error { pings++; return nil })
	b.must(socket.conn.WriteMessage(websocket.TextMessage, []byte("stop")))
	if tr := socket.readUntil(func(analysis.Result) bool { return pings >= 3 }); tr.err != nil {
		t.Fatalf("after a short message and %d pings: %v", pings, tr.err)
	}

	socket.conn.EnableWriteCompression(false)
	b.must(socket.conn.WriteMessage(websocket.BinaryMessage, make([]byte, socketReadLimit+1)))
	b.waitForSockets(0)
}

func TestShutdownTellsSocketsToComeBack(t *testing.T) {
	b := newTestApp(t, noWorkers).browser()
	socket := b.watch(b.start(endlessSpec))
	go b.shutDown()
	socket.readToClose(websocket.CloseGoingAway)
}

// TestMain looks for leaks once the servers have stopped. This looks while one is running.
func TestClosedSocketsLeaveNothingBehind(t *testing.T) {
	b := newTestApp(t, noWorkers).browser()
	socketsAreAlive := func() bool {
		var stacks strings.Builder
		b.must(pprof.Lookup("goroutine").WriteTo(&stacks, 1))
		return strings.Contains(stacks.String(), "web.(*viewer).")
	}
	run := b.start(endlessSpec)
	staying := b.watch(run)
	for range 20 {
		b.must(b.watch(run).conn.Close())
	}
	b.waitForSockets(1)
	b.waitFor("a socket's goroutines to show", socketsAreAlive)

	b.do(http.MethodDelete, run, "").expect(http.StatusOK)
	staying.readToClose(websocket.CloseNormalClosure)
	b.waitFor("its goroutines to end", func() bool { return !socketsAreAlive() })
	b.shutDown()
	if pool := b.server.sockets; len(b.server.feeds.byURL)+len(pool.byBrowser)+len(pool.byAddress) > 0 {
		t.Errorf("left over: feeds %v, browsers %v, addresses %v", b.server.feeds.byURL, pool.byBrowser, pool.byAddress)
	}
}

func TestAPlainRequestForTheSocketIsExplained(t *testing.T) {
	b := newTestApp(t).browser()
	b.get(b.start(quickSpec)+"/live").expectError(http.StatusBadRequest, "", "WebSocket")
}
