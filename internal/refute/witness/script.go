package witness

import (
	"fmt"
	"slices"
	"strings"

	"github.com/invsift/invsift/internal/c/ir"
)

// Script spells a sequence of calls as a client would write it. An array that only
// one pointer leads to is written in place, and every other object gets a variable.
type Script struct {
	names *Names
	// uses lists, for each object, the pointers to it.
	uses [][]use
	// variables holds the name of each object that needs one.
	variables []string
	taken     map[string]bool
}

// use is a pointer to an object, and the first call that can reach it.
type use struct {
	site
	Cell
	call int
	hint string // the name of the parameter that leads to it
}

// argumentSite tells the arguments of all calls apart.
func argumentSite(call, arg int) site { return site{0, int64(call)<<32 | int64(arg)} }

// NewScript names the objects of in. typeName gives the name that clients know a
// struct by, and no variable gets a name for which isTaken holds.
func NewScript(in *Input, typeName func(*ir.Type) string, isTaken func(string) bool) *Script {
	n := len(in.Objects)
	s := &Script{names: &Names{in: in, objects: make([]name, n)}, uses: make([][]use, n), variables: make([]string, n), taken: map[string]bool{}}
	for k, c := range in.Calls {
		for i, t := range c.Params() {
			if t.IsRecord() {
				t = ir.PointerTo(t)
			}
			s.noteUse(use{argumentSite(k, i), Cell{t, c.Args[i]}, k, c.ArgName(i)})
		}
	}
	fresh := func(base string) string {
		text := base
		for n := 2; s.taken[text] || isTaken(text); n++ {
			text = fmt.Sprint(base, n)
		}
		s.taken[text] = true
		return text
	}
	for i, o := range in.Objects {
		switch {
		case o.Stream != "":
			s.variables[i] = o.Stream
		case o.Role == Handle || o.Role == Storage:
			s.variables[i] = fresh(initial(typeName(o.Elem), o.Elem))
		case len(s.uses[i]) > 0:
			s.variables[i] = fresh(s.uses[i][0].hint)
		}
	}
	for i := range in.Objects {
		s.names.objects[i] = s.spelling(i)
	}
	return s
}

func (s *Script) noteUse(u use) {
	i := u.Value.Object - 1
	if i < 0 {
		return
	}
	if s.uses[i] = append(s.uses[i], u); len(s.uses[i]) > 1 {
		return
	}
	o := s.names.in.Objects[i]
	for _, offset := range o.Offsets() {
		s.noteUse(use{site{i + 1, offset}, o.Cells[offset], u.call, u.hint + "_item"})
	}
}

// initial returns the first letter of a struct's name, or of the last word in it if
// that says that it is only a part: h for HashTable, but i for HashTableIterator.
func initial(name string, t *ir.Type) string {
	name = strings.ToLower(strings.TrimLeft(name[strings.IndexByte(name, ' ')+1:], "_"))
	for _, part := range []string{"iter", "cursor", "node", "entry"} {
		if strings.Contains(name, part) {
			return part
		}
	}
	switch {
	case t.IsChar():
		return "s"
	case !t.IsRecord() || name == "" || name[0] < 'a' || name[0] > 'z':
		return "p"
	}
	return name[:1]
}

// spelling returns how a pointer to object i is written.
func (s *Script) spelling(i int) name {
	o, nowhere := s.names.in.Objects[i], site{at: -1}
	switch uses := s.uses[i]; {
	case o.IsCallback():
		return name{text: o.Behaviour(), owner: nowhere}
	case s.IsAddressTaken(i):
		return name{text: "&" + s.variables[i], owner: nowhere}
	case o.IsArray() && len(uses) == 1 && uses[0].Value.Bits == 0 && (uses[0].Type.Elem.Size == 0 || ir.Compatible(uses[0].Type.Elem, o.Elem)):
		return name{text: s.variables[i], owner: uses[0].site}
	}
	return name{text: s.variables[i], owner: nowhere}
}

// IsAddressTaken reports whether the variable of object i is the object itself, rather than an array or a pointer.
func (s *Script) IsAddressTaken(i int) bool {
	o := s.names.in.Objects[i]
	return o.Role == Storage || o.IsVariable() || o.Role == Handle && slices.ContainsFunc(s.names.in.Calls, func(c Call) bool {
		return slices.Contains(c.Outputs, Output{i + 1, Result}) && c.Func.Type.Elem.IsRecord()
	})
}

