package effects

import (
	"slices"

	"github.com/invsift/invsift/internal/c/ir"
	"github.com/invsift/invsift/internal/c/libc"
)

// signature holds the nodes through which pointers enter and leave a function.
type signature struct {
	address *node   // of the function
	params  []*node // by the place of the argument
	result  *node

	// A void * result may also be one of the arguments, or new memory. These are kept apart
	// for each call, or else all the callers of a wrapper around realloc would mix their types.
	returnsArgs []int
	returnsNew  bool
	newMarks    marks
}

// argumentTypes returns the types of the arguments of a Call, which passes structs by address.
func argumentTypes(function *ir.Type) (types []*ir.Type) {
	if function.Elem.IsRecord() {
		types = append(types, function.Elem)
	}
	types = append(types, function.Params...)
	for i, t := range types {
		if t.IsRecord() {
			types[i] = ir.PointerTo(t)
		}
	}
	return types
}

func (r *retyping) newSignature(function *ir.Type) *signature {
	s := &signature{result: r.pointer(function.Elem)}
	for _, t := range argumentTypes(function) {
		s.params = append(s.params, r.pointer(t))
	}
	return s
}

// unseen returns the signature of a function whose code we do not have.
func (r *retyping) unseen(function *ir.Type) *signature {
	s := r.newSignature(function)
	for i, t := range argumentTypes(function) {
		r.handOut(s.params[i], t)
	}
	if s.result != nil && s.result.own != nil {
		r.flow(r.cell(function.Elem, nil, nil), s.result)
	} else {
		s.returnsNew, s.newMarks = true, given
	}
	return s
}

// throughPointer returns the signature that joins the calls through pointers of one type to the functions of that type.
func (r *retyping) throughPointer(function *ir.Type) *signature {
	key := r.shapeOf(function)
	if r.indirect[key] == nil {
		r.indirect[key] = r.unseen(function)
	}
	return r.indirect[key]
}

// declare makes the signature of fn, and connects it to the callers that do not name it.
func (r *retyping) declare(fn *ir.Function) {
	if fn.Unit == nil {
		r.signatures[fn.ID] = &signature{address: r.object(fn.Type)}
		return
	}
	s := r.newSignature(fn.Type)
	s.address, r.signatures[fn.ID] = r.object(fn.Type), s
	isPublic := !fn.Static || fn.AddressTaken
	for i, t := range argumentTypes(fn.Type) {
		switch param := s.params[i]; {
		case param == nil:
		case param.own == nil:
			r.receive(param, t, fn.AddressTaken || (isPublic && r.hasClients))
		case isPublic:
			r.flow(r.cell(t, nil, nil), param)
		}
	}
	if isPublic {
		if r.handOut(s.result, fn.Type.Elem); s.result != nil && s.result.own == nil && !fn.Type.Elem.Elem.Const {
			r.mark(s.result, returned)
		}
	}
	if fn.AddressTaken {
		callers := r.throughPointer(fn.Type)
		for i, param := range s.params {
			r.flow(callers.params[i], param)
		}
		r.flow(s.result, callers.result)
		r.when(s.address, func() bool { return fn.Unfollowed || s.address.marks&reused != 0 }, func() { r.miscall(s) })
	}
	if fn.Unmodelled != "" && (isPublic || r.IsUsed(fn)) {
		for _, param := range s.params {
			r.flow(param, r.wild)
			r.mark(param, writtenAsBytes)
		}
		r.flow(r.wild, s.result)
	}
}

// miscall allows for calls of a function through a pointer of another type, or from code that is not modelled.
func (r *retyping) miscall(s *signature) {
	for _, param := range s.params {
		r.flow(r.wild, param)
	}
	r.flow(s.result, r.wild)
}

// addResult notes that the function returns the pointers of n.
func (b *body) addResult(n *node, seen map[*node]bool) {
	if n == nil || seen[n] {
		return
	}
	seen[n] = true
	s := b.signatures[b.fn.ID]
	switch param := slices.Index(s.params, n); {
	case s.result == nil || s.result.own != nil || n.own != nil || b.Of(b.fn).Recursive:
		b.flow(n, s.result)
	case b.relays[n]:
		for _, from := range n.from {
			b.addResult(from, seen)
		}
	case b.sources[n]:
		s.returnsNew, s.newMarks = true, s.newMarks|n.marks&given
		b.when(n, func() bool { return n.usedAs != nil || n.marks&^given != 0 }, func() { b.flow(n, s.result) })
	case param >= 0 && !b.fn.AddressTaken:
		s.returnsArgs = append(s.returnsArgs, param)
	default:
		b.flow(n, s.result)
	}
}

