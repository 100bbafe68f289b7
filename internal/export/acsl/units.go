package acsl

import (
	"regexp"
	"slices"
	"strings"

	"github.com/invsift/invsift/internal/c/ir"
)

// Unit is a source file, with the names that matter when it is included in one
// file with the others. It is report.Unit, which this package cannot import.
type Unit = struct {
	Path    string
	Globals []string // the variables that it defines for all
	Clashes []string // its statics whose names another unit also has
}

// Units describes the source files of program.
func Units(program *ir.Program) []Unit {
	type symbol struct {
		name, file       string
		static, variable bool
	}
	symbols, uses := map[*ir.Unit][]symbol{}, map[string]int{}
	add := func(unit *ir.Unit, s symbol) {
		symbols[unit] = append(symbols[unit], s)
		uses[s.name]++
	}
	for _, fn := range program.Funcs {
		add(fn.Unit, symbol{fn.Name, fn.Pos.File, fn.Static, false})
	}
	for _, g := range program.Globals {
		if g.Name != "" && g.Owner == nil {
			add(g.Unit, symbol{g.Name, g.Pos.File, g.Static, true})
		}
	}
	var units []Unit
	for _, unit := range program.Units {
		u := Unit{Path: unit.Path}
		for _, s := range symbols[unit] {
			switch {
			case s.variable && !s.static:
				u.Globals = append(u.Globals, s.name)
			case s.static && uses[s.name] > 1 && s.file == unit.Path: // a header's static is defined once, under its guard
				u.Clashes = append(u.Clashes, s.name)
			}
		}
		units = append(units, u)
	}
	return units
}

var definition = regexp.MustCompile(`(?m)^[ \t]*#[ \t]*define[ \t]+(\w+)`)

// Macros returns, in order, the names that the user's files and flags may define as macros.
func Macros(program *ir.Program) []string {
	var names []string
	for _, text := range program.Text {
		for _, match := range definition.FindAllStringSubmatch(text, -1) {
			names = append(names, match[1])
		}
	}
	for _, unit := range program.Units {
		for _, flag := range unit.Flags {
			if strings.HasPrefix(flag, "-D") {
				names = append(names, word.FindString(flag[len("-D"):]))
			}
		}
	}
	slices.Sort(names)
	return slices.Compact(names)
}
