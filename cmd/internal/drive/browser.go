package drive

import (
	"context"
	"encoding/json"
	"fmt"
	"io"
	"net/http"
	"net/http/cookiejar"
	"strings"

	"github.com/gorilla/websocket"
)

// Browser is one client, with its own cookie and connections.
type Browser struct {
	site   string
	client *http.Client
}

// NewBrowser returns a first-time visitor to the site.
func NewBrowser(site string) Browser {
	jar, _ := cookiejar.New(nil) // never fails
	return Browser{site, &http.Client{Jar: jar, Transport: &http.Transport{}}}
}

// Result is what the benchmarks read of a run's result.
type Result struct {
	ID     string `json:"id"`
	Status string `json:"status"`
	Levels []struct {
		Steps        int64    `json:"steps"`
		Trajectories int64    `json:"trajectories"`
		Estimate     *float64 `json:"estimate"`
		CI95         float64  `json:"ci95"`
	} `json:"levels"`
	Recommendation *struct{} `json:"recommendation"`
}

// HasData reports whether there is an estimate yet.
func (r Result) HasData() bool { return len(r.Levels) > 0 && r.Levels[0].Estimate != nil }

// send takes further headers as names and values in turn.
func (b Browser) send(ctx context.Context, method, path, body string, header ...string) (*http.Response, error) {
	request, err := http.NewRequestWithContext(ctx, method, b.site+path, strings.NewReader(body))
	if err != nil {
		return nil, err
	}
	request.Header.Set("Origin", b.site)
	if body != "" && body[0] != '{' {
		request.Header.Set("Content-Type", "application/x-www-form-urlencoded")
	}
	for i := 0; i < len(header); i += 2 {
		request.Header.Set(header[i], header[i+1])
	}
	return b.client.Do(request)
}

// Call makes an API request that answers with a result.
func (b Browser) Call(ctx context.Context, method, path, body string) (r Result, err error) {
	response, err := b.send(ctx, method, path, body)
	if err != nil {
		return r, err
	}
	defer response.Body.Close()
	text, err := io.ReadAll(response.Body)
	if err != nil {
		return r, err
	}
	if response.StatusCode >= http.StatusMultipleChoices {
		return r, fmt.Errorf("%s: %s: %s", method, response.Status, strings.TrimSpace(string(text)))
	}
	return r, json.Unmarshal(text, &r)
}

// Watch calls onResult with each text message, and returns nil if the server closes normally.
func (b Browser) Watch(ctx context.Context, id string, onResult func(io.Reader) error) error {
	dialer := websocket.Dialer{Jar: b.client.Jar, EnableCompression: true}
	address := "ws" + strings.TrimPrefix(b.site, "http") + "/api/runs/" + id + "/live"
	conn, response, err := dialer.DialContext(ctx, address, http.Header{"Origin": {b.site}})
	if response != nil {
		defer response.Body.Close()
		if err != nil {
			err = fmt.Errorf("opening a socket: %s", response.Status)
		}
	}
	if err != nil {
		return err
	}
	defer conn.Close()
	defer context.AfterFunc(ctx, func() { _ = conn.Close() })()

	for {
		kind, message, err := conn.NextReader()
		switch {
		case websocket.IsCloseError(err, websocket.CloseNormalClosure):
			return nil
		case ctx.Err() != nil:
			return fmt.Errorf("watching: %w", ctx.Err())
		case err == nil && kind == websocket.TextMessage:
			err = onResult(message)
		}
		if err != nil {
			return err
		}
	}
}

// Fetch makes any request, and returns the body of its answer.
func (b Browser) Fetch(ctx context.Context, method, path, body string) (status int, text []byte, err error) {
	response, err := b.send(ctx, method, path, body)
	if err != nil {
		return 0, nil, err
	}
	defer response.Body.Close()
	text, err = io.ReadAll(response.Body)
	return response.StatusCode, text, err
}

// Download fetches a file as a browser would, compressed, but discards it unread.
func (b Browser) Download(ctx context.Context, method, path, body string) (status int, err error) {
	response, err := b.send(ctx, method, path, body, "Accept-Encoding", "gzip")
	if err != nil {
		return 0, err
	}
	defer response.Body.Close()
	_, err = io.Copy(io.Discard, response.Body)
	return response.StatusCode, err
}
