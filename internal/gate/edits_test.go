package gate_test

import (
	"bytes"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"testing"

	"github.com/invsift/invsift/cfront"
	"github.com/invsift/invsift/daikon"
	"github.com/invsift/invsift/internal/c/ir"
	"github.com/invsift/invsift/internal/gate"
	"github.com/invsift/invsift/internal/line/compare"
	"github.com/invsift/invsift/report"
	"github.com/invsift/invsift/validate"
)

// An edit is a change to a library, with the cause of a regression that the gate must find, if it is harmful.
type edit struct {
	name  string
	cause compare.Cause
	// steps are pairs of a pattern and its replacement, for the text of every file and for their names.
	steps []string
}

func harmless(name string, steps ...string) edit { return edit{name: name, steps: steps} }

var queueEdits = []edit{
	harmless("nothing"),
	harmless("a comment", `#include <stdlib.h>`, "/* A bounded queue. */\n$0"),
	harmless("a parameter renamed", `\bq\b`, "self"),
	harmless("a static helper renamed", `\bwrap\b`, "slot_of"),
	harmless("the file renamed", `^queue\.c$`, "fifo.c"),
	harmless("a remainder becomes a test", `at % q->capacity`, "at < q->capacity ? at : at - q->capacity"),
	harmless("a helper extracted", `n < q->count \? n : q->count`, "least(n, q->count)",
		`static unsigned wrap`, "static unsigned least(unsigned a, unsigned b) { return a < b ? a : b; }\n$0"),
	harmless("a function added", `void queue_free\(queue \*q\)\n`, "unsigned queue_length(const queue *q) { return q->count; }\n$0"),
	harmless("a member added", `front, count; }`, "front, count, spare; }"),
	{"room is off by one", compare.False, []string{`capacity - q->count;`, "capacity - q->count - 1;"}},
	{"put forgets to count", compare.False, []string{`q->count\+\+;`, ""}},
	{"take does not advance", compare.False, []string{`q->front \+ 1\)`, "q->front)"}},
	{"take reads the wrong slot", compare.False, []string{`slots\[q->front\]`, "slots[0]"}},
	{"drop takes the larger", compare.False, []string{`n < q->count`, "n > q->count"}},
	{"a full queue reports success", compare.False, []string{`q->capacity\) return 0`, "q->capacity) return 1"}},
	{"the null check is gone", compare.Requirement, []string{`if \(!q\) return 0;`, ""}},
	{"a public function is gone", compare.Gone, []string{`(?s)unsigned queue_drop\([^;]*\{.*?\n\}`, ""}},
	{"a use after free", compare.Requirement, []string{`(if \(q\) free\(q->slots\);)\s*(free\(q\);)`, "$2 $1"}},
}

var shelfEdits = []edit{
	harmless("nothing"),
	harmless("two parameters trade names", `\bat\b`, "tmp", `\bout\b`, "at", `\btmp\b`, "out"),
	harmless("a parameter takes the name of a quantifier's variable", `\bi\b`, "j", `\bitem\b`, "i"),
	harmless("a member renamed", `\bused\b`, "length"),
	harmless("the members reordered", `(int items\[SHELF_MAX\];)\s*unsigned width, used;`, "unsigned used, width; $1"),
	harmless("a macro and a static variable renamed", `SHELF_MAX`, "SHELF_LIMIT", `\brefused\b`, "misses"),
	harmless("the struct's tag renamed", `struct shelf \{`, "struct shelf_s {"),
	harmless("a helper inlined", `static unsigned least.*`, "#define least(a, b) ((a) < (b) ? (a) : (b))"),
	harmless("a loop rewritten", `(?s)for \(unsigned i.*return -1;`,
		"unsigned i = 0; while (i < s->used && s->items[i] != item) i++; return i < s->used ? (int)i : -1;"),
	harmless("an assignment made conditional", `s->used = least\(s->used, n\);`, "if (n < s->used) s->used = n;"),
	{"get admits the end", compare.False, []string{`at >= s->used`, "at > s->used"}},
	{"find skips the first", compare.False, []string{`unsigned i = 0`, "unsigned i = 1"}},
	{"cut may lengthen", compare.False, []string{`least\(s->used, n\)`, "n"}},
	{"a refusal is not counted", compare.False, []string{`refused\+\+;`, ""}},
	{"the width is not limited", compare.False, []string{`least\(width, SHELF_MAX\)`, "width"}},
	{"out must not be null", compare.Requirement, []string{`if \(out\) `, ""}},
	{"a refusal aborts", compare.Requirement, []string{`refused\+\+;`, "refused++; __builtin_abort();"}},
	{"find never ends", compare.Requirement, []string{`i < s->used; i\+\+`, "i < s->used; i += 0"}},
	{"a function made static", compare.Gone, []string{`unsigned shelf_refusals`, "static $0"}},
}

// typed holds the lines that the maintainers add to the inferred ones.
var typed = map[string]string{
	"queue": "queue_free:::ENTER\nq != null\n",
	"shelf": "shelf_add:::EXIT\nreturn == 0 ==> refused != orig(refused)\n",
}

func readLines(t *testing.T, text string) *daikon.File {
	t.Helper()
	file, err := daikon.Read("lines", strings.NewReader(text))
	if err != nil {
		t.Fatal(err)
	}
	return file
}

