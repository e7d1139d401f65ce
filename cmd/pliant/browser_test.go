//go:build linux

package main

import (
	"context"
	"flag"
	"fmt"
	"os"
	"path/filepath"
	"strconv"
	"strings"
	"testing"

	"github.com/chromedp/cdproto/emulation"
	"github.com/chromedp/chromedp"
)

var screenshots = flag.String("screenshots", "", "a folder in which to keep pictures of the dashboard")

// page is a tab of a headless Chromium.
type page struct {
	t   *testing.T
	ctx context.Context
	// complaints holds the page's exceptions, and what its security policy refused.
	complaints output
}

func browse(t *testing.T, url string) *page {
	options := append(chromedp.DefaultExecAllocatorOptions[:], chromedp.ExecPath(need(t, "chromium", "chromium-browser", "google-chrome")),
		chromedp.DisableGPU, chromedp.Flag("disable-quic", true), chromedp.Flag("disable-component-update", true), chromedp.WSURLReadTimeout(patience),
		chromedp.Flag("host-resolver-rules", "MAP * ~NOTFOUND, EXCLUDE 127.0.0.1")) // it must work offline
	if os.Geteuid() == 0 {
		options = append(options, chromedp.NoSandbox)
	}
	ctx, closeBrowser := chromedp.NewExecAllocator(context.Background(), options...)
	t.Cleanup(closeBrowser)
	ctx, closeTab := chromedp.NewContext(ctx)
	t.Cleanup(closeTab)
	p := &page{t: t, ctx: ctx}
	p.look(1280, 800, "light")
	messages := chromedp.Console(ctx)
	go func() {
		for message, err := range messages {
			if err == nil && !strings.Contains(message.Text, "Failed to load resource") { // as when the daemon is stopped
				fmt.Fprintln(&p.complaints, message.Text)
			}
		}
	}()
	t.Cleanup(func() {
		if complaints := p.complaints.String(); complaints != "" {
			t.Errorf("the page complains: %s", complaints)
		}
	})
	p.do(chromedp.Navigate(url))
	return p
}

func (p *page) do(steps ...chromedp.Action[chromedp.Void]) {
	p.t.Helper()
	must(p.t, chromedp.Do(p.ctx, steps...))
}

func (p *page) look(width, height int64, scheme string) {
	p.t.Helper()
	p.do(chromedp.EmulateViewport(width, height))
	_, err := chromedp.Call(p.ctx, emulation.SetEmulatedMedia, emulation.SetEmulatedMediaParams{
		Features: []*emulation.MediaFeature{{Name: "prefers-color-scheme", Value: scheme}},
	})
	must(p.t, err)
}

func (p *page) evaluate(expression string) string {
	p.t.Helper()
	result, err := chromedp.Run(p.ctx, chromedp.Evaluate[string]("(async () => String(await ("+expression+")))()", chromedp.EvalAwaitPromise))
	must(p.t, err)
	return result
}

func (p *page) text(selector string) string {
	p.t.Helper()
	return p.evaluate("[...document.querySelectorAll(" + strconv.Quote(selector) + ")].filter(e => e.checkVisibility()).map(e => e.textContent).join('|')")
}

func (p *page) count(selector string) int {
	p.t.Helper()
	count, err := strconv.Atoi(p.evaluate("document.querySelectorAll(" + strconv.Quote(selector) + ").length"))
	must(p.t, err)
	return count
}

// shows waits until the visible elements that match hold the text.
func (p *page) shows(selector, text string) {
	p.t.Helper()
	var got string
	defer func() {
		if !strings.Contains(got, text) {
			p.t.Logf("%s shows %q", selector, got)
		}
	}()
	eventually(p.t, fmt.Sprintf("%s to show %q", selector, text), func() bool {
		got = p.text(selector)
		return strings.Contains(got, text)
	})
}

// press goes to the control with that text by the Tab key alone, and presses Enter.
func (p *page) press(text string) {
	p.t.Helper()
	for range 40 {
		if p.do(chromedp.KeyEvent("\t")); strings.HasPrefix(p.text(":is(a, button):focus"), text) {
			p.do(chromedp.KeyEvent("\r"))
			return
		}
	}
	p.t.Fatalf("the keyboard does not reach %q", text)
}

// photograph also checks that nothing sticks out of the page, or was drawn from a failed sum.
func (p *page) photograph(name string) {
	p.t.Helper()
	if p.evaluate("document.documentElement.scrollWidth <= innerWidth && !/NaN|undefined|Infinity/.test(document.body.innerHTML)") != "true" {
		p.t.Errorf("%s is too wide, or holds NaN", name)
	}
	if *screenshots != "" {
		picture, err := chromedp.Run(p.ctx, chromedp.FullScreenshot(100))
		must(p.t, err)
		must(p.t, os.WriteFile(filepath.Join(*screenshots, name+".png"), picture, 0o644))
	}
}
