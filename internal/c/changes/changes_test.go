package changes_test

import (
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/invsift/invsift/cfront"
	"github.com/invsift/invsift/internal/c/changes"
	"github.com/invsift/invsift/internal/c/effects"
)

const prelude = `
void *malloc(unsigned long), *memset(void *, int, unsigned long), free(void *);
int puts(const char *);
struct node { int value; struct node *next; };
struct list { struct node *head; int size, *data, slots[4]; };
int count, table[4];
`

func TestChanges(t *testing.T) {
	for _, test := range []struct{ name, source, want string }{
		{"nothing", "int f(struct list *l) { int a[2] = {0}; a[1] = l->size; return a[1]; }", ""},
		{"a member and a result", "void f(struct list *l, int *out) { *out = l->size--; }", "l->size, *out"},
		{"globals", "void f(int i) { table[i] = count++; }", "count, table[]"},
		{"arrays", "void f(struct list *l, int i) { l->data[i] = 0; l->slots[i] = 0; }", "l->data[], l->slots[]"},
		{"by a callee", "void g(int *p) { *p = 1; } void f(struct list *l) { g(&l->head->value); }", "l->head->value"},
		{"through a result", "int *g(struct list *l) { return l->data; } void f(struct list *l) { g(l)[1] = 0; }", "l->data[]"},
		{"either of two", "void f(int *a, int *b, int c) { *(c ? a : b) = 0; }", "*a, *b"},
		{"along a list", "void f(struct node *n) { for (; n; n = n->next) n->value = 0; }", "n->value, n->next->..."},
		{"by recursion", "void f(int *a, int n) { if (n) { *a = 0; f(a + 1, n - 1); } }", "a[]"},
		{"a new block", "struct node *f(void) { struct node *n = malloc(sizeof *n); n->value = 0; return n; }", ""},
		{"through a new block", "void f(int *p) { struct list *l = malloc(sizeof *l); l->data = p; *l->data = 0; }", "anything"},
		{"through a local", "void g(int **p) { **p = 0; } void f(int *p) { g(&p); }", "anything"},
		{"what is freed", "void f(struct list *l) { l->size = 0; free(l->data); free(l); }", "*l->data, *l"},
		{"by the library", "void f(struct list *l, int n) { memset(l->data, 0, n); puts(\"\"); }", "l->data[], stdio's streams"},
		{"in a struct by value", "void f(struct list l) { l.size = 0; l.data[1] = 0; }", "anything"},
		{"unseen code", "void g(void); void f(void) { g(); }", "anything"},
		{"a callback", "void f(void (*g)(void)) { g(); }", "anything"},
		{"an address from a number", "void f(long p) { *(int *)p = 0; }", "anything"},
	} {
		t.Run(test.name, func(t *testing.T) {
			path := filepath.Join(t.TempDir(), "a.c")
			if err := os.WriteFile(path, []byte(prelude+test.source), 0o666); err != nil {
				t.Fatal(err)
			}
			program, err := cfront.LoadFiles(path)
			if err != nil {
				t.Fatal(err)
			}
			places, isKnown := changes.Analyze(effects.Analyze(program)).Of(program.Function("f"))
			got := strings.Join(places, ", ")
			if !isKnown {
				got = "anything"
			}
			if got != test.want {
				t.Errorf("f may change %q, want %q", got, test.want)
			}
		})
	}
}
