package daikon

import (
	"errors"
	"slices"
	"strings"
	"testing"
)

const sampleDecls = `input-language C/C++
decl-version 2.0

// a comment
ppt a.c.f():::EXIT0
  ppt-type subexit
  variable c
    rep-type int
    dec-type unsigned\_char
    flags non_null is_param 
  variable p[..]
    var-kind array
    rep-type java.lang.String[]

a.c.f():::EXIT0
this_invocation_nonce
0
variable
"rep-type x"
1

ppt a.c.f():::EXIT0
  variable again
    rep-type int
ppt a.c.g():::ENTER
ppt b.c.g():::ENTER
`

func TestReadDecls(t *testing.T) {
	decls, err := ReadDecls("d", strings.NewReader(gzipped(sampleDecls)))
	if err != nil {
		t.Fatal(err)
	}
	var got []DeclaredVariable
	for _, v := range decls.Points[0].Variables {
		got = append(got, *v)
	}
	want := []DeclaredVariable{{Name: "c", RepType: "int", DecType: "unsigned char", IsParam: true}, {Name: "p[..]", RepType: "string[]"}}
	if len(decls.Points) != 3 || !slices.Equal(got, want) {
		t.Errorf("got %d points, the first with %+v", len(decls.Points), got)
	}
	for name, want := range map[string]*DeclaredPoint{
		`a.c.f():::EXIT;condition="c > 0"`: decls.Points[0],
		"f:::EXIT":                         decls.Points[0],
		"b.c.g():::ENTER":                  decls.Points[2],
		"g:::ENTER":                        nil,
		"b.c.f():::EXIT":                   nil,
		"a.c.f():::ENTER":                  nil,
	} {
		if got := decls.Lookup(ParsePoint(name)); got != want {
			t.Errorf("Lookup(%s) = %+v, want %+v", name, got, want)
		}
	}
}

func TestBadDecls(t *testing.T) {
	for text, want := range map[string]string{
		"..f():::EXIT\nx > 0\n": "d: not Daikon declarations (no line starts with ppt)",
		"\nDECLARE\n":           "d:2: not Daikon declarations (only decl-version 2.0 is read)",
		"variable x\n":          `d:1: not Daikon declarations (variable "x" stands under no ppt)`,
		"ppt f:::ENTER\nvariable x\nvar-kind vari": `d:2: not Daikon declarations (variable "x" has no rep-type)`,
	} {
		if _, err := ReadDecls("d", strings.NewReader(text)); !errors.Is(err, ErrNotDecls) || err.Error() != want {
			t.Errorf("%q: got %v, want %s", text, err, want)
		}
	}
}

func FuzzReadDecls(f *testing.F) {
	f.Add(sampleDecls)
	f.Add(contents(f, "../fixtures/parity/parity.decls"))
	f.Fuzz(func(t *testing.T, text string) {
		decls, err := ReadDecls("d", strings.NewReader(text))
		if err != nil {
			return
		}
		for _, p := range decls.Points {
			for _, v := range p.Variables {
				if v.Name == "" || v.RepType == "" {
					t.Errorf("incomplete variable %+v", v)
				}
			}
		}
	})
}
