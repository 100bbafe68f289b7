// Package hunttest sets up hunts for tests, from a folder of C and a file of invariants.
package hunttest

import (
	"bytes"
	"errors"
	"os"
	"path/filepath"
	"slices"
	"testing"

	"github.com/invsift/invsift/cfront"
	"github.com/invsift/invsift/daikon"
	"github.com/invsift/invsift/internal/c/api"
	"github.com/invsift/invsift/internal/c/effects"
	"github.com/invsift/invsift/internal/c/ir"
	"github.com/invsift/invsift/internal/line/bind"
	"github.com/invsift/invsift/internal/line/execution"
	"github.com/invsift/invsift/internal/line/formula"
	"github.com/invsift/invsift/internal/refute/hunt"
)

// Subject is a program with its lines.
type Subject struct {
	Program *ir.Program
	Lines   []*Line

	index        *bind.Index
	binders      map[*ir.Function]*bind.Binder
	objectPoints map[string]*ir.Function
}

// Line is a line that has a formula.
type Line struct {
	*daikon.Line
	Point   *daikon.Point
	Func    *ir.Function
	Binder  *bind.Binder
	Formula *formula.Line

	// Hunter has been given it, under Number.
	Hunter *hunt.Hunter
	Number int
}

// Found returns the line's counter-example, or nil.
func (l *Line) Found() *hunt.Finding { return l.Hunter.Found(l.Number) }

func (l *Line) String() string { return l.Point.Name + " " + l.Text }

// Load reads the .c and .invs files of a folder. It leaves out the lines that
// describe the sample, and fails on any other that has no formula.
func Load(t testing.TB, dir string, flags ...string) *Subject {
	t.Helper()
	var sources []cfront.Source
	for _, path := range glob(t, dir, "*.c") {
		sources = append(sources, cfront.Source{Path: path})
	}
	prog, err := cfront.Load(sources, cfront.Options{Flags: flags})
	if err != nil || len(prog.Skipped) > 0 {
		t.Fatalf("%s does not load: %v %v", dir, err, prog)
	}
	s := &Subject{Program: prog, index: bind.NewIndex(prog), binders: map[*ir.Function]*bind.Binder{}, objectPoints: map[string]*ir.Function{}}
	for _, path := range glob(t, dir, "*.invs") {
		text, err := os.ReadFile(path)
		if err != nil {
			t.Fatal(err)
		}
		file, err := daikon.Read(path, bytes.NewReader(text))
		if err != nil {
			t.Fatal(err)
		}
		for _, point := range file.Points {
			s.Lines = append(s.Lines, s.bind(t, point)...)
		}
	}
	return s
}

func glob(t testing.TB, dir, pattern string) []string {
	paths, err := filepath.Glob(filepath.Join(dir, pattern))
	if err != nil {
		t.Fatal(err)
	}
	return paths
}

// Bind returns a line at a point, such as "f:::EXIT", without adding it to Lines.
func (s *Subject) Bind(t testing.TB, point, text string) *Line {
	t.Helper()
	p := daikon.ParsePoint(point)
	p.Lines = []*daikon.Line{{Text: text}}
	return s.bind(t, p)[0]
}

func (s *Subject) bind(t testing.TB, point *daikon.Point) (lines []*Line) {
	t.Helper()
	fn, err := s.function(t, point)
	if err != nil {
		t.Fatalf("%s: %v", point.Name, err)
	}
	if s.binders[fn] == nil {
		s.binders[fn] = bind.New(s.index, fn, nil)
	}
	at := point
	if point.Type != "" {
		at = &daikon.Point{Kind: daikon.Enter}
	}
	for _, line := range point.Lines {
		f, err := s.binders[fn].Line(at, line)
		if refusal, ok := errors.AsType[*bind.Error](err); ok && refusal.Kind == bind.Sample {
			continue
		} else if err != nil {
			t.Fatalf("%s %s: %v", point.Name, line.Text, err)
		}
		lines = append(lines, &Line{Line: line, Point: point, Func: fn, Binder: s.binders[fn], Formula: f})
	}
	return lines
}

// function returns the one that a point is in. That of TYPE:::OBJECT is void TYPE(TYPE *this).
func (s *Subject) function(t testing.TB, point *daikon.Point) (*ir.Function, error) {
	if point.Type == "" {
		return s.index.Function(point)
	}
	if s.objectPoints[point.Type] == nil {
		this := &ir.Value{Op: ir.Param, Name: "this", Type: ir.PointerTo(s.api(t).TypeNamed(point.Type).Struct)}
		s.objectPoints[point.Type] = &ir.Function{
			ID: -1, Name: point.Type, Unit: s.Program.Units[0], Params: []*ir.Value{this},
			Type: &ir.Type{Kind: ir.Func, Elem: ir.VoidType, Params: []*ir.Type{this.Type}},
		}
	}
	return s.objectPoints[point.Type], nil
}

func (s *Subject) api(t testing.TB) *api.Interface {
	in, err := api.Find(s.Program, api.Options{})
	if err != nil {
		t.Fatal(err)
	}
	return in
}

// Hunt searches for calls that break the lines, with a hunter for each function.
func (s *Subject) Hunt(t testing.TB, options hunt.Options) *Subject {
	hunters := map[*ir.Function]*hunt.Hunter{}
	options.Effects = effects.Analyze(s.Program)
	return s.search(t, func(fn *ir.Function) *hunt.Hunter {
		if hunters[fn] == nil {
			hunters[fn] = hunt.New(s.Program, fn, options)
		}
		return hunters[fn]
	})
}

// HuntRuns searches for whole runs from main that break the lines.
func (s *Subject) HuntRuns(t testing.TB) *Subject {
	h := hunt.New(s.Program, s.Program.Function("main"), hunt.Options{Context: execution.Context{Start: execution.WholeRun}})
	return s.search(t, func(*ir.Function) *hunt.Hunter { return h })
}

// Explore returns a pool of sequences of calls, taking the program as a library.
func (s *Subject) Explore(t testing.TB) *hunt.Library {
	in := s.api(t)
	return hunt.Explore(t.Context(), s.Program, in, hunt.Options{}, hunt.ExploringWork(in))
}

// HuntCalls searches for sequences of calls that break the lines.
func (s *Subject) HuntCalls(t testing.TB) *Subject {
	return s.Hunt(t, hunt.Options{Library: s.Explore(t)})
}

func (s *Subject) search(t testing.TB, hunterFor func(*ir.Function) *hunt.Hunter) *Subject {
	var hunters []*hunt.Hunter
	for _, line := range s.Lines {
		line.Hunter = hunterFor(line.Func)
		line.Number = line.Hunter.AddAt(line.Func, line.Formula)
		if !slices.Contains(hunters, line.Hunter) {
			hunters = append(hunters, line.Hunter)
		}
	}
	for _, h := range hunters {
		h.Search(t.Context(), hunt.DefaultWork)
	}
	return s
}
