package bind

import (
	"errors"
	"fmt"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/invsift/invsift/cfront"
	"github.com/invsift/invsift/daikon"
	"github.com/invsift/invsift/internal/c/ir"
	"github.com/invsift/invsift/internal/line/formula"
)

// at returns a binder for the function of the named point.
func at(t testing.TB, program *ir.Program, name string, decls *daikon.Decls) (*Binder, *daikon.Point) {
	t.Helper()
	index, p := NewIndex(program), daikon.ParsePoint(name)
	fn, err := index.Function(p)
	if err != nil {
		t.Fatal(err)
	}
	return New(index, fn, decls), p
}

func subjects(t testing.TB) *ir.Program {
	return load(t, "subjects.c", contents(t, "testdata/subjects.c"))
}

// TestFormulasArePlain pins the shapes that the solvers see most.
func TestFormulasArePlain(t *testing.T) {
	program := subjects(t)
	for _, c := range []struct{ function, text, guard, body string }{
		{"ints", "return >= orig(x)", "true", "(<= param0 result)"},
		{"ints", "x == orig(x)", "true", "true"},
		{"silent", "return == 1", "has-result", "(= result 1)"},
		{"touch", "::total == orig(::total)", "true", "(= (load@exit &total) (load@entry &total))"},
		{"touch", "::table == orig(::table)", "true", "true"},
		{"touch", "size(::table[]) == 3", "true", "true"},
		{"touch", "::table[] == orig(::table[])", "true", "(forall k0 0 3 (= (load@exit (element &table k0)) (load@entry (element &table k0))))"},
		{
			"arrays", "a[] elements >= 0",
			"(and (< 0 (extent@exit param0)) (forall k0 0 (extent@exit param0) (readable@exit (step param0 k0))))",
			"(forall k0 0 (extent@exit param0) (<= 0 (load@exit (step param0 k0))))",
		},
		{
			"texts", "s == orig(s)", "(and (is-string@exit param0) (is-string@entry param0))",
			"(forall k0 0 (+ (bytes@entry param0) 1) (= (load@exit (step param0 k0)) (load@entry (step param0 k0))))",
		},
		{"reals", "x >= 0.0", "true", "(not (< param0 0.0))"},
	} {
		b, p := at(t, program, c.function+":::EXIT", nil)
		line, err := b.Text(p, c.text)
		if err != nil {
			t.Fatal(err)
		}
		if line.Guard.String() != c.guard || line.Body.String() != c.body || !line.InRange.IsTrue() || line.Tolerant {
			t.Errorf("%s: got %+v", c.text, line)
		}
	}
}

func TestToleranceIsReported(t *testing.T) {
	b, p := at(t, subjects(t), "reals:::EXIT", nil)
	line, err := b.Text(p, "x <= y")
	if err != nil || !line.Tolerant || !strings.HasPrefix(line.Body.String(), "(or (<= param0 param1) ") {
		t.Errorf("got %+v, %v", line, err)
	}
}

func TestLinesShareNodes(t *testing.T) {
	b, p := at(t, subjects(t), "arrays:::EXIT", nil)
	alone, _ := b.Text(p, "a[] elements >= 0")
	inside, _ := b.Text(daikon.ParsePoint("arrays:::EXIT"), "n > 0 ==> a[] elements >= 0")
	if alone.Guard != inside.Guard || inside.Body.Args[1] != alone.Body {
		t.Errorf("%s is not a node of %s", alone.Body, inside.Body)
	}
}

func TestVariablesAreNamedAsPrinted(t *testing.T) {
	b, p := at(t, subjects(t), "arrays:::EXIT", nil)
	want := []string{"orig(n)", "orig(a[n-1])", "b[]", "size(b[])"}
	for range 2 { // the second time, they are remembered
		line, err := b.Text(p, "orig(a[n-1]) < size(b[]) + orig(n)")
		if err != nil {
			t.Fatal(err)
		}
		var got []string
		for _, v := range line.Variables {
			got = append(got, v.Name)
		}
		if !slices.Equal(got, want) {
			t.Errorf("got %q, want %q", got, want)
		}
	}
}

