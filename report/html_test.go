package report_test

import (
	"context"
	"fmt"
	"os"
	"path/filepath"
	"strings"
	"testing"
	"time"

	"github.com/chromedp/chromedp"
	"github.com/chromedp/chromedp/kb"

	"github.com/invsift/invsift/internal/dev/testenv"
	"github.com/invsift/invsift/report"
	"github.com/invsift/invsift/validate"
)

// tab is a page in a headless browser.
type tab struct {
	*testing.T
	ctx context.Context
}

func startBrowser(t *testing.T) context.Context {
	options := append(chromedp.DefaultExecAllocatorOptions[:],
		chromedp.ExecPath(testenv.Tool(t, "chromium")), chromedp.DisableGPU, chromedp.WindowSize(1400, 900),
		chromedp.Flag("disable-quic", true), chromedp.Flag("disable-background-networking", true),
		chromedp.Flag("disable-component-update", true), chromedp.Flag("disable-sync", true),
		chromedp.Flag("no-sandbox", os.Geteuid() == 0), chromedp.WSURLReadTimeout(2*time.Minute))
	ctx, cancelTimeout := context.WithTimeout(context.WithoutCancel(t.Context()), 4*time.Minute)
	ctx, cancelAllocator := chromedp.NewExecAllocator(ctx, options...)
	ctx, cancelBrowser := chromedp.NewContext(ctx)
	t.Cleanup(func() {
		cancelBrowser()
		cancelAllocator()
		cancelTimeout()
	})
	return ctx
}

func open(ctx context.Context, t *testing.T, r *validate.Report) tab {
	path := filepath.Join(t.TempDir(), "report.html")
	if err := os.WriteFile(path, []byte(write(t, r, report.Options{Format: report.HTML})), 0o666); err != nil {
		t.Fatal(err)
	}
	page := tab{t, ctx}
	page.do(chromedp.Navigate("file://" + filepath.ToSlash(path)))
	return page
}

func (p tab) do(step chromedp.Action[chromedp.Void]) {
	p.Helper()
	if err := chromedp.Do(p.ctx, step); err != nil {
		p.Fatal(err)
	}
}

func (p tab) press(keys string) {
	p.Helper()
	p.do(chromedp.KeyEvent(keys))
}

func (p tab) expect(script, want string) {
	p.Helper()
	got, err := chromedp.Run(p.ctx, chromedp.Evaluate[string]("String("+script+")"))
	if err != nil || got != want {
		p.Errorf("%s is %q (%v), want %q", script, got, err, want)
	}
}

// Scripts that read the page as its user sees it.
const (
	visibleLines = `[...document.querySelectorAll("main li")].filter(li => li.checkVisibility()).map(li => li.querySelector("code").textContent)`
	highlighted  = `[...document.querySelectorAll(".source span")].filter(s => getComputedStyle(s).backgroundColor != "rgba(0, 0, 0, 0)").map(s => s.dataset.line)`
	counter      = `document.getElementById("shown").value`
)

// toSearch moves to the text filter. The driver, unlike a keyboard, types the slash even though the page has consumed it.
const toSearch = "/" + kb.Backspace

func TestHTML(t *testing.T) {
	browser := startBrowser(t)

	t.Run("filters", func(t *testing.T) {
		page := open(browser, t, sample())
		page.expect(counter, "20 of 20 lines")
		page.expect(`[...document.querySelectorAll(".totals label")].map(l => l.textContent)`, "12 proved,2 refuted,6 unknown")
		page.do(chromedp.Click(chromedp.CSS(".totals .proved")))
		page.press("3")
		page.expect(visibleLines, "return >= 1,::table[return] != 0")
		page.expect(`[...document.querySelectorAll("nav li:not([hidden]) a > :first-child")].map(s => s.textContent)`, "half")
		page.press("13" + toSearch + "MEAN")
		page.expect(visibleLines, "2 * return - orig(a) - orig(b) == 0")
		page.press("?")
		page.expect(`document.getElementById("nothing").checkVisibility()`, "true")
		page.press(kb.Escape)
		page.expect(counter, "20 of 20 lines")
	})

	t.Run("counter-examples", func(t *testing.T) {
		page := open(browser, t, sample())
		page.expect(highlighted, "")
		page.press("j")
		page.expect(highlighted, "6,7,9,10")
		page.expect(`document.querySelector(".chosen .call").innerText.includes("calls = {0}")`, "true")
		page.press(kb.Tab + kb.Enter)
		page.expect(highlighted, "6,7,8,9,10")
		page.press("k")
		page.expect(highlighted, "6,7,9,10")
		page.press(kb.Escape)
		page.expect(highlighted, "")
		page.do(chromedp.Click(chromedp.CSS("main button")))
		page.expect(highlighted, "6,7,9,10")
	})

	t.Run("hostile text", func(t *testing.T) {
		page := open(browser, t, hostileSample())
		page.expect(`[document.title, document.images.length, document.scripts.length, performance.getEntriesByType("resource").length]`, "invsift,0,1,0")
		page.expect(`document.querySelector(".source").textContent.startsWith("</script><img src=x")`, "true")
		page.expect(counter, "4 of 4 lines")
	})

	t.Run("large report", func(t *testing.T) {
		page := open(browser, t, largeSample())
		page.expect(counter, "8500 of 8500 lines")
		page.press(toSearch + "x8499 " + kb.Enter + "j")
		page.expect(visibleLines, "x8499 >= 0")
		page.expect(`[...document.querySelectorAll(".ran")].map(s => s.dataset.line)`, "2,70")
	})
}

// largeSample is the size of the largest of Daikon's own C tests.
func largeSample() *validate.Report {
	r := &validate.Report{Context: validate.FunctionContext}
	for i := range 125 {
		name := fmt.Sprint("f", i)
		f := &validate.Function{Name: name, Signature: "int " + name + "(void)", File: "large.c", Line: 1, FirstLine: 1, Source: strings.Repeat("\tx = x + 1;\n", 70)}
		var results []*validate.Result
		for n := i * 68; n < (i+1)*68; n += 2 {
			results = append(results, proved(fmt.Sprintf("x%d == orig(x%[1]d)", n), ""),
				refuted(fmt.Sprintf("x%d >= 0", n+1), &validate.Counterexample{Text: name + "() returns -1", Exit: bindings("return", "-1"), Ran: []int{2, 70}}))
		}
		r.Points = append(r.Points, point(".."+name+"():::EXIT", f, results...))
	}
	return r
}

func BenchmarkWrite(b *testing.B) {
	r := largeSample()
	for _, format := range report.Formats() {
		b.Run(string(format), func(b *testing.B) {
			for b.Loop() {
				write(b, r, report.Options{Format: format})
			}
		})
	}
}
