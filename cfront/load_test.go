package cfront_test

import (
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"
	"unicode/utf16"

	"github.com/invsift/invsift/cfront"
	"github.com/invsift/invsift/internal/c/ir"
)

func loadError(t *testing.T, text string) string {
	t.Helper()
	path := writeFiles(t, "a.c", text)[0]
	_, err := cfront.LoadFiles(path)
	if err == nil {
		t.Fatalf("no error for %.80q", text)
	}
	return strings.ReplaceAll(err.Error(), filepath.Dir(path)+string(filepath.Separator), "")
}

func TestInvalidC(t *testing.T) {
	t.Parallel()
	for text, want := range map[string]string{
		"int f(void) {\n return 1 }":                             "a.c:2: unexpected '}', expected ';'",
		"int f(void) {\n if (1) {\n":                             "a.c:2: unexpected end of file",
		"int x;\n#if 1uu\n#endif\nint y;":                        "a.c:2: 1uu is not an integer",
		"int *":                                                  "a.c:1: unexpected end of file",
		"int *;\n#include \"gone.h\"":                            `a.c:2: include file not found: "gone.h"`,
		"\n#error no luck":                                       "a.c:2: #error no luck",
		"char *s = \"open;":                                      "a.c:1: a quote has no partner",
		"#line 90 \"parser.y\"\nint x = y;":                      "a.c:2: y is not declared",
		"struct s { char int x; };":                              "a.c:1: char int is not a type",
		"struct s { int a; }\nint f(void);":                      "a.c:2: two types in one declaration; is a semicolon missing?",
		"int g(int); int f(void) { return g(); }":                "a.c:1: the call has 0 arguments, but the function takes 1",
		"void f(void) {}\nvoid f(void) {}":                       "a.c:2: f is defined twice",
		"int x; long x;":                                         "a.c:1: x conflicts with its declaration at a.c:1",
		"void f(int x) { switch (x) { case 1:\ncase 1:; } }":     "a.c:2: the switch has two cases for 1",
		"void f(const int x) { x = 1; }":                         "a.c:1: the left side is const",
		"void f(int x) { x + 1 = 1; }":                           "a.c:1: LHS must be unary-expression",
		"void f(void) { f()++; }":                                "a.c:1: + cannot be applied to void",
		"struct s { int a; } s; int f(void) { return s + 1; }":   "a.c:1: + cannot be applied to struct s and int",
		"struct s { int a; } s; void f(void) { if (s); }":        "a.c:1: struct s is used where a scalar is needed",
		"struct s { int a; } s; int f(void) { return s.b; }":     "a.c:1: struct s has no member b",
		"struct s *p; void f(void) { p++; }":                     "a.c:1: the size of struct s is not known",
		"int f(int *p) { return (float)p; }":                     "a.c:1: int * cannot be converted to float",
		"void f(void) { break; }":                                "a.c:1: break is not in a loop",
		"int n, a[n];":                                           "a.c:1: the length of an array at file scope must be constant",
		"int a[2] = {[2] = 1};":                                  "a.c:1: the designator is outside int[2]",
		"int x = 09;":                                            "a.c:1: 09 is not a number",
		`_Static_assert(sizeof(long) == 4, "a 32-bit machine");`: `a.c:1: static assertion failed: "a 32-bit machine"`,
	} {
		if got := loadError(t, text); got != want {
			t.Errorf("%s\ngot  %s\nwant %s", text, got, want)
		}
	}
}

func TestLimits(t *testing.T) {
	t.Parallel()
	doubling := func(seed string, times int) string {
		text := "#define M0 " + seed + "\n"
		for i := range times {
			text += fmt.Sprintf("#define M%d M%d M%[2]d\n", i+1, i)
		}
		return text + fmt.Sprintf("int x = M%d 1;", times)
	}
	for want, text := range map[string]string{
		"a.c:1: #include is nested more than 200": `#include "a.c"`,
		"a.c:1: brackets are nested more than":    "int x = " + strings.Repeat("(", 100_000),
		"a.c:1: an expression or statement":       "int x = " + strings.Repeat("!", 100_000),
		"a.c:20: brackets are nested":             doubling("(", 18),
		"macros expand beyond the limit":          doubling("", 60),
		"a.c:3: macros expand beyond":             "#define C(a) a##a\n#define D(a) C(a) \nint " + strings.Repeat("D(", 40) + "x" + strings.Repeat(")", 40),
		"a.c:1: statements are nested":            "void f(int x) {" + strings.Repeat("if (x); else ", 20_000) + ";}",
		"a.c:1: a takes 4000000000 bytes":         "int a[1000000000];",
		"a.c:1: the initialisers have more than":  "char a[] = {[0 ... 999999999] = 1};",
		"a.c:1: an initialiser reaches beyond":    "char a[] = {[999999999] = 1};",
		"a.c:1: loops are nested more than":       "void f(void) {" + strings.Repeat("for (;;)", 300) + ";}",
	} {
		t.Run(want, func(t *testing.T) {
			t.Parallel()
			if got := loadError(t, text); !strings.Contains(got, want) {
				t.Errorf("got %s", got)
			}
		})
	}
}

