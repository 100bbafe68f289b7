// Package changes says, for a reader, all that each function may write or free. Package
// effects knows the types of what is written through a pointer that was loaded from
// memory. This one follows such pointers back to a parameter or a global, to name them.
package changes

import (
	"slices"

	"github.com/invsift/invsift/internal/c/effects"
	"github.com/invsift/invsift/internal/c/ir"
)

// Program holds what the functions of a program may change.
type Program struct {
	effects *effects.Program
	// writes holds the places that each function may change, and results those that it may return a pointer to.
	writes, results map[*ir.Function][]place
	hasGrown        bool
}

// Analyze works out what every function may change.
func Analyze(summaries *effects.Program) *Program {
	p := &Program{effects: summaries, writes: map[*ir.Function][]place{}, results: map[*ir.Function][]place{}}
	for _, group := range summaries.Components() {
		pointers := map[*ir.Value][]place{}
		for p.hasGrown = true; p.hasGrown; {
			p.hasGrown = false
			for _, fn := range group {
				(&body{p, fn, pointers}).scan()
			}
		}
	}
	return p
}

// Streams stands, among the changes of a function, for the state of any FILE.
const Streams = "stdio's streams"

// Of lists what a call of fn may change of the memory that was there before it, each part
// by the pointers that lead to it when it is changed. It leaves out errno, and what a
// library's client does in a callback. If there is no telling, isKnown is false.
func (p *Program) Of(fn *ir.Function) (changes []string, isKnown bool) {
	own, places := p.effects.Of(fn), p.writes[fn]
	if own.Everything || own.Hazard != "" || slices.ContainsFunc(places, place.isAnywhere) {
		return nil, false
	}
	for _, at := range places {
		isCovered := slices.ContainsFunc(places, func(other place) bool { return other != at && other.covers(at) && !at.covers(other) })
		if !at.isNew && !isCovered && !slices.Contains(changes, at.String()) {
			changes = append(changes, at.String())
		}
	}
	if !own.RunsClient && slices.ContainsFunc(own.Writes, func(w effects.Write) bool { return w.Tag.IsStream() }) {
		changes = append(changes, Streams)
	}
	return changes, true
}

// maxPlaces is the longest list that is of more use than "anything".
const maxPlaces = 48

// union adds places to a list.
func (p *Program) union(list []place, more ...place) []place {
	for _, at := range more {
		if len(list) >= maxPlaces && !slices.Contains(list, at) {
			at = place{}
		}
		if !slices.Contains(list, at) {
			list, p.hasGrown = append(list, at), true
		}
	}
	return list
}

// body is one pass over a function.
type body struct {
	*Program
	fn *ir.Function
	// pointers holds what each pointer may point to.
	pointers map[*ir.Value][]place
}

func (b *body) scan() {
	for _, block := range b.fn.Blocks {
		for _, v := range block.Values {
			if v.Type.Kind == ir.Pointer {
				b.pointers[v] = b.union(b.pointers[v], b.targets(v)...)
			}
			switch v.Op {
			case ir.Store, ir.Copy, ir.Zero, ir.VaStart, ir.VaArg:
				b.write(b.pointers[v.Args[0]]...)
			case ir.Call:
				b.call(v, v.Func, v.Args)
			case ir.CallIndirect:
				for _, callee := range b.effects.Targets(v) {
					b.call(v, callee, v.Args[1:])
				}
			case ir.Return:
				if len(v.Args) > 0 {
					b.results[b.fn] = b.union(b.results[b.fn], b.pointers[v.Args[0]]...)
				}
			default:
			}
		}
	}
}

func (b *body) write(places ...place) { b.writes[b.fn] = b.union(b.writes[b.fn], places...) }

// targets returns what a pointer may point to, given what its operands may.
func (b *body) targets(v *ir.Value) (places []place) {
	switch v.Op {
	case ir.Const, ir.FuncAddr:
		return nil
	case ir.Param:
		return []place{{param: v}}
	case ir.GlobalAddr:
		if v.Global.Name != "" {
			return []place{{global: v.Global}}
		} else if v.Global.ReadOnly && v.Global.Type.Innermost().IsChar() {
			return nil
		}
	case ir.Alloca, ir.ResultSlot:
		return []place{{isNew: true}}
	case ir.Cast, ir.Phi:
		for _, arg := range v.Args {
			places = append(places, b.pointers[arg]...)
		}
		return places
	case ir.FieldAddr:
		return b.along(v.Args[0], "."+v.Field.Name)
	case ir.ElemAddr, ir.Offset:
		return b.along(v.Args[0], element)
	case ir.Load:
		return b.along(v.Args[0], pointee)
	case ir.Call:
		if v.Func.Unit != nil {
			return b.inCaller(v.Func, b.results[v.Func], v.Args)
		}
		if slices.Contains([]string{"malloc", "calloc", "realloc", "strdup", "strndup", "__errno_location"}, v.Func.Name) {
			return []place{{isNew: true}}
		}
	default:
	}
	return []place{{}}
}

func (b *body) along(pointer *ir.Value, step string) (places []place) {
	if effects.IsMadeFromNull(pointer) {
		return []place{{}}
	}
	for _, at := range b.pointers[pointer] {
		places = append(places, at.then(step))
	}
	return places
}

// inCaller renames places of a callee.
func (b *body) inCaller(callee *ir.Function, places []place, args []*ir.Value) (renamed []place) {
	for _, at := range places {
		switch {
		case at.param == nil:
			renamed = append(renamed, at)
		case effects.ArgumentOf(callee, at.param) >= len(args):
			renamed = append(renamed, place{})
		default:
			for _, argument := range b.pointers[args[effects.ArgumentOf(callee, at.param)]] {
				renamed = append(renamed, at.within(argument))
			}
		}
	}
	return renamed
}

func (b *body) call(v *ir.Value, callee *ir.Function, args []*ir.Value) {
	if callee.Unit != nil {
		if callee.ResultSlot != nil {
			b.write(b.pointers[args[0]]...)
		}
		b.write(b.inCaller(callee, b.writes[callee], args)...)
		return
	}
	if v.Op != ir.Call {
		b.write(place{})
		return
	}
	summary := b.effects.OfLibraryCall(v)
	if summary.Everything {
		b.write(place{})
	}
	for _, w := range summary.Writes {
		switch {
		case w.Tag.IsStream():
		case w.Global != nil:
			b.write(place{global: w.Global})
		case w.Root == nil:
			b.write(place{})
		case w.Tag.IsRaw():
			b.write(b.along(w.Root, element)...)
		default:
			b.write(b.pointers[w.Root]...)
		}
	}
	for _, arg := range args {
		if summary.Frees && arg.Type.Kind == ir.Pointer {
			b.write(b.pointers[arg]...)
		}
	}
}
