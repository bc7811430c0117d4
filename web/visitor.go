package web

import (
	"context"
	"crypto/rand"
	"fmt"
	"net"
	"net/http"
	"net/netip"
	"net/url"
	"path"
	"regexp"
	"strings"

	"github.com/go-chi/httprate"

	"example.com/langevinlab/jobs"
)

const (
	cookieName    = "langevin_id"
	cookieSeconds = 400 * 24 * 60 * 60 // the most that browsers allow
)

// cookieShape admits the server's own values, and a UUID or the like that a script has chosen.
var cookieShape = regexp.MustCompile(`^[\w-]{16,64}$`)

// visitor is who sent a request, and how they reached the site.
type visitor struct {
	client       jobs.Client
	scheme, host string
}

type visitorKey struct{}

func visitorOf(r *http.Request) visitor {
	v, _ := r.Context().Value(visitorKey{}).(visitor)
	return v
}

func (s *server) client(r *http.Request) jobs.Client { return visitorOf(r).client }

// origin returns the site's public address, with no trailing slash.
func (s *server) origin(r *http.Request) string {
	if s.baseURL != "" {
		return s.baseURL
	}
	v := visitorOf(r)
	return v.scheme + "://" + v.host
}

func (s *server) runURL(r *http.Request, id string) string { return s.origin(r) + "/r/" + id }

// identify puts the visitor in the request's context. One without a cookie gets a new identity.
func (s *server) identify(next http.Handler) http.Handler {
	return http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		v := visitor{client: jobs.Client{Browser: browserOf(r), Address: s.addressOf(r)}, scheme: "http", host: r.Host}
		if host := s.forwarded(r, "X-Forwarded-Host"); isHost(host) {
			v.host = host
		}
		if r.TLS != nil || s.forwarded(r, "X-Forwarded-Proto") == "https" || s.baseURL == "https://"+v.host {
			v.scheme = "https"
		}
		next.ServeHTTP(w, r.WithContext(context.WithValue(r.Context(), visitorKey{}, v)))
	})
}

func browserOf(r *http.Request) string {
	if cookie, err := r.Cookie(cookieName); err == nil && cookieShape.MatchString(cookie.Value) {
		return cookie.Value
	}
	return rand.Text()
}

// addressOf returns the sender's IP address, or for IPv6 its /64, all of which one host may hold.
func (s *server) addressOf(r *http.Request) string {
	for _, candidate := range []string{s.forwarded(r, "X-Forwarded-For"), r.RemoteAddr} {
		if host, _, err := net.SplitHostPort(candidate); err == nil {
			candidate = host
		}
		if address, err := netip.ParseAddr(candidate); err == nil {
			return httprate.CanonicalizeIP(address.WithZone("").String())
		}
	}
	return r.RemoteAddr
}

// forwarded returns what a trusted proxy put in a header: the last entry, since a client can forge
// those before it.
func (s *server) forwarded(r *http.Request, header string) string {
	if !s.trustProxy {
		return ""
	}
	entries := strings.Join(r.Header.Values(header), ",")
	return strings.TrimSpace(entries[strings.LastIndexByte(entries, ',')+1:])
}

var isHost = regexp.MustCompile(`^([\w.-]+|\[[\da-fA-F:.]+\])(:\d{1,5})?$`).MatchString

// giveCookie sets or renews the cookie on pages and on POSTs. Files and other answers that a shared
// cache might keep never carry it.
func (s *server) giveCookie(next http.Handler) http.Handler {
	return http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		isPage := !wantsJSON(r) && path.Ext(r.URL.Path) == ""
		if v := visitorOf(r); isPage || r.Method == http.MethodPost {
			http.SetCookie(w, &http.Cookie{
				Name: cookieName, Value: v.client.Browser, Path: "/", MaxAge: cookieSeconds,
				HttpOnly: true, SameSite: http.SameSiteLaxMode, Secure: v.scheme == "https",
			})
			w.Header().Set("Cache-Control", "private, no-cache")
		}
		next.ServeHTTP(w, r)
	})
}

// ParseBaseURL checks a site's public address and returns it as browsers write an origin: in lower
// case, with no default port and no trailing slash. The empty string stays empty.
func ParseBaseURL(text string) (string, error) {
	text = strings.TrimSpace(text)
	if text == "" {
		return "", nil
	}
	u, err := url.Parse(text)
	if err != nil || (u.Scheme != "http" && u.Scheme != "https") || !isHost(u.Host) {
		return "", fmt.Errorf("base URL %q: give a scheme and a host name in ASCII, as in https://lab.example.org", text)
	}
	defaultPort := map[string]string{"http": ":80", "https": ":443"}[u.Scheme]
	origin := u.Scheme + "://" + strings.TrimSuffix(strings.ToLower(u.Host), defaultPort)
	if strings.Trim(u.Path, "/") != "" || u.RawQuery != "" || u.Fragment != "" || u.User != nil {
		return "", fmt.Errorf("base URL %q: the site must be at the root of its host, as in %s", u.Redacted(), origin)
	}
	return origin, nil
}