func TestBadFileCostsOnlyItself(t *testing.T) {
	t.Parallel()
	paths := writeFiles(t, "a.c", "int broken(", "b.c", "int f(void) { return 1; }")
	program, err := cfront.LoadFiles(paths[0], paths[1], paths[1], "missing.c")
	if err != nil {
		t.Fatal(err)
	}
	if len(program.Units) != 1 || program.Function("f") == nil || len(program.Skipped) != 2 ||
		!strings.HasPrefix(program.Skipped[0].Error(), paths[0]+":1: ") || !strings.HasPrefix(program.Skipped[1].Error(), "missing.c: ") {
		t.Errorf("%d units; skipped %q", len(program.Units), program.Skipped)
	}
}

func TestEncodings(t *testing.T) {
	t.Parallel()
	const clean = "/* é */\n#define TWO \\\n 2\nchar text[] = \"é\";\nint f(void) {\n return TWO;\n}\n"
	wide := "\xff\xfe"
	for _, unit := range utf16.Encode([]rune(clean)) {
		wide += string([]byte{byte(unit), byte(unit >> 8)})
	}
	for name, test := range map[string]struct{ source, literal string }{
		"byte-order mark": {"\xef\xbb\xbf" + clean, "é"},
		"UTF-16":          {wide, "é"},
		"Latin-1":         {strings.ReplaceAll(clean, "é", "\xe9"), "\xe9"},
		"CRLF and Ctrl-Z": {strings.ReplaceAll(clean, "\n", "\r\n") + "\x1a", "é"},
		"CR":              {strings.ReplaceAll(clean, "\n", "\r"), "é"},
		"trailing blanks": {strings.ReplaceAll(clean, "\n", " \t\n"), "é"},
		"NUL, no newline": {strings.TrimSpace(strings.Replace(clean, " 2", "\x002", 1)), "é"},
	} {
		program := loadText(t, test.source)
		fn := program.Function("f")
		if got := string(global(t, program, "text").Init); got != test.literal || fn.FirstLine != 5 || fn.LastLine != 7 {
			t.Errorf("%s: the literal is %q, and f is at lines %d to %d", name, got, fn.FirstLine, fn.LastLine)
		}
		if text := program.Text[fn.Pos.File]; !strings.HasPrefix(text, "/* é */") {
			t.Errorf("%s: the text is %q", name, text)
		}
	}
}

func TestFlagsAndHeaders(t *testing.T) {
	t.Parallel()
	path := writeFiles(t,
		"src/a.c", "#include <lib.h>\n#include \"../inc/lib.h\"\n??=define TRIGRAPH 3\n#ifdef GONE\n#error\n#endif\nint asm = F(1, 2);",
		"inc/lib.h", "#pragma once\n#include \"near.h\"\nstruct once { int a; };",
		"inc/near.h", "enum { RED = -1 };\n#define MASK (1 << (RED + FORCED))\n#define NAME \"text\"\n#define TYPE int",
		"forced.h", "#define FORCED 5")[0]
	root := filepath.Dir(filepath.Dir(path))
	source := cfront.Source{Path: "src/a.c", Dir: root, Flags: []string{"-O2", "-I", "inc", "-DGONE", "-ansi", "-include", "forced.h"}}
	program, err := cfront.Load([]cfront.Source{source}, cfront.Options{Flags: []string{"-UGONE", "-DF(a,b)=a+b", "-DONE"}})
	if err != nil {
		t.Fatal(err)
	}
	unit := program.Units[0]
	constants := map[string]int64{}
	for name, k := range unit.Constants {
		constants[name] = int64(k.Bits)
	}
	if got, want := fmt.Sprint(constants), "map[FORCED:5 MASK:16 ONE:1 RED:-1 TRIGRAPH:3]"; got != want {
		t.Errorf("the constants are %s, want %s", got, want)
	}
	if unit.Path != path || unit.Flags[0] != "-I"+filepath.Join(root, "inc") || len(program.Text) != 4 || global(t, program, "asm").Init[0] != 3 {
		t.Errorf("unit %+v, with %d texts", unit, len(program.Text))
	}
	source.Flags = []string{"-funsigned-char"}
	if _, err := cfront.Load([]cfront.Source{source}, cfront.Options{}); err == nil || !strings.Contains(err.Error(), "-funsigned-char is not supported") {
		t.Errorf("with -funsigned-char: %v", err)
	}
}

