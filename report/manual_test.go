package report_test

import (
	"cmp"
	"html"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"strings"
	"testing"

	"github.com/yuin/goldmark"

	"github.com/invsift/invsift/cfront"
	"github.com/invsift/invsift/daikon"
	"github.com/invsift/invsift/internal/dev/testenv"
	"github.com/invsift/invsift/report"
	"github.com/invsift/invsift/validate"
)

const queueDirectory = "testdata/queue"

func checkQueue(t *testing.T, context validate.Context) *validate.Report {
	t.Helper()
	program, err := cfront.LoadFiles(queueDirectory + "/queue.c")
	text, readErr := os.ReadFile(queueDirectory + "/queue.invs")
	file, parseErr := daikon.Read("queue.invs", strings.NewReader(string(text)))
	if err = cmp.Or(err, readErr, parseErr); err != nil {
		t.Fatal(err)
	}
	r, err := validate.Check(t.Context(), program, file, validate.Options{Context: context, Outline: true, ACSL: true})
	if err != nil {
		t.Fatal(err)
	}
	return r
}

func expectInOrder(t *testing.T, got string, wanted ...string) {
	t.Helper()
	rest := got
	for _, want := range wanted {
		var found bool
		if _, rest, found = strings.Cut(rest, want); !found {
			t.Fatalf("%q is missing, or out of order, in\n%s", want, got)
		}
	}
}

func TestMarkdownOfALibrary(t *testing.T) {
	r := checkQueue(t, validate.LibraryContext)
	got := write(t, r, report.Options{Format: report.Markdown})
	expectInOrder(t, got, "# `queue.h`\n\nA bounded queue of ints.", "Only the library writes",
		"### `queue`\n\nA queue that holds up to four values.", "} queue;", "- `count <= 4`.",
		"### `queue_init`", "Make `q` empty.", "**May change** `q->count`.",
		"### `queue_put`", "Add a value at the back.", "- `value`: The value.", "*Returns:* 1, or 0",
		"**Requires**\n\n- `q != NULL`.\n\n**Ensures**\n\n- If it returns `1`:\n  - `q->count` increases by `1`\n  - `q->items[old(q->count)] == value`\n\n**May change**",
		"### `queue_count`", "Tell how many values there are.", "**May change** nothing.")
	if strings.Contains(got, "is_full") || strings.Count(got, "Only the library") != 1 {
		t.Errorf("it has a helper, or repeats an assumption:\n%s", got)
	}
	expectInOrder(t, write(t, r, report.Options{Format: report.Markdown, Helpers: true}), "### `queue_count`", "### `is_full`", "It returns `0` or `1`.")
}

func TestAnAccidentOfTheTestsIsNoRequirement(t *testing.T) {
	got := write(t, checkQueue(t, validate.ContractContext), report.Options{Format: report.Markdown})
	expectInOrder(t, got, "A pointer to `queue` points to one object", "**Requires**\n\n- `q != NULL`.\n\n", "only happened to meet", "`q->count` is `0` or `1` on entry", "it returns `1`")
}

func TestMarkdownLeavesOutWhatAddsNothing(t *testing.T) {
	f := &validate.Function{Name: "f", Signature: "int f(int n, int i, int k)", File: "f.c", Line: 1}
	got := write(t, &validate.Report{Context: validate.ContractContext, Points: []*validate.Point{
		point("..f():::ENTER", f, unknown("k >= 5", validate.Assumed, ""), unknown("n == 0", validate.Assumed, "")),
		point("..f():::EXIT", f,
			proved("orig(k) >= 1", "", given("k >= 5")), // it only restates its given, which nothing else needs
			proved("::a == 0", ""), proved("::b == 2", ""), proved("return >= 1", ""),
			proved("::a < ::b", ""), proved("return > ::a", ""), proved("return >= ::b - 2", ""),
			proved("return != ::b", ""),
			proved("::c == 0", "", given("n == 0")), proved("return > ::c", "")), // ::c == 0 holds for fewer calls
	}}, report.Options{Format: report.Markdown})
	expectInOrder(t, got, "**Ensures**\n\n- `a == 0`.\n- `b == 2`.\n- It returns at least `1`.\n- The result is not `b`.\n- It returns more than `c`.\n\n",
		"work too.\n\n- If `n == 0` on entry, then `c == 0`.\n")
	if strings.Contains(got, "k >=") {
		t.Errorf("it keeps an idle assumption:\n%s", got)
	}
}

func TestHurriedMarkdownListsEveryFact(t *testing.T) {
	f := &validate.Function{Name: "f", Signature: "int f(void)", File: "f.c", Line: 1}
	r := &validate.Report{Points: []*validate.Point{point("..f():::EXIT", f, proved("return >= 0", ""), proved("return >= 1", ""))}}
	hurry := make(chan struct{})
	close(hurry)
	expectInOrder(t, write(t, r, report.Options{Format: report.Markdown, Hurry: hurry}), "at least `0`", "at least `1`")
}

