package encode

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"github.com/invsift/invsift/internal/logic/term"
)

// listing is a System as text. A term that is used twice gets a name, or the text could be exponential.
type listing struct {
	*System
	lines []listingLine
}

type listingLine struct {
	label string
	t     *term.Term // nil in a heading
}

// String lists the constraints: those of each CutPoint, then when the call returns and with what.
func (s *System) String() string {
	l := &listing{System: s}
	for _, point := range s.CutPoints {
		l.point(point)
	}
	l.heading("the call returns if")
	l.conjuncts(s.Root.Returns)
	l.heading("and then")
	if result := s.Root.result.parts(); !s.Root.Function.Type.Elem.IsRecord() {
		for i, part := range result {
			l.add(partName("return", i, len(result))+" = ", part)
		}
	}
	summary := s.effects.Of(s.Root.Function)
	before := s.writtenCells(summary, s.Root.entry)
	for i, cell := range s.writtenCells(summary, s.Root.exit) {
		l.add(strings.TrimSuffix(strings.TrimPrefix(s.Printer().Print(before[i]), "orig("), ")")+" = ", cell)
	}
	if l.lines[len(l.lines)-1].t == nil {
		l.lines = l.lines[:len(l.lines)-1]
	}
	return l.text()
}

func (l *listing) heading(text string) { l.lines = append(l.lines, listingLine{label: text}) }

func (l *listing) add(label string, t *term.Term) {
	l.lines = append(l.lines, listingLine{"  " + label, t})
}

func (l *listing) conjuncts(t *term.Term) {
	if t.IsTrue() {
		l.add("", t)
	}
	for _, conjunct := range term.Conjuncts(t) {
		l.add("", conjunct)
	}
}

func (l *listing) point(point *CutPoint) {
	formals := slices.Clone(point.Cells)
	for _, formal := range point.Vars {
		formals = append(formals, formal.Var)
	}
	for i, obligation := range point.Obligations {
		switch {
		case point.Kind == LoopHead && i == 0:
			l.heading("w: " + point.Describe() + " starts from")
		case point.Kind == LoopHead:
			l.heading("and makes a pass if")
			l.conjuncts(point.Passes)
			l.heading("which leads to")
		default:
			l.heading("at " + point.Describe() + ", where")
			l.conjuncts(obligation.Path)
			l.heading("the summary must hold of")
		}
		for _, formal := range formals {
			l.add(l.Printer().Print(formal)+" = ", obligation.Binding.Apply(formal))
		}
	}
}

// sharedSize is the number of parts from which a term that is used twice is worth a name.
const sharedSize = 6

func (l *listing) text() string {
	var roots, all []*term.Term
	uses := map[*term.Term]int{}
	for _, line := range l.lines {
		if line.t != nil {
			roots = append(roots, line.t)
			uses[line.t]++
		}
	}
	term.Walk(func(t *term.Term) bool {
		if l.name(t) != "" {
			return false
		}
		all = append(all, t)
		for _, arg := range t.Args {
			uses[arg]++
		}
		return true
	}, roots...)
	slices.SortFunc(all, func(a, b *term.Term) int { return a.ID - b.ID })

	var text strings.Builder
	names, sizes := map[*term.Term]string{}, map[*term.Term]int{}
	printer := term.Printer{Name: func(t *term.Term) string { return cmp.Or(names[t], l.name(t)) }}
	text.WriteString("constraints of " + l.Root.Function.Name + "\n")
	for _, t := range all {
		for _, arg := range t.Args {
			sizes[t] += sizes[arg] + 1
		}
		if uses[t] > 1 && sizes[t] >= sharedSize && t.IsClosed() {
			definition := printer.Define(t)
			names[t], sizes[t] = fmt.Sprintf("t%d", len(names)+1), 0
			fmt.Fprintf(&text, "  %s = %s\n", names[t], definition)
		}
	}
	for _, line := range l.lines {
		if text.WriteString(line.label); line.t != nil {
			text.WriteString(printer.Print(line.t))
		}
		text.WriteString("\n")
	}
	return text.String()
}
