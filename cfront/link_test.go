package cfront_test

import (
	"strings"
	"testing"

	"github.com/invsift/invsift/cfront"
	"github.com/invsift/invsift/internal/c/ir"
	"github.com/invsift/invsift/internal/refute/interp"
)

func TestExposedAndFixed(t *testing.T) {
	t.Parallel()
	const fixed, written, exposed, constant = "fixed", "", "exposed", "exposed fixed"
	for _, test := range []struct{ want, text string }{
		{fixed, "static int g = 1; int f(void) { return g; }"},
		{fixed, "static int g[3]; int f(int i) { return g[i] + *g + *(g + i) + sizeof &g; }"},
		{fixed, "static struct s { int a[2]; } g; int f(void) { struct s t = g; return t.a[0] + g.a[1]; }"},
		{fixed, "int f(void) { static int g = 2; return g; }"},
		{constant, "const int g = 1;"},
		{constant, "static const int g[2] = {1}; const int *f(void) { return g; }"},

		{written, "static int g; void f(void) { g++; }"},
		{written, "static int g; void f(void) { int *p = &g; *p = 1; }"},
		{written, "static int g; void f(int g0) { extern int g; g = g0; }"},
		{written, "static struct s { int b : 2; } g[2]; void f(int i) { g[i].b = 1; }"},
		{written, "static struct s { int a; } g; void f(struct s t) { g = t; }"},
		{written, "static const volatile int g = 1;"},
		{written, "static struct { volatile int v; } g[2];"},
		{written, "static long double g = 1;"},

		{exposed, "int g;"},
		{exposed, "extern const int g;"},
		{exposed, "static int g; int *f(void) { return &g; }"},
		{exposed, "static char g[4]; void h(char *); void f(void) { h(g); }"},
		{exposed, "static struct { int a[2]; } g; void f(int **p) { *p = g.a; }"},
		{exposed, "static int g, h; void f(int c) { *(c ? &g : &h) = 1; }"},
		{exposed, "static int g; void f(void) { *(char *)&g = 1; }"},
		{exposed, "static int g, *p = &g;"},
		{exposed, "static int g; long address = (long)&g;"},
		{exposed, "static int g; int **p = (int *[]){&g};"},
		{exposed, "static int g; extern int h __attribute__((alias(\"g\")));"},
		{exposed, "static int g __attribute__((used));"},
		{exposed, `static int g; void f(void) { __asm__("cli"); g = 1; }`},
		{exposed, `static int g; void f(void) { __asm__("" : "=m"(g)); }`},
		{exposed, `static int g; void f(void) { __asm__("incl g(%rip)"); }`},
		{exposed, `static int g; __asm__("bump: incl g(%rip); ret");`},
		{exposed, "static int g; void f(void) { void inner(void) { g = 1; } inner(); }"},
		{exposed, "static int g; void f(void) { h(); g = 1; } int h(a) { return a; }"},
	} {
		g := global(t, loadText(t, test.text), "g")
		var got []string
		if g.Exposed {
			got = append(got, "exposed")
		}
		if g.Fixed {
			got = append(got, "fixed")
		}
		if strings.Join(got, " ") != test.want {
			t.Errorf("%s\ng is %q, want %q", test.text, got, test.want)
		}
	}
}

