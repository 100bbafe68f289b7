package hunt

import (
	"fmt"
	"path/filepath"
	"slices"

	"github.com/invsift/invsift/internal/c/ir"
	"github.com/invsift/invsift/internal/c/lengths"
	"github.com/invsift/invsift/internal/line/formula"
	"github.com/invsift/invsift/internal/logic/num"
	"github.com/invsift/invsift/internal/refute/eval"
	"github.com/invsift/invsift/internal/refute/interp"
	"github.com/invsift/invsift/internal/refute/witness"
)

// Most counter-examples show only that a line was an accident of the tests.
// This file picks out the sequences of calls that show a fault of the library.

// wrappedLength replays a finding, and describes the first unsigned arithmetic that wraps and is then taken for a length; or returns "".
func (h *Hunter) wrappedLength(f *Finding) (bug string) {
	w := &wraps{exact: map[*ir.Value]num.Int{}}
	afterCall := func(witness.Call) {
		for _, site := range w.sites {
			for _, use := range h.library.lengths().Of(site) {
				if bug == "" && slices.Contains(h.coverage.Lines(use.At.Pos.File), use.At.Pos.Line) {
					bug = fmt.Sprintf("%s wraps at %s and %s", nameOfResult(site), place(site.Pos), use.How)
				}
			}
		}
		w.sites = nil
	}
	h.machine.Hooks.Wrap, h.beforeNextCall = w.note, afterCall
	h.verify(f.Input, f.steps, nil)
	h.machine.Hooks.Wrap, h.beforeNextCall = nil, nil
	afterCall(witness.Call{})
	return bug
}

func place(pos ir.Pos) string { return fmt.Sprintf("%s:%d", filepath.Base(pos.File), pos.Line) }

func nameOfResult(site *ir.Value) string {
	if site.Op == ir.Convert {
		site = site.Args[0]
	}
	return map[ir.Op]string{ir.Add: "a sum", ir.Sub: "a difference", ir.Mul: "a product"}[site.Op]
}

// wraps finds the unsigned expressions whose value is not what unbounded integers would give. So a - b + c is sound if only a - b wraps.
type wraps struct {
	exact map[*ir.Value]num.Int // the last value of each
	sites []*ir.Value
}

func (w *wraps) note(site *ir.Value, x, y, result interp.Value) {
	var exact num.Int
	switch {
	case site.Type.Signed:
		return
	case site.Op == ir.Add:
		exact = w.operand(site.Args[0], x).Add(w.operand(site.Args[1], y))
	case site.Op == ir.Sub:
		exact = w.operand(site.Args[0], x).Sub(w.operand(site.Args[1], y))
	case site.Op == ir.Mul:
		exact = w.operand(site.Args[0], x).Mul(w.operand(site.Args[1], y))
	case site.Op == ir.Convert && lengths.IsArithmetic(site.Args[0]) && site.Type.Size < site.Args[0].Type.Size:
		exact = w.operand(site.Args[0], x)
	default:
		return
	}
	if w.exact[site] = exact; !exact.Eq(num.OfBits(uint64(result), false)) && !slices.Contains(w.sites, site) {
		w.sites = append(w.sites, site)
	}
}

// operand returns what v stands for, given its bits. One that was signed keeps its sign, as in length += change.
func (w *wraps) operand(v *ir.Value, bits interp.Value) num.Int {
	for v.Op == ir.Convert && v.Args[0].Type.IsInteger() && v.Args[0].Type.Size <= v.Type.Size {
		v = v.Args[0]
	}
	if exact, found := w.exact[v]; found {
		return exact
	}
	return num.OfBits(v.Type.Wrap(uint64(bits)), v.Type.Signed)
}

// brokenOrder describes the current state if the line says that one member of an object is
// at most another, which the code treats as its limit, and it is greater. Otherwise it returns "".
func (h *Hunter) brokenOrder(f *Finding, line *formula.Line) string {
	order := line.Body
	if f.This == 0 || order.Op != formula.Lt && order.Op != formula.Le {
		return ""
	}
	var members []*ir.Field
	for _, side := range order.Args {
		if side.Op != formula.Load || side.Args[0].Op != formula.Member {
			return ""
		}
		members = append(members, side.Args[0].Field)
	}
	var b formula.Builder
	atMost := &formula.Line{Guard: line.Guard, InRange: line.InRange, Body: b.Le(order.Args[0], order.Args[1])}
	last := f.Input.Calls[h.gen.client.made-1].Func
	if last == nil || !h.library.lengths().Limits(members[1], members[0]) || h.eval.Test(h.eval.Compile(atMost)) != eval.Broken {
		return ""
	}
	return fmt.Sprintf("%s at %s leaves %s above %s", last.Name, place(last.Pos), members[0].Name, members[1].Name)
}
