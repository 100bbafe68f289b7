package daikon

import (
	"strings"
	"testing"
)

func TestParsePoint(t *testing.T) {
	type parts struct {
		kind                        PointKind
		source, function, condition string
	}
	for name, want := range map[string]parts{
		"..f():::ENTER":                          {Enter, "", "f", ""},
		"..f():::EXIT0":                          {Exit, "", "f", ""},
		"f:::EXIT":                               {Exit, "", "f", ""},
		"f(void):::EXIT":                         {Exit, "", "f", ""},
		"sub.d/b_x.c.f():::EXIT":                 {Exit, "sub.d/b_x.c", "f", ""},
		"../i.c.f():::ENTER":                     {Enter, "../i.c", "f", ""},
		`..f():::EXIT;condition="not(s == "a")"`: {Exit, "", "f", `not(s == "a")`},
		"std.f(List *;int;)List *:::EXIT":        {Exit, "", "f", ""},
		`std.f()boolean:::EXIT;condition="return == true"`: {Exit, "", "f", "return == true"},
		"std.f(int;)int:::EXIT2":                           {},
		"std.f(int):::EXIT":                                {},
		"T:::OBJECT":                                       {},
		"Stack.push(char*):::ENTER":                        {},
		"nonsense":                                         {},
	} {
		if p := ParsePoint(name); p.Name != name || (parts{p.Kind, p.Source, p.Function, p.Condition}) != want {
			t.Errorf("%s: got %+v", name, p)
		}
	}
}

func TestParseProperty(t *testing.T) {
	for text, want := range map[string]string{
		"foo: return >= orig(r)":                    "foo:::EXIT|return >= orig(r)",
		" foo:::ENTER : x > 0 ? y : z":              "foo:::ENTER|x > 0 ? y : z",
		"foo: ::g > 0":                              "foo:::EXIT|::g > 0",
		"foo:::g > 0":                               "foo:::EXIT|::g > 0",
		"a.c.foo(): x > 0 &&\ny > 0":                "a.c.foo():::EXIT|x > 0 && y > 0",
		`..f():::EXIT;condition="a ? b : c": x > 0`: `..f():::EXIT;condition="a ? b : c"|x > 0`,
		`f:::EXIT;condition="s == ":#"": x > 0`:     `f:::EXIT;condition="s == ":#""|x > 0`,
		"return >= 0":                               "names no function",
		"::g > 0":                                   "names no function",
		"foo:":                                      "has no property",
		"foo:::EXIT x > 0":                          "needs a colon",
		"foo:::LEAVE: x > 0":                        "is not the entry or exit",
	} {
		p, err := ParseProperty(text)
		switch {
		case err != nil && !strings.Contains(err.Error(), want):
			t.Errorf("%s: got %v, want %s", text, err, want)
		case err == nil && p.Name+"|"+p.Lines[0].Text != want:
			t.Errorf("%s: got %s|%s, want %s", text, p.Name, p.Lines[0].Text, want)
		}
	}
}
