// Package gate holds sources against the results of an earlier check of them, the baseline.
//
// Each result gets a record of what gave it its meaning (record.go), and of some calls that
// returned (calls.go). The gate restates the baseline in today's names, checks its lines
// again and repeats its calls (gate.go). It returns the verdicts of both versions, and
// package compare says which differences are regressions, as it does for any two results.
package gate

import (
	"maps"
	"slices"

	"github.com/invsift/invsift/daikon"
	"github.com/invsift/invsift/internal/c/api"
	"github.com/invsift/invsift/internal/c/effects"
	"github.com/invsift/invsift/internal/c/ir"
	"github.com/invsift/invsift/internal/c/survey"
	"github.com/invsift/invsift/internal/line/syntax"
	"github.com/invsift/invsift/internal/logic/num"
	"github.com/invsift/invsift/internal/refute/witness"
	"github.com/invsift/invsift/validate"
)

// Sources is one version of a program, and the way in which it is checked.
type Sources struct {
	program *ir.Program
	options validate.Options
	flags   []string

	effects *effects.Program
	types   *survey.Types
	digests *survey.Digests
	api     *api.Interface     // in the library context
	ours    map[*ir.Field]bool // see isOurs
}

// Open surveys a program. flags are those of the command line, for the record.
func Open(program *ir.Program, options validate.Options, flags []string) (*Sources, error) {
	s := &Sources{program: program, options: options, flags: flags, effects: effects.Analyze(program), types: survey.NewTypes(program)}
	s.digests = survey.NewDigests(program, s.effects)
	var err error
	if options.Context == validate.LibraryContext {
		s.api, err = api.Find(program, api.Options{Headers: options.API, Owns: options.Owns, NotOwns: options.NotOwns})
	}
	return s, err
}

func (s *Sources) isPublic(fn *ir.Function) bool {
	if s.api != nil {
		return s.api.Function(fn) != nil
	}
	return !fn.Static
}

func (s *Sources) selects(function string) bool {
	return s.options.Functions == nil || s.options.Functions.MatchString(function)
}

// Record describes the sources in full, but for calls, with the constants that the lines of r name.
func (s *Sources) Record(r *validate.Report) *validate.Record {
	record := &validate.Record{Flags: s.flags, Digest: s.digests.Program, Skipped: len(s.program.Skipped), Full: true, Constants: s.constants(r)}
	for _, fn := range s.program.Funcs {
		if fn.Unit != nil {
			record.Functions = append(record.Functions, s.define(fn))
		}
	}
	for _, t := range s.types.Records {
		described := validate.Struct{Name: s.types.Spell(t)}
		for _, member := range survey.Members(t) {
			described.Members = append(described.Members, validate.Variable{Name: member.Name, Type: s.types.Spell(member.Type)})
		}
		if s.isOurs(t) {
			record.Structs = append(record.Structs, described)
		}
	}
	for _, g := range s.program.Globals {
		if g.Name != "" && g.Unit != nil {
			record.Globals = append(record.Globals, validate.Variable{Name: g.Name, Type: s.types.Spell(g.Type)})
		}
	}
	return record
}

// isOurs tells the user's structs from the system's, whose members no edit renames.
func (s *Sources) isOurs(t *ir.Type) bool {
	if s.ours == nil {
		s.ours = map[*ir.Field]bool{}
		for _, unit := range s.program.Units {
			for _, d := range unit.Declarations {
				if len(d.Type.Fields) > 0 {
					s.ours[d.Type.Fields[0]] = true
				}
			}
		}
	}
	return t.Name == "" || s.ours[t.Fields[0]]
}

func (s *Sources) define(fn *ir.Function) *validate.Definition {
	d := &validate.Definition{
		Name: fn.Name, File: fn.Unit.Path, Static: fn.Static, Public: s.isPublic(fn), Result: s.types.Spell(fn.Type.Elem), Digest: s.digests.Of(fn),
	}
	for i, param := range fn.Params {
		t := param.Type
		if i < len(fn.Type.Params) {
			t = fn.Type.Params[i]
		}
		d.Params = append(d.Params, validate.Variable{Name: witness.ParamName(fn, i), Type: s.types.Spell(t)})
	}
	return d
}

func (s *Sources) constants(r *validate.Report) (constants []validate.Constant) {
	named := map[string]bool{}
	for _, p := range r.Points {
		for _, result := range p.Results {
			for _, name := range namesIn(result.Invariant) {
				named[name] = true
			}
		}
	}
	for _, name := range slices.Sorted(maps.Keys(named)) {
		for _, unit := range s.program.Units {
			if k, found := unit.Constants[name]; found {
				constants = append(constants, validate.Constant{Name: name, Value: num.OfBits(k.Bits, k.Type.Signed).String()})
				break
			}
		}
	}
	return constants
}

// namesIn lists the variables and constants that a line starts from.
func namesIn(line string) (names []string) {
	tree, err := syntax.Parse(line)
	if err != nil {
		return nil
	}
	seen := map[string]bool{}
	for n := range tree.Walk() {
		if n.Kind == syntax.Quantifier {
			seen[n.Args[0].Text] = true
		} else if n.Kind == syntax.Name && !n.IsLiteral() && !seen[n.Text] {
			names, seen[n.Text] = append(names, n.Text), true
		}
	}
	return names
}

// Brief returns the part of the record of r that a reader will put up with: the flags, and the functions that have points.
func Brief(r *validate.Report) *validate.Record {
	listed := map[string]bool{}
	for _, p := range r.Points {
		listed[daikon.ParsePoint(p.Name).Function] = true
	}
	brief := &validate.Record{Flags: r.Record.Flags, Digest: r.Record.Digest, Skipped: r.Record.Skipped}
	for _, d := range r.Record.Functions {
		if listed[d.Name] {
			plain := *d
			plain.Calls = nil
			brief.Functions = append(brief.Functions, &plain)
		}
	}
	return brief
}
