package hunt_test

import (
	"fmt"
	"testing"

	"github.com/invsift/invsift/internal/c/api"
	"github.com/invsift/invsift/internal/line/execution"
	"github.com/invsift/invsift/internal/refute/hunt"
	"github.com/invsift/invsift/internal/refute/hunt/hunttest"
	"github.com/invsift/invsift/internal/refute/witness"
)

const shelf = "testdata/library"

func TestSequences(t *testing.T) {
	expect(t, hunttest.Load(t, shelf).HuntCalls(t))
}

// Hunters only read the pool, so one finds the same whatever others have done.
func TestSequencesRepeat(t *testing.T) {
	s := hunttest.Load(t, shelf)
	library := s.Explore(t)
	search := func(library *hunt.Library) string {
		h := chase(t, s, "shelf_put", hunt.Options{Library: library}, "shelf->count != 7", "return <= 1")
		h.Search(t.Context(), hunt.DefaultWork/16)
		return fmt.Sprint(h.Found(0).Calls, h.ObservedAt(s.Program.Function("shelf_put"), s.Bind(t, "shelf_put:::EXIT", "item == 0").Formula.Variables[0]))
	}
	if first, again, apart := search(library), search(library), search(s.Explore(t)); again != first || apart != first {
		t.Errorf("three searches differ:\n%s\n%s\n%s", first, again, apart)
	}
}

func TestHintsAndFaultsInSequences(t *testing.T) {
	s := hunttest.Load(t, shelf)
	options := hunt.Options{Library: s.Explore(t)}

	// The hint's own shelf is none that a client could have.
	h := chase(t, s, "shelf_put", options, "item * item != 1522756")
	fake := &witness.Object{Elem: s.Program.Function("shelf_put").Params[0].Type.Elem, Count: 1}
	h.TryOn(0, &witness.Input{Args: []witness.Scalar{{Object: 1}, {Bits: 1234}}, Objects: []*witness.Object{fake}})
	if f := h.Found(0); f == nil || fmt.Sprint(f.Calls) != "[s = shelf_new(NULL) shelf_put(s, 1234)]" {
		t.Errorf("got %+v", f)
	}

	h = chase(t, s, "shelf_next", options, "iterator->next >= 1")
	if f := h.Aborted(hunt.DefaultWork / 16); f == nil || f.Text != "s = shelf_new(NULL); shelf_iterate(s, &iter); shelf_next(&iter)" || f.Pos.Line == 0 {
		t.Errorf("got %+v", f)
	}
}

func TestNoAliasInSequences(t *testing.T) {
	s := hunttest.Load(t, shelf)
	in, err := api.Find(s.Program, api.Options{})
	if err != nil {
		t.Fatal(err)
	}
	library := hunt.Explore(t.Context(), s.Program, in, hunt.Options{Context: execution.Context{NoAlias: true}}, hunt.DefaultWork/4)
	h := chase(t, s, "shelf_pour", hunt.Options{Library: library}, "to != from")
	if h.Search(t.Context(), hunt.DefaultWork/16); !h.Applied(0) || h.Broken(0) {
		t.Errorf("applied %v, counter-example %+v", h.Applied(0), h.Found(0))
	}
}
