// Package cpp is the C preprocessor, as gcc 12 has it. That of cc/v4 differs from
// gcc's in #if arithmetic, feature tests and rescanning, and can be neither bounded nor stopped.
//
// It knows nothing of the platform: files, predefined macros, feature tests and the
// pragmas that are meant for the compiler are its caller's.
package cpp

import (
	"context"
	"fmt"

	"github.com/invsift/invsift/internal/c/ir"
)

// The limits on one translation unit; docs/limits.md lists them.
const (
	maxIncludeDepth  = 200
	maxIncludedBytes = 256 << 20
	maxSteps         = 8_000_000
	maxNesting       = 1_000 // of an #if expression
)

// Dialect is what -std changes in the preprocessor.
type Dialect struct {
	Strict bool // ISO C, with trigraphs, and not GNU C
	Year   int  // of the standard: 1990, 1999, 2011, 2017 or 2023
}

// Source is the text of a file, with "\n" as its only line ending.
type Source struct {
	Name   string
	ID     string // the same for all names of one file
	Text   string
	System bool
}

// A Host supplies what depends on the platform, and takes the output.
type Host interface {
	// Open returns the file of that name in dir, or nil if there is none.
	Open(dir, name string) (*Source, error)
	// Has answers __has_attribute, __has_builtin and their kin.
	Has(operator, name string, at ir.Pos) int
	// Lacks is told of each header that __has_include does not find.
	Lacks(header string, at ir.Pos)
	// Consults is told of each name that the user's code looks up as a macro, and has not defined or undefined.
	Consults(name string, at ir.Pos)
	// Pragma takes one that is not the preprocessor's own.
	Pragma(tokens []Token, at ir.Pos)
	// Emit takes a token of the output. One from a macro is at the use of the outermost macro.
	Emit(token Token, at ir.Pos) error
}

// Config describes one translation unit.
type Config struct {
	Dialect
	// Dirs are searched for "headers", and from AngledFrom on for <headers>.
	Dirs       []string
	AngledFrom int
	// Predefined and then CommandLine are read first. Both hold only directives.
	Predefined, CommandLine string
	// UserView changes predefined macros outside system headers: each is a number, or "" for undefined.
	UserView map[string]string
	// MacroFiles (-imacros) and Includes (-include) are read next. They are sought first in WorkDir.
	MacroFiles, Includes []string
	WorkDir              string
}

// CommandLineName is the file in which errors in Config's directives are placed.
const CommandLineName = "<command line>"

// A Preprocessor reads one translation unit. Inside it, an error is a panic with a failure.
type Preprocessor struct {
	Config
	ctx  context.Context
	host Host
	main *Source

	file      *file
	once      map[string]bool   // by Source.ID
	guards    map[string]string // likewise: the macro that, if defined, leaves nothing of the file
	bytesRead int

	macros   map[string]*macro
	userView map[string]*macro
	// latest holds the last definition of each name that the user's code or a header has defined or undefined.
	latest map[string]*macro
	pushed map[string][]*macro // by #pragma push_macro

	expansion
	counter int
	steps   int
	ticks   int
	// probing is set once the unit is read, while macros are expanded for their values alone.
	probing bool
}

type failure struct{ error }

// Run preprocesses a file. An error starts with a file and a line.
func Run(ctx context.Context, config Config, host Host, main *Source) (*Preprocessor, error) {
	p := &Preprocessor{
		Config: config, ctx: ctx, host: host, main: main,
		once: map[string]bool{}, guards: map[string]string{},
		macros: map[string]*macro{}, userView: map[string]*macro{}, latest: map[string]*macro{}, pushed: map[string][]*macro{},
	}
	return p, try(p.run)
}

func (p *Preprocessor) run() {
	p.defineBuiltins()
	p.read(&Source{Name: "<built-in>", Text: p.Predefined, System: true}, unsearched, false)
	clear(p.latest)
	for name, value := range p.UserView {
		p.userView[name] = nil
		if value != "" {
			p.userView[name] = &macro{body: []element{{Token: Token{Kind: Number, Text: value}}}}
		}
	}
	p.read(&Source{Name: CommandLineName, Text: p.CommandLine}, unsearched, false)
	for _, name := range p.MacroFiles {
		p.readForced(name, false)
	}
	for _, name := range p.Includes {
		p.readForced(name, true)
	}
	p.read(p.main, unsearched, true)
}

// read preprocesses a file with all that it includes, and emits the result if asked to.
func (p *Preprocessor) read(source *Source, nextDir int, emits bool) {
	p.file = nil
	p.enterFile(source, nextDir)
	for {
		token := p.nextSolid()
		switch {
		case token.Kind == end && p.file.parent == nil:
			p.leaveFile()
			return
		case token.Kind == end:
			p.leaveFile()
			p.file = p.file.parent
		case token.Text == "_Pragma":
			p.pragmaOperator()
		case emits:
			at := ir.Pos{File: p.file.Name, Line: int(token.line)}
			if token.flags&expanded != 0 {
				at.Line = int(p.outermostLine)
			}
			if err := p.host.Emit(token, at); err != nil {
				panic(failure{fmt.Errorf("%s: %w", at, err)})
			}
		}
	}
}

func try(step func()) (err error) {
	defer func() {
		switch cause := recover().(type) {
		case nil:
		case failure:
			err = cause.error
		default:
			panic(cause)
		}
	}()
	step()
	return nil
}

func (p *Preprocessor) pos() ir.Pos { return ir.Pos{File: p.file.Name, Line: int(p.file.lastLine)} }

func (p *Preprocessor) fail(format string, args ...any) {
	panic(failure{fmt.Errorf("%s: %s", p.pos(), fmt.Sprintf(format, args...))})
}

// tick stops the work soon after the context ends.
func (p *Preprocessor) tick() {
	if p.ticks++; p.ticks%4096 == 0 && p.ctx.Err() != nil {
		panic(failure{context.Cause(p.ctx)})
	}
}

// spend counts steps of macro expansion.
func (p *Preprocessor) spend(steps int) {
	if p.steps += steps; p.steps > maxSteps {
		p.fail("macros expand beyond the limit of %d steps", maxSteps)
	}
}
