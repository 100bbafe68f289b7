package interp_test

import (
	"fmt"
	"strings"
	"testing"

	"github.com/invsift/invsift/internal/c/ir"
	"github.com/invsift/invsift/internal/refute/interp"
	"github.com/invsift/invsift/internal/refute/witness"
)

func TestExtentEndsWithTheArray(t *testing.T) {
	extents := map[string]int64{
		"0": 0, "all + 1": 4, "all + 5": 0, "&s[0].before": 1, "s[0].member + 1": 2, "(void *)s[1].member": 3,
		"matrix[0] + 1": 2, "initialised": 2, "malloc(10)": 2, "(free(p), p)": 0, "(p = &local)": 0, "p + 1": 5,
	}
	var source strings.Builder
	source.WriteString(`void *malloc(unsigned long), free(void *);
		int all[5], matrix[2][3];
		struct { int before, member[3], after; } s[2];
		int *const initialised = &s[1].member[1];`)
	names := map[string]string{}
	for expr := range extents {
		names[expr] = fmt.Sprint("f", len(names))
		fmt.Fprintf(&source, "int *%s(int *p) { int local; return %s; }\n", names[expr], expr)
	}
	s := load(t, source.String())
	for expr, want := range extents {
		call := s.returning(names[expr], pointing(ir.IntType, 6))
		if got, ok := call.Exit.Extent(call.Result, ir.IntType); got != want || !ok {
			t.Errorf("the extent of %s is %d, %v; want %d", expr, got, ok, want)
		}
	}
}

func TestEntryStateOutlivesRealloc(t *testing.T) {
	s := load(t, `void *realloc(void *, unsigned long);
		int *grow(int *p) { p = realloc(p, 12); p[0]++; return p; }`)
	call := s.returning("grow", pointing(ir.IntType, 2, 5, 6))
	readable := func(state interp.State, p interp.Value, i int64) bool {
		is, ok := state.Readable(state.Step(p, ir.IntType, i), ir.IntType)
		return is && ok
	}
	expect(t, "orig(p[0])", s.intAt(call.Entry, call.Args[0]), 5)
	expect(t, "return[0]", s.intAt(call.Exit, call.Result), 6)
	expect(t, "p is readable at exit", readable(call.Exit, call.Args[0], 0), false)
	expect(t, "return is readable at entry", readable(call.Entry, call.Result, 0), false)
	expect(t, "return[1] is readable", readable(call.Exit, call.Result, 1), true)
	expect(t, "return[2] is readable", readable(call.Exit, call.Result, 2), false)
	expect(t, "return[-1] is readable", readable(call.Exit, call.Result, -1), false)
	_, known := call.Exit.Equal(call.Args[0], call.Result)
	expect(t, "p == return is known", known, false)
}

func TestStrings(t *testing.T) {
	s := load(t, `char *malloc(unsigned long);
		struct { char full[2], after; } s;
		char *text(int n) {
			char *p = malloc(4);
			p[0] = s.full[0] = s.full[1] = 'a';
			return n == 0 ? "caf\xE9" : n == 1 ? s.full : n == 2 ? p : 0;
		}`)
	for n, want := range []string{"caf\xE9", "", "", ""} {
		call := s.returning("text", numbers(int64(n)))
		text, isString, ok := call.Exit.String(nil, call.Result)
		if !ok || isString != (want != "") || isString && string(text) != want {
			t.Errorf("text(%d) gives %q, %v, %v; want %q", n, text, isString, ok, want)
		}
	}
}

func TestStructsByValue(t *testing.T) {
	s := load(t, `struct point { int x, ys[2], small : 4; } origin = {1, {2, 3}, -2};
		struct point moved(struct point p) { origin.x = 9; p.x += 10; return p; }
		int main(void) { return moved(origin).x; }`)
	fields, calls := s.global("origin").Type.Fields, 0
	s.Watch(s.fn("moved"))
	s.Hooks.Return = func(call *interp.Call) {
		calls++
		exit := call.Exit
		small, _ := exit.LoadBits(exit.Member(call.Result, fields[2]), fields[2])
		expect(t, "has a result", call.HasResult, true)
		expect(t, "p.x", s.intAt(exit, exit.Member(call.Args[0], fields[0])), 1)
		expect(t, "return.x", s.intAt(exit, exit.Member(call.Result, fields[0])), 11)
		expect(t, "return.ys[1]", s.intAt(exit, exit.Element(exit.Member(call.Result, fields[1]), fields[1].Type, 1)), 3)
		expect(t, "return.small", int64(small), -2)
	}
	expect(t, "status", s.Main(s.fn("main"), &witness.Input{}).Status, 11)
	expect(t, "calls", calls, 1)
}

// Each call is told the sum of all memory at its entry, and returns that at its exit.
func TestWatchedCallsSeeTheirOwnEntry(t *testing.T) {
	s := load(t, `#include <stdlib.h>
		int table[40], *block;
		int sum(int *local) {
			int total = *local + *block;
			for (int i = 0; i < 40; i++) total += table[i];
			return total;
		}
		int walk(int depth, int *local, int before) {
			int mine = depth;
			for (int i = rand() % 7; i > 0; i--) switch (rand() % 5) {
				case 0: table[rand() % 40]++; break;
				case 1: ++*local; break;
				case 2: free(block); *(block = malloc(4)) = rand() % 100; break;
				case 3: if (depth) walk(depth - 1, local, sum(local)); break;
				case 4: if (depth) walk(depth - 1, &mine, sum(&mine)); break;
			}
			return sum(local);
		}
		int main(void) {
			int local = 0;
			block = calloc(1, 4);
			for (int i = 0; i < 50; i++) walk(7, &local, sum(&local));
		}`)
	sum := func(state interp.State, local interp.Value) int {
		block, _ := state.Load(state.Global(s.global("block")), s.global("block").Type)
		total := s.intAt(state, local) + s.intAt(state, block)
		for i := range int64(40) {
			total += s.intAt(state, state.Step(state.Global(s.global("table")), ir.IntType, i))
		}
		return total
	}
	calls := 0
	s.Watch(s.fn("walk"))
	s.Hooks.Return = func(call *interp.Call) {
		calls++
		expect(t, "the sum at entry", sum(call.Entry, call.Args[1]), int(call.Args[2]))
		expect(t, "the sum at exit", sum(call.Exit, call.Args[1]), int(call.Result))
	}
	if run := s.Main(s.fn("main"), &witness.Input{}); run.Outcome != interp.Returned || calls < 500 {
		t.Errorf("%v after %d calls", run, calls)
	}
}
