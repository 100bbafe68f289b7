package api

import (
	"fmt"
	"iter"
	"slices"
	"strings"

	"github.com/invsift/invsift/internal/c/ir"
)

// values yields every instruction of some functions.
func values(funcs ...*ir.Function) iter.Seq[*ir.Value] {
	return func(yield func(*ir.Value) bool) {
		for _, fn := range funcs {
			for _, b := range fn.Blocks {
				for _, v := range b.Values {
					if !yield(v) {
						return
					}
				}
			}
		}
	}
}

// usage is what the library and its public functions do with one struct.
type usage struct {
	// built is set if a public function returns a new one, or initialises one.
	built bool
	// updated is set if a public function changes one that it did not build.
	updated bool
	// taken is set if a public function takes a pointer to one, and given if the client can get such a pointer.
	taken, given bool
	// copied is set if a public function takes one by value, which the client has to copy.
	copied  bool
	indexed bool
}

// findTypes decides which types are owned, and which functions build them.
func (in *Interface) findTypes(prog *ir.Program, options Options) error {
	forced, err := in.records.corrections(options)
	if err != nil {
		return err
	}
	s := &survey{Interface: in, summaries: summaries{}, usages: map[*record]*usage{}}
	s.findIndexed(prog)
	for _, f := range in.Functions {
		s.readSignature(f)
	}
	for _, g := range prog.Globals {
		if !g.Static {
			s.give(ir.PointerTo(g.Type))
		}
	}
	for _, f := range in.Functions {
		s.readEffects(f)
	}
	for _, r := range in.records.list {
		u := s.usage(r.typ)
		// Nothing could be said of the calls of a function whose argument no client can come by.
		obtainable := u.built || u.given || !u.taken
		owned, corrected := forced[r]
		if owned && !obtainable {
			return fmt.Errorf("--owns %s: no public function returns or initialises one, so no client could have one", r.name())
		}
		if !corrected {
			managed := u.built && u.updated && (u.taken || u.given) && !u.indexed && !u.copied
			owned = r.typ.Kind == ir.Struct && (r.opaque() && obtainable || managed)
		}
		if owned {
			in.owned[r] = &Type{Struct: r.typ, Name: r.name(), Opaque: r.opaque(), Indexed: u.indexed}
			in.Types = append(in.Types, in.owned[r])
		}
	}
	in.forgetUnowned()
	s.findPrivate(prog)
	return nil
}

// forgetUnowned drops what was noted about the building of types that turned out not to be owned.
func (in *Interface) forgetUnowned() {
	for _, f := range in.Functions {
		f.ReturnsNew = f.ReturnsNew && in.Owned(pointee(f.Type.Elem)) != nil
		for i, param := range f.Params {
			if in.OwnedTarget(param.Type) == nil {
				f.Initialises[i] = nil
			}
		}
	}
}

// corrections returns the types that the options say are owned, or are not.
func (rs *records) corrections(options Options) (map[*record]bool, error) {
	forced := map[*record]bool{}
	for i, name := range slices.Concat(options.Owns, options.NotOwns) {
		owns, flag, found := i < len(options.Owns), "--owns", false
		if !owns {
			flag = "--not-owns"
		}
		for _, r := range rs.list {
			if !r.isNamed(strings.Join(strings.Fields(name), " ")) {
				continue
			}
			if before, twice := forced[r]; twice && before != owns {
				return nil, fmt.Errorf("%s is named by both --owns and --not-owns", name)
			}
			forced[r], found = owns, true
		}
		if !found {
			return nil, fmt.Errorf("%s %s: the sources define no struct with that typedef or tag%s", flag, name, rs.choices())
		}
	}
	return forced, nil
}

func (rs *records) choices() string {
	const most = 12
	var names []string
	for _, r := range rs.list {
		if r.typ.Name != "" {
			names = append(names, r.name())
		}
	}
	if len(names) == 0 || len(names) > most {
		return ""
	}
	return "; they define " + strings.Join(names, ", ")
}

// survey collects the usage of each struct.
type survey struct {
	*Interface
	summaries summaries
	usages    map[*record]*usage
}

