package api_test

import (
	"fmt"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/invsift/invsift/cfront"
	"github.com/invsift/invsift/internal/c/api"
)

// find reads a library of one header and one source file.
func find(t *testing.T, header, source string, options api.Options) (*api.Interface, error) {
	t.Helper()
	dir := t.TempDir()
	files := map[string]string{
		"lib.h": header, "private.h": "int internal(void);\n",
		"lib.c": "#include <stdlib.h>\n#include <string.h>\n#include \"lib.h\"\n#include \"private.h\"\n" + source,
	}
	for name, text := range files {
		if err := os.WriteFile(filepath.Join(dir, name), []byte(text+"\n"), 0o600); err != nil {
			t.Fatal(err)
		}
	}
	prog, err := cfront.LoadFiles(filepath.Join(dir, "lib.c"))
	if err != nil {
		t.Fatal(err)
	}
	return api.Find(prog, options)
}

// describe lists the owned types, the public functions with how they build objects, and the client's globals.
func describe(in *api.Interface) string {
	var words []string
	for _, t := range in.Types {
		if words = append(words, "owns:"+t.Name); t.Opaque {
			words[len(words)-1] += "(opaque)"
		}
	}
	for _, f := range in.Functions {
		word := f.Name
		for i, members := range f.Initialises {
			if members != nil {
				word += fmt.Sprintf("(inits %s)", f.Params[i].Name)
			}
		}
		if f.ReturnsNew {
			word += "(new)"
		}
		if f.HandedOut {
			word += "(handed out)"
		}
		words = append(words, word)
	}
	for _, g := range in.Globals {
		words = append(words, "writes:"+g.Name)
	}
	return strings.Join(words, " ")
}

const (
	counter        = "typedef struct counter_s { int n, limit, step; } counter;"
	counterStart   = "void start(counter *c, int limit) { if (limit < 1) return; c->n = 0; c->limit = limit; c->step = c->limit; }\n"
	counterAdvance = "void advance(counter *c) { c->n += c->step; }\n"
)

func TestFind(t *testing.T) {
	for _, c := range []struct {
		name, header, source string
		options              api.Options
		want                 string
	}{
		{
			"opaque, in the header's order", "typedef struct s S; int get(const S *); S *make(void);",
			"struct s { int n; }; S *make(void) { return calloc(1, sizeof(S)); } int get(const S *s) { return s->n; } static void helper(void) {} int main(void) {}",
			api.Options{}, "owns:S(opaque) get make(new)",
		},
		{"opaque, with no way to get one", "struct s; int get(struct s *);", "struct s { int n; }; int get(struct s *s) { return s->n; }", api.Options{}, "get"},
		{"in no header", "", "struct s { int n; }; int get(struct s *s) { return s->n; }", api.Options{}, "get"},
		{
			"initialised and updated", counter, counterStart + counterAdvance + "void clear(counter *c) { c->n = 0; }",
			api.Options{}, "owns:counter start(inits c) advance clear",
		},
		{
			"initialised by a helper", counter, "static void wipe(void *p) { memset(p, 0, sizeof(counter)); } void start(counter *c) { wipe(c); c->step++; }" + counterAdvance,
			api.Options{}, "owns:counter start(inits c) advance",
		},
		{"never updated", counter, counterStart, api.Options{}, "start"},
		{"never built", counter, counterAdvance, api.Options{}, "advance"},
		{"indexed", counter, counterStart + "void advance(counter *c, int i) { c[i].n++; }", api.Options{}, "start advance"},
		{"copied by the client", counter, counterStart + counterAdvance + "int get(counter c) { return c.n; }", api.Options{}, "start advance get"},
		{"returned by value", counter, "counter make(void) { return (counter){0}; }" + counterAdvance, api.Options{}, "owns:counter make(new) advance"},
		{
			"built through a pointer to a pointer", "struct node { struct node *next; };",
			"void push(struct node **list) { struct node *n = malloc(sizeof *n); n->next = *list; *list = n; } void cut(struct node **list) { (*list)->next = 0; }",
			api.Options{}, "owns:node push cut",
		},
		{
			"immutable", "struct node { struct node *next; };",
			"struct node *cons(struct node *rest) { struct node *n = malloc(sizeof *n); n->next = rest; return n; }", api.Options{}, "cons",
		},
		{"--owns", counter, counterStart, api.Options{Owns: []string{"struct counter_s"}}, "owns:counter start(inits c)"},
		{"--not-owns", counter, counterStart + counterAdvance, api.Options{NotOwns: []string{"counter_s"}}, "start advance"},
		{
			"--api", "int open(void); static inline int twice(int n) { return 2 * n; }", "int open(void) { return 0; } int internal(void) { return 1; }",
			api.Options{Headers: []string{"lib.h"}}, "open twice",
		},
		{
			"handed out", "struct ops { long (*size)(void); }; const struct ops *ops(void); void each(int (*)(int));",
			"static long size(void) { return 1; } static int same(int n) { return n; } const struct ops *ops(void) { static const struct ops o = {size}; each(same); return &o; }",
			api.Options{}, "ops size(handed out)",
		},
		{"globals", "extern int level; extern const int most;", "int level, undeclared; const int most = 3;", api.Options{}, "writes:level"},
	} {
		t.Run(c.name, func(t *testing.T) {
			in, err := find(t, c.header, c.source, c.options)
			if err != nil {
				t.Fatal(err)
			}
			if got := describe(in); got != c.want {
				t.Errorf("got  %s\nwant %s", got, c.want)
			}
		})
	}
}

func TestOptionsThatNameNothing(t *testing.T) {
	for want, options := range map[string]api.Options{
		"--owns count: the sources define no struct with that typedef or tag; they define counter": {Owns: []string{"count"}},
		"--not-owns int: the sources define no struct":                                             {NotOwns: []string{"int"}},
		"--api other.h: none of the sources includes that header":                                  {Headers: []string{"other.h"}},
		"counter_s is named by both":                                                               {Owns: []string{"counter"}, NotOwns: []string{"counter_s"}},
		"--owns counter: no public function returns or initialises one":                            {Owns: []string{"counter"}},
	} {
		if _, err := find(t, counter, counterAdvance, options); err == nil || !strings.HasPrefix(err.Error(), want) {
			t.Errorf("got %v, want %s", err, want)
		}
	}
}

func TestNames(t *testing.T) {
	in, err := find(t, counter, counterStart+counterAdvance, api.Options{})
	if err != nil {
		t.Fatal(err)
	}
	param := in.Functions[0].Params[0].Type
	if owned := in.OwnedTarget(param); owned == nil || in.TypeNamed("counter") != owned || in.TypeNamed("counter_s") != owned || in.TypeNamed("c") != nil {
		t.Errorf("the names of %s do not lead to %v", param, owned)
	}
	if got := in.Spell(param).String(); got != "counter *" {
		t.Errorf("got %s", got)
	}
}