func TestSignatures(t *testing.T) {
	t.Parallel()
	for text, want := range map[string]string{
		"#include <stddef.h>\nstatic size_t\nf(const char *s, /* how many */\n\tint n[]) { return 0; }": "static size_t f(const char *s, int n[])",
		"#include <stdbool.h>\nbool f(bool a,bool *b) { return a; }":                                    "_Bool f(_Bool a, _Bool *b)",
		"static char *f(a, b) char **b; { return *b; }":                                                 "static char *f(int a, char **b)",
		"f() {}": "int f()",
	} {
		if got := loadText(t, text).Function("f").Signature; got != want {
			t.Errorf("got %q, want %q", got, want)
		}
	}
}

func listing(program *ir.Program) string {
	var text strings.Builder
	for _, fn := range program.Funcs {
		fmt.Fprintln(&text, fn)
	}
	return text.String()
}

func fixtures(t testing.TB) (each [][]string) {
	t.Helper()
	dirs, _ := filepath.Glob("../fixtures/*")
	for _, dir := range dirs {
		if paths, _ := filepath.Glob(filepath.Join(dir, "*.c")); len(paths) > 0 {
			each = append(each, paths)
		}
	}
	if len(each) == 0 {
		t.Fatal("there are no fixtures")
	}
	return each
}

func fixtureOptions(paths []string) cfront.Options {
	flags, _ := os.ReadFile(filepath.Join(filepath.Dir(paths[0]), "cflags"))
	return cfront.Options{Flags: strings.Fields(string(flags))}
}

func TestFixturesAreModelledRepeatably(t *testing.T) {
	t.Parallel()
	for _, paths := range fixtures(t) {
		options := fixtureOptions(paths)
		options.Flags = append(options.Flags, "-nostdinc")
		program := mustLoad(t, options, paths...)
		if slices.ContainsFunc(program.Funcs, func(fn *ir.Function) bool { return fn.Unmodelled != "" }) {
			t.Errorf("%s has a function that is not modelled", paths)
		}
		if listing(program) != listing(mustLoad(t, options, paths...)) {
			t.Errorf("%s gives two different programs", paths)
		}
	}
}

func BenchmarkLoadFixtures(b *testing.B) {
	for b.Loop() {
		for _, paths := range fixtures(b) {
			mustLoad(b, fixtureOptions(paths), paths...)
		}
	}
}

// Whatever the text, Load gives a sound program or an error that names the file.
func FuzzLoad(f *testing.F) {
	f.Add("struct s { int a : 3, *p; } g = {.p = &g.p[1]}; int f(int n) { int v[n]; l: while (n--) switch (n) { case 1: goto l; } return *v; }")
	f.Add("#define M(x) #x\nchar *s = M(a); f(a) float a; { return a ?: ({ 'ab'; }); }")
	f.Fuzz(func(t *testing.T, text string) {
		if strings.Contains(text, "include") {
			t.Skip("it could name any file")
		}
		program, err := cfront.LoadFiles(writeFiles(t, "a.c", text)...)
		if err == nil {
			err = program.Check()
		} else if strings.Contains(err.Error(), "a.c") || strings.Contains(text, "__LINE__") {
			return
		}
		if err != nil {
			t.Fatal(err)
		}
	})
}

// Each text is at a limit of docs/limits.md, or once was refused well below it.
func TestLimitsAreNoLower(t *testing.T) {
	t.Parallel()
	var labels strings.Builder
	for i := range 10_000 {
		fmt.Fprintf(&labels, "case %d: ", i-5)
	}
	for name, text := range map[string]string{
		"range designator": "char a[] = {[0 ... 1000000] = 1};",
		"labels":           "int f(int x) { switch (x) { " + labels.String() + "return 1; } return 0; }",
		"brackets":         "int x = " + strings.Repeat("(", 1000) + "1" + strings.Repeat(")", 1000) + ";",
		"loops":            "void f(int x) {" + strings.Repeat("while (x)", 200) + "x--; }",
	} {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			if _, err := cfront.LoadFiles(writeFiles(t, "a.c", text)...); err != nil {
				t.Error(err)
			}
		})
	}
}
