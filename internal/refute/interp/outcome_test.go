package interp_test

import (
	"fmt"
	"strings"
	"testing"

	"github.com/invsift/invsift/internal/c/ir"
	"github.com/invsift/invsift/internal/refute/interp"
	"github.com/invsift/invsift/internal/refute/witness"
)

// These are the endings that no sanitizer confirms; package difftest has the others.
var endings = []struct{ body, want string }{
	{`*(int *)&settings.version = 2; return 0;`, "undefined: a write to a const object"},
	{`strcpy((char *)&settings, "12345"); return 0;`, "undefined: a write to a const object"},
	{`memset(&settings, 0, sizeof settings); return 0;`, "undefined: a write to a const object"},
	{`settings.level = 2; return settings.version;`, "returned"},
	{`int x; if (n) x = 1; return x;`, "undefined: "},
	{`int a[2]; a[0] = 1; return a[1];`, "undefined: a read of uninitialised"},
	{`for (int i = 0; ; i++) { int a[1]; if (i) return a[0]; a[0] = 1; }`, "undefined: a read of uninitialised"},
	{`struct pair p, q; p.a[0] = 1; q = p; return q.a[0];`, "returned"},
	{`struct pair p, q; p.a[0] = 1; q = p; return q.b;`, "undefined: a read of uninitialised"},
	{`struct { int a : 3, b : 3; } s; s.a = 1; return s.b;`, "undefined: a read of uninitialised"},
	{`return *(char *)malloc(1);`, "undefined: a read of uninitialised"},
	{`struct pair p = {0}; int *q = p.a; return q[2];`, "undefined: an access out of bounds"},
	{`struct pair p; memset(p.a, 0, sizeof p); return 0;`, "undefined: an access out of bounds"},
	{`int a[2], *p = a; return p + 3 != 0;`, "undefined: pointer arithmetic"},
	{`int a[2], *p = a; return p + (1L << 62) != 0;`, "undefined: pointer arithmetic"},
	{`int *p; { int a[n + 1]; *a = 1, p = a; } return *p;`, "undefined: use of a local after its block"},
	{`int a, b; return &a < &b;`, "undefined: ordering"},
	{`int (*volatile f)(double) = (int (*)(double))identity; return f(1);`, "undefined: a call of identity with the wrong type"},
	{`long (*volatile f)(int) = (long (*)(int))identity; return f(1);`, "undefined: a call of identity with the wrong type"},
	{`return nothing();`, "undefined: use of the result"},
	{`nothing(); return 0;`, "returned"},
	{`return first(0);`, "undefined: too few variable arguments"},
	{`return first(0, 1.0);`, "undefined: a variable argument of the wrong type"},
	{`return atoi("99999999999");`, "undefined: a number in text"},
	{`char s[8] = "ab"; return sprintf(s, "%sc", s);`, "undefined: sprintf into"},
	{`char s[8] = "ab"; return sprintf(s + 3, "%sc", s);`, "returned"},
	{`fclose(stdin); return getchar();`, "undefined: use of a stream"},

	{`return elsewhere();`, "unmodelled: a call of elsewhere, which has no source"},
	{`return assembly();`, "unmodelled: inline assembly"},
	{`return unsized[n];`, "unmodelled: unsized"},
	{`return signgam;`, "unmodelled: a read of a value"},
	{`return (n - 1) << 1;`, "unmodelled: a signed left shift"},
	{`long double x = n; x *= 2; return 0;`, "returned"},
	{`long double x = n; return x * 2;`, "unmodelled: "},
	{`return (long)&n;`, "unmodelled: a result that depends on the layout"},
	{`return (long)&n & 3;`, "returned"},
	{`return (long)&n & 4;`, "unmodelled: a result that depends on the layout"},
	{`int *p = &n; return *(char *)&p + 1;`, "unmodelled: a result that depends on the layout"},
	{`int a[2], *p = a, *q = a + 1; memcpy(&p, &q, 4); return p == q;`, "unmodelled: a result that depends on the layout"},
	{`int a, b; return &a + 1 == &b;`, "unmodelled: a result that depends on the layout"},
	{`char *p = malloc(1); free(p); return p == malloc(1);`, "unmodelled: a result that depends on the layout"},
	{`char *p = malloc(1); return p == realloc(p, 2);`, "unmodelled: a result that depends on the layout"},
	{`char *p = "tail", *q = "detail"; return p == q + 2;`, "unmodelled: a result that depends on the layout"},
	{`char *p = "head", *q = "tail"; return p == q;`, "returned"},
	{`return *(int *)4096;`, "unmodelled: use of an integer as an address"},
	{`printf("%p", &n); return 0;`, "returned"},
	{`return printf("%p", &n);`, "unmodelled: formatted text"},
	{`return fopen("out", "w+") != 0;`, "unmodelled: fopen"},
	{`return fopen("/", "r") != 0;`, "unmodelled: fopen"},
	{`return getenv("PATH") != 0;`, "unmodelled: the environment"},
	{`char s[4]; return sscanf("ab", "%9s", s);`, "unmodelled: scanf with a width"},
	{`char c; getchar(); return read(0, &c, 1);`, "unmodelled: standard input read both"},
	{`return rand();`, "unmodelled: rand"},

	{`for (;;) continue;`, "out of budget: the limit on steps"},
	{`return printf("%2000000000d", n);`, "out of budget: the limit on steps"},
	{`return endless(n);`, "out of budget: the limit on the stack"},
	{`int a[500000000]; return a[n] = 1;`, "out of budget: the limit on the stack"},
	{`return huge[n];`, "out of budget: the limit on memory"},
	{`return malloc(-1) != 0;`, "out of budget: the limit on memory"},
	{`return calloc(1L << 32, 1L << 32) != 0;`, "out of budget: the limit on memory"},
	{`for (;;) malloc(1000);`, "out of budget: the limit on memory"},
	{`for (int i = 0; i < 100; i++) free(malloc(1 << 20)); return 0;`, "returned"},
	{`for (int i = 0; i < 200000; i++) n ^= first(0, i); return n;`, "returned"},

	{`exit(n + 3);`, "exited with status 3"},
	{`abort();`, "aborted: abort"},
}

