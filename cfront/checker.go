package cfront

import (
	"cmp"
	"context"
	"fmt"
	"strings"

	"modernc.org/cc/v4"

	"github.com/invsift/invsift/cfront/internal/parse"
	"github.com/invsift/invsift/internal/c/ir"
)

// A checker resolves and types one file. It reports invalid C by panicking with a sourceError.
type checker struct {
	types
	file  *parse.File
	unit  *unit
	wraps bool

	pos      ir.Pos // of what is being checked
	scope    *scope
	top      *scope
	linked   map[string]*symbol // by name, whichever scope declared them
	literals map[string]*symbol
	// deferred holds the functions of system headers, which are checked only if they are needed.
	deferred map[*symbol]func()
	assembly []string // the texts of asm statements
	// realigned is set once the user's code has asked for an alignment: an object's may then differ from its type's.
	realigned bool
	// wideVectors is set once there is one of over 16 bytes, whose _Alignof depends on the processor.
	wideVectors bool

	function *functionState // nil at file scope
	mentions []*symbol
	// pending holds the assignments that work out the lengths in the declarators just read.
	pending []*expr
	parts   int64 // of initializers, for the limit
	commas  int   // comma operators so far, which constants do not keep
}

type sourceError struct{ error }

func check(ctx context.Context, file *parse.File, target *ir.Unit) (*unit, error) {
	c := &checker{
		types:    newTypes(),
		file:     file,
		unit:     &unit{Unit: target, text: file.Text, Semantics: file.Semantics},
		wraps:    file.Wraps,
		pos:      ir.Pos{File: target.Path, Line: 1},
		top:      &scope{},
		linked:   map[string]*symbol{},
		literals: map[string]*symbol{},
		deferred: map[*symbol]func(){},
	}
	c.scope = c.top
	for list := file.AST.TranslationUnit; list != nil; list = list.TranslationUnit {
		if ctx.Err() != nil {
			return nil, ctx.Err()
		}
		// What is wrong in a system header matters only if the user's code needs it, and shows then.
		if err := c.try(func() { c.external(list.ExternalDeclaration) }); err != nil && !c.inSystemHeader() {
			return nil, err
		}
	}
	if err := c.try(c.finishUnit); err != nil {
		return nil, err
	}
	return c.unit, nil
}

// try runs a step at file scope and returns its error.
func (c *checker) try(step func()) (err error) {
	defer func() {
		switch cause := recover().(type) {
		case nil:
		case sourceError:
			err = cause.error
		default:
			// The parser leaves holes in the tree for some malformed input.
			err = fmt.Errorf("%s: cannot read this construct (%v)", c.pos, cause)
		}
		c.scope, c.function, c.pending, c.mentions = c.top, nil, nil, nil
	}()
	step()
	return nil
}

func (c *checker) fail(format string, args ...any) {
	panic(sourceError{fmt.Errorf("%s: %s", c.pos, fmt.Sprintf(format, args...))})
}

// unmodelled gives up on lowering the current function. Checking goes on, to find all that it names.
func (c *checker) unmodelled(construct string) {
	if c.function != nil && c.function.body.unmodelled == "" {
		c.function.body.unmodelled = construct + " at " + c.pos.String()
	}
}

// doubt gives up on the whole file.
func (c *checker) doubt(construct string) {
	c.unit.doubt = cmp.Or(c.unit.doubt, construct+" at "+c.pos.String())
}

func (c *checker) at(token cc.Token) {
	if pos := c.file.Pos(token); pos.Line > 0 {
		c.pos = pos
	}
}

func (c *checker) inSystemHeader() bool { return c.file.IsSystem(c.pos.File) }

func (c *checker) external(n *cc.ExternalDeclaration) {
	switch n.Case {
	case cc.ExternalDeclarationFuncDef:
		c.functionDefinition(n.FunctionDefinition)
	case cc.ExternalDeclarationDecl:
		c.declaration(n.Declaration)
	case cc.ExternalDeclarationAsmStmt:
		c.at(n.AsmStatement.Asm.Token)
		c.noteAssembly(n.AsmStatement.Asm)
	}
}

