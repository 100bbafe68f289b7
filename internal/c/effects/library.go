package effects

import (
	"regexp"

	"github.com/invsift/invsift/internal/c/ir"
	"github.com/invsift/invsift/internal/c/libc"
)

// Library describes a function that has no source. One with an unreserved name and a prototype
// in the program's own files is not known: it may be the program's, in a file that we were not given.
func (p *Program) Library(fn *ir.Function) (described *libc.Function, known bool) {
	described = libc.Lookup(fn.Name)
	_, declaredHere := p.program.Text[fn.Pos.File]
	if declaredHere && (len(fn.Type.Params) > 0 || !fn.Type.Variadic) && described.Has(libc.Unreserved) {
		described = libc.Lookup("")
	}
	return described, described.Type != nil
}

// OfLibraryCall returns what a call of a function without source may do. Its
// writes have the call's arguments as roots, and its Hazard has no place.
func (p *Program) OfLibraryCall(call *ir.Value) *Summary {
	f, _ := p.Library(call.Func)
	s := &Summary{
		Allocates: f.Has(libc.Allocates), Frees: f.Has(libc.Frees),
		Releases:  f.Has(libc.Frees) && !f.Has(libc.Allocates|libc.Streams|libc.Unbounded),
		SetsErrno: !f.Has(libc.KeepsErrno), ReusesText: f.Has(libc.ReusesText),
		Threads: f.Has(libc.StartsThread), CallsBack: f.Has(libc.Compares | libc.KeepsFunction),
	}
	switch {
	case f.Has(libc.StartsThread):
		s.Hazard = "a new thread"
	case f.Has(libc.Jumps):
		s.Hazard = "a jump across calls"
	}
	comparesBlindly := f.Has(libc.Compares) && (comparator(call) == nil || !p.onlyReads(comparator(call)))
	usesKept := !f.Has(libc.Stateless) || f.Has(libc.Prints)
	if f.Has(libc.Unbounded) || comparesBlindly || (usesKept && p.library.keepsCode) || p.library.replacements.CalledBy(f) != nil {
		unseen := p.OfUnseenCall(call)
		unseen.include(s)
		return unseen
	}
	if f.Has(libc.Streams) {
		s.add(Write{Tag: Tag{Type: streams}})
	}
	for _, w := range p.library.writesOf(f) {
		s.add(w)
	}
	s.addArgumentWrites(f, call)
	for i, w := range s.Writes {
		if w.Global == nil && !f.Has(libc.Allocates) {
			s.Writes[i].Tag.Spares = p.Spared(w.Root)
		}
	}
	return s
}

// addArgumentWrites adds what f writes through the arguments of call, and through the pointers that they lead to.
func (s *Summary) addArgumentWrites(f *libc.Function, call *ir.Value) {
	counts := f.Has(libc.Prints) && f.Format() < len(call.Args) && mayCount(call.Args[f.Format()])
	if f.Has(libc.WritesIndirect) || f.TakesList && (counts || f.Has(libc.Scans)) {
		s.add(Write{})
	}
	for i, arg := range call.Args {
		switch {
		case f.TakesList && i > f.Format() && arg.Type.Kind == ir.Pointer:
			s.add(Write{Root: arg, Tag: BlockTag(arg, arg.Type.Elem.Size)}) // it moves the va_list on
		case !f.WritesThrough(i) && (!counts || i <= f.Format()):
		case arg.Type.Kind == ir.Pointer:
			s.add(Write{Root: arg, Tag: libraryTag(f, call, arg)})
		case arg.Op != ir.Const && !counts:
			s.add(Write{})
		}
	}
}

// lock stands for the insides of a mutex or a condition variable. Those are unions, so the program can read them only as raw bytes.
var lock = &ir.Type{Kind: ir.Opaque, Name: "lock"}

// libraryTag knows the type of what f writes, if that is one whole object.
func libraryTag(f *libc.Function, call, destination *ir.Value) Tag {
	if f.Has(libc.Synchronises) && destination.Type.Elem.Kind == ir.Union {
		return Tag{Type: lock}
	}
	if f.WritesString() && destination == call.Args[0] && !StringTag(destination).IsRaw() {
		return StringTag(destination)
	}
	if f.Has(libc.Bounded) && len(call.Args) == len(f.Type.Params) && call.Args[f.Bound()].Op == ir.Const {
		return BlockTag(destination, int64(call.Args[f.Bound()].Bits))
	}
	return Tag{}
}

var (
	countConversion = regexp.MustCompile(`%[^a-zA-Z%]*I?[^a-zA-Z%]*[hlLqjzZt]*n`)
	literalPercent  = regexp.MustCompile(`%[^a-zA-Z%]*%`)
)

// mayCount reports whether a printf format may hold %n.
func mayCount(format *ir.Value) bool {
	base := baseOf(format)
	if base.Op != ir.GlobalAddr || !base.Global.Fixed || base.Global.InitUnknown {
		return true
	}
	text := base.Global.Init
	if format == base || (format.Op == ir.ElemAddr && format.Args[0] == base && format.Args[1].Op == ir.Const && format.Args[1].Bits == 0) {
		// Read from its start, every %% is known for one.
		text = literalPercent.ReplaceAll(text, nil)
	}
	return countConversion.Match(text)
}