const endingsPrelude = `#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>
struct pair { int a[2], b; };
extern int signgam, unsized[], elsewhere(void);
int huge[500000000];
struct { int level; const int version; } settings = {1, 1};
int identity(int x) { return x; }
int nothing(void) {}
int endless(int n) { return endless(n) + 1; }
int assembly(void) { __asm__("syscall"); return 0; }
int first(int n, ...) { va_list list; va_start(list, n); return va_arg(list, int); }
`

func TestHowRunsEnd(t *testing.T) {
	var source strings.Builder
	source.WriteString(endingsPrelude)
	for i, c := range endings {
		fmt.Fprintf(&source, "int f%d(int n) { %s }\n", i, c.body)
	}
	s := load(t, source.String())
	for i, c := range endings {
		if run := s.Call(s.fn(fmt.Sprint("f", i)), numbers(0)); !strings.HasPrefix(run.String(), c.want) {
			t.Errorf("%s\n\t%v, want %s", c.body, run, c.want)
		}
	}
}

func TestFaultSaysWhatWasWanted(t *testing.T) {
	s := load(t, "int third(int *p) {\n return p[2];\n}")
	run := s.Call(s.fn("third"), pointing(ir.IntType, 2))
	expect(t, "line", run.Pos.Line, 2)
	expect(t, "object", run.Fault.Object, 1)
	expect(t, "last byte", run.Fault.Offset, 11)

	run = s.Call(s.fn("third"), numbers(0))
	expect(t, "faulted", run.Faulted, true)
	expect(t, "place", run.Fault.Kind, interp.Nowhere)
}

func TestChosenAllocationFails(t *testing.T) {
	s := load(t, `void *malloc(unsigned long);
		int failures(void) { int mask = 0; for (int i = 0; i < 3; i++) mask |= !malloc(1) << i; return mask; }`)
	run := s.Call(s.fn("failures"), &witness.Input{FailedAllocations: []int{1}})
	expect(t, "failures", run.Call.Result, 2)
	expect(t, "allocations", run.Allocations, 3)
}

func TestWholeRunHasArgvAndInitialValues(t *testing.T) {
	s := load(t, `int base = 40;
		__attribute__((constructor)) static void before(void) { base++; }
		__attribute__((destructor)) static void after(void) { base = 0; }
		int main(int argc, char **argv) { return base += argc + argv[1][0] - 'a' + !argv[argc]; }`)
	for range 2 { // the second must not see the first
		run := s.Main(s.fn("main"), &witness.Input{Argv: []string{"prog", "c"}})
		base := run.Call.Exit.Global(s.global("base"))
		expect(t, "status", run.Status, 46)
		expect(t, "base at entry", s.intAt(run.Call.Entry, base), 41)
		expect(t, "base at exit", s.intAt(run.Call.Exit, base), 46)
	}
}

func TestConstMembersOfGlobalsAreNoInput(t *testing.T) {
	s := load(t, `struct { int level; const int version; char *const name; } settings = {1, 3, "a"};
		int sum(void) { return settings.level * 1000 + settings.version + *settings.name; }`)
	expect(t, "with no cells", s.returning("sum", numbers()).Result, 3+'a')
	changed := &witness.Object{Global: s.global("settings"), Cells: map[int64]witness.Cell{4: {Type: ir.IntType}}}
	expect(t, "with another version", s.Call(s.fn("sum"), &witness.Input{Objects: []*witness.Object{changed}}).Outcome, interp.Unmodelled)
}
