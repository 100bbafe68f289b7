package effects_test

import (
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/invsift/invsift/cfront"
	"github.com/invsift/invsift/internal/c/effects"
	"github.com/invsift/invsift/internal/c/ir"
)

const prelude = `
void *malloc(unsigned long), free(void *), *memset(void *, int, unsigned long), elsewhere(void);
int printf(const char *, ...), pthread_create();
struct point { int x, y; };
int g, h, *gp;
`

// The traps of package validate show that a summary says enough. These show that it says no more.
func TestSummaries(t *testing.T) {
	for _, test := range []struct{ source, want string }{
		{"int f(int *p) { int a[2] = {*p, g}; a[1]++; return a[1]; }", ""},
		{"void f(int *p, struct point *q) { g = 1; p[3] = 1; q->y = 1; }", "::g int, p int, q .y"},
		{"void f(void) { *gp = 1; }", "anywhere int"},
		{"void f(int *p, int c) { *(c ? p : &h) = 1; }", "::h int, p int"},
		{"void set(int *a, int *b) { *b = 1; } void f(int *p) { set(p, &g); }", "::g int"},
		{"void f(int *p, int *q, int n) { if (n) f(q, p, n - 1); else *p = 1; }", "p int, q int, recursive"},
		{"void f(int n); void e(int n) { h = 1; f(n); } void f(int n) { if (n) e(n - 1); }", "::h int, recursive"},
		{"void f(struct point *p, char *s) { memset(p, 0, sizeof *p); memset(s, 0, 9); }", "p struct point, s raw"},
		{"void *get(void) { return malloc(8); } void f(void) { struct point *p = get(); p->x = 1; }", "allocates"},
		{"void f(int *p) { free(p); }", "frees"},
		{`void f(int *p) { printf("%p 100%% new", p); }`, "anywhere FILE"},
		{`void f(int *p) { printf("%%%n", p); }`, "anywhere FILE, p raw"},
		{"void f(void *p) { *(short *)p = 1; }", "p short, puns"},
		{"struct point o; int *const y = &o.y; void f(void) { *y = 1; }", "anywhere int"},
		{"struct point o; long *const y = (long *)&o; void f(void) { *y = 1; }", "anywhere long, puns"},
		{"void f(void) { elsewhere(); }", "allocates, everything, frees"},
		{"void f(void) { pthread_create(); }", "allocates, everything, frees, hazard, threads"},
	} {
		t.Run(test.source, func(t *testing.T) {
			program := load(t, test.source)
			if got := describe(effects.Analyze(program).Of(program.Function("f"))); got != test.want {
				t.Errorf("got %q, want %q", got, test.want)
			}
		})
	}
}

func load(tb testing.TB, source string) *ir.Program {
	tb.Helper()
	path := filepath.Join(tb.TempDir(), "a.c")
	if err := os.WriteFile(path, []byte(prelude+source), 0o600); err != nil {
		tb.Fatal(err)
	}
	program, err := cfront.LoadFiles(path)
	if err != nil {
		tb.Fatal(err)
	}
	return program
}

func describe(s *effects.Summary) string {
	var parts []string
	for _, w := range s.Writes {
		where, what := "anywhere", "raw"
		if w.Global != nil {
			where = "::" + w.Global.Name
		} else if w.Root != nil {
			where = w.Root.Name
		}
		if w.Tag.Field != nil {
			what = "." + w.Tag.Field.Name
		} else if !w.Tag.IsRaw() {
			what = w.Tag.Type.Name
		}
		parts = append(parts, fmt.Sprint(where, " ", what))
	}
	for name, set := range map[string]bool{
		"allocates": s.Allocates, "everything": s.Everything, "frees": s.Frees, "hazard": s.Hazard != "",
		"puns": s.Puns, "recursive": s.Recursive, "threads": s.Threads,
	} {
		if set {
			parts = append(parts, name)
		}
	}
	slices.Sort(parts)
	return strings.Join(parts, ", ")
}
