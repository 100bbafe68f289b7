package hunt

import (
	"cmp"
	"math"
	"slices"
	"strings"

	"github.com/invsift/invsift/internal/c/ir"
	"github.com/invsift/invsift/internal/line/formula"
	"github.com/invsift/invsift/internal/refute/eval"
	"github.com/invsift/invsift/internal/refute/interp"
	"github.com/invsift/invsift/internal/refute/witness"
)

// This file prefers the counter-example that is most like the calls that Daikon saw. The first run to
// break a line is often one that fails at once, and its reader takes the odd arguments for the cause.

// What each oddity adds to the distance of a call from a typical one. A null
// argument counts for more than a line, since it makes the lines about its object vacuous.
const (
	brokenLineDistance = 2
	nullDistance       = 5
	trickDistance      = 16
)

const (
	// typicalWork is the budget of the search among the calls that meet the ENTER lines.
	typicalWork = DefaultWork / 64
	// maxEnterLines is the most that are worth testing at each step of shrinking each counter-example.
	maxEnterLines     = 400
	maxPerSubject     = 3
	typicalCandidates = 8
)

// typical is what that search finds.
type typical struct {
	hunter *Hunter
	call   *trial          // a plain one, or nil
	goals  map[*goal]*goal // the hunter's for those of its parent
	// found holds some counter-examples that are finished, by subjectOf their lines.
	found map[string][]*trial
}

// searchTypical looks for calls that meet all the ENTER lines, and among them for some that break the lines that are broken already.
func (h *Hunter) searchTypical() *typical {
	options := h.options
	options.Enter, options.Context.Given = nil, slices.Clone(options.Context.Given)
	var b formula.Builder
	for _, line := range h.options.Enter {
		if isAboutString(line) { // which null would meet too
			present := *line
			present.Guard, present.InRange, present.Body, present.Usual = b.Bool(true), b.Bool(true), b.And(line.Guard, line.InRange, line.Body), nil
			line = &present
		}
		options.Context.Given = append(options.Context.Given, line)
	}
	found := &typical{hunter: New(h.prog, h.fn, options), goals: map[*goal]*goal{}, found: map[string][]*trial{}}
	sub := found.hunter
	for _, g := range h.goals {
		if g.witness != nil && g.finding == nil && (g.line.ReadsExit() || len(found.goals) == 0) {
			found.goals[g] = sub.goals[sub.Add(g.line.Line)]
		}
	}
	sub.Search(h.ctx, typicalWork)
	least := math.MaxInt
	isCloser := func(parent *witness.Input, limit int64) (*trial, bool) {
		t, _ := sub.execute(parent, style{plain: true}, limit, nil)
		if !t.counts {
			return t, false
		}
		h.eval.Begin(sub.eval.Call())
		t.distance = h.distance(t, h.unmetAtEntry(t))
		least = min(least, t.distance)
		return t, t.distance == least
	}
	for _, t := range sub.corpus.good[:min(len(sub.corpus.good), typicalCandidates)] {
		if t, ok := isCloser(t.in, t.roomyLimit()); ok && (found.call == nil || t.distance < found.call.distance) {
			found.call = t
		}
	}
	if found.call != nil {
		found.call = sub.shrink(found.call, isCloser)
	}
	return found
}

func (h *Hunter) distance(t *trial, unmet []int) int {
	return brokenLineDistance*len(unmet) + nullDistance*h.countNulls(t) + trickDistance*h.countTricks(t)
}

