package daikon

import (
	"bytes"
	"compress/gzip"
	"errors"
	"fmt"
	"os"
	"slices"
	"strings"
	"testing"
)

var separator = strings.Repeat("=", 75) + "\n"

func contents(t testing.TB, path string) string {
	t.Helper()
	data, err := os.ReadFile(path)
	if err != nil {
		t.Fatal(err)
	}
	return string(data)
}

func read(t *testing.T, text string) *File {
	t.Helper()
	file, err := Read("in", strings.NewReader(text))
	if err != nil {
		t.Fatal(err)
	}
	return file
}

// outline lists a file's points and lines. A piece of a broken list starts with ~.
func outline(file *File) []string {
	var out []string
	for _, p := range file.Points {
		out = append(out, p.Name)
		for _, line := range p.Lines {
			if line.Broken {
				out = append(out, "~"+line.Text)
			} else {
				out = append(out, line.Text)
			}
		}
	}
	return out
}

func gzipped(text string) string {
	var out bytes.Buffer
	w := gzip.NewWriter(&out)
	_, _ = w.Write([]byte(text))
	_ = w.Close()
	return out.String()
}

func TestEveryOutputOfOneRunReadsTheSame(t *testing.T) {
	plain := contents(t, "../fixtures/ring/ring.invs")
	want := read(t, plain)
	if all := strings.Join(outline(want), "\n") + "\n"; all != strings.ReplaceAll(plain, separator, "") {
		t.Error("the lines are not those of the file")
	}
	want.Points = want.Points[:2] // the samples hold one function
	for _, sample := range []string{"class-names", "num-samples", "wrap-xml"} {
		if got := outline(read(t, gzipped(contents(t, "testdata/ring."+sample+".txt")))); !slices.Equal(got, outline(want)) {
			t.Errorf("%s: got %q", sample, got)
		}
	}
}

func TestStatusTextIsSkipped(t *testing.T) {
	text := contents(t, "testdata/scalars.daikon-stdout.txt")
	blocks := text[strings.Index(text, separator):strings.Index(text, "Exiting Daikon.")]
	if got := strings.Join(outline(read(t, text)), "\n") + "\n"; got != strings.ReplaceAll(blocks, separator, "") {
		t.Errorf("got %s", got)
	}
}

func TestPrintAllLosesOnlyWarnings(t *testing.T) {
	text := contents(t, "testdata/scalars.print-all.txt")
	want := strings.Count(text, "\n") - strings.Count(text, separator) - strings.Count(text, "\nwarning: ")
	if got := len(outline(read(t, text))); got != want {
		t.Errorf("got %d points and lines, want %d", got, want)
	}
}

func TestPartsOfALine(t *testing.T) {
	for text, want := range map[string]Line{
		"x == 1 [OneOfScalar]\t\t(1 sample)  # proved": {Text: "x == 1", Raw: "x == 1 [OneOfScalar]\t\t(1 sample)", Class: "OneOfScalar", Comment: "proved"},
		"x % y == 0 [NumericInt$Divides]":              {Text: "x % y == 0", Raw: "x % y == 0 [NumericInt$Divides]", Class: "NumericInt$Divides"},
		`s == "a # b\" # c"  # refuted: f(s="#")`:      {Text: `s == "a # b\" # c"`, Comment: `refuted: f(s="#")`},
		`s == " # proved"`:                             {Text: `s == " # proved"`},
		`s == "x == ["`:                                {Text: `s == "x == ["`},
		"c != '#' // typed":                            {Text: "c != '#'", Comment: "typed"},
		"a[] == [1]  # see b[0]":                       {Text: "a[] == [1]", Comment: "see b[0]"},
		"v[] == [String]":                              {Text: "v[] == [String]"},
		"v[] == [a # b, http://c]":                     {Text: "v[] == [a # b, http://c]"},
		"v[] == [a] # b]":                              {Text: "v[] == [a] # b]"},
		"v[] == [it's]  # unknown: it's [a]":           {Text: "v[] == [it's]", Comment: "unknown: it's [a]"},
		"v[] == [a:::EXIT]":                            {Text: "v[] == [a:::EXIT]"},
		"x < a [N]":                                    {Text: "x < a [N]"},
		"x > ::EXIT":                                   {Text: "x > ::EXIT"},
		"modifies == 1":                                {Text: "modifies == 1"},
		`s == "\\old(x)"`:                              {Text: `s == "\\old(x)"`},
	} {
		if want.Number = 2; want.Raw == "" {
			want.Raw = want.Text
		}
		if lines := read(t, "f:::EXIT\n"+text).Points[0].Lines; len(lines) != 1 || *lines[0] != want {
			t.Errorf("%s: got %+v, want %+v", text, *lines[0], want)
		}
	}
}

