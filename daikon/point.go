package daikon

import (
	"fmt"
	"path"
	"regexp"
	"slices"
	"strings"
)

// A point is named
//
//	point = [ "." "." | source "." ] function [ "()" ] ":::" place [ ';condition="' text '"' ]
//	place = "ENTER" | "EXIT" | "EXIT0" | "OBJECT"
//
// The pattern is wider, so that Java and C++ points are recognized and refused.
var (
	pointPattern    = regexp.MustCompile(`^([^"(]*?[^"(:\s])\s*(?:\(([^"]*)\)[\w &]*)?:::\s*(\w+)(?:;condition="(.*)")?$`)
	propertyPattern = regexp.MustCompile(`(?s)^\s*([^\s:]+)(:::\w+(?:;condition=".*?")?)?\s*:(.*)$`)
	identifier      = regexp.MustCompile(`^[\pL_$][\pL\pN_$]*$`)
)

// sourceExtensions are those of the files in which a static C function may stand.
var sourceExtensions = []string{".c", ".h", ".i", ".y", ".l", ".inc", ".inl", ".def", ".in"}

// ParsePoint returns the point of the given name, with no lines. Beside
// Daikon's names it takes short ones: "foo:::EXIT", "a.c.foo:::ENTER". A name
// that is not that of a C function's entry or exit gives a point of kind Other.
func ParsePoint(name string) *Point {
	p, _ := parsePoint(name)
	return p
}

// parsePoint also returns the language of a point that is not C's.
func parsePoint(name string) (p *Point, language string) {
	p = &Point{Name: name, Raw: name}
	match := pointPattern.FindStringSubmatch(name)
	if match == nil {
		return p, ""
	}
	qualified, parameters, place := match[1], strings.TrimSpace(match[2]), strings.ToUpper(match[3])
	var kind PointKind
	switch {
	case place == "ENTER":
		kind = Enter
	case place == "EXIT" || place == "EXIT0":
		kind = Exit
	case place == "CLASS" || strings.TrimRight(place, "0123456789") == "EXIT":
		return p, "Java"
	default:
		return p, ""
	}

	dot := strings.LastIndexByte(qualified, '.')
	source, function := qualified[:max(dot, 0)], qualified[dot+1:]
	if source == "." {
		source = ""
	}
	isC := source == "" || slices.Contains(sourceExtensions, path.Ext(source))
	switch {
	case !isC:
		return p, "Java or C++"
	case parameters != "" && parameters != "void" || !identifier.MatchString(function):
		return p, "C++"
	}
	p.Kind, p.Function, p.Source, p.Condition = kind, function, source, match[4]
	return p, ""
}

// ParseProperty reads a property that names its own point, and returns that
// point with the one line. "foo: return >= 0" is about foo's exit; any point
// may stand before the colon, as in "foo:::ENTER: x > 0".
func ParseProperty(text string) (*Point, error) {
	match := propertyPattern.FindStringSubmatch(text)
	if match == nil {
		return nil, fmt.Errorf("%s names no function: write it as in 'foo: return >= 0'", excerpt(text))
	}
	name, body := match[1]+match[2], strings.Join(strings.FieldsFunc(match[3], isLineBreak), " ")
	if match[2] == "" {
		if strings.HasPrefix(body, "::ENTER") || strings.HasPrefix(body, "::EXIT") {
			return nil, fmt.Errorf("%s needs a colon and a property after the point, as in 'foo:::ENTER: x > 0'", excerpt(text))
		}
		name += ":::EXIT"
	}
	p := ParsePoint(name)
	if p.Kind == Other {
		return nil, fmt.Errorf("%s is not the entry or exit of a C function: write foo, foo:::ENTER or foo:::EXIT", excerpt(name))
	}
	line := parseLine(strings.TrimSpace(body), 1)
	if line.Text == "" {
		return nil, fmt.Errorf("%s has no property after the colon", excerpt(text))
	}
	p.Number, p.Lines = 1, []*Line{line}
	return p, nil
}

func isLineBreak(r rune) bool { return r == '\n' || r == '\r' }
