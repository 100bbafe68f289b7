package hunt

import (
	"regexp"
	"slices"
	"strconv"

	"github.com/invsift/invsift/internal/c/ir"
	"github.com/invsift/invsift/internal/line/formula"
	"github.com/invsift/invsift/internal/refute/eval"
	"github.com/invsift/invsift/internal/refute/witness"
)

// This file gives calls the strings that ENTER lines quote, and objects in place of null.

var quoted = regexp.MustCompile(`"(\\.|[^"\\])*"`)

// sampledStrings returns the strings that a line compares a parameter with, and the index of that parameter.
func sampledStrings(line *formula.Line) (param int, texts []string) {
	if !isAboutString(line) || line.Variables[0].Value.Op != formula.Param {
		return 0, nil
	}
	for _, literal := range quoted.FindAllString(line.Text, -1) {
		if text, err := strconv.Unquote(literal); err == nil {
			texts = append(texts, text)
		}
	}
	return line.Variables[0].Value.Index, texts
}

// runSampled makes a long call with all the strings that the tests passed, and reports whether it
// returns. Chance seldom gets several right at once, as a function that takes names of files needs.
func (h *Hunter) runSampled(limit int64) bool {
	var d *mutant
	for _, line := range h.enter {
		if param, texts := sampledStrings(line.Line); len(texts) > 0 && h.fn.Params[param].Type.Kind == ir.Pointer && h.library == nil && !h.gen.argv {
			if d == nil {
				d = h.withArgs()
			}
			d.Args[param] = d.add(stringObject(h.fn.Params[param].Type.Elem, []byte(texts[0])))
		}
	}
	return d != nil && h.attempt(d, runOptions{style: modest, limit: limit / 2}).counts
}

// pointerArguments returns the pointers that the call is given and reads, if there are ENTER lines to go by.
func (s *shrinker) pointerArguments() []slot {
	return slices.DeleteFunc(slices.Clone(s.best.read()), func(at slot) bool { return len(s.h.enter) == 0 || at.kind != argSlot || !at.isPointer() })
}

func (s *shrinker) tryPassing(at slot, o *witness.Object) bool {
	s.deadline = max(s.deadline, s.h.work+1)
	return s.try(func(d *mutant) { d.set(at, d.add(o)) })
}

// isUsuallyNull reports whether Daikon saw nothing but null for a parameter.
func (h *Hunter) isUsuallyNull(param *ir.Value) bool {
	return slices.ContainsFunc(h.enter, func(line *eval.Line) bool { return line.Text == param.Name+" == null" })
}

// avoidNull passes an object in place of null where that does as well. Null is
// the quickest way through many a function, but a reader takes it for the cause.
func (s *shrinker) avoidNull() {
	for _, at := range s.pointerArguments() {
		elem, staysNull := at.typ.Elem, s.h.isUsuallyNull(s.h.fn.Params[at.at])
		if valueAt(s.best.in, at).Object == 0 && !staysNull && elem.Size > 0 && elem.Kind != ir.Func && !isStream(elem) {
			s.tryPassing(at, &witness.Object{Elem: elem, Count: 1})
		}
	}
}

// passSampledString passes a string that the tests passed, where that does as well.
func (s *shrinker) passSampledString() {
	for _, at := range s.pointerArguments() {
		for _, line := range s.h.enter {
			param, texts := sampledStrings(line.Line)
			if int64(param) != at.at || len(texts) == 0 || !s.tryPassing(at, stringObject(at.typ.Elem, []byte(texts[0]))) {
				continue
			}
			// A run keeps only the characters that it has read, so this must be the last change.
			if p := valueAt(s.best.in, at); p.Object != 0 {
				s.best.in.Objects[p.Object-1] = stringObject(at.typ.Elem, []byte(texts[0]))
			}
			return
		}
	}
}
