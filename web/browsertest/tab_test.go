package browsertest

import (
	"context"
	"encoding/json"
	"fmt"
	"net/url"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"sync"
	"testing"
	"time"

	"github.com/chromedp/cdproto/cdp"
	"github.com/chromedp/cdproto/emulation"
	"github.com/chromedp/cdproto/input"
	"github.com/chromedp/cdproto/log"
	"github.com/chromedp/cdproto/network"
	"github.com/chromedp/cdproto/page"
	"github.com/chromedp/cdproto/runtime"
	"github.com/chromedp/chromedp"
)

// tab is a visitor with cookies of their own. An error on its console, or a request to another
// host, fails the test.
type tab struct {
	t    *testing.T
	site *site
	ctx  context.Context
	// close ends the tab early, which frees the processor from its drawing.
	close func()

	mu        sync.Mutex
	faults    []string
	tolerated []string
	received  float64 // bytes on the wire
}

// newTab opens a blank tab of 1280 × 720, in the light theme. It asks for reduced motion, so that
// no animation competes with the test.
func (s *site) newTab() *tab {
	s.t.Helper()
	browser, err := chromium()
	must(s.t, err)
	b := &tab{t: s.t, site: s}
	ctx, cancel := chromedp.NewContext(browser, chromedp.WithNewBrowserContext(), chromedp.WithListener(b.observe))
	must(s.t, chromedp.Do(ctx))
	b.ctx, b.close = ctx, sync.OnceFunc(func() {
		b.reportFaults()
		cancel()
	})
	s.t.Cleanup(b.close)
	call(b, emulation.SetFocusEmulationEnabled, emulation.SetFocusEmulationEnabledParams{Enabled: true})
	b.resize(1280, 720)
	b.prefer("light", "reduce")
	return b
}

// open visits a path in a new tab.
func (s *site) open(path string) *tab {
	s.t.Helper()
	b := s.newTab()
	b.visit(path)
	return b
}

func (b *tab) observe(event any) {
	b.mu.Lock()
	defer b.mu.Unlock()
	switch e := event.(type) {
	case *runtime.EventExceptionThrown:
		b.faults = append(b.faults, (&chromedp.ExceptionError{ExceptionDetails: e.ExceptionDetails}).Error())
	case *runtime.EventConsoleAPICalled:
		if e.Type == "error" || e.Type == "assert" {
			arguments, _ := json.Marshal(e.Args)
			b.faults = append(b.faults, "console.error: "+string(arguments))
		}
	case *log.EventEntryAdded:
		if e.Entry.Level == "error" {
			b.faults = append(b.faults, e.Entry.Text+" "+e.Entry.URL)
		}
	case *network.EventRequestWillBeSent:
		b.checkHost(e.Request.URL)
	case *network.EventWebSocketCreated:
		b.checkHost(e.URL)
	case *network.EventLoadingFinished:
		b.received += e.EncodedDataLength
	}
}

func (b *tab) checkHost(address string) {
	if u, err := url.Parse(address); err == nil && u.Host != "" && u.Hostname() != "127.0.0.1" {
		b.faults = append(b.faults, "a request to another host: "+address)
	}
}

// tolerate lets console errors that hold any of these texts pass, such as a 404 that the test asks for.
func (b *tab) tolerate(texts ...string) {
	b.mu.Lock()
	defer b.mu.Unlock()
	b.tolerated = append(b.tolerated, texts...)
}

func (b *tab) reportFaults() {
	b.mu.Lock()
	defer b.mu.Unlock()
	for _, fault := range b.faults {
		if !slices.ContainsFunc(b.tolerated, func(text string) bool { return strings.Contains(fault, text) }) {
			b.t.Errorf("in the browser: %s", fault)
		}
	}
}

func (b *tab) bytesReceived() int {
	b.mu.Lock()
	defer b.mu.Unlock()
	return int(b.received)
}

func try[T any](b *tab, action chromedp.Action[T]) (T, error) {
	ctx, cancel := context.WithTimeout(b.ctx, patience)
	defer cancel()
	return chromedp.Run(ctx, action)
}

func do[T any](b *tab, action chromedp.Action[T]) T {
	b.t.Helper()
	value, err := try(b, action)
	must(b.t, err)
	return value
}

// call sends a command of the DevTools protocol.
func call[P, R any](b *tab, command cdp.Command[P, R], params P) R {
	b.t.Helper()
	return do(b, func(ctx context.Context, _ *chromedp.Target) (R, error) { return chromedp.Call(ctx, command, params) })
}

// eval returns the value of a script, awaited. The script is a format for args: quote with %q.
func eval[T any](b *tab, script string, args ...any) T {
	b.t.Helper()
	return do(b, chromedp.Evaluate[T](fmt.Sprintf(script, args...), chromedp.EvalAwaitPromise))
}