// startFromTypical returns a run that breaks a line and meets all the ENTER lines, or else is a typical call with one change. It may return nil.
func (h *Hunter) startFromTypical(g *goal, check checker) *trial {
	const tries = 4
	sub, call := h.typical.hunter, h.typical.call
	if call == nil {
		return nil
	}
	if other := h.typical.goals[g]; other != nil && other.witness != nil {
		if t, ok := check(other.witness.in, other.witness.roomyLimit()); ok {
			t.model = call.in
			return t
		}
	}
	var ways [tries][]edit
	base, _ := sub.execute(call.in, style{plain: true}, call.roomyLimit(), func(*interp.Call) {
		for i := range ways {
			ways[i] = sub.steerToBreak(g.line.Line)
		}
	})
	for _, edits := range ways {
		d := base.mutant()
		for _, apply := range edits {
			apply(d)
		}
		if t, ok := check(d.Input, base.roomyLimit()); ok {
			t.model = call.in
			return t
		}
	}
	return nil
}

// shrinkTypically is shrink for the witness of a line, which it may swap for one that is closer to a typical call.
func (h *Hunter) shrinkTypically(g *goal, check checker) *trial {
	if len(h.enter) == 0 || len(h.enter) > maxEnterLines || h.ctx.Err() != nil {
		return h.shrinkAndShare(g, check)
	}
	if h.typical == nil {
		h.typical = h.searchTypical()
	}
	// Daikon says most things in several ways, and again at the exit.
	subject := subjectOf(g.line.Line)
	for _, known := range h.typical.found[subject] {
		if t, ok := check(known.in, known.roomyLimit()); ok {
			return (&shrinker{h: h, best: t, check: check}).polish()
		}
	}
	var best *trial
	if t := h.startFromTypical(g, check); t != nil {
		best = h.approach(t, g, check)
	}
	if best == nil || h.countTricks(best) > 0 {
		t := h.shrinkAndShare(g, check)
		if t != nil {
			t.model = t.in
			t = cmp.Or(h.approach(t, g, check), t)
		}
		if best == nil || t != nil && t.distance <= best.distance {
			best = t
		}
	}
	if best != nil && len(h.typical.found[subject]) < maxPerSubject && h.countTricks(best) == 0 {
		h.typical.found[subject] = append(h.typical.found[subject], best)
	}
	return best
}

// subjectOf names the variables of a line, whichever end of the call they are read at.
func subjectOf(line *formula.Line) string {
	names := make([]string, len(line.Variables))
	for i, v := range line.Variables {
		names[i] = strings.TrimRight(strings.TrimPrefix(v.Name, "orig("), ")")
	}
	slices.Sort(names)
	return strings.Join(names, " ")
}

// approach changes a counter-example to meet more of the ENTER lines, and then shrinks it without losing that.
func (h *Hunter) approach(from *trial, g *goal, check checker) *trial {
	const rounds = 6
	measure := func(parent *witness.Input, limit int64) (t *trial, broken []int, ok bool) {
		if t, ok = check(parent, limit); ok {
			broken = h.unmetAtEntry(t)
			t.distance = h.distance(t, broken)
		}
		return t, broken, ok
	}
	best, broken, ok := measure(from.in, from.roomyLimit())
	if !ok {
		return nil
	}
	from.distance = best.distance
	edits := h.steerToMeet(best, broken, g)
	// To meet one line often brings more of the input into play, so a step need not be an improvement.
	for round, t := 0, best; round < rounds && len(edits) > 0 && h.ctx.Err() == nil; round++ {
		d, i := t.mutant(), h.rng.IntN(len(edits))
		chosen := edits[i]
		if edits = slices.Delete(edits, i, i+1); round == 0 {
			chosen = slices.Concat(append(edits, chosen)...)
		}
		for _, apply := range chosen {
			apply(d)
		}
		if next, broken, ok := measure(d.Input, t.roomyLimit()); ok {
			if t, edits = next, h.steerToMeet(next, broken, g); t.distance < best.distance {
				best = t
			}
		}
	}
	if isShrunk := from.model == from.in; isShrunk && best.distance == from.distance {
		return from
	}
	least := best.distance
	best.model = from.model
	return h.shrink(best, func(parent *witness.Input, limit int64) (*trial, bool) {
		t, _, ok := measure(parent, limit)
		if ok = ok && t.distance <= least; ok {
			least = t.distance
		}
		return t, ok
	})
}

