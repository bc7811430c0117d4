package browsertest

import (
	"strings"
	"testing"
)

// Every other test relies on the tab to notice these.
func TestTabNoticesFaults(t *testing.T) {
	b := newSite(t).open("/healthz")
	b.tolerate("planted")
	eval[any](b, `console.error('planted message'); setTimeout(() => { throw new Error('planted exception'); })`)
	eval[any](b, `fetch('/static/planted.js').then(() => 0)`)
	b.waitFor(`new Promise((resolve) => setTimeout(resolve, 0, true))`)

	b.mu.Lock()
	defer b.mu.Unlock()
	b.checkHost("https://planted.example/font.css") // only named: no request is made
	for _, want := range []string{"planted message", "planted exception", "planted.js", "another host"} {
		if got := strings.Join(b.faults, "\n"); !strings.Contains(got, want) {
			t.Errorf("%q went unnoticed; the faults are:\n%s", want, got)
		}
	}
}
