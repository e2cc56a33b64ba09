//go:build interop

package demo

import (
	"context"
	"fmt"
	"os"
	"os/exec"
	"testing"
	"time"

	"github.com/chromedp/chromedp"
)

func must[T any](value T, err error) T {
	if err != nil {
		panic(err)
	}
	return value
}

func startChromium(t *testing.T) context.Context {
	path, err := exec.LookPath("chromium")
	if err != nil {
		t.Fatal(err)
	}
	ctx, stopAll := chromedp.NewExecAllocator(context.Background(), chromedp.ExecPath(path), chromedp.Headless, chromedp.DisableGPU, chromedp.NoFirstRun,
		chromedp.WindowSize(1280, 900), chromedp.WSURLReadTimeout(time.Minute), chromedp.Flag("no-sandbox", os.Geteuid() == 0),
		chromedp.Flag("disable-background-networking", true), chromedp.Flag("disable-component-update", true),
		chromedp.Flag("disable-sync", true), chromedp.Flag("disable-quic", true), chromedp.Flag("disable-dev-shm-usage", true),
		chromedp.Flag("host-resolver-rules", "MAP * ~NOTFOUND, EXCLUDE 127.0.0.1"))
	ctx, stop := chromedp.NewContext(ctx)
	t.Cleanup(func() { stop(); stopAll() })
	if err := chromedp.Do(ctx); err != nil {
		t.Fatal(err)
	}
	return ctx
}

// tab is one page of the browser. Whatever goes wrong in it fails the test, with the page's text.
type tab struct {
	t    *testing.T
	ctx  context.Context
	site string
}

func newTab(browser context.Context, t *testing.T, site string) tab {
	ctx, closeTab := chromedp.NewContext(browser)
	t.Cleanup(closeTab)
	if err := chromedp.Do(ctx); err != nil {
		t.Fatal(err)
	}
	return tab{t, ctx, site}
}

func within[T any](b tab, action chromedp.Action[T]) (T, error) {
	ctx, cancel := context.WithTimeout(b.ctx, 30*time.Second)
	defer cancel()
	return chromedp.Run(ctx, action)
}

func (b tab) check(err error) {
	b.t.Helper()
	if err != nil {
		text, _ := within(b, chromedp.Evaluate[string](`location.href + "\n" + document.body.innerText`))
		b.t.Fatalf("%v\n%s", err, text)
	}
}

func (b tab) do(steps ...chromedp.Action[chromedp.Void]) {
	b.t.Helper()
	_, err := within(b, chromedp.Steps(steps...))
	b.check(err)
}

// load does what leads to another page, and returns that page's status.
func (b tab) load(step chromedp.Action[chromedp.Void]) int64 {
	b.t.Helper()
	ctx, cancel := context.WithTimeout(b.ctx, 30*time.Second)
	defer cancel()
	response, err := chromedp.RunResponse(ctx, step)
	b.check(err)
	return response.Status
}

func (b tab) open(path string) int64 { b.t.Helper(); return b.load(chromedp.Navigate(b.site + path)) }

func (b tab) press(selector chromedp.CSS) int64 {
	b.t.Helper()
	return b.load(chromedp.Click(selector))
}

func (b tab) write(selector chromedp.CSS, text string) {
	b.t.Helper()
	b.do(chromedp.SendKeys(selector, text))
}

func (b tab) signIn(name, password string) {
	b.t.Helper()
	b.open("/sign-in")
	b.write("input[name=name]", name)
	b.write("input[name=password]", password)
	b.press("button.primary")
	b.sees("nav.main", "受信箱")
}

// holds waits until a JavaScript expression is true.
func (b tab) holds(expression string) {
	b.t.Helper()
	b.check(until(b.ctx, expression, func() bool {
		is, _ := within(b, chromedp.Evaluate[bool]("!!("+expression+")")) // a page that is loading is asked again
		return is
	}))
}

// sees waits until an element is visible and shows a text.
func (b tab) sees(selector, text string) {
	b.t.Helper()
	b.holds(fmt.Sprintf(`[...document.querySelectorAll(%q)].some(e => e.checkVisibility() && e.innerText.includes(%q))`, selector, text))
}
