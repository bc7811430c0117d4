package web

import (
	"net/http"
	"strings"

	"github.com/gorilla/websocket"
)

const (
	policyHeader = "Content-Security-Policy"
	noFraming    = "; frame-ancestors 'none'"
	// pagePolicy admits nothing inline and nothing from another host.
	pagePolicy = "default-src 'self'; img-src 'self' data: blob:; object-src 'none'; base-uri 'none'; form-action 'self'"
	// filePolicy lets an exported SVG use its own styles and fonts, but run and fetch nothing.
	filePolicy = "default-src 'none'; style-src 'unsafe-inline'; font-src data:; img-src data:; sandbox" + noFraming
)

func secureHeaders(next http.Handler) http.Handler {
	return http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		header := w.Header()
		header.Set(policyHeader, pagePolicy+noFraming)
		header.Set("X-Frame-Options", "DENY")
		header.Set("X-Content-Type-Options", "nosniff")
		header.Set("Referrer-Policy", "same-origin") // a run's link is all that is needed to read it
		next.ServeHTTP(w, r)
	})
}

// allowFraming lets any site show the answer in a frame.
func allowFraming(next http.Handler) http.Handler {
	return http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		w.Header().Set(policyHeader, pagePolicy)
		w.Header().Del("X-Frame-Options")
		next.ServeHTTP(w, r)
	})
}

var errCrossOrigin = &refusal{status: http.StatusForbidden, message: "this request came from a page of another site; " +
	"if the server is behind a reverse proxy, start it with -base-url set to its public address"}

// checkOrigin refuses sockets and changes of state that another site's page asks for. A request
// with no Origin is not from a page, and passes.
func (s *server) checkOrigin(next http.Handler) http.Handler {
	return http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		asSent := *r
		asSent.Host = strings.ToLower(visitorOf(r).host)
		if websocket.IsWebSocketUpgrade(r) {
			asSent.Method = http.MethodPost // Check lets every GET through
		}
		if s.crossOrigin.Check(&asSent) != nil {
			s.refuse(w, r, errCrossOrigin)
			return
		}
		next.ServeHTTP(w, r)
	})
}
