package validate

import (
	"flag"
	"fmt"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"testing"

	"github.com/invsift/invsift/cfront"
	"github.com/invsift/invsift/daikon"
	"github.com/invsift/invsift/internal/c/ir"
)

// A file in testdata/traps is C that invites wrong proofs. Comments of these forms
// give lines about the function after them, at its exit or, with "on entry", its entry:
//
//	// false: LINE       a run breaks it
//	// unprovable: LINE  an execution breaks it that the hunter cannot or need not find
//	// true: LINE        it must be proved, which shows that the prover is trying
//	// given: LINE       it is part of the contract
//	// options: FLAGS    the lines below are checked with these; --with A.c,B.c adds sources,
//	                     and --kvasir names their points as Kvasir does
//
// With "of TYPE" before the colon, a line is about the objects of an owned type.
var directive = regexp.MustCompile(`^// (false|unprovable|true|given|options)( on entry| of \w+)?:\s*(.*)$`)

type trap struct{ kind, place string }

// trapSet is the lines of a file that share their options.
type trapSet struct {
	program *ir.Program
	options Options
	file    daikon.File
	traps   []trap // by point
	kvasir  bool
}

func TestTraps(t *testing.T) {
	paths, err := filepath.Glob("testdata/traps/*.c")
	if err != nil || len(paths) == 0 {
		t.Fatalf("no traps: %v", err)
	}
	for _, path := range paths {
		t.Run(filepath.Base(path), func(t *testing.T) {
			t.Parallel()
			sets := readTraps(t, path, "")
			for _, j := range []arbiter{allProofs, wholeCheck, z3Alone} {
				t.Run(j.name, func(t *testing.T) {
					for _, set := range sets {
						set.spring(t, j)
					}
				})
			}
		})
	}
}

func (set *trapSet) spring(t *testing.T, j arbiter) {
	options := set.options
	if j.solver != "" {
		options.Effort = 0.1 // no summary proves a false line, and looking for one takes all the time there is
	}
	for i, got := range j.verdicts(t, set.program, &set.file, options) {
		kind := set.traps[i].kind
		wrong := map[string]bool{
			"false":      got.Verdict == Proved || (j.runs && got.Verdict != Refuted),
			"unprovable": got.Verdict == Proved,
			"true":       got.Verdict != Proved && j.only == "",
			"given":      got.Reason != Assumed,
		}[kind]
		if wrong || slices.Contains([]Reason{InternalError, Unreadable, NoSource, SampleStatement}, got.Reason) || (!j.runs && got.Reason == Unsupported && !strings.HasSuffix(got.Detail, " is not modelled")) {
			t.Errorf("%s: `%s` is %s, but came out as %q %s %s", set.traps[i].place, got.Invariant, kind, got.Verdict, got.Reason, got.Detail)
		}
		if j.runs && got.Verdict == Proved && set.options.Context == ContractContext {
			set.proveFromGivens(t, i, got)
		}
	}
}

// proveFromGivens checks that the ENTER lines that a proof names are enough for it.
func (set *trapSet) proveFromGivens(t *testing.T, i int, proof *Result) {
	file := &daikon.File{Points: set.file.Points[i : i+1 : i+1]}
	for _, a := range proof.Assumptions {
		if a.Kind == Given {
			addLine(t, file, file.Points[0].Function, daikon.Enter, a.Text)
		}
	}
	if got := wholeCheck.verdicts(t, set.program, file, set.options)[0]; got.Verdict != Proved {
		t.Errorf("%s: `%s` is %s under just %v", set.traps[i].place, got.Invariant, got.Verdict, proof.Assumptions)
	}
}

// readTraps returns the traps in a file, each checked with the common flags and its own.
func readTraps(t *testing.T, path, common string) []*trapSet {
	text, err := os.ReadFile(path)
	if err != nil {
		t.Fatal(err)
	}
	programs := map[build]*ir.Program{}
	newSet := func(flags string) *trapSet {
		flags, kvasir := strings.CutSuffix(flags, "--kvasir")
		options, b := parseTrapOptions(t, common+" "+flags)
		sources := []cfront.Source{{Path: path}}
		for name := range strings.FieldsFuncSeq(b.with, func(c rune) bool { return c == ',' }) {
			sources = append(sources, cfront.Source{Path: filepath.Join(filepath.Dir(path), name)})
		}
		if programs[b] == nil {
			if programs[b], err = cfront.Load(sources, cfront.Options{Wraps: b.overflow == "wrap"}); err != nil {
				t.Fatal(err)
			}
		}
		return &trapSet{program: programs[b], options: options, kvasir: kvasir}
	}
	sets := []*trapSet{newSet("")}
	for i, line := range strings.Split(string(text), "\n") {
		switch match, set := directive.FindStringSubmatch(line), sets[len(sets)-1]; {
		case match == nil:
		case match[1] == "options":
			sets = append(sets, newSet(match[3]))
		default:
			kind := daikon.Exit
			if match[1] == "given" || match[2] != "" {
				kind = daikon.Enter
			}
			if owned, isObject := strings.CutPrefix(match[2], " of "); isObject {
				addLine(t, &set.file, owned, daikon.Other, match[3])
			} else {
				addLine(t, &set.file, functionAfter(t, set.program, path, i+1), kind, match[3])
			}
			if p := set.file.Points[len(set.file.Points)-1]; set.kvasir {
				p.Name = ".." + strings.Replace(p.Name, ":::", "():::", 1)
			}
			set.traps = append(set.traps, trap{match[1], fmt.Sprintf("%s:%d", path, i+1)})
		}
	}
	return slices.DeleteFunc(sets, func(set *trapSet) bool { return len(set.traps) == 0 })
}

// build is the flags of a trap that change its program.
type build struct{ overflow, with string }

func parseTrapOptions(t *testing.T, text string) (options Options, b build) {
	flags := flag.NewFlagSet("options", flag.ContinueOnError)
	context := flags.String("context", string(FunctionContext), "")
	flags.StringVar(&b.overflow, "overflow", "", "")
	flags.StringVar(&b.with, "with", "", "")
	for name, list := range map[string]*[]string{"api": &options.API, "owns": &options.Owns, "not-owns": &options.NotOwns} {
		flags.Func(name, "", func(value string) error { *list = append(*list, value); return nil })
	}
	flags.StringVar(&options.Entry, "entry", "", "")
	flags.BoolVar(&options.NoAlias, "no-alias", false, "")
	if err := flags.Parse(strings.Fields(text)); err != nil {
		t.Fatal(err)
	}
	options.Context = Context(*context)
	return options, b
}

func functionAfter(t *testing.T, program *ir.Program, path string, line int) string {
	var next *ir.Function
	for _, fn := range program.Funcs {
		if fn.Unit != nil && fn.Pos.File == path && fn.Pos.Line > line && (next == nil || fn.Pos.Line < next.Pos.Line) {
			next = fn
		}
	}
	if next == nil {
		t.Fatalf("%s:%d: no function follows", path, line)
	}
	return next.Name
}
