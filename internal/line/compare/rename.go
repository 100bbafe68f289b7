package compare

import (
	"cmp"
	"maps"
	"path/filepath"
	"regexp"
	"slices"
	"strings"

	"github.com/invsift/invsift/daikon"
	"github.com/invsift/invsift/internal/c/survey"
	"github.com/invsift/invsift/internal/line/bind"
	"github.com/invsift/invsift/internal/line/syntax"
	"github.com/invsift/invsift/validate"
)

// meant is what a name of the old version stands for.
type meant struct {
	now    string // its text in the new version
	record string // the struct that it is or leads to, if any
}

// renaming rewrites lines from one version's names to another's.
type renaming struct {
	outer   map[string]meant            // globals and constants
	members map[string]map[string]meant // by struct

	// The rest is for the lines of one point.
	params   map[string]meant // with return or this
	taken    map[string]bool  // the new names of the parameters
	at       *daikon.Point
	function *validate.Definition // nil if it is gone, or the point has none
}

func newRenaming(old, now *validate.Record) renaming {
	r := renaming{outer: map[string]meant{}, members: map[string]map[string]meant{}}
	if !old.Full || !now.Full {
		return r
	}
	scope := func(before, after []validate.Variable) map[string]meant {
		names, renamed := map[string]meant{}, renamings(before, after)
		for _, v := range before {
			names[v.Name] = meant{cmp.Or(renamed[v.Name], v.Name), survey.Base(v.Type)}
		}
		return names
	}
	r.outer = scope(old.Globals, now.Globals)
	for _, k := range old.Constants {
		if !slices.ContainsFunc(now.Constants, func(other validate.Constant) bool { return other.Name == k.Name }) {
			r.outer[k.Name] = meant{now: k.Value}
		}
	}
	members := map[string][]validate.Variable{}
	for _, s := range now.Structs {
		members[s.Name] = s.Members
	}
	for _, s := range old.Structs {
		r.members[s.Name] = scope(s.Members, members[s.Name])
	}
	return r
}

// NewNames returns the names that globals and members have now, under "::global" and "STRUCT.member".
func NewNames(old, now *validate.Record) map[string]string {
	r, names := newRenaming(old, now), map[string]string{}
	for name, m := range r.outer {
		names["::"+name] = m.now
	}
	for record, members := range r.members {
		for name, m := range members {
			names[record+"."+name] = m.now
		}
	}
	return names
}

// within returns the renaming for a point, whose function was old and is now now. Either may be nil.
func (r renaming) within(at *daikon.Point, old, now *validate.Definition) renaming {
	r.params, r.taken, r.at, r.function = map[string]meant{}, map[string]bool{}, at, now
	if owner, isObject := strings.CutSuffix(at.Name, ":::OBJECT"); isObject {
		r.params["this"] = meant{"this", r.structNamed(owner)}
	}
	if old == nil || now == nil {
		return r
	}
	r.params["return"] = meant{"return", survey.Base(old.Result)}
	for i, name := range parameterNames(old, now) {
		r.params[old.Params[i].Name] = meant{name, survey.Base(old.Params[i].Type)}
	}
	for _, param := range now.Params {
		r.taken[param.Name] = true
	}
	return r
}

// structNamed guesses the struct of an OBJECT point. That may go by a typedef, which is commonly the tag with other trimmings.
func (r renaming) structNamed(name string) string {
	core := func(name string) string {
		name = strings.ToLower(name[strings.IndexByte(name, ' ')+1:])
		return strings.ReplaceAll(strings.TrimSuffix(strings.TrimSuffix(name, "_t"), "_s"), "_", "")
	}
	for _, known := range slices.Sorted(maps.Keys(r.members)) {
		if core(known) == core(name) {
			return known
		}
	}
	return ""
}

