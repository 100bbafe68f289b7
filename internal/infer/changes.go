package infer

import (
	"slices"

	"github.com/invsift/invsift/internal/c/effects"
	"github.com/invsift/invsift/internal/c/ir"
)

// Changes lists, in C's notation, all that a call of fn may write of what was there before it.
func Changes(summaries *effects.Program, fn *ir.Function) (changes []string, isKnown bool) {
	own := summaries.Of(fn)
	if own.Everything || own.Hazard != "" {
		return nil, false
	}
	for _, w := range own.Writes {
		if w.Root != nil && w.Root.Op == ir.ResultSlot {
			continue
		}
		text := spellWrite(fn, w)
		if text == "" {
			return nil, false
		}
		if !slices.Contains(changes, text) {
			changes = append(changes, text)
		}
	}
	return changes, true
}

func spellWrite(fn *ir.Function, w effects.Write) string {
	switch {
	case w.Global != nil:
		return w.Global.Name
	case w.Root != nil && w.Tag.Field != nil && slices.Contains(w.Root.Type.Elem.Fields, w.Tag.Field):
		return w.Root.Name + "->" + w.Tag.Field.Name
	case w.Root != nil:
		return "*" + w.Root.Name
	}
	return ""
}
