package daikon

import "strings"

// Daikon prints a sequence of strings with no quotes and no escapes, so a line
// break in one of them breaks the invariant in pieces. The pieces are kept as
// lines, and marked, since any of them could pass for an invariant or a comment.

// maxPieces bounds the search for the end of a list.
const maxPieces = 1 << 12

// continuation returns how many more lines it takes to close a list of strings
// that is open at the end of line. It is 0 if there is none, or if the block ends first.
func (r *reader) continuation(line *Line) int {
	if !hasBareStrings(line.Text) || closesList(line.Text) {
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

// closesList reports whether text ends as a list does, perhaps in a set or an implication.
func closesList(text string) bool {
	at := strings.LastIndexByte(text, ']')
	if at < 0 || strings.HasSuffix(text[:at], "[") && !strings.HasSuffix(text[:at], " [") {
		return false
	}
	rest := strings.TrimLeft(text[at+1:], " })")
	return rest == "" || strings.ContainsAny(rest[:1], "=<&|")
}

// brokenList takes the first line of a list of strings and the given number of lines after it.
func (r *reader) brokenList(text string, more int) {
	for ; more >= 0; more-- {
		for part := range strings.SplitSeq(text, "\r") {
			if piece := parsePiece(part, r.number); piece.Text != "" {
				r.point.Lines = append(r.point.Lines, piece)
			}
		}
		if more > 0 {
			text = r.next()
		}
	}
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
