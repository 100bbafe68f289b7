package repro

import (
	"fmt"
	"slices"
	"strings"

	"github.com/invsift/invsift/internal/c/ir"
	"github.com/invsift/invsift/internal/refute/witness"
)

// global returns an lvalue for g, and its type, which is nil if C cannot see it from outside.
func (w *writer) global(g *ir.Global) (string, *ir.Type) {
	if g.Owner == nil {
		return w.source.nameIn(g.Unit, g.Name), g.Type
	}
	pointer := fmt.Sprintf("iv_%s_%d", g.Name, g.ID)
	if !slices.Contains(w.statics, pointer) {
		w.statics = append(w.statics, pointer)
		w.source.expose(g, pointer)
	}
	if t := builtIn(g.Type); t != nil {
		return fmt.Sprintf("(*(%s)%s)", ir.PointerTo(t), pointer), t
	}
	return fmt.Sprintf("(*(char (*)[%d])%s)", g.Type.Size, pointer), nil
}

// builtIn returns t in terms of built-in types alone, or nil. A function may
// define the types of its statics for itself.
func builtIn(t *ir.Type) *ir.Type {
	if t.IsScalar() {
		return basic(t)
	}
	if t.Kind == ir.Array && t.Len > 0 {
		if elem := builtIn(t.Elem); elem != nil {
			return &ir.Type{Kind: ir.Array, Size: t.Size, Len: t.Len, Elem: elem}
		}
	}
	return nil
}

func (w *writer) function(fn *ir.Function) string { return w.source.nameIn(fn.Unit, fn.Name) }

// builder writes the statements that build an input.
type builder struct {
	*writer
	out   *block
	texts []string // of each object
	// raw is set for an object whose type cannot be named, and is reached by offsets.
	raw   []bool
	names *witness.Names
}

// buildInput writes the input of a call of fn, and returns the variables that hold its arguments.
func (w *writer) buildInput(out *block, fn *ir.Function) (args []pointer) {
	in := w.Input
	b := &builder{writer: w, out: out, texts: make([]string, len(in.Objects)), raw: make([]bool, len(in.Objects))}
	args = make([]pointer, len(in.Args))
	var others []int
	for i, arg := range in.Args {
		t := fn.Type.Params[i]
		args[i] = variable(w.fresh(witness.ParamName(fn, i)), spellable(t))
		switch {
		case t.IsRecord():
			b.texts[arg.Object-1] = "&" + args[i].text
			out.line("%s;\n__builtin_memset(&%s, 0, sizeof %[2]s);", writable(t).Declare(args[i].text), args[i].text)
		case b.isOwner(arg, t):
			b.allocate(arg.Object-1, args[i].text)
		default:
			others = append(others, i)
		}
	}
	for i := range in.Objects {
		b.name(i)
	}
	b.names = witness.Label(in, b.texts)
	for _, i := range others {
		t := fn.Type.Params[i]
		out.line("%s = %s;", spellable(t).Declare(args[i].text), b.scalar(witness.Cell{Type: t, Value: in.Args[i]}))
	}
	for i, o := range in.Objects {
		if o.IsCallback() {
			b.defineCallback(i)
		} else {
			b.fill(i)
		}
	}
	return args
}

// isOwner reports whether an argument can serve as the name of what it points to.
func (b *builder) isOwner(p witness.Scalar, t *ir.Type) bool {
	if p.Object == 0 || p.Bits != 0 || b.texts[p.Object-1] != "" {
		return false
	}
	o := b.Input.Objects[p.Object-1]
	return o.IsArray() && hasName(t) && writable(o.Elem).String() == writable(t.Elem).String()
}

func (b *builder) allocate(i int, name string) {
	o := b.Input.Objects[i]
	b.texts[i], b.raw[i] = name, !hasName(o.Elem)
	declaration, size := ir.PointerTo(writable(o.Elem)).Declare(name), "sizeof *"+name
	if b.raw[i] {
		declaration, size = "char *"+name, fmt.Sprint(o.Elem.Size)
	}
	const mallocAlignment = 16
	if o.Elem.Align > mallocAlignment {
		b.out.line("%s = iv_new_aligned(%d, %s, %d);", declaration, o.Count, size, o.Elem.Align)
	} else {
		b.out.line("%s = iv_new(%d, %s);", declaration, o.Count, size)
	}
}

