package main

import (
	"context"
	"fmt"
	"net/http"
	"time"
)

const healthUsage = `Usage: web health [flags]

Exits with status 0 if the server's /healthz says that it is well. It is for images that have no curl.`

func (c console) health(ctx context.Context, args []string) error {
	var address string
	f := c.flags("web health", healthUsage, true)
	f.address(&address, "`host:port` that the server listens at")
	if err := f.parseAlone(args); err != nil {
		return err
	}
	request, err := http.NewRequestWithContext(ctx, http.MethodGet, localURL(address)+"/healthz", nil)
	if err != nil {
		return err
	}
	direct := http.Client{Transport: &http.Transport{DisableKeepAlives: true}, Timeout: 10 * time.Second}
	response, err := direct.Do(request)
	if err != nil {
		return err
	}
	defer response.Body.Close()
	if response.StatusCode != http.StatusOK {
		return fmt.Errorf("the server answers %s", response.Status)
	}
	fmt.Fprintln(c.stdout, "ok")
	return nil
}
