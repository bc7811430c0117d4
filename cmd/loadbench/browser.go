package main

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

// browser is one client, with its own cookie and connections.
type browser struct {
	site   string
	client *http.Client
}

func newBrowser(site string) browser {
	jar, _ := cookiejar.New(nil) // never fails
	return browser{site, &http.Client{Jar: jar, Transport: &http.Transport{}}}
}

// result is what the benchmark reads of a run's result.
type result struct {
	ID     string `json:"id"`
	Status string `json:"status"`
	Levels []struct {
		Trajectories int64    `json:"trajectories"`
		Estimate     *float64 `json:"estimate"`
	} `json:"levels"`
}

func (r result) hasData() bool { return len(r.Levels) > 0 && r.Levels[0].Estimate != nil }

func (b browser) send(ctx context.Context, method, path, body string) (*http.Response, error) {
	request, err := http.NewRequestWithContext(ctx, method, b.site+path, strings.NewReader(body))
	if err != nil {
		return nil, err
	}
	request.Header.Set("Origin", b.site)
	return b.client.Do(request)
}

// call makes an API request that answers with a result.
func (b browser) call(ctx context.Context, method, path, body string) (r result, err error) {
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

// start begins a von Mises–Fisher run on the sphere, of 100 steps a trajectory.
func (b browser) start(ctx context.Context, lambda float64, trajectories int64) (result, error) {
	const spec = `{"target": "von-mises-fisher", "params": {"lambda": %g}, "observable": "sin(r)",
		"h": 0.1, "time": 10, "trajectories": %d}`
	return b.call(ctx, http.MethodPost, "/api/runs", fmt.Sprintf(spec, lambda, trajectories))
}

// watch calls onResult with each text message, and returns nil if the server closes normally.
func (b browser) watch(ctx context.Context, id string, onResult func(io.Reader) error) error {
	dialer := websocket.Dialer{Jar: b.client.Jar, EnableCompression: true, ReadBufferSize: 32 << 10}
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