// waitFor waits until an expression, a format for args, is truthy. It lasts through navigations.
func (b *tab) waitFor(expression string, args ...any) {
	b.t.Helper()
	expression = fmt.Sprintf(expression, args...)
	for deadline := time.Now().Add(patience); ; time.Sleep(25 * time.Millisecond) {
		holds, err := try(b, chromedp.Evaluate[bool]("(async () => Boolean(await ("+expression+")))()", chromedp.EvalAwaitPromise))
		if holds {
			return
		}
		if time.Now().After(deadline) {
			b.screenshot("failed-" + filepath.Base(b.t.Name()))
			b.t.Fatalf("gave up waiting for %s (last error: %v) on a page that reads:\n%s", expression, err, b.text("body"))
		}
	}
}

// see waits until an element that matches the selector is shown and holds the text.
func (b *tab) see(selector, text string) {
	b.t.Helper()
	b.waitFor(`[...document.querySelectorAll(%q)].some((e) => e.checkVisibility() && e.textContent.includes(%q))`, selector, text)
}

func (b *tab) text(selector string) string {
	b.t.Helper()
	return eval[string](b, `document.querySelector(%q).innerText`, selector)
}

func (b *tab) visit(path string) {
	b.t.Helper()
	do(b, chromedp.Navigate(b.site.url+path))
}

// beforeEachPage runs a script before those of each page that is visited from now on.
func (b *tab) beforeEachPage(script string) {
	b.t.Helper()
	call(b, page.AddScriptToEvaluateOnNewDocument, page.AddScriptToEvaluateOnNewDocumentParams{Source: script})
}

func (b *tab) resize(width, height int64) {
	b.t.Helper()
	do(b, chromedp.EmulateViewport(width, height))
}

// prefer sets the system's colour scheme, "light" or "dark", and its motion, "reduce" or "no-preference".
func (b *tab) prefer(scheme, motion string) {
	b.t.Helper()
	call(b, emulation.SetEmulatedMedia, emulation.SetEmulatedMediaParams{Features: []*emulation.MediaFeature{
		{Name: "prefers-color-scheme", Value: scheme}, {Name: "prefers-reduced-motion", Value: motion},
	}})
}

type box struct{ X, Y, Width, Height float64 }

// boxOf waits for a matching element to be shown, scrolls to it and says where it is.
func (b *tab) boxOf(selector string) box {
	b.t.Helper()
	b.see(selector, "")
	b.waitFor(`document.readyState === 'complete'`)
	return eval[box](b, `{
		const shown = [...document.querySelectorAll(%q)].find((e) => e.checkVisibility());
		shown.scrollIntoView({block: 'center', behavior: 'instant'});
		shown.getBoundingClientRect().toJSON();
	}`, selector)
}

func (b *tab) click(selector string) {
	b.t.Helper()
	at := b.boxOf(selector)
	do(b, chromedp.MouseClickXY(at.X+at.Width/2, at.Y+at.Height/2))
}

// press types keys, which may be those of package kb, into whatever has the focus.
func (b *tab) press(keys string) {
	b.t.Helper()
	do(b, chromedp.KeyEvent(keys))
}

// fill pastes text over what a field holds.
func (b *tab) fill(selector, text string) {
	b.t.Helper()
	b.click(selector)
	eval[any](b, `document.querySelector(%q).select()`, selector)
	call(b, input.InsertText, input.InsertTextParams{Text: text})
}

// choose picks an option of a select, whose own menu the protocol cannot reach.
func (b *tab) choose(selector, value string) {
	b.t.Helper()
	b.see(selector, "")
	b.waitFor(`[...document.querySelector(%q).options].some((option) => option.value === %q)`, selector, value)
	eval[any](b, `{
		const select = document.querySelector(%q);
		select.value = %q;
		for (const type of ['input', 'change']) select.dispatchEvent(new Event(type, {bubbles: true}));
	}`, selector, value)
}

// screenshot returns the viewport as a PNG. With -screenshots it is also saved under this name.
func (b *tab) screenshot(name string) []byte {
	b.t.Helper()
	picture := do(b, chromedp.CaptureScreenshot())
	if *screenshotDir != "" {
		must(b.t, os.MkdirAll(*screenshotDir, 0o755))
		must(b.t, os.WriteFile(filepath.Join(*screenshotDir, name+".png"), picture, 0o644))
	}
	return picture
}

// checkAccessible fails the test for each serious or critical finding of axe-core.
func (b *tab) checkAccessible(name string) {
	b.t.Helper()
	if !eval[bool](b, `'axe' in window`) {
		source, err := os.ReadFile("testdata/axe.min.js")
		must(b.t, err)
		eval[any](b, "%s; 0", source)
	}
	findings := eval[[]string](b, `axe.run({resultTypes: ['violations'], preload: false}).then(({violations}) => violations
		.filter(({impact}) => impact === 'serious' || impact === 'critical')
		.flatMap(({id, nodes}) => nodes.map((node) => [id, node.target, node.failureSummary].join(': '))))`)
	for _, finding := range findings {
		b.t.Errorf("%s: %s", name, finding)
	}
}
