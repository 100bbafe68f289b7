package interp_test

import (
	"os"
	"path/filepath"
	"slices"
	"testing"

	"github.com/invsift/invsift/cfront"
	"github.com/invsift/invsift/internal/c/ir"
	"github.com/invsift/invsift/internal/refute/interp"
	"github.com/invsift/invsift/internal/refute/witness"
)

// subject is some C with a machine to run it.
type subject struct {
	*interp.Machine
	tb      testing.TB
	program *ir.Program
	code    *interp.Code
}

func load(tb testing.TB, source string) *subject {
	tb.Helper()
	path := filepath.Join(tb.TempDir(), "a.c")
	if err := os.WriteFile(path, []byte(source), 0o600); err != nil {
		tb.Fatal(err)
	}
	program, err := cfront.LoadFiles(path)
	if err != nil {
		tb.Fatal(err)
	}
	code := interp.Compile(program)
	return &subject{interp.NewMachine(code), tb, program, code}
}

func (s *subject) fn(name string) *ir.Function {
	fn := s.program.Function(name)
	if fn == nil {
		s.tb.Fatalf("no function %s", name)
	}
	return fn
}

func (s *subject) global(name string) *ir.Global {
	i := slices.IndexFunc(s.program.Globals, func(g *ir.Global) bool { return g.Name == name })
	if i < 0 {
		s.tb.Fatalf("no global %s", name)
	}
	return s.program.Globals[i]
}

// returning makes a call that must return.
func (s *subject) returning(name string, in *witness.Input) *interp.Call {
	s.tb.Helper()
	run := s.Call(s.fn(name), in)
	if run.Outcome != interp.Returned {
		s.tb.Fatalf("%s: %v", name, run)
	}
	return run.Call
}

// intAt reads an int that must be there.
func (s *subject) intAt(state interp.State, p interp.Value) int {
	s.tb.Helper()
	v, ok := state.Load(p, ir.IntType)
	if !ok {
		s.tb.Fatalf("no int at %+v", state.Locate(p))
	}
	return int(int32(v))
}

func numbers(values ...int64) *witness.Input {
	in := &witness.Input{}
	for _, v := range values {
		in.Args = append(in.Args, witness.Scalar{Bits: uint64(v)})
	}
	return in
}

// pointing is an input whose one argument points to an array, which starts with the given ints.
func pointing(elem *ir.Type, count int64, ints ...int64) *witness.Input {
	object := &witness.Object{Elem: elem, Count: count, Cells: map[int64]witness.Cell{}}
	for i, v := range ints {
		object.Cells[4*int64(i)] = witness.Cell{Type: ir.IntType, Value: witness.Scalar{Bits: uint64(v)}}
	}
	return &witness.Input{Args: []witness.Scalar{{Object: 1}}, Objects: []*witness.Object{object}}
}

func expect[T comparable](tb testing.TB, what string, got, want T) {
	tb.Helper()
	if got != want {
		tb.Errorf("%s = %v, want %v", what, got, want)
	}
}