func TestUnmodelled(t *testing.T) {
	t.Parallel()
	for want, text := range map[string]string{
		"inline assembly":        `void f(void) { asm volatile("cli"); }`,
		"setjmp":                 "#include <setjmp.h>\njmp_buf b; int f(void) { return setjmp(b); }",
		"longjmp":                "#include <setjmp.h>\njmp_buf b; void f(void) { longjmp(b, 1); }",
		"computed goto":          "void f(void *p) { goto *p; }",
		"address of a label":     "void f(void) { static void *p = &&l; l:; }",
		"nested function":        "int f(int x) { int g(void) { return x; } return g(); }",
		"cleanup":                "void h(int *); void f(void) { int x __attribute__((unused, cleanup(h), aligned(4))) = 0; }",
		"__sync_fetch":           "int f(int *p) { return __sync_fetch_and_nand(p, 1); }",
		"does not match":         "int g(); int f(void) { return g(1.5); } int g(x) { return x; }",
		"weak symbol":            "void g(void) __attribute__((weak)); int f(void) { return g != 0; }",
		"bit-field wider":        "struct s { unsigned long b : 40; }; long f(struct s *p) { return p->b + 1; }",
		"variable arguments":     "struct s { int a; }; void g(int, ...); void f(struct s s) { g(1, s); }",
		"a call changes g":       "int g; int h(void) { return ++g; } int k(void) { return h(); } int f(void) { return -g + k(); }",
		"a call changes x":       "int h(int *p); int f(int x) { return x * 2 * h(&x); }",
		"changes the member n":   "struct s { int n; }; int h(struct s *s) { return --s->n; } int f(struct s *s) { return -(h(s) - h(s)); }",
		"behind a pointer":       "int h(int *p) { return ++*p; } int f(int *p) { return -*p + h(p); }",
		"a call changes v":       "int v; int f(int (*h)(void)) { return -v + h(); }",
		"the C library":          "int getchar(void); int f(void) { return -getchar() + getchar(); }",
		"a call changes d":       "int *d; int h(void) { return d++, 1; } void f(void) { d[h()] += 5; }",
		"a call changes w":       "int w; int h(void) { return ++w; } long f(void) { return (long)w ^ h(); }",
		"a call changes u":       "unsigned u; unsigned h(void) { return ++u; } char f(int n) { return u - (h() + (n - h())); }",
		"a call changes t":       "int t; unsigned h(void) { return ++t; } int f(void) { return h() * (10 * h() + 0); }",
		"own abs":                "int n; int abs(int x) { return n++; } int f(int x) { return abs(x); }",
		"own strcpy":             `char *strcpy(char *d, const char *s) { return d; } void f(char *d) { strcpy(d, "a"); }`,
		"symbol hook":            "#pragma weak hook\nint hook(void); int f(void) { return hook != 0; }",
		"a change of m":          "int f(int m) { m += m++; return m; }",
		"a change of i":          "int f(int i) { i = i++; return i; }",
		"a change of n":          "int h(int); int f(int n) { return h(n++) + n; }",
		"a call changes a":       "_Atomic int a; int h(void) { return ++a; } int f(void) { return a + h(); }",
		"a call changes memory":  "int f(int *p) { return *p * 10 + __builtin_add_overflow(2, 3, p); }",
		"a call changes y":       "unsigned y; unsigned h(void) { return ++y; } int f(void) { return (int)y & h(); }",
		"a change of j":          "void f(int *a, int j) { a[j] = j++; }",
		"a change of k":          "int h(int, int); int f(int k) { return h(k, ++k); }",
		"vector":                 "typedef int v __attribute__((vector_size(16))); int f(v x) { return x[1]; }",
		"complex":                "double f(double _Complex z) { return __real__ z; }",
		"may_alias":              "typedef int __attribute__((may_alias)) loose; int f(loose *p) { return *p; }",
		"named register":         `long f(void) { register long sp asm("rsp"); return sp; }`,
		"member of variable":     "int f(int n) { struct { int a[n], b; } s; return sizeof s; }",
		"the attribute optimize": `__attribute__((optimize("wrapv"))) int f(int x) { return x + 1; }`,
	} {
		if got := loadText(t, text).Function("f").Unmodelled; !strings.Contains(got, want) || !strings.Contains(got, "a.c:") {
			t.Errorf("%s\nUnmodelled is %q, want %q and a place", text, got, want)
		}
	}
}

func TestSequencedEffectsAreModelled(t *testing.T) {
	t.Parallel()
	program := loadText(t, `int g, other; int h(int x) { return g += x; }
		int f(int i, int *a) {
			i = h(i++); i = (i++, i + 1); i = i++ ? 1 : 2; a[i++] = a[0]++; i = i++ && i;
			return -other + h(1);
		}
		int k(void) { return h(1) * 2 + h(2) + g; }`)
	if got := program.Function("k").Unmodelled; got != "" {
		t.Error(got)
	}
	if got := program.Function("f").Unmodelled; got != "" {
		t.Error(got)
	}
}

