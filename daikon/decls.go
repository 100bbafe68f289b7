package daikon

import (
	"fmt"
	"io"
	"slices"
	"strings"
)

// Decls is what a .decls file says: which variables Kvasir traces at each point.
type Decls struct {
	Name   string // of the file, as the user gave it
	Points []*DeclaredPoint

	byFunction map[place][]*DeclaredPoint
}

type place struct {
	function string
	kind     PointKind
}

// DeclaredPoint is a program point with its variables, in the order of a trace record.
type DeclaredPoint struct {
	Name      string // as a trace spells it: "..foo():::EXIT0"
	Variables []*DeclaredVariable
}

// DeclaredVariable is a variable as Kvasir traces it.
type DeclaredVariable struct {
	Name    string // as a trace spells it: "p[..].next"
	RepType string // "int", "double", "boolean", "string" or "hashcode", and "[]" for a sequence
	DecType string // roughly its C type
	IsParam bool
}

// Lookup returns the declaration of a printed point, whatever its condition, or
// nil. A short name, such as foo:::EXIT, finds a static function if only one fits.
func (d *Decls) Lookup(p *Point) *DeclaredPoint {
	candidates := d.byFunction[place{p.Function, p.Kind}]
	for _, candidate := range candidates {
		if ParsePoint(candidate.Name).Source == p.Source {
			return candidate
		}
	}
	if len(candidates) == 1 && p.Source == "" {
		return candidates[0]
	}
	return nil
}

// ReadDecls reads the declarations in a .decls or .dtrace file, which may be gzipped.
//
//	record   = "ppt" name { key value } { variable } blank-line
//	variable = "variable" name { key value }
//
// Every error is an *Error that carries name.
func ReadDecls(name string, r io.Reader) (*Decls, error) {
	text, err := readText(name, r)
	if err != nil {
		return nil, err
	}
	in := &declsReader{decls: &Decls{Name: name, byFunction: map[place][]*DeclaredPoint{}}, declared: map[string]bool{}}
	for line := range strings.Lines(text) {
		in.number++
		if err := in.line(strings.TrimSpace(line)); err != nil {
			return nil, err
		}
	}
	if err := in.endVariable(); err != nil {
		return nil, err
	}
	if len(in.decls.Points) == 0 {
		return nil, &Error{File: name, Cause: ErrNotDecls, Detail: "no line starts with ppt"}
	}
	return in.decls, nil
}

type declsReader struct {
	decls    *Decls
	declared map[string]bool
	number   int

	point          *DeclaredPoint // nil outside a declaration
	variable       *DeclaredVariable
	variableNumber int
}

var unescapeName = strings.NewReplacer(`\_`, " ", `\\`, `\`).Replace

func (r *declsReader) fail(number int, format string, args ...any) error {
	return &Error{File: r.decls.Name, Line: number, Cause: ErrNotDecls, Detail: fmt.Sprintf(format, args...)}
}

func (r *declsReader) line(text string) error {
	key, value := text, ""
	if at := strings.IndexAny(text, " \t"); at >= 0 {
		key, value = text[:at], strings.TrimSpace(text[at:])
	}
	switch {
	case text == "DECLARE", key == "decl-version" && value != "2.0":
		return r.fail(r.number, "only decl-version 2.0 is read")
	case key == "ppt" && value != "":
		r.open(unescapeName(value))
		return r.endVariable()
	case strings.Contains(key, ":::") && value == "": // a trace record starts
		r.point = nil
		return r.endVariable()
	case key == "variable" && value != "":
		if r.point == nil {
			return r.fail(r.number, "variable %s stands under no ppt", excerpt(value))
		}
		err := r.endVariable()
		r.variable, r.variableNumber = &DeclaredVariable{Name: unescapeName(value)}, r.number
		r.point.Variables = append(r.point.Variables, r.variable)
		return err
	case r.variable == nil:
	case key == "rep-type":
		r.variable.RepType = strings.Replace(value, "java.lang.String", "string", 1)
	case key == "dec-type":
		r.variable.DecType = unescapeName(value)
	case key == "flags":
		r.variable.IsParam = slices.Contains(strings.Fields(value), "is_param")
	}
	return nil
}

// open starts a point. A trace that several runs appended to declares it again, to no effect.
func (r *declsReader) open(name string) {
	r.point = &DeclaredPoint{Name: name}
	if r.declared[name] {
		return
	}
	r.declared[name] = true
	r.decls.Points = append(r.decls.Points, r.point)
	if p := ParsePoint(name); p.Kind != Other {
		key := place{p.Function, p.Kind}
		r.decls.byFunction[key] = append(r.decls.byFunction[key], r.point)
	}
}

func (r *declsReader) endVariable() error {
	v := r.variable
	r.variable = nil
	if v != nil && v.RepType == "" {
		return r.fail(r.variableNumber, "variable %s has no rep-type", excerpt(v.Name))
	}
	return nil
}
