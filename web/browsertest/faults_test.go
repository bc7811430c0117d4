package browsertest

import (
	"strings"
	"testing"
	"time"

	"github.com/chromedp/cdproto/emulation"
	"github.com/chromedp/cdproto/input"
	"github.com/chromedp/chromedp/kb"

	"example.com/langevinlab/web/internal/form"
)

func (b *tab) seeOutdated(want bool) {
	b.t.Helper()
	b.waitFor(`document.querySelector('.outdated').checkVisibility() === %v && document.querySelector('.status').checkVisibility() === %v`, want, !want)
}

func TestARunThatTheFormHasLeftSaysSo(t *testing.T) {
	s := newSite(t, withoutWorkers)
	b := s.open(quickLab)
	first := b.nextRun("")
	b.seeOutdated(false)

	for _, typed := range []string{"-lambda*x", "-lambda*x +"} {
		b.fill("#field-potential", typed)
		b.press(kb.Tab)
		b.seeOutdated(true)
		b.choose("#field-target", "von-mises-fisher")
		b.seeOutdated(false)
	}

	b.click("#fold-estimate summary")
	b.fill("#field-trajectories", "2e6")
	b.choose("#field-manifold", "spd") // too large to start by itself
	b.choose("#field-dim", "4")
	b.seeValue("#field-dim", "4")
	b.seeOutdated(true)
	if b.nextRun("") != first {
		t.Fatal("a large run started by itself")
	}
	b.click(".outdated button")
	b.runWhere("s.dim === 4")
	b.seeOutdated(false)
}

func TestTheAddressAndTheLinkFollowTheView(t *testing.T) {
	s := newSite(t)
	b := s.open(quickLab)
	id := b.nextRun("")
	b.seeResult(id, finest)
	b.click(`[data-level="0"]`)
	b.click("#tab-errors")
	b.waitFor(`location.search === '?level=0&tab=errors'`)
	b.click("#tab-share")
	b.seeValue("#snippet-link", s.url+"/r/"+id+"?level=0&tab=errors")

	b.visit(strings.TrimPrefix(b.value("#snippet-long-link"), s.url))
	b.waitFor(`location.pathname + location.search === '/r/%s?level=0&tab=errors'`, id)
	b.seeResult(id, 0)
	b.seeFigures("budget")
}

func TestNoFormulaIsClipped(t *testing.T) {
	s := newSite(t, withoutWorkers)
	b := s.newTab()
	long := "/lab?h=0.1&potential=-log(exp(5*x)%2Bexp(5*y)%2Bexp(5*z)%2Bexp(-5*x)%2Bexp(-5*y)%2Bexp(-5*z)%2Bexp(x*y))"
	for _, path := range []string{"/", "/lab?preset=mixture", long, "/r/" + s.run(`{"potential": "-log(0.6*exp(8*z)+(1-0.6)*exp(8*x)+exp(y))", "h": 0.1}`)} {
		b.visit(path)
		for _, width := range []int64{1280, 340} {
			b.resize(width, 720)
			b.see("[data-fits] .katex", "")
			b.waitFor(`document.fonts.ready.then(() => [...document.querySelectorAll('[data-fits]')].every((box) => box.scrollWidth <= box.clientWidth))`)
		}
	}
}

// touch sends the events of one finger that goes through some points.
func (b *tab) touch(points ...[2]float64) {
	b.t.Helper()
	for i, at := range points {
		kind := map[bool]input.DispatchTouchEventType{true: "touchStart", false: "touchMove"}[i == 0]
		call(b, input.DispatchTouchEvent, input.DispatchTouchEventParams{Type: kind, TouchPoints: []*input.TouchPoint{{X: at[0], Y: at[1]}}})
	}
	if len(points) > 1 { // A finger that lifts while moving starts a fling, and a tap during that gives no click.
		time.Sleep(150 * time.Millisecond)
	}
	call(b, input.DispatchTouchEvent, input.DispatchTouchEventParams{Type: "touchEnd", TouchPoints: []*input.TouchPoint{}})
}

func (b *tab) tap(selector string) {
	b.t.Helper()
	at := b.boxOf(selector)
	b.touch([2]float64{at.X + at.Width/2, at.Y + at.Height/2})
}

// checkTogether fails the test unless one screen can hold all of these elements.
func (b *tab) checkTogether(height float64, selectors string) {
	b.t.Helper()
	span := eval[float64](b, `{
		const boxes = %q.split(', ').map((selector) => document.querySelector(selector).getBoundingClientRect());
		Math.max(...boxes.map(({bottom}) => bottom)) - Math.min(...boxes.map(({top}) => top));
	}`, selectors)
	if span > height {
		b.t.Errorf("%s span %.0f pixels, on a screen of %.0f", selectors, span, height)
	}
}

func TestTheMainStoryOnAPhoneByTouch(t *testing.T) {
	const height, dock, picture = 667, 56, `[data-figure="view"] .viz-area`
	s := newSite(t)
	b := s.newTab()
	call(b, emulation.SetDeviceMetricsOverride, emulation.SetDeviceMetricsOverrideParams{Width: 375, Height: height, DeviceScaleFactor: 1, Mobile: true})
	call(b, emulation.SetTouchEmulationEnabled, emulation.SetTouchEmulationEnabledParams{Enabled: true})
	b.visit(quickLab)
	opened := b.nextRun("")
	b.seeResult(opened, finest)
	b.seeFigures("view")
	b.checkTogether(height-dock, "#field-potential, "+picture)

	b.tap(picture)
	moved := b.nextRun(opened)
	if start := s.snapshot(moved).Result.Spec.Start; start[2] > 0.99 {
		t.Errorf("a tap left the start at %v", start)
	}
	track := b.boxOf("#field-params-lambda-slider")
	along := func(share float64) [2]float64 {
		return [2]float64{track.X + share*track.Width, track.Y + track.Height/2}
	}
	b.touch(along(0.22), along(0.3), along(0.4), along(0.5))
	dragged := b.runWhere("s.params.lambda > 9")
	b.seeResult(dragged, finest)
	b.tap("#tab-share")
	b.see("#snippet-link", "")

	b.visit("/r/" + s.run(`{"title": "Another’s", `+quickRun[1:]))
	b.seeFigures("view")
	b.checkTogether(height, ".masthead, .statement .katex, #edit, "+picture)
	b.tap("#edit")
	b.seeValue("#field-title", "Another’s")
}

func TestJustTheAnswerAndItsPlainRun(t *testing.T) {
	s := newSite(t)
	b := s.open(quickLab + "&observables=x")
	first := b.nextRun("")
	b.click(`[name="mode"][value="automatic"]`)
	b.fill("#field-precision", "0,01")
	b.see("#run", "Get the answer")
	b.click("#run")
	result := b.seeResult(b.nextRun(first), 0)
	b.see(".automatic", result.Automatic.Message)
	b.seeFigures("view", "histogram", "convergence")
	b.click("#tab-quantities")
	b.see(".summary-table tr:nth-child(2)", "±")
	b.see(".marginal:nth-child(2)", "x")

	b.click("#plain-spec")
	b.waitFor(`document.querySelector('#spec').dataset.key === %q && document.querySelector('[value="manual"]').checked`, form.Key(*result.Automatic.Spec))
}
