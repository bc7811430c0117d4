package web

import (
	"context"
	"net"
	"net/http"
	"runtime/debug"
	"slices"
	"strings"
	"time"

	"github.com/go-chi/chi/v5"
	"github.com/gorilla/websocket"

	"example.com/langevinlab/analysis"
	"example.com/langevinlab/internal/deepstack"
	"example.com/langevinlab/jobs"
)

const (
	// socketReadLimit is small, since viewers have nothing to say.
	socketReadLimit = 1024
	// socketBuffer is small too: results are prepared messages, which do not pass through it.
	socketBuffer = 256
	// smallestCompressed is the size of result from which compressing is worth its time.
	smallestCompressed = 4096
	// socketSendBuffer keeps the kernel from queueing megabytes of stale frames for a slow viewer.
	socketSendBuffer = 128 << 10
	// closeWait is how long a socket has to close when the server stops.
	closeWait = time.Second
)

// watchRun streams a run over a WebSocket. Each socket takes the latest snapshot when it is ready
// for one, so a slow socket skips frames and delays nobody else.
func (s *server) watchRun(w http.ResponseWriter, r *http.Request) {
	leavePool, err := s.sockets.admit(s.client(r))
	if err != nil {
		s.writeError(w, r, err)
		return
	}
	id := chi.URLParam(r, "id")
	ctx, stopWatching := context.WithCancel(context.Background())
	leave := func() { stopWatching(); leavePool() }
	defer func() { leave() }()

	snapshots, err := s.jobs.Watch(ctx, id)
	if err != nil {
		s.writeError(w, r, err)
		return
	}
	conn, err := s.upgrade(w, r)
	if err != nil {
		return // upgrade has answered
	}
	// The socket outlives its request, whose buffers and deep stack are then freed.
	go s.serveSocket(conn, s.runURL(r, id), snapshots, leave)
	leave = func() {}
}

func (s *server) serveSocket(conn *websocket.Conn, url string, snapshots <-chan jobs.Snapshot, leave func()) {
	defer leave()
	defer conn.Close()
	defer func() {
		if cause := recover(); cause != nil {
			s.log.Error("a socket failed", "error", cause, "stack", string(debug.Stack()))
		}
	}()
	feed, leaveFeed := s.feeds.join(url)
	defer leaveFeed()
	v := viewer{server: s, conn: conn, feed: feed, gone: make(chan struct{}), sent: &frame{}}
	v.serve(snapshots)
}

func (s *server) upgrade(w http.ResponseWriter, r *http.Request) (*websocket.Conn, error) {
	upgrader := websocket.Upgrader{
		ReadBufferSize:    socketBuffer,
		WriteBufferSize:   socketBuffer,
		HandshakeTimeout:  s.limits.writeWait,
		EnableCompression: !isWebKit(r.UserAgent()),
		CheckOrigin:       func(*http.Request) bool { return true }, // checkOrigin has
		Error: func(w http.ResponseWriter, r *http.Request, _ int, _ error) {
			s.writeError(w, r, badRequest("", "open this address as a WebSocket; a reverse proxy must pass on the Upgrade and Connection headers"))
		},
	}
	conn, err := upgrader.Upgrade(w, r, nil)
	if err != nil {
		return nil, err
	}
	if tcp, ok := conn.NetConn().(*net.TCPConn); ok {
		_ = tcp.SetWriteBuffer(socketSendBuffer) // a tuning only
	}
	return conn, nil
}

// isWebKit recognises Safari, and every browser and app on an iPhone. They drop a socket on a
// message that is both compressed and fragmented, as the library sends any long compressed one.
// Uncompressed messages go whole. Chrome and its relatives name WebKit too, but add "Chrome/".
func isWebKit(userAgent string) bool {
	return strings.Contains(userAgent, "AppleWebKit") && !strings.Contains(userAgent, "Chrome/") ||
		strings.Contains(userAgent, "CFNetwork")
}

// viewer is one open socket.
type viewer struct {
	server *server
	conn   *websocket.Conn
	feed   *feed
	gone   chan struct{} // closed when the other end has closed or fallen silent
	sent   *frame
}

