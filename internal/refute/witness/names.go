package witness

import (
	"fmt"
	"slices"
	"strings"

	"github.com/invsift/invsift/internal/c/ir"
)

// Names gives the objects of a call's input the names that a C programmer would use.
//
// The caller's array is named by its owner: the first pointer to its start, going
// outwards from the parameters and the globals. One that has none gets a label.
type Names struct {
	in      *Input
	fn      *ir.Function
	objects []name
}

type name struct {
	// text is the global or the function, or else a pointer to the first element.
	text  string
	owner site
	// labelled is set for an array with no owner.
	labelled bool
	// others are the rest of the pointers into it.
	others []string
}

// site is where a pointer is stored: the cell at an offset of an object, by the
// numbering of Scalar.Object, or with object 0 the argument with that number.
type site struct {
	object int
	at     int64
}

type reference struct {
	site
	text string
	Cell
}

// Name names the objects of in, which is a call of fn.
func Name(fn *ir.Function, in *Input) *Names {
	n := &Names{in: in, fn: fn, objects: make([]name, len(in.Objects))}
	var pending []reference
	for i, arg := range in.Args {
		text := ParamName(fn, i)
		if fn.Type.Params[i].IsRecord() {
			text = "&" + text
		}
		pending = append(pending, reference{site{0, int64(i)}, text, Cell{fn.Params[i].Type, arg}})
	}
	// These cannot own an array: pointers into the middle of one, and last of all those that callbacks hold.
	var interior, held []reference
	for i, o := range in.Objects {
		if o.IsArray() {
			continue
		}
		if n.objects[i] = (name{text: n.title(o), owner: site{at: -1}}); o.IsCallback() {
			held = append(held, n.references(i)...)
		} else {
			pending = append(pending, n.references(i)...)
		}
	}
	for labels := 0; len(pending)+len(interior)+len(held) > 0; {
		if len(pending) == 0 {
			if len(interior) == 0 {
				interior, held = held[:1:1], held[1:]
			}
			if i := interior[0].Value.Object - 1; n.objects[i].text == "" {
				labels++
				n.objects[i] = name{text: fmt.Sprintf("array%d", labels), owner: site{at: -1}, labelled: true}
				pending = n.references(i)
			}
			pending, interior = append(pending, interior[0]), interior[1:]
		}
		r := pending[0]
		pending = pending[1:]
		switch i := r.Value.Object - 1; {
		case i < 0, r.object > 0 && in.Objects[r.object-1].IsCallback():
		case n.objects[i].text != "":
			n.objects[i].others = append(n.objects[i].others, r.text)
		case r.Value.Bits == 0 && (r.Type.Elem.Size == 0 || ir.Compatible(r.Type.Elem, in.Objects[i].Elem)):
			n.objects[i] = name{text: r.text, owner: r.site}
			pending = append(pending, n.references(i)...)
		default:
			interior = append(interior, r)
		}
	}
	return n
}

// Label returns Names that use the given text for each object: a global, a
// function, or a pointer to the first element of an array. They serve for Part and Pointer.
func Label(in *Input, texts []string) *Names {
	n := &Names{in: in, objects: make([]name, len(texts))}
	for i, text := range texts {
		n.objects[i].text = text
	}
	return n
}

// ParamName returns the name of parameter i of fn.
func ParamName(fn *ir.Function, i int) string {
	if name := fn.Params[i].Name; name != "" {
		return name
	}
	return fmt.Sprintf("arg%d", i+1)
}

// global returns the name of g, in Daikon's spelling if a parameter hides it.
func (n *Names) global(g *ir.Global) string {
	if slices.ContainsFunc(n.fn.Params, func(p *ir.Value) bool { return p.Name == g.Name }) {
		return "::" + g.Name
	}
	return g.Name
}

func (n *Names) title(o *Object) string {
	switch {
	case o.Global != nil:
		return n.global(o.Global)
	case o.Func != nil:
		return o.Func.Name
	case !o.IsCallback():
		return o.Stream
	}
	// Two callbacks that do the same are still two functions, which matters if they can be compared.
	text, format, base := o.Behaviour(), "%s#%d", o.Behaviour()
	if o.needsBody() {
		text, format, base = "callback1", "%s%d", "callback"
	}
	isTaken := func() bool {
		for i, other := range n.in.Objects {
			if n.objects[i].text == text && other.IsCallback() && (o.needsBody() || ir.Callable(other.Elem, o.Elem)) {
				return true
			}
		}
		return false
	}
	for k := 2; isTaken(); k++ {
		text = fmt.Sprintf(format, base, k)
	}
	return text
}

// references lists the pointers in object i.
func (n *Names) references(i int) (found []reference) {
	o := n.in.Objects[i]
	for _, offset := range o.Offsets() {
		if cell := o.Cells[offset]; cell.Value.Object != 0 {
			path, _ := o.Find(nil, offset, cell.Type)
			found = append(found, reference{site{i + 1, offset}, n.Part(i, path), cell})
		}
	}
	return found
}

// Part spells a part of object i.
func (n *Names) Part(i int, path Path) string {
	base := n.objects[i].text
	if o := n.in.Objects[i]; o.IsArray() && len(path) > 1 && path[0].Index == 0 {
		if record, byValue := strings.CutPrefix(base, "&"); byValue {
			return record + path[1:].String()
		} else if fields, ok := strings.CutPrefix(path[1:].String(), "."); ok {
			return base + "->" + fields
		}
	}
	return base + path.String()
}

// Pointer spells a pointer of type t in terms of the entry state.
func (n *Names) Pointer(p Scalar, t *ir.Type) string {
	if p.Object == 0 {
		return "NULL"
	}
	o, base, offset := n.in.Objects[p.Object-1], n.objects[p.Object-1].text, int64(p.Bits)
	elem, _ := o.Layout()
	isArray := o.IsArray()
	if o.Global != nil && elem.Kind == ir.Array {
		elem, isArray = elem.Elem, true
	}
	switch {
	case elem == nil:
		return base
	case isArray && offset == 0 && (t.Elem.Size == 0 || ir.Compatible(elem, t.Elem)):
		return base
	case isArray && ir.Compatible(elem, t.Elem) && offset%elem.Size == 0:
		return fmt.Sprintf("%s+%d", base, offset/elem.Size)
	}
	if path, ok := o.Find(nil, offset, t.Elem); ok {
		return "&" + n.Part(p.Object-1, path)
	}
	if !isArray {
		base = "&" + base
	}
	if offset == 0 {
		return fmt.Sprintf("(%s)%s", t, base)
	}
	return fmt.Sprintf("(char *)%s+%d", base, offset)
}

// IsIndirect reports whether the name of what p points to reads memory, and so
// may mean something else once the call has run.
func (n *Names) IsIndirect(p Scalar) bool {
	return p.Object > 0 && n.objects[p.Object-1].owner.object > 0
}

// Aliases says, for each of the caller's arrays that several pointers share, which they are.
func (n *Names) Aliases() (notes []string) {
	for i, object := range n.objects {
		sharers, o := object.others, n.in.Objects[i]
		if !object.labelled {
			sharers = slices.Concat([]string{object.text}, sharers)
		}
		if !o.IsArray() || len(sharers) < 2 {
			continue
		}
		what := "array"
		if o.Count == 1 && o.Elem.IsRecord() {
			what = "object"
		}
		last := len(sharers) - 1
		notes = append(notes, fmt.Sprintf("%s and %s point into one %s", strings.Join(sharers[:last], ", "), sharers[last], what))
	}
	return notes
}