func (c *checker) finishUnit() {
	for _, sym := range c.unit.symbols {
		if sym.wanted {
			c.need(sym)
		}
	}
	assembly := strings.Join(c.assembly, "\n")
	for _, sym := range c.unit.symbols {
		if sym.alias != "" {
			c.checkAlias(sym)
		}
		if sym.body != nil && sym.constructor+sym.destructor > 0 && len(sym.body.params) > 0 {
			c.unit.startup = cmp.Or(c.unit.startup, "the arguments of "+sym.name+" at "+sym.pos.String())
		}
		sym.inAssembly = strings.Contains(assembly, cmp.Or(sym.linkName, sym.name))
		sym.escapes = sym.escapes || sym.inAssembly
		if sym.kind == staticSymbol && sym.wanted {
			c.finishObject(sym)
		}
	}
	c.unit.atomicTypes, c.unit.concurrent = c.atomics, c.unit.concurrent || c.unit.OpenMP
	c.unit.records, c.unit.doubt = c.recordList, cmp.Or(c.file.Doubt(), c.unit.doubt)
	c.unit.Constants = c.namedConstants()
}

// need pulls in whatever sym uses from system headers.
func (c *checker) need(sym *symbol) {
	sym.wanted = true
	if checkBody := c.deferred[sym]; checkBody != nil {
		delete(c.deferred, sym)
		if err := c.try(checkBody); err != nil {
			sym.body.unmodelled = "code that cannot be read at " + c.pos.String()
		}
	}
	if target := c.linked[sym.alias]; target != nil {
		sym.mentions = append(sym.mentions, target)
	}
	for _, other := range sym.mentions {
		if !other.wanted {
			c.need(other)
		}
	}
}

// namedConstants returns the enumerators at file scope and the macros that are integer constants.
func (c *checker) namedConstants() map[string]ir.Constant {
	constants := map[string]ir.Constant{}
	add := func(name string, t *ir.Type, bits uint64) {
		if t.IsInteger() {
			constants[name] = ir.Constant{Type: t, Bits: bits}
		}
	}
	for name, sym := range c.top.symbols {
		if sym.kind == enumeratorSymbol {
			add(name, sym.typ, sym.value)
		}
	}
	for name, node := range c.file.MacroExpressions() {
		var e *expr
		if c.try(func() { e = c.value(node) }) == nil && e.isConstant() {
			add(name, e.typ, e.bits)
		}
	}
	return constants
}

// A scope holds the names declared in one block, prototype or file.
type scope struct {
	parent  *scope
	symbols map[string]*symbol
	tags    map[string]*ir.Type
	labels  map[string]*label // declared with __label__
	number  int32
	block   *extent // set for an inner block of a function
}

func (c *checker) openScope()  { c.scope = &scope{parent: c.scope, number: c.scope.number} }
func (c *checker) closeScope() { c.scope = c.scope.parent }

// openBlock opens a scope whose objects end with it.
func (c *checker) openBlock() {
	c.function.blocks++
	c.scope = &scope{parent: c.scope, number: c.function.blocks, block: &extent{first: c.function.blocks}}
}

func (c *checker) closeBlock() {
	c.scope.block.end = c.function.blocks + 1
	c.closeScope()
}

func (s *scope) lookup(name string) *symbol {
	for ; s != nil; s = s.parent {
		if sym := s.symbols[name]; sym != nil {
			return sym
		}
	}
	return nil
}

func (s *scope) lookupTag(name string) *ir.Type {
	for ; s != nil; s = s.parent {
		if t := s.tags[name]; t != nil {
			return t
		}
	}
	return nil
}

// bind declares sym in the current scope.
func (c *checker) bind(sym *symbol) {
	old := c.scope.symbols[sym.name]
	if old != nil && old != sym && (old.kind != typedefSymbol || sym.kind != typedefSymbol) {
		c.fail("%s is declared twice", sym.name)
	}
	put(&c.scope.symbols, sym.name, sym)
}

// put adds to a map that is made when it is first needed.
func put[K comparable, V any](m *map[K]V, key K, value V) {
	if *m == nil {
		*m = map[K]V{}
	}
	(*m)[key] = value
}
