package ir_test

import (
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/invsift/invsift/cfront"
	"github.com/invsift/invsift/internal/c/ir"
)

func load(t *testing.T, text string) *ir.Program {
	t.Helper()
	path := filepath.Join(t.TempDir(), "a.c")
	if err := os.WriteFile(path, []byte(text), 0o600); err != nil {
		t.Fatal(err)
	}
	program, err := cfront.LoadFiles(path)
	if err != nil {
		t.Fatal(err)
	}
	return program
}

func TestDeclareSpellsWhatWasDeclared(t *testing.T) {
	for _, declaration := range []string{
		"unsigned long long x",
		"const char *const volatile *x",
		"int *restrict x[2][3]",
		"struct node (*x)[4]",
		"pair x[]",
		"void (*(*x)(int, ...))(void)",
		"enum colour (*x[2])()",
	} {
		program := load(t, "typedef struct { int a; } pair; struct node { int a; }; enum colour { RED }; extern "+declaration+";")
		if got := program.Globals[0].Type.Declare("x"); got != declaration {
			t.Errorf("got %q, want %q", got, declaration)
		}
	}
}

func TestCheckFindsDamage(t *testing.T) {
	find := func(fn *ir.Function, op ir.Op) *ir.Value {
		for _, b := range fn.Blocks {
			if i := slices.IndexFunc(b.Values, func(v *ir.Value) bool { return v.Op == op }); i >= 0 {
				return b.Values[i]
			}
		}
		t.Fatalf("there is no %s", op)
		return nil
	}
	for want, damage := range map[string]func(*ir.Function){
		"leaves its loop":  func(fn *ir.Function) { find(fn, ir.Return).Args[0] = find(fn, ir.Phi) },
		"is not defined":   func(fn *ir.Function) { find(fn, ir.Lt).Args[0] = find(fn, ir.Add) },
		"wrong operands":   func(fn *ir.Function) { find(fn, ir.Branch).Args[0] = fn.Params[0] },
		"closes no loop":   func(fn *ir.Function) { fn.Loops[0].Header().Loop = nil },
		"misplaced":        func(fn *ir.Function) { find(fn, ir.Add).Op = ir.Const },
		"do not match the": func(fn *ir.Function) { fn.Blocks[0].Succs = nil },
	} {
		program := load(t, "int f(int n) { int i = 0; while (i < n) i++; return i; }")
		if err := program.Check(); err != nil {
			t.Fatal(err)
		}
		damage(program.Function("f"))
		if err := program.Check(); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want %q", err, want)
		}
	}
}