func TestDeclarationsRetypeVariables(t *testing.T) {
	decls, err := daikon.ReadDecls("d.decls", strings.NewReader(`ppt ..words():::ENTER
variable s
  rep-type int
variable v[..]
  rep-type hashcode[]
`))
	if err != nil {
		t.Fatal(err)
	}
	b, p := at(t, subjects(t), "words:::ENTER", decls)
	if line, err := b.Text(p, "s == 0"); err != nil || line.Body.String() != "(= (load@entry param2) 0)" {
		t.Errorf("got %+v, %v", line, err)
	}
	const want = "v[..] has type char * in the source, but d.decls declares it as hashcode[]"
	if _, err := b.Text(p, "v[] == w[]"); err == nil || err.Error() != want {
		t.Errorf("got %v, want %s", err, want)
	}
}

func TestDeclarationsCoercePointers(t *testing.T) {
	decls, err := daikon.ReadDecls("d.decls", strings.NewReader("ppt ..opaque():::ENTER\nvariable t\n  rep-type hashcode\n  dec-type person*\n"))
	if err != nil {
		t.Fatal(err)
	}
	b, p := at(t, subjects(t), "opaque:::ENTER", decls)
	if v, err := b.Variable(p, "t->age"); err != nil || v.Value.Args[0].Coercion().Name != "struct person" {
		t.Errorf("got %+v, %v", v, err)
	}
}

func TestDeclarationsShowThatAStringMayBeCut(t *testing.T) {
	for repType, isPartial := range map[string]bool{"int": false, "string": true} {
		decls, err := daikon.ReadDecls("d.decls", strings.NewReader("ppt ..letters():::ENTER\nvariable c\n dec-type char\n rep-type "+repType))
		if err != nil {
			t.Fatal(err)
		}
		b, p := at(t, subjects(t), "..letters():::ENTER", decls)
		if line, err := b.Text(p, `s == "H"`); err != nil || (line.Partial != "") != isPartial {
			t.Errorf("with c as %s: got %+v, %v", repType, line, err)
		}
	}
}

func TestXMLSettlesBracketsInStrings(t *testing.T) {
	b, p := at(t, subjects(t), "texts:::ENTER", nil)
	line, err := b.Line(p, &daikon.Line{Text: `s == "[]"`, Exact: `s == "[..]"`})
	if err != nil || len(line.Body.Args) != len("[..]\x00") {
		t.Errorf("got %+v, %v", line, err)
	}
}

func TestNestingCannotExplode(t *testing.T) {
	b, p := at(t, subjects(t), "arrays:::EXIT", nil)
	for text, want := range map[string]string{
		strings.Repeat("a[] elements == (", 40) + "n" + strings.Repeat(")", 40):   "nested more than",
		strings.Repeat("orig(a[])[n + ", 60) + "n" + strings.Repeat(" == 0]", 60): "too complex",
		strings.Repeat("(", 40) + "9" + strings.Repeat("**64)", 40):               "power of a power",
	} {
		if _, err := b.Text(p, text); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%.40s: got %v, want %s", text, err, want)
		}
	}
}

func TestFunction(t *testing.T) {
	const helper = "static int helper(void) { return 0; }\n"
	program := load(t,
		"a/util.c", helper+"static void both(void) {}",
		"b/util.c", helper+"void both(void) {}",
		"b/my-file.c", helper+"static void only(void) {} void declared(void); void use(void) { declared(); }")
	index := NewIndex(program)
	for name, want := range map[string]string{
		"a/util.c.helper():::EXIT":            "a/util.c",
		"../b/./util.c.helper():::EXIT":       "b/util.c",
		"/elsewhere/b/util.c.helper():::EXIT": "b/util.c",
		"src/my_file.c.helper():::EXIT":       "b/my-file.c",
		"only:::ENTER":                        "b/my-file.c",
		"..both():::EXIT":                     "b/util.c",
		"util.c.both():::EXIT":                "a/util.c",
		"util.c.helper():::EXIT":              "unsupported",
		"both:::EXIT":                         "unsupported",
		"T:::OBJECT":                          "unsupported",
		"other.c.helper():::EXIT":             "stale",
		"..only():::EXIT":                     "stale",
		"..declared():::EXIT":                 "stale",
	} {
		fn, err := index.Function(daikon.ParsePoint(name))
		if failure := (*Error)(nil); errors.As(err, &failure) {
			if failure.Kind.String() != want {
				t.Errorf("%s: got %s: %v, want %s", name, failure.Kind, err, want)
			}
		} else if !strings.HasSuffix(filepath.ToSlash(fn.Unit.Path), want) {
			t.Errorf("%s: got %s, want %s", name, fn.Unit.Path, want)
		}
	}
}