func TestUnmodelledFunctionMayCallWhatItNames(t *testing.T) {
	t.Parallel()
	program := loadText(t, `static void named(void) {} static void called(void) {}
		void f(void) { asm("cli"); named(); } void g(void) { called(); }`)
	if !program.Function("named").AddressTaken || program.Function("called").AddressTaken {
		t.Error("only the function that unmodelled code names should count as having its address taken")
	}
}

func TestUncertainValuesAreUnknown(t *testing.T) {
	t.Parallel()
	for _, texts := range [][]string{
		{"int main(void) { long double x = 1; return x + 1 > 0; }"},
		{`int main(void) { return __builtin_constant_p(strlen("abc")); }`},
		{"int main(int argc) { return __builtin_constant_p(argc * 0); }"},
		{"int main(void) { return __builtin_constant_p((1, 1)); }"},
		{"int main(void) { return __builtin_constant_p(2 + (1, 1)); }"},
		{"#include <errno.h>\n#include <stdlib.h>\nint main(void) { return errno + strtol(\"1\", 0, 10) * 0; }"},
		{"#include <errno.h>\n#include <stdlib.h>\nint parse(void) { return atoi(\"1\"); } int main(void) { return -errno + parse(); }"},
		{"struct { unsigned long x : 40; } s; int main(int argc) { return s.x == -argc; }"},
		{"int main(void) { return (__int128)1 << 70 > 0; }"},
		{"int main(void) { return g(); }", "double g(void) { return 1; }"},
		{"int main(void) { return g(); }", "char g(void) { return 1; }"},
		{"int main(void) { return g(1.0); }", "int g(float x) { return x > 0; }"},
		{"int main(void) { return __TIME__[0]; }"},
		{"int g = 1; int main(void) { return g; }", "int g = 2;"},
		{"int main(void) { return g(); }", "int g(void) { return 1; }", "int g(void) { return 2; }"},
	} {
		if run := interpret(loadText(t, texts...)); run.Outcome != interp.Unmodelled {
			t.Errorf("%q: %v", texts, run)
		}
	}
}

func TestLinking(t *testing.T) {
	t.Parallel()
	for name, texts := range map[string][]string{
		"statics stay apart": {
			"static int n = 40; static int h(void) { return 0; } int g(void); int main(void) { return n + g() + h(); }",
			"static int n = 1; static int h(void) { return 1; } int g(void) { return n + h(); }"},
		"tentative definitions are one": {
			"int n; void g(void); int main(void) { g(); return n; }",
			"int n = 40; void g(void) { n += 2; }"},
		"an array's length is elsewhere": {"extern int a[]; int main(void) { return a[2]; }", "int a[] = {0, 1, 42};"},
		"strong beats weak": {
			"__attribute__((weak)) int g(void) { static int n; return n; } __attribute__((weak)) int n = 1; int main(void) { return g() + n; }",
			"int g(void) { return 40; } int n = 2;"},
		"each main keeps its own": {
			"int g(void) { return 42; } int main(void) { return g(); }",
			"int g(void) { return 1; } int main(void) { return g(); }"},
		"an inline definition defers": {"inline int g(void) { return 42; } int main(void) { return g(); }", "int g(void) { return 42; }"},
		"an asm label renames":        {`int h(void) asm("g"); int main(void) { return h(); }`, "int g(void) { return 42; }"},
		"arguments follow the ABI": {
			"int main(void) { return g(0x128L, 0, 2, 9); }",
			"long g(unsigned char c, char *p, long l) { return p ? 0 : c + l + (1L << 32); }"},
		"a struct crosses files": {
			"struct s { int a; struct s *next; }; struct s g(struct s); int main(void) { struct s s = {41}; return g(s).a; }",
			"struct s { int a; struct s *next; }; struct s g(struct s s) { s.a++; return s; }"},
	} {
		if run := interpret(loadText(t, texts...)); run.Outcome != interp.Returned || run.Status != 42 {
			t.Errorf("%s: %v with status %d, want 42", name, run, run.Status)
		}
	}
}