// Variable returns the name of object i, which is empty if it is the client's and no call can reach it.
func (s *Script) Variable(i int) string { return s.variables[i] }

// FirstUse returns the first call that can reach object i, or -1.
func (s *Script) FirstUse(i int) int {
	if len(s.uses[i]) == 0 {
		return -1
	}
	return s.uses[i][0].call
}

// Keep makes the script assign a handle to its variable although no later call uses it.
func (s *Script) Keep(i int) { s.uses[i] = append(s.uses[i], use{call: len(s.names.in.Calls)}) }

// Pointer returns how the script writes a pointer to object i, if it has a name there.
func (s *Script) Pointer(i int) (text string, named bool) {
	n := s.names.objects[i]
	return n.text, n.owner.at < 0 && len(s.uses[i]) > 0
}

// Statements returns the calls, with the assignments that they need.
func (s *Script) Statements() (statements []string) {
	in := s.names.in
	declared := make([][]int, len(in.Calls))
	for i, o := range in.Objects {
		if _, named := s.Pointer(i); named && o.IsArray() {
			declared[s.FirstUse(i)] = append(declared[s.FirstUse(i)], i)
		}
	}
	for k, c := range in.Calls {
		for _, i := range slices.Backward(declared[k]) {
			statements = append(statements, s.variables[i]+" = "+s.contents(i))
		}
		call, copies := s.call(k), []string(nil)
		for _, out := range c.Outputs {
			switch i := out.Handle - 1; {
			case len(s.uses[i]) == 0:
			case out.Arg == Result:
				call = s.variables[i] + " = " + call
			case s.isStillIn(i, c.Args[out.Arg].Object-1, k):
				s.names.objects[i].text = s.variables[c.Args[out.Arg].Object-1]
			default:
				copies = append(copies, s.variables[i]+" = "+s.variables[c.Args[out.Arg].Object-1])
			}
		}
		statements = append(append(statements, call), copies...)
	}
	return statements
}

// isStillIn reports whether a variable that was given a handle by call k has it at all its uses.
func (s *Script) isStillIn(handle, variable, k int) bool {
	lastUse := s.uses[handle][len(s.uses[handle])-1].call
	return !slices.ContainsFunc(s.uses[variable], func(u use) bool { return k < u.call && u.call < lastUse })
}

func (s *Script) contents(i int) string {
	p, o := printer{Names: s.names}, s.names.in.Objects[i]
	if o.IsVariable() {
		p.part(p.memory(i+1), 0, o.Elem)
	} else {
		p.array(p.memory(i+1), 0, o.Elem, o.Count, true)
	}
	return p.out.String()
}

func (s *Script) call(k int) string {
	c := s.names.in.Calls[k]
	args := make([]string, len(c.Args))
	for i, t := range c.Params() {
		args[i] = s.names.argument(argumentSite(k, i), t, c.Args[i])
	}
	if c.Func == nil {
		return c.Global.Name + " = " + args[0]
	}
	text := c.Func.Name + "(" + strings.Join(args, ", ") + ")"
	if c.Fails > 0 {
		text += fmt.Sprintf(" /* allocation %d fails */", c.Fails)
	}
	return text
}

// Summarise puts statements on one line. It counts those that repeat, and leaves out the middle of a long list.
func Summarise(statements []string) string {
	const fewRepeats, most = 3, 12
	var parts []string
	var counts []int
	for rest := statements; len(rest) > 0; {
		n := 1
		for n < len(rest) && rest[n] == rest[0] {
			n++
		}
		if n <= fewRepeats {
			n, parts = 1, append(parts, rest[0])
		} else {
			parts = append(parts, fmt.Sprintf("%s %d times", rest[0], n))
		}
		rest, counts = rest[n:], append(counts, n)
	}
	if len(parts) > most {
		from, to, hidden := most/2, len(parts)-most/2+1, 0
		for _, n := range counts[from:to] {
			hidden += n
		}
		parts = slices.Replace(parts, from, to, fmt.Sprintf("... %d more ...", hidden))
	}
	return strings.Join(parts, "; ")
}
