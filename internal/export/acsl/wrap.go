package acsl

import "strings"

// lineWidth is the most columns that a clause takes, if it has anywhere to break.
const lineWidth = 100

// breakpoints are what a line may end with, the best first.
var breakpoints = []string{"; ", " <==> ", " ==> ", " ? ", " : ", " || ", " && ", ", ", " == ", " + "}

// Wrap returns a clause as lines that start with indent. It breaks after the operators that
// bind most loosely, and indents what follows by its depth.
func Wrap(indent, clause string) string {
	var lines []string
	for _, piece := range pieces(len(indent)+2, clause) {
		if last := len(lines) - 1; last >= 0 && !piece.opensLine && len(lines[last])+1+len(piece.text) <= lineWidth {
			lines[last] += " " + piece.text
		} else if last < 0 {
			lines = append(lines, indent+piece.text)
		} else {
			lines = append(lines, strings.Repeat(" ", piece.column)+piece.text)
		}
	}
	return strings.Join(lines, "\n") + "\n"
}

// piece is a part of a clause that fits on a line, at the column where it would start one.
type piece struct {
	text      string
	column    int
	opensLine bool
}

func pieces(column int, text string) (all []piece) {
	parts := split(text)
	if column+len(text) <= lineWidth || len(parts) == 1 || column > lineWidth/2 {
		return []piece{{text: text, column: column}}
	}
	afterLongPart := false
	for _, part := range parts {
		inner := []piece{{text: part}}
		if column+len(part) > lineWidth {
			inner = pieces(column+2, part)
		}
		inner[0].column, inner[0].opensLine = column, afterLongPart || len(inner) > 1
		all, afterLongPart = append(all, inner...), len(inner) > 1
	}
	return all
}

// split cuts text after each of its best breakpoints among those in the fewest brackets.
func split(text string) (parts []string) {
	var cuts []int
	depth, best := 0, len(text)*len(breakpoints)
	for i := range len(text) {
		switch text[i] {
		case '(', '[':
			depth++
		case ')', ']':
			depth--
		}
		for rank, breakpoint := range breakpoints {
			if cost := depth*len(breakpoints) + rank; cost <= best && strings.HasPrefix(text[i:], breakpoint) {
				if cost < best {
					cuts, best = nil, cost
				}
				cuts = append(cuts, i+len(breakpoint))
			}
		}
	}
	start := 0
	for _, cut := range cuts {
		parts, start = append(parts, text[start:cut-1]), cut
	}
	return append(parts, text[start:])
}
