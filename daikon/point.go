package daikon

import (
	"cmp"
	"fmt"
	"path"
	"regexp"
	"slices"
	"strings"

	"github.com/invsift/invsift/internal/line/syntax"
)

// A point is named
//
//	point  = ( kvasir | dfec ) ":::" place [ ';condition="' text '"' ]
//	kvasir = [ "." "." | source "." ] function [ "()" ]
//	dfec   = "std." function "(" { type ";" } ")" type
//	place  = "ENTER" | "EXIT" | "EXIT0" | "OBJECT"
//
// pointPattern is wider than kvasir, so that Java and C++ points are recognized.
var (
	pointPattern    = regexp.MustCompile(`^([^"(]*?[^"(:\s])\s*(?:\(([^"]*)\)[\w &]*)?` + placePattern)
	dfecPattern     = regexp.MustCompile(`^std\.(\w+)\(((?:[^"]*;)?)\)\w[^":]*` + placePattern)
	propertyPattern = regexp.MustCompile(`(?s)^\s*([^\s:]+)(:::\w+)?(.*)$`)
	identifier      = regexp.MustCompile(`^[\pL_$][\pL\pN_$]*$`)
)

const (
	conditionMark = `;condition="`
	placePattern  = `:::\s*(\w+)(?:` + conditionMark + `(.*)")?$`
)

// sourceExtensions are those of the files in which a static C function may stand.
var sourceExtensions = []string{".c", ".h", ".i", ".y", ".l", ".inc", ".inl", ".def", ".in"}

// ParsePoint returns the point of the given name, with no lines. Beside
// Daikon's names it takes short ones: "foo:::EXIT", "a.c.foo:::ENTER". A name
// that is not that of a C function's entry or exit gives a point of kind Other.
func ParsePoint(name string) *Point {
	p := &Point{Name: name, Raw: name}
	match := dfecPattern.FindStringSubmatch(name)
	if p.Dfec = match != nil; !p.Dfec {
		match = pointPattern.FindStringSubmatch(name)
	}
	if match == nil {
		return p
	}
	qualified, parameters, place := match[1], strings.TrimSpace(match[2]), strings.ToUpper(match[3])
	kind := map[string]PointKind{"ENTER": Enter, "EXIT": Exit, "EXIT0": Exit}[place]

	dot := strings.LastIndexByte(qualified, '.')
	source, function := qualified[:max(dot, 0)], qualified[dot+1:]
	if source == "." {
		source = ""
	}
	switch {
	case place == "OBJECT" && !strings.Contains(name, "(") && match[4] == "" && identifier.MatchString(qualified):
		p.Type = qualified
	case kind == Other:
		if !p.Dfec && (place == "CLASS" || strings.TrimRight(place, "0123456789") == "EXIT") {
			p.Language = "Java"
		}
	case source != "" && !slices.Contains(sourceExtensions, path.Ext(source)):
		p.Language = "Java or C++"
	case !p.Dfec && (parameters != "" && parameters != "void" || !identifier.MatchString(function)):
		p.Language = "C++"
	default:
		p.Kind, p.Function, p.Source, p.Condition = kind, function, source, match[4]
	}
	return p
}

// conditionEnd returns the offset after the quote that closes the first condition
// in text, or 0. Daikon does not escape the condition, so a quote in it starts a
// string where an operand is due, and is the end anywhere else.
func conditionEnd(text string) int {
	start := strings.Index(text, conditionMark)
	if start < 0 || strings.ContainsAny(text[:start], `"#`) {
		return 0
	}
	operandDue := true
	for i := start + len(conditionMark); i < len(text); i++ {
		switch c := text[i]; {
		case c == '"' && !operandDue:
			return i + 1
		case c == '"' || c == '\'':
			i, operandDue = syntax.ClosingQuote(text, i), false
		case c != ' ' && c != '\t':
			operandDue = strings.IndexByte("=<>!&|?:+,(", c) >= 0
		}
	}
	return 0
}

// ParseProperty reads a property that names its own point, and returns that
// point with the one line. "foo: return >= 0" is about foo's exit; any point
// may stand before the colon, as in "foo:::ENTER: x > 0".
func ParseProperty(text string) (*Point, error) {
	match := propertyPattern.FindStringSubmatch(text)
	if match == nil {
		return nil, namesNoFunction(text)
	}
	function, place, rest := match[1], match[2], match[3]
	if strings.HasPrefix(rest, conditionMark) {
		end := conditionEnd(rest)
		place, rest = place+rest[:end], rest[end:]
	}
	body, hasColon := strings.CutPrefix(strings.TrimSpace(rest), ":")
	switch {
	case hasColon:
	case strings.HasPrefix(place, ":::ENTER") || strings.HasPrefix(place, ":::EXIT"):
		return nil, fmt.Errorf("%s needs a colon and a property after the point, as in 'foo:::ENTER: x > 0'", excerpt(text))
	case place != "": // in foo:::g > 0, two of the colons belong to the global
		place, body = "", place[1:]+rest
	default:
		return nil, namesNoFunction(text)
	}
	name := function + cmp.Or(place, ":::EXIT")
	body = strings.Join(strings.FieldsFunc(body, isLineBreak), " ")
	p := ParsePoint(name)
	if p.Kind == Other && p.Type == "" {
		return nil, fmt.Errorf("%s is not the entry or exit of a C function, nor a type: write foo, foo:::ENTER, foo:::EXIT or Type:::OBJECT", excerpt(name))
	}
	line := parseLine(strings.TrimSpace(body), 1)
	if line.Text == "" {
		return nil, fmt.Errorf("%s has no property after the colon", excerpt(text))
	}
	p.Number, p.Lines = 1, []*Line{line}
	return p, nil
}

func namesNoFunction(property string) error {
	return fmt.Errorf("%s names no function: write it as in 'foo: return >= 0'", excerpt(property))
}

func isLineBreak(r rune) bool { return r == '\n' || r == '\r' }