// usage returns that of t. All the types that are not the user's structs share one, which nothing reads.
func (s *survey) usage(t *ir.Type) *usage {
	r := s.records.of(t)
	if s.usages[r] == nil {
		s.usages[r] = &usage{}
	}
	return s.usages[r]
}

func pointee(t *ir.Type) *ir.Type {
	if t.Kind == ir.Pointer {
		return t.Elem
	}
	return t
}

// IsArrayOfOne reports whether v is a local declared as T name[1], which is a way to have a T and a pointer to it in one.
func IsArrayOfOne(v *ir.Value) bool {
	return v.Op == ir.Alloca && len(v.Args) == 0 && v.Type.Elem.Kind == ir.Array && v.Type.Elem.Len == 1
}

func (s *survey) findIndexed(prog *ir.Program) {
	for v := range values(prog.Funcs...) {
		switch {
		case v.Op == ir.ElemAddr && !IsArrayOfOne(v.Args[0]):
			s.usage(v.Args[0].Type.Elem.Innermost()).indexed = true
		case v.Op == ir.Distance, v.Op == ir.Offset && (v.Args[1].Op != ir.Const || v.Args[1].Bits != 0):
			s.usage(v.Args[0].Type.Elem).indexed = true
		}
	}
}

func (s *survey) readSignature(f *Function) {
	result := f.Type.Elem
	s.give(result)
	if f.ReturnsNew = result.IsRecord() || result.Kind == ir.Pointer && s.summaries.of(f.Function).returnsNew; f.ReturnsNew {
		s.usage(pointee(result)).built = true
	}
	for _, t := range f.Type.Params {
		switch {
		case t.Kind != ir.Pointer:
			s.usage(t).copied = true
		case t.Elem.Kind == ir.Func:
			for _, passed := range t.Elem.Params {
				s.give(passed)
			}
		default:
			s.usage(t.Elem).taken = true
			if !t.Elem.Const {
				s.give(t.Elem)
			}
		}
	}
}

// give notes the structs that a client can get a pointer to from a value of type t.
func (s *survey) give(t *ir.Type) {
	if t = t.Innermost(); t.Kind == ir.Pointer {
		if u := s.usage(t.Elem); !t.Elem.IsRecord() || !u.given {
			u.given = true
			s.give(t.Elem)
		}
	} else if r := s.records.of(t); r != nil && !r.opaque() {
		for field := range t.Members() {
			if field.Type.Innermost().Kind == ir.Pointer {
				s.give(field.Type)
			}
		}
	}
}

func (s *survey) readEffects(f *Function) {
	summary := s.summaries.of(f.Function)
	for i, t := range f.Type.Params[:len(f.Params)] {
		if t.Kind != ir.Pointer {
			continue
		}
		access := summary.params[i]
		if f.Initialises[i] = s.initialised(f, t.Elem, access); f.Initialises[i] != nil {
			s.usage(t.Elem).built = true
		} else if len(access.writes) > 0 {
			s.usage(t.Elem).updated = true
		}
		if t.Elem.Kind == ir.Pointer && access.getsNew {
			s.usage(t.Elem.Elem).built = true
		}
	}
	for field := range summary.writesElsewhere {
		s.usage(field.Owner).updated = true
	}
}

// initialised returns the members of a t that f writes, if that builds the object
// from uninitialised storage. A setter also writes without reading, and is told
// apart by how little it writes.
func (s *survey) initialised(f *Function, t *ir.Type, a access) []*ir.Field {
	r := s.records.of(t)
	if r == nil || t.Const || len(a.reads) > 0 || len(a.writes) == 0 || r.opaque() && s.usage(t).given {
		return nil
	}
	written := slices.DeleteFunc(slices.Clone(t.Fields), func(field *ir.Field) bool { return !a.writes.has(field) })
	if countScalars(written)*2 > countScalars(t.Fields) || len(written) == len(t.Fields) || strings.Contains(strings.ToLower(f.Name), "init") {
		return written
	}
	return nil
}

// countScalars leaves out arrays, which an initialiser seldom needs to fill.
func countScalars(fields []*ir.Field) (n int) {
	for _, field := range fields {
		if field.Type.Kind != ir.Array {
			n++
		}
	}
	return n
}
