package prose_test

import (
	"cmp"
	"flag"
	"fmt"
	"os"
	"strings"
	"testing"

	"github.com/invsift/invsift/cfront"
	"github.com/invsift/invsift/daikon"
	"github.com/invsift/invsift/internal/c/ir"
	"github.com/invsift/invsift/internal/dev/testenv"
	"github.com/invsift/invsift/internal/export/prose"
	"github.com/invsift/invsift/internal/line/bind"
)

var update = flag.Bool("update", false, "rewrite testdata/forms.txt")

// tellAll words every line of a file that binds, with structs taken to be single objects and to be in arrays.
func tellAll(t *testing.T, stem string) string {
	t.Helper()
	program, err := cfront.LoadFiles(stem + ".c")
	if err != nil {
		t.Fatal(err)
	}
	text, err := os.ReadFile(stem + ".invs")
	if err != nil {
		t.Fatal(err)
	}
	file, err := daikon.Read(stem, strings.NewReader(string(text)))
	if err != nil {
		t.Fatal(err)
	}
	var b strings.Builder
	for _, p := range file.Points {
		fn := program.Function(p.Function)
		binder, voice := bind.New(bind.NewIndex(program), fn, nil), prose.Voice{AtExit: p.Kind == daikon.Exit}
		for _, param := range fn.Params {
			voice.Parameters = append(voice.Parameters, param.Name)
		}
		fmt.Fprintf(&b, "\n%s\n", p.Name)
		for _, line := range p.Lines {
			bound, err := binder.Line(p, line)
			if err != nil {
				t.Fatalf("%s: %v", line.Text, err)
			}
			tell := func(isSingle bool) string {
				resolved := prose.Resolver{Function: fn, IsSingle: func(*ir.Type) bool { return isSingle }}.Line(line.Text, p.Condition, bound)
				s := voice.Tell(cmp.Or(resolved, line.Text))
				if s.Conditions == nil {
					return s.Claim.String()
				}
				return fmt.Sprintf("if %s: %s", prose.Series(s.Conditions, "and"), s.Claim)
			}
			if fmt.Fprintf(&b, "%s\n    %s\n", line.Text, tell(true)); tell(false) != tell(true) {
				fmt.Fprintf(&b, "    of an array: %s\n", tell(false))
			}
		}
	}
	return b.String()
}

func TestForms(t *testing.T) {
	testenv.Golden(t, "testdata/forms.txt", tellAll(t, "testdata/forms"), *update)
}

func TestComment(t *testing.T) {
	for comment, want := range map[string]string{
		"/** One\n * line.\n *\n * Two. */":                  "One line. | Two.",
		"/*!\n \\brief Use \\ref f, @p n or `g()`.\n*/":      "Use `f`, `n` or `g()`.",
		"/// @param[in] n: the size\n/// @return Returns 0.": "n: the size | Returns: 0.",
		"/* Kinds:\n * - one\n *   more\n * - two */":        "Kinds: | - one more | - two",
		"/** @code\n * if (a)\n *     b();\n * @endcode */":  "if (a)\n    b();",
		"/* A line. */\n/* Another, to a@b.c. */":            "A line. Another, to a@b.c.",
		"/**********\n * Boxed.\n **********/":               "Boxed.",
		"/**\r\n * @file a.h\r\n * @see f\r\n */":            "See: `f`",
		"/* *p is set. */":                                   "*p is set.",
	} {
		var got []string
		for _, p := range prose.Comment(comment) {
			lead := map[bool]string{true: "- "}[p.IsItem]
			if name := p.Label + p.Parameter; name != "" {
				lead = name + ": "
			}
			got = append(got, lead+p.Text.String()+p.Verbatim)
		}
		if strings.Join(got, " | ") != want {
			t.Errorf("%q: got %q, want %q", comment, got, want)
		}
	}
}