func TestXMLKeepsDaikonsOwnSpelling(t *testing.T) {
	file := read(t, `<INVARIANTS>
<PPT>
<PPTNAME>..f():::EXIT;condition=&quot;x &lt; 1&quot;</PPTNAME>
<INVINFO> <INV>\old(x)</INV> <DAIKON>a[..] elements &gt;= 0</DAIKON> <DAIKONCLASS>class daikon.inv.unary.EltLowerBound</DAIKONCLASS> </INVINFO>
</PPT>
</INVARIANTS>`)
	want := Line{Text: "a[] elements >= 0", Raw: "a[] elements >= 0", Exact: "a[..] elements >= 0", Class: "EltLowerBound", Number: 4}
	if p := file.Points[0]; p.Condition != "x < 1" || *p.Lines[0] != want {
		t.Errorf("got %+v with %+v", p, p.Lines[0])
	}
}

func TestLayouts(t *testing.T) {
	banner := "Daikon version 5.8.25, released May 7, 2026\n..f():::EXIT: 1 of 1 splitters successful\n..g():::ENTER\n  ..main() : 1 invocation\n"
	for name, c := range map[string]struct{ text, want string }{
		"typed":              {"# notes\n\n  f:::ENTER  # why\n x > 0 \n// aside\nf:::exit\nreturn > 0", "f:::ENTER|x > 0|f:::exit|return > 0"},
		"title":              {"Properties of f\n=====\nf:::EXIT\nx > 0\n=====\n", "f:::EXIT|x > 0"},
		"two runs":           {strings.Repeat(banner+separator+"..f():::EXIT\nx > 0\nExiting Daikon.\nmake: done\n", 2), "..f():::EXIT|x > 0|..f():::EXIT|x > 0"},
		"no samples":         {separator + "..f():::EXIT  1 sample\n    Variables: x\nx > 0\n[No samples for ..g():::ENTER]\n", "..f():::EXIT|x > 0"},
		"object":             {separator + "T:::OBJECT\nthis != null\n", "T:::OBJECT|this != null"},
		"C++ among C":        {"Meter.raise(int):::EXIT\n\\old(x) > 0\n..f():::EXIT\nx > 0\n", "Meter.raise(int):::EXIT|\\old(x) > 0|..f():::EXIT|x > 0"},
		"Dfec":               {separator + "std.f(List *;int;)List *:::EXIT7\nx > 0\n", "std.f(List *;int;)List *:::EXIT7|x > 0"},
		"messages":           {"warning: x > 1\nf:::EXIT\nhint > 0\n1 invariant: 1 proved, 0 refuted, 0 unknown\n\x1b[36;1mhint:\x1b[0;22m x\n", "f:::EXIT|hint > 0"},
		"# in a condition":   {`f:::EXIT;condition="s == "#" || t.equals("a//\"b") || c == '"'"  2 samples # a "b"` + "\nx > 0\n", `f:::EXIT;condition="s == "#" || t.equals("a//\"b") || c == '"'"|x > 0`},
		"pasted":             {"```text\nf:::EXIT\n\x1b[32mx > 0\x1b[0m\n\x1b[1ms == \"\x1b[0m\"\x00\n```\n", "f:::EXIT|x > 0|s == \"\x1b[0m\""},
		"progress":           {"f:::EXIT\n\r[2026-12-21T10:28:13.1]: Reading   \r    \rx > 0\n\r[2026-12-21T10:28:13.2]: Done\n", "f:::EXIT|x > 0"},
		"broken list":        {"f:::EXIT\nv[][0] == [a\n# b\rx > 0\n\n] [OneOfStringSequence]\ny > 0\n", "f:::EXIT|~v[][0] == [a|~# b|~x > 0|~]|y > 0"},
		"return in a list":   {"f:::EXIT\nv[] == [a\rb]\ny > 0\n", "f:::EXIT|~v[] == [a|~b]|y > 0"},
		"annotated pieces":   {"f:::EXIT\nv[] == [a  # unknown: x\n# b]  # unknown: x\ny > 0\n", "f:::EXIT|~v[] == [a|~# b]|y > 0"},
		"broken XML":         {"<INVARIANTS>\n<PPTNAME>f:::EXIT</PPTNAME>\n<INVINFO> <DAIKON>v[..] == [a\nb]</DAIKON> </INVINFO>\n", "f:::EXIT|~v[] == [a|~b]"},
		"unclosed list":      {"f:::EXIT\na[] == [1, 2\nx in a[]\ng:::EXIT\nb[] == [1]\n", "f:::EXIT|a[] == [1, 2|x in a[]|g:::EXIT|b[] == [1]"},
		"unclosed, then [0]": {"f:::EXIT\na[] == [1, 2\nx == a[0]\n", "f:::EXIT|a[] == [1, 2|x == a[0]"},
	} {
		if got := strings.Join(outline(read(t, c.text)), "|"); got != c.want {
			t.Errorf("%s: got %s, want %s", name, got, c.want)
		}
	}
}