// point returns a copy of p in the new names.
func (r renaming) point(p *validate.Point) *validate.Point {
	out := &validate.Point{Name: r.pointName(), Function: p.Function}
	out.Raw = out.Name + strings.TrimPrefix(cmp.Or(p.Raw, p.Name), p.Name)
	for _, old := range p.Results {
		result := *old
		result.Invariant, result.Assumptions = r.text(old.Invariant), slices.Clone(old.Assumptions)
		if suffix, found := strings.CutPrefix(cmp.Or(old.Raw, old.Invariant), old.Invariant); found {
			result.Raw = result.Invariant + suffix
		}
		for i, a := range result.Assumptions {
			if a.Kind == validate.Given {
				result.Assumptions[i].Text = r.text(a.Text)
			}
		}
		out.Results = append(out.Results, &result)
	}
	return out
}

func (r renaming) pointName() string {
	function, place, _ := strings.Cut(r.at.Name, ":::")
	if r.function == nil {
		return r.at.Name
	}
	if condition := r.at.Condition; condition != "" {
		place = strings.TrimSuffix(place, condition+`"`) + r.text(condition) + `"`
	}
	switch d := r.function; {
	case isNamedBy(d, r.at):
		at := strings.LastIndex(strings.Split(function, "(")[0], r.at.Function)
		function = function[:at] + d.Name + function[at+len(r.at.Function):]
	case d.Static:
		function = bind.Mangle(filepath.Clean(d.File)) + "." + d.Name + "()"
	default:
		function = ".." + d.Name + "()"
	}
	return function + ":::" + place
}

// text rewrites one line. It keeps the spelling if putting each new name for its old one is all that it takes.
func (r renaming) text(line string) string {
	tree, err := syntax.Parse(line)
	if err != nil {
		return line
	}
	renamed, _ := r.node(tree, nil)
	if same(renamed, tree) {
		return line
	}
	names, after := map[string]string{}, slices.Collect(renamed.Walk())
	for i, n := range slices.Collect(tree.Walk()) {
		if n.Text != after[i].Text {
			names[n.Text] = after[i].Text
		}
	}
	respelt := word.ReplaceAllStringFunc(line, func(old string) string { return cmp.Or(names[old], old) })
	if check, err := syntax.Parse(respelt); err == nil && same(check, renamed) {
		return respelt
	}
	return renamed.String()
}

var word = regexp.MustCompile(`(?:::)?\w+`)

// node rewrites n, and returns the struct that it is or leads to. bound renames the variables of the quantifiers around it.
func (r renaming) node(n *syntax.Node, bound map[string]string) (_ *syntax.Node, record string) {
	if n.Kind == syntax.Name {
		m := r.name(n.Text, bound)
		return syntax.New(syntax.Name, m.now), m.record
	}
	inner := bound
	if n.Kind == syntax.Quantifier {
		name := n.Args[0].Text
		for r.taken[name] && r.params[name].now != name || name != n.Args[0].Text && n.Mentions(name) {
			name += "_" // a parameter has taken its name
		}
		inner = map[string]string{}
		maps.Copy(inner, bound)
		inner[n.Args[0].Text] = name
	}
	args, records := make([]*syntax.Node, len(n.Args)), make([]string, len(n.Args)+1)
	for i, arg := range n.Args {
		scope := inner
		if i == 1 || i == 2 {
			scope = bound // the range of a quantifier is outside it
		}
		args[i], records[i] = r.node(arg, scope)
	}
	out := n.With(args...)
	if n.Kind == syntax.Field || n.Kind == syntax.Arrow {
		member := r.members[records[0]][n.Text]
		out.Text = cmp.Or(member.now, n.Text)
		return out, member.record
	}
	return out, records[0]
}

func (r renaming) name(text string, bound map[string]string) meant {
	if now, found := bound[text]; found {
		return meant{now: now}
	}
	if m, found := r.params[text]; found {
		return m
	}
	plain, qualified := strings.CutPrefix(text, "::")
	m := r.outer[plain]
	if m.now = cmp.Or(m.now, plain); qualified || r.taken[m.now] && m.record != "" {
		m.now = "::" + m.now
	}
	return m
}
