// Package cgen writes random C programs over all that invsift models: every integer
// type and conversion, every operator, loops, switch and goto, calls, hooks and recursion,
// globals and statics, arrays, structs, unions, bit-fields, aliasing pointers, the
// heap and some floats. With Options.Memory they also retype pointers in many ways,
// keep objects in pools, and call the C library.
//
// The programs are for comparing invsift with gcc, so they have one meaning. Nothing
// in them depends on the order of evaluation or reads what is uninitialised, and every
// run ends soon. Behaviour is undefined only at hazards: single operations on
// variables, which gcc cannot fold away and its sanitizers therefore always report.
package cgen

import (
	"fmt"
	"math/rand/v2"
	"strings"
)

// Options choose a program. Equal options give equal programs.
type Options struct {
	Seed uint64
	// Functions is the number of subjects; 0 means 6.
	Functions int
	// Statements is about the number in each function; 0 means 12.
	Statements int
	// Enumerable makes the whole input of each subject at most two 8-bit arguments: it
	// sets every global and static before it reads one. Their values at entry do not matter.
	Enumerable bool
	// Memory, with Enumerable, makes most statements about memory that has several names.
	Memory bool
	// NullArithmetic, with Memory, allows (char *)0 + n, which gcc defines and ISO C does not.
	NullArithmetic bool
}

// Program is one C file, with no main.
type Program struct {
	Source   string
	Subjects []Subject
	// Callees names the functions that the subjects may call. Each definition opens with a line of its own.
	Callees []string
	// HasHooks is set if they are also called through global pointers.
	HasHooks bool
	// Globals names the variables that hold numbers, or lead to them once a subject has begun.
	Globals []string
	// Digest names an unsigned long (void) function that hashes the globals.
	Digest string
}

// Subject is a function that is meant to be called from outside.
type Subject struct {
	Name   string
	Params []Param
	Result Integer
	// Hazardous is set if some inputs may make it undefined. If it is clear, none does.
	Hazardous bool
}

// Param is a parameter of a Subject.
type Param struct {
	Name string
	Type Integer
}

// Integer is an integer type of C.
type Integer struct {
	Name   string
	Bits   int
	Signed bool
}

// Generate writes a program.
func Generate(options Options) *Program {
	if options.Functions == 0 {
		options.Functions = 6
	}
	if options.Statements == 0 {
		options.Statements = 12
	}
	g := &generator{options: options, rng: rand.New(rand.NewPCG(options.Seed, 0x696e7673696674))}
	g.line("void *calloc(unsigned long, unsigned long);")
	g.line("void free(void *);")
	g.line("%s { RED, GREEN = 5, BLUE };", enumType.name)
	for range g.between(2, 4) {
		g.defineRecord()
	}
	g.flush()
	if options.Memory {
		g.chooseAliasing()
		g.flush()
	}
	g.defineGlobals()
	program := &Program{Digest: "digest", HasHooks: g.hasHooks()}
	g.defineDigest(program.Digest)
	for range options.Functions {
		if g.chance(60) || options.Memory || g.hasHooks() {
			g.defineHelper()
		}
		program.Subjects = append(program.Subjects, g.defineSubject())
	}
	if g.hasHooks() {
		g.defineAimHooks()
	}
	for _, fn := range g.helpers {
		program.Callees = append(program.Callees, fn.name)
	}
	g.flush()
	program.Source, program.Globals = g.head.String(), g.globals
	return program
}

// flush moves the lines written so far to the head.
func (g *generator) flush() {
	g.head.WriteString(g.out.String())
	g.out.Reset()
}

type generator struct {
	options Options
	rng     *rand.Rand
	head    strings.Builder // what comes before out, and can be added to in the middle of a function
	out     strings.Builder
	indent  int
	names   int

	records []*ctype
	helpers []*function
	scope   []variable // outermost first, so each outlives those after it
	globals []string
	aims    []string // the statements that set the hooks
	body
	aliasing
}

// line writes a line, indented by its braces.
func (g *generator) line(format string, args ...any) {
	text := fmt.Sprintf(format, args...)
	if strings.HasPrefix(text, "}") {
		g.indent--
	}
	g.out.WriteString(strings.Repeat("\t", g.indent) + text + "\n")
	if strings.HasSuffix(text, "{") {
		g.indent++
	}
}

func (g *generator) name(prefix string) string {
	g.names++
	return fmt.Sprintf("%s%d", prefix, g.names)
}

func (g *generator) chance(percent int) bool { return g.rng.IntN(100) < percent }
func (g *generator) between(lo, hi int) int  { return lo + g.rng.IntN(hi-lo+1) }

func pick[T any](g *generator, choices ...T) T { return choices[g.rng.IntN(len(choices))] }