func TestHostileTextStaysTextInMarkdown(t *testing.T) {
	r := hostileSample()
	const comment = "// # <img src=x> [a](b)\n//\n// 1. **c** __d__ &amp;"
	r.Outline = &validate.Outline{Functions: []*validate.Entry{{Function: r.Points[0].Function, Public: true, Comment: comment}}}
	var page strings.Builder
	if err := goldmark.Convert([]byte(write(t, r, report.Options{Format: report.Markdown})), &page); err != nil {
		t.Fatal(err)
	}
	const whole = "&lt;/script&gt;&lt;img src=x onerror=document.title=1&gt; */ /* ``` [a](b)"
	// The bug's function, reason and call; the heading; the comment; a fact.
	expectInOrder(t, page.String(), whole, whole, whole, whole, "<p># &lt;img src=x&gt; [a](b)</p>\n<p>1. **c** __d__ &amp;amp;</p>", whole)
}

// runDoxygen documents the queue with the contracts of r, and returns the words of each page that it makes.
func runDoxygen(t *testing.T, r *validate.Report) map[string]string {
	t.Helper()
	dir := t.TempDir()
	contracts := write(t, r, report.Options{Format: report.Doxygen})
	if err := cmp.Or(os.CopyFS(dir, os.DirFS(queueDirectory)), os.WriteFile(filepath.Join(dir, "contracts.dox"), []byte(contracts), 0o666)); err != nil {
		t.Fatal(err)
	}
	cmd := exec.CommandContext(t.Context(), testenv.Tool(t, "doxygen"), "-")
	cmd.Dir, cmd.Stdin = dir, strings.NewReader("OPTIMIZE_OUTPUT_FOR_C=YES\nGENERATE_LATEX=NO\nHAVE_DOT=NO\nQUIET=YES\nWARN_IF_UNDOCUMENTED=NO\n")
	if warnings, err := cmd.CombinedOutput(); err != nil || len(warnings) > 0 {
		t.Fatalf("%v: %s\n%s", err, warnings, contracts)
	}
	pages := map[string]string{}
	for _, name := range []string{"queue_8h", "structqueue", "invsift_contracts"} {
		page, err := os.ReadFile(filepath.Join(dir, "html", name+".html"))
		if err != nil {
			t.Fatal(err)
		}
		pages[name] = html.UnescapeString(regexp.MustCompile(`<[^>]*>`).ReplaceAllString(string(page), ""))
	}
	return pages
}

func TestDoxygenMergesTheContractsWithTheSourcesComments(t *testing.T) {
	r := checkQueue(t, validate.LibraryContext)
	const hostile = `s == "<b>a</b> */ /* @brief \\c %d #x ::y __z__ *w* ~~v~~ [a](b) -- ` + "`u`" + ` &amp; $(HOME) |"`
	put := r.Points[len(r.Points)-1]
	put.Results = append(put.Results, proved(hostile, ""), refuted("q->count < 4", &validate.Counterexample{LikelyBug: "it overflows", Calls: []string{"queue_put(&q, 1)"}}))
	pages := runDoxygen(t, r)
	expectInOrder(t, pages["queue_8h"], "Precondition", "q != NULL", "Postcondition",
		strings.NewReplacer("*/", "∗/", "/*", "/∗", "w*", "w∗", "`", "‘").Replace(hostile), "q->count increases by 1")
	for _, want := range []string{"Add a value at the back.", "1, or 0 if the queue is full.", "Tell how many values there are.", "It overflows.", "queue_put(&q, 1);"} {
		expectInOrder(t, pages["queue_8h"], want)
	}
	expectInOrder(t, pages["structqueue"], "A queue that holds up to four values.")
	expectInOrder(t, pages["structqueue"], "Invariant", "count <= 4")
	expectInOrder(t, pages["invsift_contracts"], "Only the library writes")
}

func TestFramaCReadsTheContractsOfALibrary(t *testing.T) {
	contracts := write(t, checkQueue(t, validate.LibraryContext), report.Options{Format: report.ACSL})
	expectInOrder(t, contracts, "predicate queue_invariant{L}(struct queue *this)", `assigns \nothing;`, "is_full(", "assigns q->count, q->items[..];", "int queue_put(")
	path := filepath.Join(t.TempDir(), "contracts.c")
	if err := os.WriteFile(path, []byte(contracts), 0o666); err != nil {
		t.Fatal(err)
	}
	printed, err := exec.CommandContext(t.Context(), testenv.Tool(t, "frama-c"), "-no-autoload-plugins", "-print", path).CombinedOutput()
	if err != nil {
		t.Fatalf("%v: %s", err, printed)
	}
	expectInOrder(t, string(printed), "predicate queue_invariant")
	expectInOrder(t, string(printed), "assigns q->count, q->items[..];")
}