func TestRefusals(t *testing.T) {
	const serialized = "\xac\xed\x00\x05sr\x00\x1adaikon.FileIO$SerialFormat"
	for name, c := range map[string]struct {
		text  string
		cause error
		line  int
	}{
		".inv":           {serialized, ErrBinary, 0},
		".inv.gz":        {gzipped(serialized), ErrBinary, 0},
		"esc":            {contents(t, "testdata/scalars.format-esc.txt"), ErrFormat, 3},
		"java":           {contents(t, "testdata/scalars.format-java.txt"), ErrFormat, 6},
		"simplify":       {contents(t, "testdata/scalars.format-simplify.txt"), ErrFormat, 5},
		"jml":            {separator + "..f():::EXIT\nassignable p[*], q\n", ErrFormat, 3},
		"csharpcontract": {separator + "..f():::EXIT\nx == Contract.OldValue(x)\n", ErrFormat, 3},
		"Java method":    {separator + "pkg.Stack.pop():::ENTER\n", ErrLanguage, 2},
		"Java exit":      {separator + "Stack.c.pop():::EXIT42\n", ErrLanguage, 2},
		"C++ function":   {separator + "T:::OBJECT\n" + separator + "..foo(int, int):::ENTER\n", ErrLanguage, 4},
		"C++ pointer":    {separator + "..foo(void (*)(int)):::ENTER\n", ErrLanguage, 2},
		"C++ destructor": {separator + "Stack.~Stack():::EXIT\n", ErrLanguage, 2},
		"C++ scope":      {separator + "ns::Stack.operator()(int) const:::EXIT\n", ErrLanguage, 2},
		".decls":         {contents(t, "../fixtures/ring/ring.decls"), ErrDecls, 2},
		".dtrace.gz":     {gzipped("decl-version 2.0\n\n..f():::ENTER\nthis_invocation_nonce\n0\n"), ErrTrace, 3},
		"C":              {"/* a\n * b */\n\n#include <stdio.h>\nint main(void) {\n}\n", ErrSource, 4},
		"bare C":         {"int f(int x)\n{\n  return x > 0;\n}\n", ErrSource, 1},
		"empty":          {"\n# nothing\n", ErrEmpty, 0},
		"prose":          {"\nDear reader,\nthis is a letter.\n", ErrNotDaikon, 2},
		"no point":       {"return >= 0\nf:::EXIT\n", ErrNotDaikon, 1},
		"tight no point": {"a[] sorted by <\nf:::EXIT\n", ErrNotDaikon, 1},
		"lost point":     {separator + "..f():::EXIT\n" + separator + "x\n", ErrNotDaikon, 4},
		"two colons":     {"f:::EXIT\nx > 0\ng::EXIT\nx < 0\n", ErrNotDaikon, 3},
		"one line":       {"f:::EXIT\nx > 0\ng:::EXIT x < 0\n", ErrNotDaikon, 3},
		"cut XML":        {"<INVARIANTS>\n<PPTNAME>f:::EXIT</PPTNAME>\n<INVINFO> <DAIKON>x &g", ErrNotDaikon, 3},
	} {
		_, err := Read("in", strings.NewReader(c.text))
		var refusal *Error
		if !errors.Is(err, c.cause) || !errors.As(err, &refusal) || refusal.File != "in" || refusal.Line != c.line {
			t.Errorf("%s: got %v, want line %d: %v", name, err, c.line, c.cause)
		}
	}
}

func ExampleError() {
	_, err := Read("stack.txt", strings.NewReader("Stack.push(char*):::ENTER\n"))
	fmt.Println(err)
	// Output: stack.txt:1: only C programs can be checked ("Stack.push(char*):::ENTER" is a Java or C++ program point)
}

// FuzzRead checks that any input gives well-formed lines or an *Error.
func FuzzRead(f *testing.F) {
	f.Add(contents(f, "testdata/scalars.daikon-stdout.txt")[:900])
	f.Add(contents(f, "testdata/ring.wrap-xml.txt")[:700])
	f.Add("f:::EXIT;condition=\"x\"  2 samples\nv[] == [a\rb\n] [OneOf]\t\t(2 samples) # proved\n")
	f.Fuzz(func(t *testing.T, text string) {
		file, err := Read("in", strings.NewReader(text))
		if refusal := (*Error)(nil); err != nil {
			if !errors.As(err, &refusal) {
				t.Errorf("%v is no *Error", err)
			}
			return
		}
		for _, p := range file.Points {
			for _, line := range p.Lines {
				if line.Text == "" || !strings.HasPrefix(line.Raw, line.Text) || line.Number <= p.Number || strings.ContainsAny(line.Raw, "\r\n") {
					t.Errorf("malformed line %+v", line)
				}
			}
		}
	})
}
