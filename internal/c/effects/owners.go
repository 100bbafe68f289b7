package effects

import (
	"slices"

	"github.com/invsift/invsift/internal/c/ir"
)

// Owners is a set of the owned types and globals of a library, with a bit for each.
type Owners uint64

// Ownership says what is out of the reach of a library's client. Package ownership works it out.
type Ownership interface {
	// Spared returns the owners that a write through address cannot touch. A nil address is one that the C library has kept.
	Spared(address *ir.Value) Owners
	// Owner returns the bits that each protect an access with this tag, to the given global if that is not nil.
	Owner(Tag, *ir.Global) Owners
	// Callback reports whether a call of unseen code does no more than the client's code may, and returns what it spares.
	Callback(call *ir.Value) (spared Owners, isCallback bool)
}

// Spared is Ownership.Spared. Outside the library context nothing is spared.
func (p *Program) Spared(address *ir.Value) Owners {
	if p.ownership == nil {
		return 0
	}
	return p.ownership.Spared(address)
}

// Spares reports whether ownership keeps a write from an access, which is to g if that is not nil.
func (p *Program) Spares(write, access Tag, g *ir.Global) bool {
	return write.Spares != 0 && write.Spares&p.ownership.Owner(access, g) != 0
}

// OfUnseenCall returns what a call may do that has no Targets, or is of a function with neither source nor model.
func (p *Program) OfUnseenCall(call *ir.Value) *Summary {
	s := &Summary{Everything: true, Allocates: true, Frees: true}
	if p.ownership != nil {
		if spared, isCallback := p.ownership.Callback(call); isCallback {
			s.Everything, s.SetsErrno, s.ReusesText = false, true, true
			s.RunsClient = slices.ContainsFunc(call.Args, func(arg *ir.Value) bool {
				return arg.Op != ir.Const && arg.Type.Kind == ir.Pointer && arg.Type.Elem.Kind == ir.Func
			})
			s.add(Write{Tag: Tag{Spares: spared}})
			s.add(Write{Tag: Tag{Type: streams}})
		}
	}
	return s
}

// Spared returns what all the writes of s spare. Those to new objects, which are not listed, spare nothing.
func (s *Summary) Spared() Owners {
	if s.Allocates || len(s.Writes) == 0 {
		return 0
	}
	spared := ^Owners(0)
	for _, w := range s.Writes {
		spared &= w.Tag.Spares
	}
	return spared
}
