package parse

import (
	"slices"

	"github.com/invsift/invsift/cfront/internal/gcc"
)

// attributes reads __attribute__((...)) or [[...]], and returns its length, or 0 if it is malformed.
// Only those that the checker follows are written, each by itself: of a list the parser loses some.
func (w *writer) attributes(tokens []token) int {
	standard, start := tokens[0].text == "[", 1
	if standard {
		start = 0
	}
	length := balanced(tokens[start:])
	if length < 4 || balanced(tokens[start+1:]) != length-2 {
		return 0
	}
	before := w.previous.text
	for list := tokens[start+2 : start+length-2]; len(list) > 0; {
		name, scope := list[0], ""
		if list = list[1:]; name.text == "," {
			continue
		}
		if len(list) > 2 && list[0].text == ":" && list[1].text == ":" {
			scope, name, list = gcc.PlainName(name.text), list[2], list[3:]
		}
		var operands []token
		if len(list) > 0 && list[0].text == "(" {
			operands, list = list[:balanced(list)], list[balanced(list):]
		}
		name.text = gcc.PlainName(name.text)
		class := gcc.ClassOf(name.text)
		if standard {
			class = standardClass(class, scope, name.text, before)
		}
		w.attribute(class, name, operands)
	}
	return start + length
}

// standardClass is for [[scope::name]], which belongs to what its place says, and not to the nearest declaration.
func standardClass(class gcc.Attribute, scope, name, before string) gcc.Attribute {
	opensDeclaration := slices.Contains([]string{"", ";", "{", "}"}, before)
	switch {
	case class == gcc.Harmless, scope == "" && name == "noreturn":
		return gcc.Harmless
	case scope != "gnu":
	case class == gcc.Layout && slices.Contains([]string{"struct", "union", "enum"}, before):
		return class
	case opensDeclaration && (class != gcc.Layout || before != "}"): // which may have closed a struct
		return class
	}
	return gcc.Doubtful
}

func (w *writer) attribute(class gcc.Attribute, name token, operands []token) {
	system := w.IsSystem(w.places[name.place].File)
	switch {
	case class == gcc.Harmless, system && (class == gcc.Promise || class == gcc.Tuning):
		return
	case class == gcc.Tuning:
		var texts []string
		for _, t := range operands {
			texts = append(texts, t.text)
		}
		if w.tune(name.text, texts) {
			return
		}
		fallthrough
	case class == gcc.Doubtful:
		w.put(name.asDoubt("the attribute " + name.text))
		return
	}
	tokens := []token{name.as(" __attribute__((")}
	if !system {
		// The parser drops it in some places, and in others gcc means something else by it.
		doubt := name.asDoubt("the attribute " + name.text + ", where it stands")
		doubt.ofFile = class == gcc.Linkage
		tokens = append(tokens, doubt)
	}
	tokens = slices.Concat(tokens, []token{name}, operands, []token{name.as("))")})
	if w.previous.text == "enum" {
		w.enumAttributes = append(w.enumAttributes, tokens...)
	} else {
		w.put(tokens...)
	}
}
