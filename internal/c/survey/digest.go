package survey

import (
	"crypto/sha256"
	"encoding/binary"
	"encoding/hex"
	"fmt"
	"slices"

	"github.com/invsift/invsift/internal/c/effects"
	"github.com/invsift/invsift/internal/c/ir"
)

// Digests tell whether code has changed. They ignore comments, layout, files, and the
// names of parameters, locals and static functions.
type Digests struct {
	// Program covers every function and global.
	Program string

	reach []sum // by function ID
	types map[*ir.Type]sum
}

type sum = [sha256.Size]byte

// digestBytes is how much of a hash is shown. Digests guard against accidents, not forgery.
const digestBytes = 6

// Of returns a digest of fn and all that it may call.
func (d *Digests) Of(fn *ir.Function) string { return hex.EncodeToString(d.reach[fn.ID][:digestBytes]) }

// NewDigests hashes a program.
func NewDigests(program *ir.Program, summaries *effects.Program) *Digests {
	d := &Digests{reach: make([]sum, len(program.Funcs)), types: map[*ir.Type]sum{}}
	globals := make([]sum, len(program.Globals))
	for _, g := range program.Globals {
		globals[g.ID] = d.global(g)
	}
	// Callees come first. Functions that call each other cannot hold each other's digests, so they share all their bodies.
	for _, members := range summaries.Components() {
		bodies := make([]sum, len(members))
		for i, fn := range members {
			bodies[i] = d.body(fn, globals, summaries.Callees(fn))
		}
		shared := unordered(bodies)
		for i, fn := range members {
			d.reach[fn.ID] = sha256.Sum256(append(bodies[i][:], shared[:]...))
		}
	}
	parts := globals
	for _, fn := range program.Funcs {
		if fn.Unit != nil {
			parts = append(parts, d.reach[fn.ID])
		}
	}
	whole := unordered(parts)
	d.Program = hex.EncodeToString(whole[:digestBytes])
	return d
}

func unordered(parts []sum) sum {
	var text []byte
	for _, part := range slices.SortedFunc(slices.Values(parts), func(a, b sum) int { return slices.Compare(a[:], b[:]) }) {
		text = append(text, part[:]...)
	}
	return sha256.Sum256(text)
}

func (d *Digests) body(fn *ir.Function, globals []sum, callees []*ir.Function) sum {
	text := fmt.Append(nil, externalName(fn), fn.NoReturn, fn.Unmodelled)
	add := func(s sum) { text = append(text, s[:]...) }
	number := func(n int) { text = binary.AppendVarint(text, int64(n)) }
	add(d.ofType(fn.Type))
	for _, block := range fn.Blocks {
		for _, next := range block.Succs {
			number(next.Index)
		}
		for _, v := range block.Values {
			text = fmt.Append(text, v.ID, uint8(v.Op), v.Bits, v.Checked, v.Scope, v.ScopeEnd, len(v.Args))
			add(d.ofType(v.Type))
			for _, arg := range v.Args {
				number(arg.ID)
			}
			switch {
			case v.Global != nil:
				add(globals[v.Global.ID])
			case v.Func != nil:
				number(slices.Index(callees, v.Func))
				if text = append(text, externalName(v.Func)...); v.Op == ir.Call {
					add(d.reach[v.Func.ID])
				}
			case v.Field != nil:
				text = fmt.Append(text, v.Field.Name, v.Field.Offset)
			}
		}
	}
	for _, callee := range callees { // those that a pointer may lead to are among them
		add(d.reach[callee.ID])
	}
	return sha256.Sum256(text)
}

func externalName(fn *ir.Function) string {
	if fn.Static {
		return ""
	}
	return fn.Name
}

func (d *Digests) global(g *ir.Global) sum {
	text := fmt.Appendf(nil, "%s %x %x", g.Name, d.ofType(g.Type), g.Init)
	text = fmt.Append(text, g.Unit == nil, g.Static, g.ReadOnly, g.Exposed, g.Fixed, g.InitUnknown)
	for _, r := range g.Relocs {
		if text = fmt.Append(text, " ", r.Offset, r.Addend); r.Func != nil {
			text = append(text, r.Func.Name...)
		} else if r.Global != nil {
			text = fmt.Appendf(text, "%s %x", r.Global.Name, r.Global.Init)
		}
	}
	return sha256.Sum256(text)
}

// ofType hashes a type's layout. A pointer in a struct is not followed, since it may lead back.
func (d *Digests) ofType(t *ir.Type) sum {
	if t == nil {
		return sum{}
	}
	if s, known := d.types[t]; known {
		return s
	}
	text := fmt.Appendf(nil, "%d %d %d %t %t %x", t.Kind, t.Size, t.Len, t.Signed, t.Volatile, d.ofType(t.Elem))
	for _, param := range t.Params {
		text = fmt.Appendf(text, "%x", d.ofType(param))
	}
	for _, field := range t.Fields {
		if text = fmt.Append(text, field.Name, field.Offset, field.BitOffset, field.BitWidth); field.Type.Innermost().Kind != ir.Pointer {
			text = fmt.Appendf(text, "%x", d.ofType(field.Type))
		}
	}
	d.types[t] = sha256.Sum256(text)
	return d.types[t]
}
