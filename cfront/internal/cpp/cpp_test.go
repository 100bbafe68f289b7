package cpp_test

import (
	"flag"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"strings"
	"testing"

	"github.com/invsift/invsift/cfront/internal/cpp"
	"github.com/invsift/invsift/internal/c/ir"
	"github.com/invsift/invsift/internal/dev/testenv"
)

var (
	seed  = flag.Uint64("seed", 1, "of the generated files")
	cases = flag.Int("cases", 1500, "how many files of each kind to generate")
)

// A recorder is a host that reads real files, and keeps the output.
type recorder struct{ tokens []string }

func (*recorder) Open(dir, name string) (*cpp.Source, error) {
	path := filepath.Join(dir, name)
	text, err := os.ReadFile(path)
	if os.IsNotExist(err) {
		return nil, nil
	}
	return &cpp.Source{Name: path, ID: path, Text: string(text)}, err
}

func (*recorder) Has(string, string, ir.Pos) int { return 0 }
func (*recorder) Lacks(string, ir.Pos)           {}
func (*recorder) Consults(string, ir.Pos)        {}
func (*recorder) Pragma([]cpp.Token, ir.Pos)     {}

func (r *recorder) Emit(token cpp.Token, _ ir.Pos) error {
	r.tokens = append(r.tokens, token.Text)
	return nil
}

func write(t *testing.T, path, text string) {
	t.Helper()
	if err := os.MkdirAll(filepath.Dir(path), 0o700); err != nil {
		t.Fatal(err)
	}
	if err := os.WriteFile(path, []byte(text), 0o600); err != nil {
		t.Fatal(err)
	}
}

var (
	dialects = map[string]cpp.Dialect{"gnu17": {Year: 2017}, "c11": {Strict: true, Year: 2011}}
	defined  = regexp.MustCompile(`define (\w+)`)
	gccError = regexp.MustCompile(`(?m)(\d+)\.h:[\d:]+ error`)
)

// compare holds the output for each text against gcc's. Both must reject the same texts.
func compare(t *testing.T, dir, standard string, texts []string) {
	t.Helper()
	var all strings.Builder
	for i, text := range texts {
		write(t, filepath.Join(dir, fmt.Sprint(i, ".h")), text)
		fmt.Fprintf(&all, "#include \"%d.h\"\nNEXT_CASE\n", i)
		for _, match := range defined.FindAllStringSubmatch(text, -1) {
			fmt.Fprintf(&all, "#undef %s\n", match[1])
		}
	}
	dirs := []string{filepath.Join(dir, "first"), filepath.Join(dir, "second")}
	var complaints strings.Builder
	write(t, filepath.Join(dir, "all.c"), all.String())
	cmd := exec.Command(testenv.Tool(t, "gcc"), "-E", "-P", "-w", "-fno-diagnostics-show-caret", "-std="+standard, "-I"+dirs[0], "-I"+dirs[1], filepath.Join(dir, "all.c"))
	cmd.Env, cmd.Stderr = append(os.Environ(), "LC_ALL=C"), &complaints
	output, _ := cmd.Output() // it fails if any text is invalid
	outputs := strings.Split(string(output), "NEXT_CASE")
	if len(outputs) != len(texts)+1 {
		t.Fatalf("gcc stopped early:\n%.2000s", complaints.String())
	}
	rejected := map[string]bool{}
	for _, match := range gccError.FindAllStringSubmatch(complaints.String(), -1) {
		rejected[match[1]] = true
	}
	failures := 0
	for i, text := range texts {
		var host recorder
		source, _ := host.Open(dir, fmt.Sprint(i, ".h"))
		_, err := cpp.Run(t.Context(), cpp.Config{Dialect: dialects[standard], Dirs: dirs}, &host, source)
		var want []string
		for token := range cpp.Tokens(outputs[i]) {
			want = append(want, token.Text)
		}
		got := strings.Join(host.tokens, " ")
		if rejected[fmt.Sprint(i)] && strings.Contains(text, "__VA_OPT__") {
			continue // gcc also finds fault with the arguments in one that is left out
		}
		if rejected[fmt.Sprint(i)] != (err != nil) || err == nil && got != strings.Join(want, " ") {
			t.Errorf("%s\ngot  %s (%v)\nwant %s (rejected: %v)", text, got, err, strings.Join(want, " "), rejected[fmt.Sprint(i)])
			if failures++; failures == 5 {
				t.FailNow()
			}
		}
	}
	t.Logf("%d of %d texts are valid", len(texts)-len(rejected), len(texts))
}

func TestCorners(t *testing.T) {
	t.Parallel()
	for standard := range dialects {
		dir := t.TempDir()
		for name, text := range map[string]string{
			"first/both.h": "first\n#if __has_include_next(<both.h>)\n#include_next <both.h>\n#endif\n", "second/both.h": "second __FILE_NAME__ __LINE__\n",
			"near.h": "near\n#include_next \"near.h\"\n", "second/near.h": "far\n", "once.h": "#pragma once\nonce\n",
			"guarded.h":  "#ifndef GUARD\n#define GUARD\nguarded\n#endif\n",
			"trailing.h": "#ifndef TRAILING\n#define TRAILING\n#endif\ntrailing\n",
			"else.h":     "#ifndef ELSE\n#define ELSE\n#else\nagain\n#endif\n",
		} {
			write(t, filepath.Join(dir, name), text)
		}
		compare(t, dir, standard, []string{
			"#include <both.h>\n#include \"near.h\"\n#include \"once.h\"\n#include \"once.h\"\n",
			"#include \"guarded.h\"\n#include \"guarded.h\"\n#undef GUARD\n#include \"guarded.h\"\n",
			"#include \"trailing.h\"\n#include \"trailing.h\"\n#include \"else.h\"\n#include \"else.h\"\n",
			"#define H <both.h>\n#include H\n#define S(x) #x\n#include S(both.h)\n#if __has_include(H) && !__has_include(\"no.h\")\nyes\n#endif\n",
			"#define X 1\n#pragma push_macro(\"X\")\n#undef X\nX\n_Pragma(\"pop_macro(\\\"X\\\")\") X\n",
			"#line 90 \"p.y\"\n__LINE__ __FILE__\n# 7 \"q.y\" 1\n\n__LINE__ __FILE__\n",
			"#define F(x) x\nF\n#define Y 2\n(Y) F(\n#ifdef Y\n3\n#else\n4\n#endif\n)\n",
			"#define CAT(a, b) a##b\n#define N(a) CAT(a, __COUNTER__)\n#define TWICE(x) x x\nN(v) TWICE(__COUNTER__) __COUNTER__\n",
			"#if 0\nit's \"open\n#bad\n#elifdef __LINE__\nnew\n#else\nold\n#endif\n",
			"??=define T ??( ??)\nT \"??!\" \n#undef T\n",
			"a\\\nb /\\\n* c *\\ \n/ __LINE__ // d \\\ne\n__LINE__ 1e+X 0xe+1 .5.e-\n",
			"#if defined __has_include && defined(_Pragma) && !defined __has_feature && defined __has_builtin\nyes\n#endif\n",
			"#if 1\n#else\n#elif 1\n#endif\n", "#endif\n", "#if 1\n", "#if\n#endif\n", "#if 1.0\n#endif\n", "#define D(a, a)\n", "#define D(a) #b\n", "#error\n",
		})
	}
}
