package report

import (
	"cmp"
	"regexp"
	"strings"

	"github.com/sergi/go-diff/diffmatchpatch"

	"github.com/invsift/invsift/internal/line/compare"
)

// edit is a stretch of a changed line: in both its forms, or in only one.
type edit struct {
	Op   operation `json:"op"`
	Text string    `json:"text"`
}

type operation string

const (
	kept     operation = "keep"
	deleted  operation = "delete"
	inserted operation = "insert"
)

var operations = map[diffmatchpatch.Operation]operation{
	diffmatchpatch.DiffEqual: kept, diffmatchpatch.DiffDelete: deleted, diffmatchpatch.DiffInsert: inserted,
}

// token is what changes as a whole: a number, a name or an operator.
var token = regexp.MustCompile(`(?s)-?\d[\w.]*|(?:::)?\w+|[<>=!]+|.`)

// maxHighlightedBytes keeps the search for the fewest edits, which is quadratic, quick.
const maxHighlightedBytes = 8 << 10

// editsOf returns the edits that turn the old line of a change into the new.
func editsOf(change compare.Change) []edit {
	if change.Before == nil || change.After == nil {
		return []edit{{kept, cmp.Or(change.Before, change.After).Invariant}}
	}
	before, after := change.Before.Invariant, change.After.Invariant
	if len(before)+len(after) > maxHighlightedBytes {
		return []edit{{deleted, before}, {inserted, after}}
	}
	// The library compares runes, so each distinct token gets one.
	var tokens []string
	numbers := map[string]rune{}
	encode := func(text string) (runes []rune) {
		for _, t := range token.FindAllString(text, -1) {
			if _, seen := numbers[t]; !seen {
				numbers[t], tokens = rune(len(tokens)), append(tokens, t)
			}
			runes = append(runes, numbers[t])
		}
		return runes
	}
	differ := diffmatchpatch.New()
	differ.DiffTimeout = 0 // or the result would depend on the machine's load
	var edits []edit
	for _, d := range differ.DiffMainRunes(encode(before), encode(after), false) {
		var text strings.Builder
		for _, number := range d.Text {
			text.WriteString(tokens[number])
		}
		edits = append(edits, edit{operations[d.Type], text.String()})
	}
	return edits
}
