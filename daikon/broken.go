package daikon

import (
	"cmp"
	"strings"
)

// Daikon prints a sequence of strings with no quotes and no escapes, so a line
// break in one of them breaks the invariant in pieces. The pieces are kept as
// lines, and marked, since any of them could pass for an invariant or a comment.

// maxPieces bounds the search for the end of a list.
const maxPieces = 1 << 12

// continuation returns how many more lines it takes to close a list of strings
// that is open at the end of line. It is 0 if there is none, or if the block ends first.
func (r *reader) continuation(line *Line) int {
	if !hasBareStrings(line.Text) {
		return 0
	}
	list := line.Text[strings.Index(line.Text, " [")+1:]
	if strings.Count(list, "[") <= strings.Count(list, "]") || closesList(list) || isTypo(list) {
		return 0
	}
	count := 0
	for text := range strings.Lines(r.rest) {
		piece := parsePiece(text, 0)
		if count++; count > maxPieces || isSeparator(piece.Text) || strings.Contains(piece.Text, ":::E") {
			break
		}
		if closesList(piece.Text) {
			return count
		}
	}
	return 0
}

// isTypo reports whether an open list holds several numbers and nothing else, so
// that it more likely lacks its bracket than holds strings.
func isTypo(list string) bool {
	return strings.Contains(list, ",") && strings.Trim(list, "[0123456789-., ") == ""
}

// closesList reports whether text ends as a list does, perhaps in a set or an implication.
func closesList(text string) bool {
	at := strings.LastIndexByte(text, ']')
	if at < 0 {
		return false
	}
	rest := strings.TrimLeft(text[at+1:], " })")
	return rest == "" || strings.HasPrefix(rest, "==>") || strings.HasPrefix(rest, "<==>")
}

// brokenList takes the first line of a list of strings and the given number of lines after it.
func (r *reader) brokenList(text string, more int) {
	start := r.addPieces(text, r.number, "")
	for range more {
		text = r.next()
		r.addPieces(text, r.number, start)
	}
}

// addPieces adds the pieces of one line to those that begin with start, if there are any, and returns the first of all.
func (r *reader) addPieces(text string, number int, start string) string {
	for part := range strings.FieldsFuncSeq(text, isLineBreak) {
		if piece := parsePiece(part, number); piece.Text != "" {
			start = cmp.Or(start, piece.Text)
			piece.Start, r.point.Lines = start, append(r.point.Lines, piece)
		}
	}
	return start
}

func parsePiece(text string, number int) *Line {
	comment := ""
	if mark := verdictMark.FindStringIndex(text); mark != nil {
		text, comment = text[:mark[0]], strings.TrimSpace(text[mark[0]+len(" #"):])
	}
	piece := withoutSuffixes(strings.TrimSpace(text), number)
	piece.Comment, piece.Broken = comment, true
	return piece
}
