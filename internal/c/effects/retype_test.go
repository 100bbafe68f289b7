package effects_test

import (
	"fmt"
	"slices"
	"strings"
	"testing"

	"github.com/invsift/invsift/internal/c/effects"
)

// The traps of package validate show that no retyping is missed. These show that it spreads no further than it must.
func TestRetyping(t *testing.T) {
	const main = "int main(void) { return 0; }"
	for _, test := range []struct{ name, source, want string }{
		{"to callees and callers", "void in(short *p) {} void cast(int *p) { in((short *)p); } void out(void) { cast(0); } void other(short *p) {}", "cast in out"},
		{"through memory", "short *s; void cast(int *p) { s = (short *)p; } void use(short *p) {} void other(int *p) {}", "cast use"},
		{"to a pool", "int a[2], b[2]; void cast(void) { *(short *)a = b[0]; } void plain(void) { a[0] = 1; }", "::a cast"},
		{"there and back", "void back(int *p) { void *v = p; *(int *)v = 1; }", ""},
		{"one of two types", "void back(int *p, long *q) { void *v = *q ? (void *)p : q; *(int *)v = 1; }", "back"},
		{"a client's void *", "void use(struct point *p) {} void enter(void *v) { use(v); }", "enter use"},
		{"the program's own void *", "void use(struct point *p) {} void enter(void *v) { use(v); } void e(struct point *p) { enter(p); }" + main, "e enter"},
		{"a payload", "void *slot; void put(struct point *p) { slot = p; } void use(struct point *p) {} void get(void) { use(slot); }" + main, "get"},
		{"two payloads", "void *slot; void put(int *p) { slot = p; } void use(struct point *p) {} void get(void) { use(slot); }" + main, "get use"},
		{"a comparator", "void qsort(); int order(const void *a, const void *b) { return *(int *)a; } void sort(int *p) { qsort(p, 2L, 4L, order); }", "order"},
		{"a sentinel", "int *none(void) { return (int *)-1; } void use(int *p) {}", ""},
		{"a hash of an address", "long hash(struct point *p) { return (long)p >> 4; } void use(struct point *p) {}", ""},
		{"text in a struct", "struct s { char t[4]; int *p; }; void set(struct s *s, char c) { *s->t = c; } void use(int *p) {}", ""},
		{"bytes over a struct", "struct s { char t[4]; int *p; }; void set(struct s *s, char c) { *(char *)s = c; } void use(int *p) {}", "use"},
	} {
		t.Run(test.name, func(t *testing.T) {
			program := load(t, test.source)
			summaries := effects.Analyze(program)
			var got []string
			for _, fn := range program.Funcs {
				if summaries.Of(fn).Puns {
					got = append(got, fn.Name)
				}
			}
			for _, g := range program.Globals {
				if summaries.IsPool(g) {
					got = append(got, "::"+g.Name)
				}
			}
			if slices.Sort(got); strings.Join(got, " ") != test.want {
				t.Errorf("got %q, want %q", got, test.want)
			}
		})
	}
}

// BenchmarkAnalyze passes a pointer down a chain of functions, each with a type and a global of its own.
func BenchmarkAnalyze(b *testing.B) {
	for _, length := range []int{500, 5000} {
		source := []string{"void *f0(void *p) { return p; }"}
		for i := 1; i <= length; i++ {
			source = append(source, fmt.Sprintf(
				"struct s%d { struct s%[1]d *next; } *g%[1]d; void *f%[1]d(void *p) { struct s%[1]d *s = p; return f%d(g%[1]d ? s->next : s); }", i, i-1))
		}
		program := load(b, strings.Join(source, "\n"))
		b.Run(fmt.Sprint(length), func(b *testing.B) {
			for b.Loop() {
				effects.Analyze(program)
			}
		})
	}
}
