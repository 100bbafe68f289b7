package hunt_test

import (
	"context"
	"fmt"
	"math"
	"slices"
	"strings"
	"testing"

	"pgregory.net/rapid"

	"github.com/invsift/invsift/internal/c/ir"
	"github.com/invsift/invsift/internal/line/execution"
	"github.com/invsift/invsift/internal/line/formula"
	"github.com/invsift/invsift/internal/refute/hunt"
	"github.com/invsift/invsift/internal/refute/hunt/hunttest"
	"github.com/invsift/invsift/internal/refute/witness"
)

// chase returns a hunter for a function, and gives it lines about the exit.
func chase(t *testing.T, s *hunttest.Subject, name string, options hunt.Options, lines ...string) *hunt.Hunter {
	h := hunt.New(s.Program, s.Program.Function(name), options)
	for _, text := range lines {
		h.Add(s.Bind(t, name+":::EXIT", text).Formula)
	}
	return h
}

func atEntry(t *testing.T, s *hunttest.Subject, name string, texts ...string) (lines []*formula.Line) {
	for _, text := range texts {
		lines = append(lines, s.Bind(t, name+":::ENTER", text).Formula)
	}
	return lines
}

func numbers(values ...int64) *witness.Input {
	in := &witness.Input{}
	for _, v := range values {
		in.Args = append(in.Args, witness.Scalar{Bits: uint64(v)})
	}
	return in
}

func TestParity(t *testing.T) {
	s := hunttest.Load(t, "../../../fixtures/parity").Hunt(t, hunt.Options{})
	first, second := s.Lines[0].Found(), s.Lines[1].Found()
	got := fmt.Sprint(first.Text, first.Before, first.After, second.Text, s.Lines[2].Found() == nil)
	if want := "foo(n=1, r=0) returns 1[{n 1} {r 0}] [{return 1}]foo(n=1, r=-1) returns 0true"; got != want {
		t.Errorf("got  %s\nwant %s", got, want)
	}
	if ran := first.Ran; !slices.IsSorted(ran) || !slices.Contains(ran, 9) || slices.Contains(ran, 12) {
		t.Errorf("foo(1, 0) increments r and does not decrement it, but ran %v", ran)
	}
}

func TestContract(t *testing.T) {
	s := hunttest.Load(t, "testdata/memory")
	assume := atEntry(t, s, "sum", "a != null", "n == size(a[])", "n one of { 3, 4 }", "a[] sorted by <", "a[] elements >= 10", "::limit == 77")
	h := chase(t, s, "sum", hunt.Options{Context: execution.Context{Given: assume}}, "return >= 33", "return >= 34")
	h.Search(t.Context(), hunt.DefaultWork)
	if h.Broken(0) {
		t.Errorf("%s does not meet the contract", h.Found(0).Text)
	}
	if f := h.Found(1); f == nil || f.Text != "sum(a={10, 11, 12}, n=3) returns 33" || fmt.Sprint(f.Before[2:]) != "[{limit 77}]" {
		t.Errorf("got %+v", f)
	}

	h = chase(t, s, "command", hunt.Options{Context: execution.Context{Given: atEntry(t, s, "command", "s != null", `s one of { "a long way off", "shutdown" }`)}}, "return == 2")
	h.Search(t.Context(), hunt.DefaultWork)
	if f := h.Found(0); f == nil || f.Text != `command(s="a long way off") returns 0` {
		t.Errorf("got %+v", f)
	}
}

func TestCounterExamplesAreTypical(t *testing.T) {
	s := hunttest.Load(t, "testdata/memory")
	enter := atEntry(t, s, "enqueue", "q != null", "q->bytes == \"x\"", "q->size == 16", `data == "hello"`, "n >= 5")
	h := chase(t, s, "enqueue", hunt.Options{Enter: enter}, "return == 1", "orig(n) >= 5", "q->size == 16")
	h.Search(t.Context(), hunt.DefaultWork)
	// Only a full queue breaks the first line without breaking an ENTER line. Each of the others must break just its twin.
	for i, want := range [][]int{nil, {4}, {2}} {
		if f := h.Found(i); !slices.Equal(f.BreaksEnter, want) || strings.Contains(f.Text, "NULL") {
			t.Errorf("%s breaks the ENTER lines %v, want %v and no null", f.Text, f.BreaksEnter, want)
		}
	}
	if text := h.Found(0).Text; !strings.Contains(text, ".size=16, .used=16") || !strings.Contains(text, `data="hello", n=5`) {
		t.Errorf("%s is not a shrunk call with a full queue", text)
	}
}

func TestContractThatNoCallMeets(t *testing.T) {
	s := hunttest.Load(t, "testdata/numbers")
	h := chase(t, s, "half", hunt.Options{Context: execution.Context{Given: atEntry(t, s, "half", "n > 3", "n < 2")}}, "return == 99")
	h.Search(t.Context(), hunt.DefaultWork)
	if h.Try(numbers(4)) || h.Returned() || h.Broken(0) {
		t.Error("a call counted")
	}
}