func (v *viewer) serve(snapshots <-chan jobs.Snapshot) {
	go v.listen()
	// A stalled socket is blocked in a write or in its closing handshake, which only closing it interrupts.
	stop := context.AfterFunc(v.server.sockets.closing, func() {
		select {
		case <-v.gone:
		case <-time.After(closeWait):
			_ = v.conn.Close()
		}
	})
	defer stop()

	if code, reason := v.stream(snapshots); code != websocket.CloseAbnormalClosure {
		v.closeGracefully(code, reason)
	}
	_ = v.conn.Close()
	<-v.gone
}

// listen discards what the viewer sends. Reading is what handles its pongs and its closing.
func (v *viewer) listen() {
	defer close(v.gone)
	extend := func(string) error { return v.conn.SetReadDeadline(time.Now().Add(v.server.limits.pongWait)) }
	v.conn.SetReadLimit(socketReadLimit)
	v.conn.SetPongHandler(extend)
	for err := extend(""); err == nil; {
		_, _, err = v.conn.NextReader()
	}
}

// stream sends frames until there is a reason to close, and returns it.
func (v *viewer) stream(snapshots <-chan jobs.Snapshot) (code int, reason string) {
	ping := time.NewTicker(v.server.limits.pingEvery)
	defer ping.Stop()
	var waiting *jobs.Snapshot
	var resting <-chan time.Time
	for {
		var err error
		select {
		case snapshot, open := <-snapshots:
			if !open {
				return websocket.CloseGoingAway, errShuttingDown.message
			}
			waiting = &snapshot
		case <-resting:
			resting = nil
		case <-ping.C:
			err = v.conn.WriteControl(websocket.PingMessage, nil, v.deadline())
		case <-v.server.sockets.closing.Done():
			return websocket.CloseGoingAway, errShuttingDown.message
		case <-v.gone:
			return websocket.CloseAbnormalClosure, ""
		}

		if err == nil && waiting != nil && (resting == nil || !isActive(waiting.Result.Status)) {
			if err = v.send(waiting); err == nil && !isActive(v.sent.status) {
				return websocket.CloseNormalClosure, string(v.sent.status)
			}
			if err == nil && hasData(waiting.Result) { // the first data are never held back
				resting = time.After(v.feed.pauseAfter(v.sent))
			}
			waiting = nil
		}
		if err != nil {
			return websocket.CloseAbnormalClosure, ""
		}
	}
}

func hasData(result analysis.Result) bool {
	return slices.ContainsFunc(result.Levels, func(level analysis.Level) bool { return level.Estimate != nil })
}

// send writes the result, then the clouds that this viewer lacks.
func (v *viewer) send(snapshot *jobs.Snapshot) (err error) {
	var next *frame
	deepstack.Run(func() { next, err = v.feed.frameOf(*snapshot) })
	if err != nil {
		v.server.log.Error("cannot encode a frame", "run", snapshot.Result.ID, "error", err)
		return err
	}
	messages := []*message{next.result}
	for _, cloud := range next.clouds {
		if cloud != nil && !slices.Contains(v.sent.clouds, cloud) {
			messages = append(messages, cloud)
		}
	}
	for _, m := range messages {
		v.conn.EnableWriteCompression(m == next.result && m.size >= smallestCompressed) // random coordinates do not compress
		_ = v.conn.SetWriteDeadline(v.deadline())                                       // always nil
		if err := v.conn.WritePreparedMessage(m.prepared); err != nil {
			return err
		}
		v.server.metrics.socketBytes.Add(float64(m.size))
	}
	v.server.metrics.frames.Inc()
	v.sent = next
	return nil
}

// closeGracefully waits for the viewer to answer the closing message, lest a reset discard the last frame.
func (v *viewer) closeGracefully(code int, reason string) {
	if v.conn.WriteControl(websocket.CloseMessage, websocket.FormatCloseMessage(code, reason), v.deadline()) != nil {
		return
	}
	select {
	case <-v.gone:
	case <-time.After(v.server.limits.writeWait):
	}
}

func (v *viewer) deadline() time.Time { return time.Now().Add(v.server.limits.writeWait) }
