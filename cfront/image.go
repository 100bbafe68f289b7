package cfront

import (
	"bytes"
	"math"

	"github.com/invsift/invsift/internal/c/ir"
)

// An image is the initial value of a static object, as it is being worked out.
type image struct {
	linker  *linker
	unit    *unit
	data    []byte
	relocs  []ir.Reloc
	unknown bool
}

// initialize gives a global the initial value that one of its definitions has.
func (l *linker) initialize(sym *symbol, u *unit) {
	g := sym.global
	im := &image{linker: l, unit: u, data: sym.image, unknown: dependsOnClock(sym.image) || u.doubt != "" || l.unsure[sym] != ""}
	if sym.init != nil {
		im.write(sym.init, 0, nil, true)
		im.data = bytes.TrimRight(im.data, "\x00")
	}
	switch chosen := l.defined[g]; {
	case chosen == sym:
		g.Init, g.Relocs = im.data, im.relocs
	case sym.init == nil || sym.weak && !chosen.weak:
		return
	case !bytes.Equal(g.Init, im.data) || len(g.Relocs)+len(im.relocs) > 0:
		im.unknown = true // two files initialise it, so they are not one program
		g.ReadOnly = g.ReadOnly && sym.typ.Innermost().Const
	}
	if im.unknown {
		g.InitUnknown = true
		l.exposeMentions(sym)
	}
}

// write lays node at an offset. The field is set for a member, which may be a bit-field.
func (im *image) write(node *initializer, offset int64, field *ir.Field, readsConst bool) {
	switch {
	case node.value == nil:
		for _, index := range node.indices() {
			var member *ir.Field
			if node.typ.IsRecord() {
				member = node.typ.Fields[index]
			}
			im.write(node.parts[index], offset+node.offset(index), member, readsConst)
		}
	case node.typ.IsScalar() && offset <= maxInitializedSize:
		im.writeScalar(node.value, offset, field)
	case readsConst && node.typ.IsRecord() && constInitializer(node.value) != nil:
		im.write(constInitializer(node.value), offset, nil, node.value.x.sym.name == "")
	default:
		im.unknown = true
	}
}

func (im *image) writeScalar(e *expr, offset int64, field *ir.Field) {
	value, ok := evaluate(e, true)
	switch {
	case !ok || im.linker.unsure[value.sym] != "":
		im.unknown = true
	case value.sym == nil && field != nil && field.BitWidth > 0:
		im.writeBits(value.bits, 8*offset+int64(field.BitOffset), int64(field.BitWidth))
	case value.sym == nil && e.typ.Kind == ir.Float && e.typ.Size == 4:
		im.writeBits(uint64(math.Float32bits(float32(math.Float64frombits(value.bits)))), 8*offset, 32)
	case value.sym == nil:
		im.writeBits(value.bits, 8*offset, 8*e.typ.Size)
	case value.sym.kind == functionSymbol:
		im.relocs = append(im.relocs, ir.Reloc{Offset: offset, Func: value.sym.function})
		im.unknown = im.unknown || value.bits != 0
		im.linker.expose(value.sym)
	default:
		im.relocs = append(im.relocs, ir.Reloc{Offset: offset, Global: im.linker.global(value.sym, im.unit), Addend: int64(value.bits)})
		im.linker.expose(value.sym)
	}
}

// writeBits sets bits that are still zero.
func (im *image) writeBits(value uint64, start, width int64) {
	if width < 64 {
		value &= 1<<width - 1
	}
	for at, shift := start/8, start%8; value != 0; at, shift = at+1, 0 {
		if missing := at + 1 - int64(len(im.data)); missing > 0 {
			im.data = append(im.data, make([]byte, missing)...)
		}
		im.data[at] |= byte(value << shift)
		value >>= 8 - shift
	}
}