// call returns the node of the result.
func (b *body) call(v *ir.Value) *node {
	result := b.relay(v.Type)
	switch v = b.direct(v); {
	case v.Op == ir.CallIndirect:
		b.indirectCall(v, result)
	case v.Func.Unit != nil:
		b.callSource(v.Func, v.Args, result)
	default:
		b.libraryCall(v, result)
	}
	return result
}

func (b *body) callSource(fn *ir.Function, args []*ir.Value, result *node) {
	b.calls[b.fn.ID] = append(b.calls[b.fn.ID], fn)
	b.apply(b.signatures[fn.ID], args, result)
}

func (b *body) apply(s *signature, args []*ir.Value, result *node) {
	for i, arg := range args {
		switch {
		case i >= len(s.params):
			b.flow(b.use(arg), b.unnamed)
		case (s.params[i] != nil) != isPointer(arg.Type):
			b.flow(b.use(arg), b.wild)
			b.flow(b.wild, s.params[i])
		default:
			b.flow(b.use(arg), s.params[i])
		}
	}
	if result == nil {
		return
	}
	if b.flow(s.result, result); s.result == nil {
		b.flow(b.wild, result)
	}
	for _, i := range s.returnsArgs {
		b.flow(b.use(args[i]), result)
	}
	if s.returnsNew {
		b.flow(b.newMemory(s.newMarks), result)
	}
}

func (b *body) newMemory(m marks) *node {
	n := &node{marks: m}
	b.takeType(n)
	b.sources[n] = true
	return n
}

func (b *body) indirectCall(v *ir.Value, result *node) {
	args := v.Args[1:]
	if targets := b.Targets(v); targets != nil {
		for _, target := range targets {
			b.callSource(target, args, result)
		}
		return
	}
	// If the pointer is retyped, the callee is one whose parameters come from wild.
	function, stray := b.as(v.Args[0], v.Args[0].Type.Elem), &node{}
	b.apply(b.throughPointer(v.Args[0].Type.Elem), args, result)
	for _, arg := range args {
		b.flowIfRetyped(function, b.use(arg), b.wild)
	}
	b.flowIfRetyped(function, b.wild, stray)
	b.flow(stray, result)
}

// libraryCall handles a function that has no source.
func (b *body) libraryCall(v *ir.Value, result *node) {
	f, _ := b.Library(v.Func)
	if f.Has(libc.Unbounded) {
		b.unseenCall(v, result)
		return
	}
	b.libraryWrites(f, v)
	switch {
	case result == nil:
	case f.Has(libc.Allocates):
		if b.flow(b.newMemory(0), result); f.Has(libc.Frees) && len(v.Args) > 0 {
			b.flow(b.use(v.Args[0]), result)
		}
	case f.Has(libc.Compares) && len(v.Args) > 1:
		b.flow(b.use(v.Args[1]), result)
	case result.own != nil:
		b.flow(b.cell(v.Type, nil, nil), result)
		for _, arg := range v.Args {
			if n := b.use(arg); n != nil && n.own == result.own {
				b.flow(n, result)
			}
		}
	default:
		// It points somewhere into an argument, or into memory that the library has kept.
		b.flow(b.moved(nil), result)
		for _, arg := range v.Args {
			b.flow(b.moved(b.use(arg)), result)
		}
	}
}

func (b *body) unseenCall(v *ir.Value, result *node) {
	b.apply(b.unseen(v.Func.Type), v.Args, result)
	if _, isOurs := b.program.Text[v.Func.Pos.File]; isOurs {
		return
	}
	// The system's functions take a void * in order to move bytes, as recv does.
	for _, arg := range v.Args {
		if n := b.use(arg); n != nil && n.own == nil {
			if b.mark(n, readAsBytes); !arg.Type.Elem.Const {
				b.mark(n, writtenAsBytes)
			}
		}
	}
}

func (b *body) libraryWrites(f *libc.Function, v *ir.Value) {
	switch {
	case f.Has(libc.KeepsTypes):
		// They make no address, and move none to a cell of another type.
	case f.Has(libc.Copies) && len(v.Args) > 1:
		b.copyBytes(v.Args[0], v.Args[1])
	default:
		for i, arg := range v.Args {
			if f.WritesThrough(i) {
				b.mark(b.use(arg), writtenAsBytes)
			}
		}
	}
}