// TestEdits holds each edit against a baseline of inferred and typed lines, which has been through the annotated format.
func TestEdits(t *testing.T) {
	options := validate.Options{Context: validate.LibraryContext, Infer: true}
	for library, edits := range map[string][]edit{"queue": queueEdits, "shelf": shelfEdits} {
		t.Run(library, func(t *testing.T) {
			t.Parallel()
			baseline := baselineOf(t, load(t, library), readLines(t, typed[library]), options)
			for _, e := range edits {
				t.Run(e.name, func(t *testing.T) {
					causes, text := check(t, baseline, load(t, library, e.steps...), options)
					if e.cause == "" && len(causes) > 0 || e.cause != "" && !slices.Contains(causes, e.cause) {
						t.Errorf("the regressions are %q, want %q\n%s", causes, e.cause, text)
					}
				})
			}
		})
	}
}

// TestHarderTries starts from an effort at which the first round cannot find the proof again.
func TestHarderTries(t *testing.T) {
	lines := readLines(t, "shelf_find:::EXIT\nreturn >= 0 ==> s->items[return] == item\nreturn < 0 || return < s->used\n")
	program, edited := load(t, "shelf"), load(t, "shelf", `i < s->used; i\+\+`, "s->used > i; i = 1 + i")
	baseline := baselineOf(t, program, lines, validate.Options{})
	proofs := report.Count(baseline).Proved
	low := validate.Options{Context: validate.FunctionContext, Effort: 1}
	for report.Count(baselineOf(t, edited, lines, low)).Proved == proofs && low.Effort > 1e-9 {
		low.Effort /= 2
	}
	if proofs == 0 || low.Effort <= 1e-9 {
		t.Fatalf("the baseline has %d proofs, and an effort of %g loses none", proofs, low.Effort)
	}
	if causes, text := check(t, baseline, edited, low); len(causes) > 0 {
		t.Errorf("an effort of %g costs a proof\n%s", low.Effort, text)
	}
	low.Effort /= 1e6
	if causes, text := check(t, baseline, program, low); len(causes) > 0 {
		t.Errorf("code that has not changed loses a proof\n%s", text)
	}
	if causes, text := check(t, baseline, edited, low); !slices.Contains(causes, compare.Unproved) || slices.Contains(causes, compare.False) {
		t.Errorf("with no budget, the regressions are %q\n%s", causes, text)
	}
}

// load reads a library of testdata, after the steps of an edit.
func load(t *testing.T, library string, steps ...string) *ir.Program {
	t.Helper()
	paths, _ := filepath.Glob(filepath.Join("testdata", library, "*"))
	dir, matched := t.TempDir(), map[int]bool{}
	var sources []cfront.Source
	for _, path := range paths {
		data, err := os.ReadFile(path)
		if err != nil {
			t.Fatal(err)
		}
		name, text := filepath.Base(path), string(data)
		for i := 0; i < len(steps); i += 2 {
			pattern := regexp.MustCompile(steps[i])
			matched[i] = matched[i] || pattern.MatchString(name) || pattern.MatchString(text)
			name, text = pattern.ReplaceAllString(name, steps[i+1]), pattern.ReplaceAllString(text, steps[i+1])
		}
		if err := os.WriteFile(filepath.Join(dir, name), []byte(text), 0o666); err != nil {
			t.Fatal(err)
		}
		if filepath.Ext(name) == ".c" {
			sources = append(sources, cfront.Source{Path: filepath.Join(dir, name)})
		}
	}
	for i, found := range matched {
		if !found {
			t.Fatalf("%s matches nothing", steps[i])
		}
	}
	program, err := cfront.Load(sources, cfront.Options{})
	if err != nil {
		t.Fatal(err)
	}
	return program
}

func open(t *testing.T, program *ir.Program, options validate.Options) *gate.Sources {
	t.Helper()
	sources, err := gate.Open(program, options, nil)
	if err != nil {
		t.Fatal(err)
	}
	return sources
}

func baselineOf(t *testing.T, program *ir.Program, lines *daikon.File, options validate.Options) *validate.Report {
	t.Helper()
	r, err := validate.Check(t.Context(), program, lines, options)
	if err != nil {
		t.Fatal(err)
	}
	options.Context = r.Context
	sources := open(t, program, options)
	r.Record = sources.Record(r)
	sources.AddCalls(t.Context(), r.Record)
	var text bytes.Buffer
	if err := report.Write(&text, r, report.Options{}); err != nil {
		t.Fatal(err)
	}
	file, err := daikon.Read("baseline", &text)
	if err != nil {
		t.Fatal(err)
	}
	if r, err = report.ReadAnnotated(file); err != nil {
		t.Fatal(err)
	}
	return r
}

// check returns the cause of each regression, and the changes as text.
func check(t *testing.T, baseline *validate.Report, program *ir.Program, options validate.Options) (causes []compare.Cause, changes string) {
	t.Helper()
	outcome, err := open(t, program, options).Check(t.Context(), baseline, gate.Options{Name: "baseline"})
	if err != nil {
		t.Fatal(err)
	}
	for _, p := range compare.Reports(outcome.Before, outcome.After) {
		for _, change := range p.Changes {
			if change.Regression {
				causes = append(causes, change.Cause)
			}
		}
	}
	var text strings.Builder
	if err := report.Compare(report.Side{Report: outcome.Before}, report.Side{Report: outcome.After}).Write(&text, report.Options{}); err != nil {
		t.Fatal(err)
	}
	return causes, text.String() + strings.Join(outcome.After.Warnings, "\n")
}