func TestNoAlias(t *testing.T) {
	s := hunttest.Load(t, "testdata/memory")
	for name, line := range map[string]string{"add": "from[] == orig(from[])", "clear": "::limit == orig(::limit)", "second": "return != orig(n)"} {
		h := chase(t, s, name, hunt.Options{Context: execution.Context{NoAlias: true}}, line)
		h.Search(t.Context(), hunt.DefaultWork)
		if !h.Applied(0) || h.Broken(0) {
			t.Errorf("%s: applied %v, counter-example %+v", line, h.Applied(0), h.Found(0))
		}
	}
}

func TestHarmlessCallbacks(t *testing.T) {
	s := hunttest.Load(t, "testdata/callbacks")
	for name, line := range map[string]string{"touch": "r->size == orig(r->size)", "notify": "::limit == orig(::limit)", "edit": "return == 0"} {
		h := chase(t, s, name, hunt.Options{HarmlessCallbacks: true}, line)
		h.Search(t.Context(), hunt.DefaultWork)
		if !h.Applied(0) || h.Broken(0) {
			t.Errorf("%s: applied %v, counter-example %+v", line, h.Applied(0), h.Found(0))
		}
	}
}

func TestAliasesAreNoted(t *testing.T) {
	h := chase(t, hunttest.Load(t, "testdata/memory"), "add", hunt.Options{}, "from[] == orig(from[])")
	h.Search(t.Context(), hunt.DefaultWork)
	if notes := h.Found(0).Notes; !slices.Equal(notes, []string{"to and from point into one array"}) {
		t.Errorf("notes are %q", notes)
	}
}

func TestBreaksEnterIgnoresWhatIsLeftOpen(t *testing.T) {
	s := hunttest.Load(t, "testdata/numbers")
	h := chase(t, s, "half", hunt.Options{Enter: atEntry(t, s, "half", "n >= 0", "n <= 1", "::index_used == 5")}, "return == 0")
	h.Search(t.Context(), hunt.DefaultWork)
	if f := h.Found(0); !slices.Equal(f.BreaksEnter, []int{1}) {
		t.Errorf("%s breaks lines %v", f.Text, f.BreaksEnter)
	}
}

func TestTry(t *testing.T) {
	s := hunttest.Load(t, "testdata/numbers")
	h := chase(t, s, "half", hunt.Options{}, "return != 200000")
	if !h.Try(numbers(400001)) || !h.Broken(0) {
		t.Error("a long run did not count")
	}
	if h.Try(numbers(math.MaxInt32)) || !strings.Contains(h.Obstacle(), "steps") {
		t.Errorf("a run that is too long counted, or was stopped by %q", h.Obstacle())
	}
	late := h.Add(s.Bind(t, "half:::EXIT", "return < 7").Formula)
	if h.Found(late) == nil {
		t.Error("a later line was not tested on the input that was kept")
	}
}

func TestTryDoesNotTrustPointers(t *testing.T) {
	s := hunttest.Load(t, "testdata/memory")
	h := chase(t, s, "add_apart", hunt.Options{}, "from[] == orig(from[])")
	one := &witness.Object{Elem: ir.IntType, Count: 1, Cells: map[int64]witness.Cell{0: {Type: ir.IntType, Value: witness.Scalar{Bits: 1}}}}
	h.Try(&witness.Input{Args: []witness.Scalar{{Object: 1}, {Object: 1}}, Objects: []*witness.Object{one}})
	if h.Broken(0) {
		t.Errorf("%s ignores restrict", h.Found(0).Text)
	}
}

func TestTryTakesAnyInput(t *testing.T) {
	s := hunttest.Load(t, "testdata/memory")
	var holding []*hunttest.Line
	for _, line := range s.Lines {
		if line.Comment == "holds" {
			holding = append(holding, line)
		}
	}
	types := rapid.SampledFrom([]*ir.Type{ir.IntType, ir.CharType, ir.DoubleType, ir.PointerTo(ir.IntType)})
	scalar := rapid.Custom(func(t *rapid.T) witness.Scalar {
		return witness.Scalar{Bits: uint64(rapid.Int64Range(-4, 20).Draw(t, "bits")), Object: rapid.IntRange(-1, 4).Draw(t, "object")}
	})
	object := rapid.Custom(func(t *rapid.T) *witness.Object {
		cell := rapid.Custom(func(t *rapid.T) witness.Cell {
			return witness.Cell{Type: types.Draw(t, "type"), Value: scalar.Draw(t, "value")}
		})
		o := &witness.Object{Cells: rapid.MapOf(rapid.Int64Range(-1, 16), cell).Draw(t, "cells")}
		if rapid.Bool().Draw(t, "global") {
			o.Global = rapid.SampledFrom(s.Program.Globals).Draw(t, "which")
		} else {
			o.Elem, o.Count = types.Draw(t, "elem"), rapid.Int64Range(0, 4).Draw(t, "count")
		}
		return o
	})
	rapid.Check(t, func(t *rapid.T) {
		line := rapid.SampledFrom(holding).Draw(t, "line")
		h := hunt.New(s.Program, line.Func, hunt.Options{})
		h.Add(line.Formula)
		h.Try(&witness.Input{Args: rapid.SliceOfN(scalar, 0, 3).Draw(t, "args"), Objects: rapid.SliceOfN(object, 0, 3).Draw(t, "objects")})
		h.Search(context.Background(), hunt.DefaultWork/100)
		if h.Broken(0) {
			t.Fatalf("%s breaks %s", h.Found(0).Text, line)
		}
	})
}