// name gives object i its text, and allocates it if it is the caller's.
func (b *builder) name(i int) {
	switch o := b.Input.Objects[i]; {
	case b.texts[i] != "":
	case o.Global != nil:
		text, t := b.global(o.Global)
		b.texts[i], b.raw[i] = text, t == nil
	case o.Func != nil:
		b.texts[i] = b.function(o.Func)
	case o.Stream != "":
		b.texts[i] = "iv_" + o.Stream
	case o.IsCallback() && len(o.Actions()) == 0:
		b.texts[i] = b.fresh(o.Behaviour())
	default:
		base := "array"
		if words := strings.Fields(o.Elem.Name); o.Elem.IsRecord() && len(words) > 0 {
			base = strings.ToLower(words[len(words)-1])
		} else if witness.IsText(o.Elem) {
			base = "text"
		} else if o.IsCallback() {
			base = "callback"
		}
		n := 1
		for b.isTaken(fmt.Sprint(base, n)) {
			n++
		}
		if b.texts[i] = b.fresh(fmt.Sprint(base, n)); !o.IsCallback() {
			b.allocate(i, b.texts[i])
		}
	}
}

// bytesOf returns a char * to an offset of object i.
func (b *builder) bytesOf(i int, offset int64) string {
	base := b.texts[i]
	if b.Input.Objects[i].Global != nil {
		base = "&" + base
	}
	return fmt.Sprintf("((char *)%s + %d)", base, offset)
}

func (b *builder) scalar(cell witness.Cell) string {
	p, t := cell.Value, cell.Type
	switch {
	case t.IsInteger() || t.Kind == ir.Float:
		return literal(p.Bits, t)
	case p.Object == 0:
		return b.null()
	case b.raw[p.Object-1]:
		return "(void *)" + b.bytesOf(p.Object-1, int64(p.Bits))
	}
	o := b.Input.Objects[p.Object-1]
	if o.IsCallback() && (o.Elem.String() != t.Elem.String() || !hasName(t)) || o.Func != nil && o.Func.Type.String() != t.Elem.String() {
		return "(void *)" + b.texts[p.Object-1]
	}
	if elem, _ := o.Layout(); elem == nil || b.API != nil && t.Elem.Kind == ir.Void && p.Bits == 0 {
		return b.texts[p.Object-1]
	}
	if _, found := o.Find(nil, int64(p.Bits), t.Elem); !found && (!o.IsArray() || !ir.Compatible(o.Elem, t.Elem)) {
		return "(void *)" + b.bytesOf(p.Object-1, int64(p.Bits))
	}
	text := strings.Replace(b.names.Pointer(p, t), "+", " + ", 1)
	if o.IsArray() && writable(o.Elem).String() == writable(t.Elem).String() || o.Global != nil && !o.Global.ReadOnly && t.Elem.Name != "" && !t.Elem.Enum {
		return text
	}
	return "(void *)(" + text + ")"
}

// fill writes the cells of object i. The caller's arrays start as zeros.
func (b *builder) fill(i int) {
	o := b.Input.Objects[i]
	offsets := o.Offsets()
	startsZero := o.Global == nil || !o.Global.Type.IsScalar() && !o.Global.Type.HasConst()
	if o.Global != nil && len(offsets) > 0 && startsZero {
		b.out.line("__builtin_memset((void *)&%s, 0, %d);", b.texts[i], o.Size())
	}
	for k := 0; k < len(offsets); k++ {
		offset := offsets[k]
		cell := o.Cells[offset]
		if cell.Value == (witness.Scalar{}) && startsZero {
			continue
		}
		target, exact := b.lvalue(i, offset, cell.Type)
		if text := textAt(o, offset); len(text) > 1 {
			if whole, ok := strings.CutSuffix(target, "[0]"); ok && exact {
				target = whole
			} else {
				target = "&" + target
			}
			b.out.line("__builtin_memcpy(%s, %s, %d);", target, witness.Quote(text), len(text))
			k += len(text) - 1
		} else {
			b.out.line("%s = %s;", target, b.scalar(cell))
		}
	}
}

// textAt returns the characters of one array from offset up to a NUL or a gap.
func textAt(o *witness.Object, offset int64) (text []byte) {
	for _, end := o.Row(offset); offset < end; offset++ {
		cell, ok := o.Cells[offset]
		if !ok || !witness.IsText(cell.Type) || cell.Value.Bits == 0 {
			break
		}
		text = append(text, byte(cell.Value.Bits))
	}
	return text
}

// lvalue returns one through which a cell can be written, and whether it is the plain one.
func (b *builder) lvalue(i int, offset int64, t *ir.Type) (text string, exact bool) {
	path, found := b.Input.Objects[i].Find(nil, offset, t)
	if !found || b.raw[i] {
		return fmt.Sprintf("*(%s)%s", ir.PointerTo(basic(t)), b.bytesOf(i, offset)), false
	}
	isConst := func(step witness.Step) bool {
		return step.Field != nil && writable(step.Field.Type).String() != step.Field.Type.String()
	}
	if slices.ContainsFunc(path, isConst) {
		return fmt.Sprintf("*(%s)&%s", ir.PointerTo(basic(t)), b.names.Part(i, path)), false
	}
	return b.names.Part(i, path), true
}