func TestStructsAreSharedByStructure(t *testing.T) {
	t.Parallel()
	const mutual = "struct b; struct a { struct b *b; }; struct b { struct a *a; %s x; }; "
	program := loadText(t,
		strings.Replace(mutual, "%s", "int", 1)+"struct a first; struct hidden *handle;",
		strings.Replace(mutual, "%s", "int", 1)+"const struct a second; struct hidden { long n; } shown;",
		strings.Replace(mutual, "%s", "float", 1)+"struct a third;")
	first := global(t, program, "first").Type
	if second := global(t, program, "second").Type; first.Fields[0] != second.Fields[0] {
		t.Error("equal recursive structs have different fields")
	}
	if ir.Compatible(first, global(t, program, "third").Type) {
		t.Error("structs that point to different types were merged")
	}
	if hidden := global(t, program, "handle").Type.Elem; hidden.Size != 8 || !ir.Compatible(hidden, global(t, program, "shown").Type) {
		t.Error("a struct that one file leaves incomplete was not completed")
	}
}

func TestOnlyWhatIsUsedComesFromSystemHeaders(t *testing.T) {
	t.Parallel()
	program := loadText(t, `#include <ctype.h>
		#include <stdio.h>
		#include <stdlib.h>
		int f(int *p) { return fscanf(stdin, "%d", p) + isalpha(*p) + __builtin_abs(*p); }`)
	var names []string
	for _, fn := range program.Funcs {
		names = append(names, fn.Name)
	}
	for _, g := range program.Globals {
		names = append(names, g.String())
	}
	if got, want := strings.Join(names, " "), `f isalpha fscanf abs stdin "%d"`; got != want {
		t.Errorf("the program has %s, want %s", got, want)
	}
}

func TestIncludedFileIsReadOnce(t *testing.T) {
	t.Parallel()
	const part = "#include <assert.h>\n#ifndef N\n#define N 1\n#endif\nstatic int n; int f(void) { assert(n); return n + N; }"
	for includer, want := range map[string]int{
		"#include \"../part.c\"\nint main(void) { return f(); }":              1,
		"#define N 2\n#include \"../part.c\"\nint main(void) { return f(); }": 2,
	} {
		program := mustLoad(t, cfront.Options{}, writeFiles(t, "part.c", part, "test/main.c", includer)...)
		if len(program.Units) != want || program.Function("main") == nil {
			t.Errorf("%s\ngives %d units, want %d", includer, len(program.Units), want)
		}
	}
}

func TestPragmaWeakGivesWay(t *testing.T) {
	t.Parallel()
	program := loadText(t, "#pragma weak hook\nint hook(void) { return 1; } int main(void) { return hook(); }", "int hook(void) { return 2; }")
	if run := interpret(program); run.Outcome != interp.Returned || run.Status != 2 {
		t.Error(run)
	}
}

// gcc puts a value of its own in each of these places.
func TestReplacedValuesAreUnknown(t *testing.T) {
	t.Parallel()
	for text, want := range map[string]interp.Outcome{
		"int abs(int x) { return 1; } int main(int n) { return abs(n); }":                              interp.Unmodelled,
		`unsigned long strlen(const char *s) { return 1; } int main(void) { return strlen("ab"); }`:    interp.Unmodelled,
		"char *f(void) { char b[2]; return b + 1; } int main(void) { return !f(); }":                   interp.Unmodelled,
		"static int abs(int x) { return 1; } int main(int n) { return abs(n); }":                       interp.Returned,
		"int pow(int x, int y) { return 1; } int main(void) { return pow(2, 2); }":                     interp.Returned,
		"unsigned long strlen(char *s) { return 1; } int main(int n, char **v) { return strlen(*v); }": interp.Returned,
	} {
		if run := interpret(loadText(t, text)); run.Outcome != want {
			t.Errorf("%s: %v", text, run)
		}
	}
}
