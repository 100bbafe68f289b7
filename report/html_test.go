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

func open(ctx context.Context, t *testing.T, r *validate.Report, keep ...validate.Verdict) tab {
	path := filepath.Join(t.TempDir(), "report.html")
	if err := os.WriteFile(path, []byte(write(t, r, report.Options{Format: report.HTML, Keep: keep})), 0o666); err != nil {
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

// resize sets the size of the window until the test ends.
func (p tab) resize(width, height int64) {
	p.do(chromedp.EmulateViewport(width, height))
	p.Cleanup(func() { p.do(chromedp.EmulateViewport(1400, 900)) })
}

// run runs a script, and returns its value as text.
func (p tab) run(script string) string {
	p.Helper()
	got, err := chromedp.Run(p.ctx, chromedp.Evaluate[string]("String("+script+")"))
	if err != nil {
		p.Fatalf("%s: %v", script, err)
	}
	return got
}

func (p tab) press(keys string) {
	p.Helper()
	p.do(chromedp.KeyEvent(keys))
}

// reloadOnceChosen waits for a new address to choose its line, since a reload could otherwise overtake it.
func (p tab) reloadOnceChosen() {
	p.Helper()
	p.do(chromedp.WaitReady(chromedp.CSS(".chosen")))
	p.do(chromedp.Reload())
}

func (p tab) expect(script, want string) {
	p.Helper()
	if got := p.run(script); got != want {
		p.Errorf("%s is %q, want %q", script, got, want)
	}
}

// Scripts that read the page as its user sees it.
const (
	visibleLines = `[...document.querySelectorAll("main li")].filter(li => li.checkVisibility()).map(li => li.querySelector("code").textContent)`
	highlighted  = `[...document.querySelectorAll(".source span")].filter(s => getComputedStyle(s).backgroundColor != "rgba(0, 0, 0, 0)").map(s => s.dataset.line)`
	counter      = `document.getElementById("shown").value`
	totals       = `[...document.querySelectorAll(".totals > *")].map(total => total.textContent)`
	chosenLine   = `document.querySelector(".chosen code").textContent`
	// inView is a function that tells whether the reader sees an element: nothing covers or clips it.
	inView = `(e => { const r = e.getBoundingClientRect(); return [r.top + 2, r.bottom - 2].every(y => e.contains(document.elementFromPoint(r.left + 9, y))) })`
)

// toSearch moves to the text filter. The driver, unlike a keyboard, types the slash even though the page has consumed it.
const toSearch = "/" + kb.Backspace

func TestHTML(t *testing.T) {
	browser := startBrowser(t)

	t.Run("filters", func(t *testing.T) {
		page := open(browser, t, sample())
		page.expect(counter, "20 of 20 lines")
		page.expect(totals, "12 proved,2 refuted,6 unknown")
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

	t.Run("search", func(t *testing.T) {
		page := open(browser, t, longSample())
		for query, want := range map[string]string{
			"print":             "30 of 90 lines", // and not print_number, nor search, which names it
			"print search":      "60 of 90 lines",
			"prin":              "90 of 90 lines",
			"print list->size":  "30 of 90 lines",
			"exit size>=27":     "3 of 90 lines",
			"size >= 27 search": "1 of 90 lines",
		} {
			page.press(toSearch + query + kb.Enter)
			page.expect(counter, want)
			page.press(toSearch + kb.Escape)
		}
		page.press(toSearch + "print size >= 2")
		page.expect(totals, "0 proved,11 refuted,0 unknown")
		page.expect(`[...document.querySelectorAll(".counts")].filter(c => c.checkVisibility()).map(c => c.textContent.trim())`, "11,11")
	})

	for _, size := range [][2]int64{{1280, 720}, {960, 720}, {390, 800}} {
		t.Run(fmt.Sprint("what ran is in view at ", size[0]), func(t *testing.T) {
			page := open(browser, t, longSample())
			page.resize(size[0], size[1])
			page.expect(`[...document.querySelectorAll("main button")].filter((button, i) => {
				button.scrollIntoView({block: i % 2 ? "start" : "end"});
				button.click();
				const ran = [...document.querySelectorAll(".ran")];
				return ran.length != 4 || ![button, ...ran].every(`+inView+`);
			}).map(button => button.textContent)`, "")
			page.expect(`document.documentElement.scrollWidth <= innerWidth`, "true")
		})
	}

	t.Run("the reader's place", func(t *testing.T) {
		page := open(browser, t, longSample())
		page.resize(1280, 500)
		const line = `document.querySelectorAll("#fn-print_number li")[20]`
		page.run(line + `.scrollIntoView({block: "center"})`)
		page.do(chromedp.Sleep(200 * time.Millisecond)) // for the sections around it to be laid out
		const top = "Math.round(" + line + ".getBoundingClientRect().top / 4)"
		before := page.run(top)
		page.press(toSearch)
		page.expect(top, before)
		page.press("list")
		page.expect(top, before)
		page.press("nowhere" + kb.Escape)
		page.expect(top, before)
		page.run(`document.querySelector(".totals .refuted").click()`)
		page.press("2")
		page.expect(top, before)
		page.press("j")
		page.expect(`document.querySelector(".chosen").closest("section").id`, "fn-print_number")
		page.expect(inView+"("+line+")", "true")
	})

	t.Run("the address", func(t *testing.T) {
		page := open(browser, t, longSample())
		page.do(chromedp.Click(chromedp.CSS(`nav a[href="#fn-search"]`)))
		page.press("1" + toSearch + "size >= 1" + kb.Enter + "jj")
		line, address := page.run(chosenLine), page.run("location.hash")

		changed := longSample()
		changed.Points = changed.Points[1:]
		page = open(browser, t, changed)
		page.run(fmt.Sprintf("location.hash = %q", address))
		page.reloadOnceChosen()
		page.expect(chosenLine, line)
		page.expect(`[document.querySelector(".chosen").closest("section").id, search.value, document.querySelector(".totals input").checked]`, "fn-search,size >= 1,false")
		page.expect(inView+`(document.querySelector(".chosen"))`, "true")
	})

	t.Run("a phone", func(t *testing.T) {
		page := open(browser, t, largeSample())
		page.resize(390, 800)
		page.expect(`[...document.querySelectorAll(".totals > *")].every(total => total.getBoundingClientRect().right <= innerWidth)`, "true")
		page.do(chromedp.Click(chromedp.CSS("header button")))
		page.do(chromedp.Click(chromedp.CSS(`nav a[href="#fn-f9"]`)))
		page.expect(inView+`(document.querySelector("#fn-f9 h2"))`, "true")
	})

	t.Run("a library", func(t *testing.T) {
		page := open(browser, t, librarySample())
		page.expect(`[...document.querySelectorAll(".contract dd")].map(part => part.textContent.trim())`, "capacity >= 1.,l->length == old(l->length) || n > 0.")
		page.expect(`[...document.querySelectorAll(".group li code:first-child")].map(line => line.textContent)`, "l->length <= l->capacity,l->length < 100")
		page.do(chromedp.Click(chromedp.CSS(".bug a")))
		page.reloadOnceChosen()
		page.expect(chosenLine, "l->length <= l->capacity")
		page.expect(`document.querySelector(".chosen .client").innerText`, "l = list_new();\nlist_add(l); // 3 times\nlist_drop(l, 4);\n")
		page.press("2")
		page.expect(`document.querySelector(".group").checkVisibility()`, "false")
	})

	t.Run("lines that were not kept", func(t *testing.T) {
		open(browser, t, sample(), validate.Proved).expect(totals, "12 proved,2 refuted, left out,6 unknown, left out")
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

// longSample has functions that are taller than a window, and names that hold one another.
func longSample() *validate.Report {
	r := &validate.Report{Context: validate.FunctionContext}
	for _, name := range []string{"print", "print_number", "search"} {
		f := &validate.Function{Name: name, Signature: "int " + name + "(struct list *list)", File: "long.c", Line: 1, FirstLine: 1, Source: strings.Repeat("\tx = x + 1;\n", 200)}
		p := point(".."+name+"():::EXIT", f)
		for n := range 30 {
			p.Results = append(p.Results, refuted(fmt.Sprintf("list[].size >= %d", n), &validate.Counterexample{Text: "print failed", Ran: []int{1, 5 + n, 100, 199}}))
		}
		r.Points = append(r.Points, p)
	}
	return r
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
