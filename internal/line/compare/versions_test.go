package compare_test

import (
	"slices"
	"strings"
	"testing"

	"github.com/invsift/invsift/internal/line/compare"
	"github.com/invsift/invsift/validate"
)

func provedAt(point string, texts ...string) *validate.Report {
	p := &validate.Point{Name: point}
	for _, text := range texts {
		p.Results = append(p.Results, &validate.Result{Invariant: text, Raw: text, Verdict: validate.Proved})
	}
	return &validate.Report{Points: []*validate.Point{p}}
}

func causesBetween(before, after *validate.Report) (causes []compare.Cause) {
	for _, p := range compare.Reports(before, after) {
		for _, change := range p.Changes {
			if change.Regression {
				causes = append(causes, change.Cause)
			}
		}
	}
	return causes
}

func TestSolverUpholdsOtherSpellings(t *testing.T) {
	for _, c := range []struct {
		old, now string
		upheld   bool
	}{
		{"k % 2 == 0", "k == 0 (mod 2)", true},
		{"k == 0 (mod 2)", "k % 2 == 0", true},
		{"k == 0 (mod 2)", "k % 4 == 0", true},
		{"p == null ==> return == 0", "return != 0 ==> p != null", true},
		{"x == 1 || x == 2", "x one of { 1, 2 }", true},
		{"x >= 0 && x <= 9", "x >= 0; x <= 9", true},
		{"k % 4 == 0", "k == 0 (mod 2)", false},
		{"k % 2 == 1", "k == 1 (mod 2)", false},  // -1
		{"x >= 1", "!(x <= 0)", false},           // 0.5
		{"x >= 0", "x >= 0 && p->y >= 0", false}, // silent if p is null
		{"n > 0 || a[i] > 0", "n > 0", false},    // says nothing of the subscript
		{"a[] elements >= 0", "b[] elements >= 0", false},
	} {
		causes := causesBetween(provedAt("f:::EXIT", c.old), provedAt("f:::EXIT", strings.Split(c.now, "; ")...))
		if upheld := len(causes) == 0; upheld != c.upheld {
			t.Errorf("%s upholds %s: %t, want %t", c.now, c.old, upheld, c.upheld)
		}
	}
}

func variables(declarations ...string) (all []validate.Variable) {
	for _, d := range declarations {
		at := strings.LastIndexByte(d, ' ')
		all = append(all, validate.Variable{Type: d[:at], Name: d[at+1:]})
	}
	return all
}

func TestAlign(t *testing.T) {
	old := &validate.Record{
		Full:      true,
		Functions: []*validate.Definition{{Name: "f", File: "a.c", Static: true, Digest: "1", Params: variables("struct list* l", "int a", "int n")}},
		Structs: []validate.Struct{
			{Name: "struct list", Members: variables("struct node* head", "int size")}, {Name: "struct node", Members: variables("int size")},
		},
		Globals:   variables("int total", "int count"),
		Constants: []validate.Constant{{Name: "MOST", Value: "8"}},
	}
	now := &validate.Record{
		Full:      true,
		Functions: []*validate.Definition{{Name: "g", File: "src/b-c.c", Static: true, Digest: "2", Params: variables("struct list* l", "int total", "int i")}},
		Structs: []validate.Struct{
			{Name: "struct list", Members: variables("int length", "struct node* head")}, {Name: "struct node", Members: variables("int size")},
		},
		Globals: variables("int total", "int calls"),
	}
	for line, want := range map[string]string{
		"l->size > l->head->size":          "l->length > l->head->size",
		"orig(l[].size) elements <= MOST":  "orig(l[].length) elements <= 8",
		"a is a power of 2":                "total is a power of 2",
		"total >= a":                       "::total >= total",
		"::count   ==  orig(::count)":      "::calls   ==  orig(::calls)",
		"forall i in 0..n: l[i].size == i": "forall i_ in 0..i: l[i_].length == i_",
		"this does not ( parse":            "this does not ( parse",
	} {
		r := provedAt(`a.c.f():::EXIT;condition="n > 0"`, line)
		r.Record = old
		p := compare.Align(r, now).Points[0]
		if got := p.Results[0].Invariant; got != want || p.Name != `src/b_c.c.g():::EXIT;condition="i > 0"` {
			t.Errorf("%s becomes %s at %s, want %s", line, got, p.Name, want)
		}
	}
}

func TestRequirementsGoByContext(t *testing.T) {
	for _, c := range []struct {
		context     validate.Context
		point, line string
		want        bool
	}{
		{validate.FunctionContext, "f:::ENTER", "p->n > 0", true},
		{validate.FunctionContext, "f:::ENTER", "::mode == 0", false},
		{validate.FunctionContext, "f:::EXIT", "p != null", false},
		{validate.LibraryContext, "f:::ENTER", "p != null", true},
		{validate.LibraryContext, "f:::ENTER", "p->n > 0", false},
		{validate.LibraryContext, "a.c.helper:::ENTER", "p != null", false},
		{validate.ProgramContext, "f:::ENTER", "p != null", false},
		{"", "f:::ENTER", "p != null", false},
	} {
		before, after := provedAt(c.point, c.line), provedAt(c.point, c.line)
		before.Context, after.Context, before.Points[0].Results[0].Verdict = c.context, c.context, validate.Refuted
		if got := slices.Contains(causesBetween(before, after), compare.Requirement); got != c.want {
			t.Errorf("%s at %s in the context %q is a new requirement: %t", c.line, c.point, c.context, got)
		}
	}
}
