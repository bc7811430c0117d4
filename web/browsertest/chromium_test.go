package browsertest

import (
	"context"
	"flag"
	"os"
	"os/exec"
	"sync"
	"testing"
	"time"

	"github.com/chromedp/chromedp"
)

// patience bounds every wait. It is long, for software WebGL on a busy machine.
const patience = 2 * time.Minute

var screenshotDir = flag.String("screenshots", "", "save screenshots in this `folder`")

// closeChromium ends the browser that the tests share.
var closeChromium = func() {}

func TestMain(m *testing.M) {
	defer func() { closeChromium() }()
	m.Run()
}

// chromiumPath is $CHROMIUM, or the first Chromium or Chrome that is installed, or "".
var chromiumPath = sync.OnceValue(func() string {
	for _, name := range []string{
		os.Getenv("CHROMIUM"), "chromium", "chromium-browser", "google-chrome", "google-chrome-stable", "chrome",
		"/Applications/Google Chrome.app/Contents/MacOS/Google Chrome",
	} {
		if path, err := exec.LookPath(name); err == nil {
			return path
		}
	}
	return ""
})

func needBrowser(t *testing.T) {
	t.Helper()
	switch {
	case testing.Short():
		t.Skip("-short leaves out the browser tests")
	case chromiumPath() != "":
	case os.Getenv("CI") != "":
		t.Fatal("CI must run the browser tests, but no Chromium is on PATH or in $CHROMIUM")
	default:
		t.Skip("no Chromium is on PATH or in $CHROMIUM")
	}
}

var chromium = sync.OnceValues(func() (context.Context, error) {
	options := append(chromedp.DefaultExecAllocatorOptions[:],
		chromedp.ExecPath(chromiumPath()),
		chromedp.Flag("no-sandbox", os.Geteuid() == 0), // as root, Chromium does not start with its sandbox
		chromedp.Flag("disable-component-update", true),
		chromedp.Flag("disable-quic", true),
		chromedp.Flag("disable-gpu", true),
		chromedp.Flag("enable-unsafe-swiftshader", true), // WebGL in software
	)
	allocator, cancel := chromedp.NewExecAllocator(context.Background(), options...)
	ctx, cancelBrowser := chromedp.NewContext(allocator)
	closeChromium = func() {
		cancelBrowser()
		cancel()
	}
	return ctx, chromedp.Do(ctx)
})
