package parse

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"strings"

	"github.com/invsift/invsift/cfront/internal/cpp"
	"github.com/invsift/invsift/cfront/internal/gcc"
	"github.com/invsift/invsift/internal/c/ir"
	"github.com/invsift/invsift/internal/text/textfile"
)

// A unit is a File in the making. It is the preprocessor's host.
type unit struct {
	*File
	flags   gcc.Flags
	sources map[string]*cpp.Source // by path; nil for one that is not there

	meter  meter
	tokens []token
	places []origin

	packing      int64
	savedPacking []savedPacking
}

// A token is one of the preprocessor's output.
type token struct {
	text       string
	place      int32 // in unit.places
	kind       cpp.Kind
	afterSpace bool
	isDoubt    bool // it is not written: its text describes a doubt on the next token
	ofFile     bool // see doubt
}

func preprocess(ctx context.Context, main *cpp.Source, flags gcc.Flags, systemDirs []string) (*unit, error) {
	u := &unit{
		File:    &File{Text: map[string]string{main.Name: textfile.UTF8([]byte(main.Text))}, Weak: map[string]bool{}, systemDirs: systemDirs, doubt: flags.Doubt},
		flags:   flags,
		sources: map[string]*cpp.Source{main.Name: main},
	}
	var err error
	if u.macros, err = cpp.Run(ctx, flags.Config(systemDirs), u, main); err != nil && strings.HasPrefix(err.Error(), cpp.CommandLineName) {
		_, cause, _ := strings.Cut(err.Error(), ": ")
		err = fmt.Errorf("%s: in the options: %s", main.Name, cause)
	}
	return u, err
}

var digraphs = map[string]string{"<:": "[", ":>": "]", "<%": "{", "%>": "}", "%:": "#"}

// Emit implements cpp.Host.
func (u *unit) Emit(t cpp.Token, at ir.Pos) error {
	switch {
	case t.Kind == cpp.Punctuator && len(t.Text) == 2:
		t.Text = cmp.Or(digraphs[t.Text], t.Text)
	case t.Kind == cpp.Number:
		t.Text = strings.ReplaceAll(t.Text, "'", "")
	case t.Kind == cpp.Stray && strings.ContainsAny(t.Text, `"'`):
		return errors.New("a quote has no partner")
	case t.Text == "__extension__":
		return nil
	}
	if t.Kind == cpp.Stray || t.Text[0] == '#' {
		return fmt.Errorf("stray %q", t.Text)
	}
	u.add(token{text: t.Text, kind: t.Kind, afterSpace: t.AfterSpace()}, at)
	return u.meter.add(t.Text)
}

func (u *unit) add(t token, at ir.Pos) {
	if place := (origin{at, u.packing}); len(u.places) == 0 || u.places[len(u.places)-1] != place {
		u.places = append(u.places, place)
	}
	t.place = int32(len(u.places) - 1)
	u.tokens = append(u.tokens, t)
}

func (u *unit) doubtAll(construct string, at ir.Pos) {
	u.doubt = cmp.Or(u.doubt, construct+" at "+at.String())
}

// Has implements cpp.Host.
func (u *unit) Has(operator, name string, at ir.Pos) int {
	value, known := gcc.Has(operator, name)
	if !known && !u.IsSystem(at.File) {
		u.doubtAll(fmt.Sprintf("the value of %s(%s)", operator, name), at)
	}
	return value
}

// Lacks implements cpp.Host.
func (u *unit) Lacks(header string, at ir.Pos) {
	if header[0] == '<' && len(u.systemDirs) == 1 && !u.flags.OwnHeaders {
		u.doubtAll("the test for "+header+", without the headers of x86-64 Linux,", at)
	}
}

// Consults implements cpp.Host.
func (u *unit) Consults(name string, at ir.Pos) {
	if cause := u.flags.Unsettles(name); cause != "" {
		u.doubtAll("the value of "+name+" under "+cause, at)
	}
}