func TestRecheckCatchesAWrongProof(t *testing.T) {
	h := chase(t, hunttest.Load(t, "testdata/numbers"), "half", hunt.Options{}, "return == 0")
	h.Close(0)
	if h.Try(numbers(9)); h.Broken(0) {
		t.Error("a closed line was tested at once")
	}
	if h.Recheck(); !h.Broken(0) {
		t.Error("the kept input did not contradict the closed line")
	}
}

func TestUndefined(t *testing.T) {
	h := chase(t, hunttest.Load(t, "testdata/numbers"), "absolute", hunt.Options{}, "return >= 0")
	h.Search(t.Context(), hunt.DefaultWork)
	if f := h.Undefined(); f == nil || f.Text != "absolute(-2147483648)" || f.What != "signed overflow" || f.Memory || f.Pos.Line == 0 {
		t.Errorf("got %+v", f)
	}
}

func TestObstacle(t *testing.T) {
	h := chase(t, hunttest.Load(t, "testdata/outside"), "delegates", hunt.Options{}, "return == 0")
	h.Search(t.Context(), hunt.DefaultWork)
	if got := h.Obstacle(); !strings.Contains(got, "elsewhere") || !strings.Contains(got, "outside.c:") {
		t.Errorf("got %q", got)
	}
}

func TestARareAccidentBarsNothing(t *testing.T) {
	for name, barred := range map[string]bool{"complains": false, "hashes": true} {
		h := chase(t, hunttest.Load(t, "testdata/outside"), name, hunt.Options{}, "return >= 0")
		if h.Search(t.Context(), hunt.DefaultWork/8); h.IsBarred() != barred || h.Obstacle() == "" {
			t.Errorf("%s: barred is %v, by %q", name, h.IsBarred(), h.Obstacle())
		}
	}
}

func TestObserved(t *testing.T) {
	s := hunttest.Load(t, "testdata/numbers")
	line := s.Bind(t, "lookup:::EXIT", "return >= 5").Formula
	h := chase(t, s, "lookup", hunt.Options{}, "return >= 5", "return != 5", "return != 6", "return != 7")
	h.Search(t.Context(), hunt.DefaultWork)
	if got := fmt.Sprint(h.ObservedAt(s.Program.Function("lookup"), line.Variables[0]).Ints); got != "[5 6 7]" {
		t.Errorf("got %s", got)
	}
}

func TestSearchStopsAndResumes(t *testing.T) {
	h := chase(t, hunttest.Load(t, "testdata/numbers"), "wraps_late", hunt.Options{}, "return == orig(n)")
	cancelled, cancel := context.WithCancel(t.Context())
	cancel()
	if h.Search(cancelled, hunt.DefaultWork); h.Returned() {
		t.Error("a cancelled search made a run")
	}
	if h.Search(t.Context(), 100_000); !h.Returned() || h.Broken(0) {
		t.Error("a small budget made no run, or one of 50,000 passes")
	}
	if h.Search(t.Context(), hunt.DefaultWork); !h.Broken(0) {
		t.Error("the second search did not go on to the long run")
	}
}

func TestHugeAndEndless(t *testing.T) {
	expect(t, hunttest.Load(t, "testdata/huge").Hunt(t, hunt.Options{}))
}

func TestAborted(t *testing.T) {
	s := hunttest.Load(t, "testdata/library")
	h := chase(t, s, "shelf_next", hunt.Options{})
	if h.Aborted(0) != nil {
		t.Error("a call aborted before any was made")
	}
	if f := h.Aborted(hunt.DefaultWork); f == nil || f.Text != "shelf_next(&{.shelf=&{.count=0}, .next=0})" || !strings.Contains(s.Program.Text[f.Pos.File], "assert") {
		t.Errorf("got %+v", f)
	}
}

func TestCancellingEndsALongRun(t *testing.T) {
	ctx, cancel := context.WithCancel(t.Context())
	h := chase(t, hunttest.Load(t, "testdata/numbers"), "half", hunt.Options{Ctx: ctx}, "return != 200000", "return != 3")
	h.Try(numbers(6))
	if cancel(); h.Try(numbers(400001)) || h.Found(1) == nil {
		t.Error("a long run went on, or what was found before is lost")
	}
}