// steerToMeet returns edits towards each of some ENTER lines but g's own, for the run that has just been checked.
func (h *Hunter) steerToMeet(t *trial, lines []int, g *goal) (edits [][]edit) {
	const mostLines = 8
	if t.inexact {
		return nil // the machine has gone on to its replays
	}
	for _, i := range lines[:min(len(lines), mostLines)] {
		if line := h.enter[i]; line.Body != g.line.Body {
			s := steering{h: h, fuel: maxFuel / 16}
			if !s.want(line.Guard, true) {
				s.meet(line.Line)
			}
			if len(s.edits) > 0 {
				edits = append(edits, s.edits)
			}
		}
	}
	return edits
}

// countNulls counts the null arguments, less those that Daikon saw null too.
func (h *Hunter) countNulls(t *trial) (n int) {
	for i, param := range h.fn.Params {
		if param.Type.Kind == ir.Pointer && t.in.Args[i].Object == 0 && !h.isUsuallyNull(param) {
			n++
		}
	}
	return n
}

// countTricks counts what no ENTER line speaks of and tests seldom do: allocations that fail,
// callbacks with effects, arguments that share an object, and pointers into objects of other types.
func (h *Hunter) countTricks(t *trial) int {
	n := len(t.in.FailedAllocations)
	for _, s := range t.slots {
		p := valueAt(t.in, s)
		if !s.isPointer() || p.Object == 0 {
			continue
		}
		o := t.in.Objects[p.Object-1]
		isShared := s.kind == argSlot && slices.ContainsFunc(t.in.Args[:s.at], func(other witness.Scalar) bool { return other.Object == p.Object })
		if isShared || o.Global != nil || o.IsArray() && (p.Bits != 0 || s.typ.Elem.Size > 0 && s.typ.Elem.Size != o.Elem.Size) || len(o.Effects) > 0 {
			n++
		}
	}
	return n
}

func isAboutString(line *formula.Line) bool {
	return len(line.Variables) == 1 && line.Variables[0].String
}

// unmetAtEntry is brokenAtEntry for the run that has just been checked. Null, or characters that are no
// string, break no line about a string, and yet are no closer to it, so such lines are listed too.
func (h *Hunter) unmetAtEntry(t *trial) (unmet []int) {
	h.eval.Known, h.eval.Reach = (&Finding{Input: t.in}).fixes, usualReach
	defer func() { h.eval.Known, h.eval.Reach = nil, 0 }()
	h.eval.Begin(h.eval.Call())
	for i, line := range h.enter {
		verdict := h.eval.Test(line)
		if verdict.Refutes() || verdict == eval.Inapplicable && isAboutString(line.Line) {
			unmet = append(unmet, i)
		}
	}
	return unmet
}

// isTypical reports whether a slot holds what it does in the shrinker's model, or is part of a string that Daikon saw.
func (s *shrinker) isTypical(at slot) bool {
	if at.kind == cellSlot && at.isText() && s.isSampled(at.object) {
		return true
	}
	return s.model != nil && (at.kind == argSlot || at.kind == cellSlot && s.hasModel(at.object)) && valueAt(s.model, at) == valueAt(s.best.in, at)
}

func (s *shrinker) isSampled(object int) bool {
	o := s.best.in.Objects[object]
	return len(s.h.sampled) > 0 && o.IsArray() && witness.IsText(o.Elem) && s.h.sampled[string(stringAt(o, 0))] == o.Count
}

// hasModel reports whether an object has the type and the length of its counterpart in the model.
func (s *shrinker) hasModel(object int) bool {
	if s.model == nil || object >= len(s.model.Objects) {
		return false
	}
	o, model := s.best.in.Objects[object], s.model.Objects[object]
	return o.Elem == model.Elem && o.Global == model.Global && o.Count == model.Count
}
