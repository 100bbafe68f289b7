// Package api works out the interface of a C library from its sources alone: the
// functions that a client may call, the types that only the library may write, and
// the globals that the client may set. The provers and the refuters of the library
// context both take their idea of a client from here.
//
// A pointer to an owned type that a client passes is null, or points to one live
// object that the library returned or handed out, or that an initialiser has written.
// Only a parameter that a function Initialises may also point to uninitialised storage.
package api

import (
	"slices"

	"github.com/invsift/invsift/internal/c/ir"
)

// Options correct what Find would guess.
type Options struct {
	// Headers, if there are any, declare all that a client may use.
	Headers []string
	// Owns and NotOwns name types, each by a typedef, by its tag, or as "struct tag".
	Owns, NotOwns []string
}

// Interface is what a client of a library can use. It is immutable.
type Interface struct {
	// Functions are the public ones: first those that a header declares, in its order.
	Functions []*Function
	// Types are the owned ones, in the order of their declarations.
	Types []*Type
	// Globals are those that the client may write: a header of the API declares them without const.
	Globals []*ir.Global
	// Missing names the functions that a header declares with an owned type, and that the sources do not define.
	Missing []string

	functions map[*ir.Function]*Function
	records   *records
	owned     map[*record]*Type
	private   []*Type
}

// Function is a public function.
type Function struct {
	*ir.Function
	// Header is the file that declares it to clients, as ir.Pos names it, or empty.
	Header string
	// HandedOut is set if it is public only because a client can get its address.
	HandedOut bool
	// Initialises has an entry for each parameter. For one that points to an owned
	// object which the function fills without reading it, that lists the members
	// that it may write. Every other entry is nil.
	Initialises [][]*ir.Field
	// ReturnsNew is set if it may return an owned object that it has just made,
	// in a new block or by value.
	ReturnsNew bool
}

// Type is an owned struct.
type Type struct {
	// Struct is the type itself, without qualifiers.
	Struct *ir.Type
	// Name is the TYPE of TYPE:::OBJECT: its typedef, or else its tag.
	Name string
	// Opaque is set if the API names it and does not show its members.
	Opaque bool
	// Indexed is set if the library has arrays of it, so that an object may have neighbours.
	// Only a type that is opaque or is named by Options.Owns can be owned even so.
	Indexed bool
}

// Find returns the interface of the library that prog is. It fails if an option names nothing.
func Find(prog *ir.Program, options Options) (*Interface, error) {
	headers, err := findHeaders(prog, options.Headers)
	if err != nil {
		return nil, err
	}
	in := &Interface{functions: map[*ir.Function]*Function{}, records: findRecords(prog, headers), owned: map[*record]*Type{}}
	in.findFunctions(prog, headers)
	in.findHandedOut(prog, in.findGlobals(prog, headers))
	if err := in.findTypes(prog, options); err != nil {
		return nil, err
	}
	in.findMissing(prog, headers)
	return in, nil
}

// Function returns what is known about fn, or nil if it is not public.
func (in *Interface) Function(fn *ir.Function) *Function { return in.functions[fn] }

// Owned returns the owned type that t is, however it is qualified, or nil.
func (in *Interface) Owned(t *ir.Type) *Type { return in.owned[in.records.of(t)] }

// OwnedTarget returns the owned type that t points to, or nil.
func (in *Interface) OwnedTarget(t *ir.Type) *Type {
	if t.Kind != ir.Pointer {
		return nil
	}
	return in.Owned(t.Elem)
}

// IsSingle reports whether t is an owned type of which the library has no arrays.
func (in *Interface) IsSingle(t *ir.Type) bool {
	owned := in.Owned(t)
	return owned != nil && !owned.Indexed
}

// TypeNamed returns the owned type that has name as a typedef or as its tag, or nil.
func (in *Interface) TypeNamed(name string) *Type {
	for _, r := range in.records.list {
		if in.owned[r] != nil && r.isNamed(name) {
			return in.owned[r]
		}
	}
	return nil
}

// Spell returns t as a client would write it, with structs under their typedefs.
func (in *Interface) Spell(t *ir.Type) *ir.Type {
	return in.spell(t, map[*ir.Type]*ir.Type{})
}

func (in *Interface) spell(t *ir.Type, done map[*ir.Type]*ir.Type) *ir.Type {
	if done[t] != nil {
		return done[t]
	}
	spelt := *t
	done[t] = &spelt
	if r := in.records.of(t); r != nil && r.publicTypedef != "" {
		spelt.Name = r.publicTypedef
	}
	if t.Elem != nil {
		spelt.Elem = in.spell(t.Elem, done)
	}
	spelt.Params = slices.Clone(t.Params)
	for i, param := range t.Params {
		spelt.Params[i] = in.spell(param, done)
	}
	return &spelt
}

// IsVisible reports whether the headers of the API, or the system's, show the members of a struct or union.
func (in *Interface) IsVisible(t *ir.Type) bool {
	r := in.records.of(t)
	return r == nil || r.visible
}
