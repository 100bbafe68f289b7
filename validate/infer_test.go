package validate

import (
	"context"
	"fmt"
	"os"
	"regexp"
	"slices"
	"strings"
	"testing"

	"github.com/invsift/invsift/daikon"
	"github.com/invsift/invsift/internal/c/ir"
)

// inferred returns the lines that are inferred about a program, as --invariant takes them.
func inferred(t *testing.T, program *ir.Program, file *daikon.File, options Options) (lines []string) {
	t.Helper()
	options.Infer = true
	report, err := Check(context.Background(), program, file, options)
	if err != nil || len(report.Warnings) > 0 {
		t.Fatal(err, report)
	}
	for _, point := range report.Points {
		added := slices.DeleteFunc(slices.Clone(point.Results), func(r *Result) bool { return !r.Inferred })
		if len(added) > 12 {
			t.Errorf("%s has %d lines", point.Name, len(added))
		}
		for _, r := range added {
			if r.Verdict != Proved || r.FromType || len(r.Invariant) > 100 {
				t.Errorf("%s: %s is not worth adding: %+v", point.Name, r.Invariant, r)
			}
			lines = append(lines, point.Name+": "+r.Invariant)
		}
	}
	return lines
}

func wantLines(t *testing.T, got []string, want ...string) {
	t.Helper()
	for _, line := range want {
		if !slices.Contains(got, line) {
			function, _, _ := strings.Cut(line, ":::")
			t.Errorf("%s was not inferred, only %q", line, slices.DeleteFunc(slices.Clone(got), func(other string) bool { return !strings.HasPrefix(other, function+":::") }))
		}
	}
}

func TestInferKinds(t *testing.T) {
	const path = "testdata/infer/kinds.c"
	source, err := os.ReadFile(path)
	if err != nil {
		t.Fatal(err)
	}
	var want []string
	for _, function := range regexp.MustCompile(`((?:// .*\n)+).*?(\w+)\(`).FindAllStringSubmatch(string(source), -1) {
		for line := range strings.Lines(function[1]) {
			place, text, _ := strings.Cut(strings.TrimSpace(strings.TrimPrefix(line, "//")), " ")
			want = append(want, fmt.Sprintf("%s:::%s: %s", function[2], place, text))
		}
	}
	program := loadSource(t, path)
	lines := inferred(t, program, &daikon.File{}, Options{Jobs: 1})
	wantLines(t, lines, want...)

	if again := inferred(t, program, &daikon.File{}, Options{Jobs: 4}); !slices.Equal(lines, again) {
		t.Errorf("with one job the lines are\n%q\nand with four\n%q", lines, again)
	}
	for _, r := range wholeCheck.verdicts(t, program, typed(t, lines...), Options{}) {
		if r.Verdict != Proved {
			t.Errorf("%s reads back as %s: %s", r.Invariant, r.Verdict, r.Detail)
		}
	}
}

func TestInferInEachContext(t *testing.T) {
	program := loadSource(t, writeSource(t, `
		static unsigned next(unsigned n) { return n + 1; }
		static int never(int n) { return n; }
		int main(int argc, char **argv) { return argc > 0 && argc < 10 ? next(argc) : argc < 0 && argc > 0 ? never(1) : 0; }`))
	const exact, wrapping = "next:::EXIT: return == n + 1", "next:::EXIT: return == (unsigned)(n + 1)"
	wantLines(t, inferred(t, program, &daikon.File{}, Options{}), wrapping)
	wantLines(t, inferred(t, program, typed(t, "next:::ENTER: n < 10"), Options{Context: ContractContext}), exact)

	lines := inferred(t, program, &daikon.File{}, Options{Context: ProgramContext})
	if wantLines(t, lines, exact); slices.ContainsFunc(lines, func(line string) bool { return strings.HasPrefix(line, "never:::") }) {
		t.Errorf("a function that is never called has lines: %q", lines)
	}
}

func TestInferLeavesOutWhatTheInputSays(t *testing.T) {
	program := loadSource(t, writeSource(t, "long twice(int n) { return 2L * n; }"))
	wantLines(t, inferred(t, program, &daikon.File{}, Options{}), "twice:::EXIT: return == 2 * n")
	if lines := inferred(t, program, typed(t, "twice: return - n == n"), Options{}); len(lines) > 0 {
		t.Errorf("added %q", lines)
	}
}

func TestInferSaysWhenItIsCutShort(t *testing.T) {
	ctx, cancel := context.WithCancel(context.Background())
	cancel()
	report, err := Check(ctx, loadSource(t, writeSource(t, "int one(void) { return 1; }")), &daikon.File{}, Options{Infer: true})
	if err != nil || !report.Interrupted {
		t.Errorf("got %+v, %v", report, err)
	}
}

// A store through the client's pointer is apart from the library's members, but a pointer that is only read may lead to one.
func TestClientMemoryAfterAnOwnedStore(t *testing.T) {
	results := checkSource(t, `
		struct counter { int count; };
		void start(struct counter *c) { c->count = 0; }
		void take(struct counter *c, int *out) { *out = c->count; c->count = 1; }
		void maybe(struct counter *c, int *out, int writes) { if (writes) *out = 5; c->count = 1; }`,
		Options{Context: LibraryContext}, "take: *out == orig(c->count)", "maybe: writes == 0 ==> *out == orig(*out)")
	wantVerdicts(t, results, Proved, Unknown)
}

func TestRemainderOfARing(t *testing.T) {
	results := checkSource(t, `
		unsigned long held(unsigned long w, unsigned long r, unsigned long size) { return w >= r ? w - r : size - (r - w); }`, Options{},
		"held: w < size && r < size ==> return == (size + w - r) % size", "held: r < size ==> return == (size + w - r) % size")
	wantVerdicts(t, results, Proved, Refuted)
}