func TestGlobalsResolveFromTheInsideOut(t *testing.T) {
	program := load(t,
		"a.c", "static int n;\nint own(void) { static int n; return n; }\nint file(void) { return n; }\n"+
			"int twice(int x) { if (x) { static int m; return m; } else { static int m; return m; } }",
		"b.c", "int n;\nvoid outer(void) {}")
	for function, want := range map[string]string{"own": "a.c:2", "file": "a.c:1", "outer": "b.c:1"} {
		b, p := at(t, program, function+":::EXIT", nil)
		if v, err := b.Variable(p, "::n"); err != nil || !strings.HasSuffix(v.Value.Args[0].Global.Pos.String(), want) {
			t.Errorf("in %s: got %+v, %v, want the one at %s", function, v, err, want)
		}
	}
	b, p := at(t, program, "twice:::EXIT", nil)
	if _, err := b.Variable(p, "::m"); err == nil || !strings.Contains(err.Error(), "could be") {
		t.Errorf("got %v for a name that two statics have", err)
	}
}

// fixture loads one of the subjects that Daikon really ran on.
func fixture(t testing.TB, dir string) (*Index, *daikon.File) {
	t.Helper()
	var options cfront.Options
	if flags, _ := filepath.Glob(filepath.Join(dir, "cflags")); len(flags) > 0 {
		options.Flags = strings.Fields(contents(t, flags[0]))
	}
	var sources []cfront.Source
	paths, _ := filepath.Glob(filepath.Join(dir, "*.c"))
	for _, path := range paths {
		sources = append(sources, cfront.Source{Path: path})
	}
	program, err := cfront.Load(sources, options)
	if err != nil {
		t.Fatal(err)
	}
	return NewIndex(program), readFile(t, filepath.Join(dir, filepath.Base(dir)+".invs"))
}

func repType(v formula.Variable) string {
	rep := map[formula.Sort]string{formula.Int: "int", formula.Float: "double", formula.Pointer: "hashcode"}[v.Value.Sort]
	switch {
	case v.String:
		rep = "string"
	case v.Type.Kind == ir.Bool:
		rep = "boolean"
	}
	if v.Len != nil {
		rep += "[]"
	}
	return rep
}

// TestRealOutput binds all that Daikon printed for the fixtures, and checks that
// the C types alone give each variable the rep-type that Kvasir declared.
func TestRealOutput(t *testing.T) {
	paths, _ := filepath.Glob("../../../fixtures/*/*.decls")
	if len(paths) == 0 {
		t.Fatal("no fixtures")
	}
	for _, path := range paths {
		index, file := fixture(t, filepath.Dir(path))
		decls, err := daikon.ReadDecls(path, strings.NewReader(contents(t, path)))
		if err != nil {
			t.Fatal(err)
		}
		for _, p := range file.Points {
			fn, err := index.Function(p)
			if err != nil {
				t.Fatal(err)
			}
			b := New(index, fn, nil)
			for _, declared := range decls.Lookup(p).Variables {
				if v, err := b.Variable(p, declared.Name); err != nil || repType(v) != declared.RepType {
					t.Errorf("%s: %s: got %+v, %v, want %s", p.Name, declared.Name, v, err, declared.RepType)
				}
			}
			for _, line := range p.Lines {
				meaning, err := b.Line(p, line)
				switch place := fmt.Sprintf("%s:%d", file.Name, line.Number); {
				case (err != nil) != strings.Contains(line.Text, "has only one value"):
					t.Errorf("%s: %s: got %v", place, line.Text, err)
				case err == nil:
					checkShape(t, place, meaning)
				}
			}
		}
	}
}

func BenchmarkBind(b *testing.B) {
	index, file := fixture(b, "../../../fixtures/list")
	for b.Loop() {
		for _, p := range file.Points {
			fn, _ := index.Function(p)
			binder := New(index, fn, nil)
			for _, line := range p.Lines {
				_, _ = binder.Line(p, line)
			}
		}
	}
}

func TestXMLVariablesAreNamedAsPrinted(t *testing.T) {
	b, p := at(t, subjects(t), "arrays:::EXIT", nil)
	line, err := b.Line(p, &daikon.Line{Text: "a[] == orig(b[])", Exact: "a[..] == orig(b[..])"})
	if err != nil || line.Variables[0].Name != "a[]" || line.Variables[1].Name != "orig(b[])" {
		t.Errorf("got %+v, %v", line, err)
	}
}
