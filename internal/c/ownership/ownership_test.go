package ownership_test

import (
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/invsift/invsift/cfront"
	"github.com/invsift/invsift/internal/c/api"
	"github.com/invsift/invsift/internal/c/ir"
	"github.com/invsift/invsift/internal/c/ownership"
)

const prelude = `#include <stdlib.h>
#include <string.h>
typedef struct box { int n, most; } box;
static int uses;
box *box_new(void) { return calloc(1, sizeof(box)); }
void box_put(box *b) { b->n++, uses++; }
`

func analyze(t *testing.T, source string) (*ownership.Library, *ir.Program) {
	t.Helper()
	path := filepath.Join(t.TempDir(), "box.c")
	if err := os.WriteFile(path, []byte(prelude+source+"\n"), 0o600); err != nil {
		t.Fatal(err)
	}
	program, err := cfront.LoadFiles(path)
	if err != nil {
		t.Fatal(err)
	}
	in, err := api.Find(program, api.Options{Owns: []string{"box"}})
	if err != nil {
		t.Fatal(err)
	}
	return ownership.Analyze(program, in), program
}

// describe lists what is protected of the prelude, and then the most that is known of where a box lies.
func describe(l *ownership.Library, program *ir.Program) string {
	var words []string
	box := l.TypeNamed("box").Struct
	for _, f := range box.Fields {
		if l.Protects(f) {
			words = append(words, f.Name)
		}
	}
	for _, g := range program.Globals {
		if g.Name == "uses" && l.ProtectsGlobal(g) {
			words = append(words, g.Name)
		}
	}
	switch {
	case l.HasExactSize(box):
		words = append(words, "(single)")
	case l.IsStandalone(box):
		words = append(words, "(standalone)")
	case l.IsTracked(box):
		words = append(words, "(tracked)")
	}
	return strings.Join(words, " ")
}

func TestWhatIsProtected(t *testing.T) {
	const all, butN, noBox = "n most uses (single)", "most uses (single)", "uses"
	for source, want := range map[string]string{
		"":                                       all,
		"const int *f(box *b) { return &b->n; }": all,
		"static int *at(box *b) { return &b->n; } void f(box *b) { *at(b) = 0; }":               all,
		"void f(box *b, box *c) { memset(b, 0, sizeof *b); memcpy(b, c, sizeof *b); free(c); }": all,
		"void f(box *b, void (*visit)(box *, const int *)) { visit(b, &b->n); }":                all,
		"box **f(box **old, int n) { return realloc(old, n * sizeof *old); }":                   all,

		"int *f(box *b) { return &b->n; }":                                                 butN,
		"void f(box *b, const int **out) { *out = &b->n; }":                                butN,
		"void f(box *b, void (*edit)(int *)) { edit(&b->n); }":                             butN,
		"long f(box *b) { return (long)&b->n; }":                                           butN,
		"const int *f(box *b) { return &b->n; } int *g(const int *p) { return (int *)p; }": butN,
		"int *f(void) { return &uses; }":                                                   "n most (single)",

		"void *f(box *b) { return b; }":                                                 noBox,
		"box *f(void *p) { return p; }":                                                 noBox,
		"void f(box *b, const char *bytes) { memcpy(b, bytes, sizeof *b); }":            noBox,
		"void *f(box **all) { return ((void **)all)[1]; }":                              noBox,
		"box **f(void **old) { return realloc(old, 16); }":                              noBox,
		"union u { box *b; char *c; }; char *f(union u *u) { return u->c; }":            noBox,
		"void g(void *p) {} void f(void (**out)(box *)) { *out = (void (*)(box *))g; }": noBox,

		"box *f(int n) { return calloc(1, sizeof(box) + n); }":                                                                       "n most uses (standalone)",
		"typedef struct { int id; box b; } crate; crate *f(void) { return calloc(1, sizeof(crate)); } void g(crate *c) { c->id++; }": "n most uses (tracked)",
		"box *f(box *b) { return b + 1; }":                                                                                           "n most uses",
		"struct s { box b; }; int f(const struct s *s) { return s->b.n; }":                                                           "n most uses",
	} {
		if got := describe(analyze(t, source)); got != want {
			t.Errorf("with `%s`, got %q, want %q", source, got, want)
		}
	}
}

func TestWhichFunctionsMayWriteABox(t *testing.T) {
	for source, want := range map[string]bool{
		"void f(box *b, char *out) { *out = b->n; }":                                               false,
		"void f(box *b, char **out) { **out = b->n; }":                                             false,
		"void f(box *b, void (*visit)(box *)) { visit(b); }":                                       false,
		"void f(box *b) { memset(b, 0, sizeof *b); }":                                              true,
		"static void f(char *c) { *c = 0; } void g(box *b) { f((char *)&b->most); }":               true,
		"static int *kept; void g(box *b) { kept = &b->n; } void f(void) { *kept = 0; }":           true,
		"static void g(box *b) { b->n = 0; } void (*hook)(box *) = g; void f(box *b) { hook(b); }": true,
	} {
		l, program := analyze(t, source)
		got := false
		for _, w := range l.Effects.Of(program.Function("f")).Writes {
			got = got || !w.Tag.IsStream() && l.MayWrite(w, l.TypeNamed("box").Struct)
		}
		if got != want {
			t.Errorf("in `%s`, whether f may write a box is %v", source, got)
		}
	}
}
