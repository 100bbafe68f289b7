package cfront

import (
	"cmp"
	"regexp"
	"slices"
	"strings"

	"modernc.org/cc/v4"

	"github.com/invsift/invsift/cfront/internal/parse"
	"github.com/invsift/invsift/internal/c/ir"
)

// This file is about code and data that no call or name in the sources leads to: what the
// linker lays out or runs by itself, assembly, and the files that could not be read.

// plainSection matches the sections that neither the linker nor the loader treats specially.
var plainSection = regexp.MustCompile(`^"(\w+|\.(text|data|rodata|bss|noinit)(\.[\w.]*)?)"$`)

// plainName matches the assembler names that are no expressions.
var plainName = regexp.MustCompile(`^\w+$`)

// checkAlias gives up on one whose target is not simply a definition in its unit.
func (c *checker) checkAlias(sym *symbol) {
	target := c.linked[sym.alias]
	if target == nil || !target.defined || target.alias != "" || target.kind != sym.kind || cmp.Or(target.linkName, target.name) != sym.alias {
		c.pos = sym.pos
		c.doubt("the alias " + sym.name)
	}
}

// placement reads the attributes that keep an object or function where other code can find it.
func (c *checker) placement(sym *symbol, attrs attributes) {
	if section, _ := attrs.argument("section"); section != nil {
		name := cc.NodeSource(section)
		if sym.inSection = true; !plainSection.MatchString(name) {
			c.unit.startup = cmp.Or(c.unit.startup, "the section "+strings.Trim(name, `"`)+" at "+c.pos.String())
		}
	}
	sym.escapes = sym.escapes || sym.inSection || attrs.has("used") || attrs.has("retain")
}

// linkerSymbol matches the names that the linker, or by custom a linker script, gives to the edges of sections.
var linkerSymbol = regexp.MustCompile(`^(_\w*|end|edata|etext|data_start)$`)

// findUnsure finds the symbols that may stand for something else than the sources show.
func (l *linker) findUnsure(symbols []*symbol, unread []string) {
	definers := map[string]string{}
	for _, path := range slices.Backward(unread) {
		for _, name := range parse.SeemsToDefine(path) {
			definers[name] = path
		}
	}
	hasSections := slices.ContainsFunc(symbols, func(sym *symbol) bool { return sym.inSection })
	usesEdges := false
	for _, sym := range symbols {
		var definition *symbol
		if definition = l.defined[sym.global]; sym.function != nil {
			definition = l.bodies[sym.function]
		}
		var why string
		switch isObject := sym.kind == staticSymbol; {
		case sym.linkName == "":
		case definition == nil && sym.weak:
			why = "the weak symbol " + sym.name
		case definition != nil && definition.inline && (definition.fromSystem || libraryType(sym.linkName) != nil):
			why = "the inline " + sym.name + ", for which gcc may call the library's,"
		case definition == nil && isObject && !sym.fromSystem && (sym.inAssembly || linkerSymbol.MatchString(sym.linkName) || hasSections):
			why, usesEdges = sym.name+", which the linker may lay over other objects,", usesEdges || !strings.HasPrefix(sym.linkName, "__st")
		case definition == nil && definers[sym.linkName] != "":
			if sym.fromSystem || libraryType(sym.linkName) != nil {
				why = sym.name + ", which " + definers[sym.linkName] + " may define,"
			}
		case definition != nil && len(unread) > 0 && (definition.weak || isObject && definition.init == nil && sym.typ.Innermost().Const):
			why = sym.name + ", which " + cmp.Or(definers[sym.linkName], unread[0]) + " may define,"
		}
		if why != "" {
			l.unsure[sym] = why
		}
	}
	for _, sym := range symbols {
		sym.escapes = sym.escapes || usesEdges && sym.kind == staticSymbol || l.units[sym].doubt != ""
		if l.bodies[sym.function] == sym {
			sym.body.unmodelled = cmp.Or(l.units[sym].doubt, sym.body.unmodelled, strings.TrimSuffix(l.unsure[sym], ","))
		}
	}
}

// addUnseenCode stands a constructor that is not modelled for whatever may run without a call in the sources.
func (l *linker) addUnseenCode(units []*unit, unread []string) {
	var cause string
	for _, u := range units {
		cause = cmp.Or(cause, u.doubt, u.startup)
	}
	if len(unread) > 0 {
		cause = "the unread file " + unread[0]
	}
	if cause == "" {
		return
	}
	fn := &ir.Function{
		ID: len(l.program.Funcs), Name: "code that " + cause + " may bring", Type: functionType(ir.VoidType, nil, false),
		Static: true, Unit: units[0].Unit, Unmodelled: cause,
	}
	fn.Signature = fn.Name
	l.program.Funcs = append(l.program.Funcs, fn)
	l.program.Constructors = slices.Insert(l.program.Constructors, 0, fn)
}
