package prose

import (
	"regexp"
	"slices"
	"strings"
)

// Paragraph is a part of a doc comment.
type Paragraph struct {
	// Label is "Returns", "Note" or the like if a tag opened it, and Parameter is the name after @param.
	Label, Parameter string
	IsItem           bool // of a list
	Text             Text
	// Verbatim is set in place of Text for an example.
	Verbatim string
}

// labels has the tags of Doxygen and Javadoc that open a paragraph. Those with no label open a plain one.
var labels = map[string]string{
	"brief": "", "short": "", "details": "", "par": "", "param": "",
	"return": "Returns", "returns": "Returns", "result": "Returns", "retval": "Returns", "see": "See", "sa": "See",
	"note": "Note", "remark": "Note", "remarks": "Note", "warning": "Warning", "attention": "Warning", "deprecated": "Deprecated",
	"pre": "Before", "post": "After", "invariant": "Invariant", "since": "Since", "todo": "To do", "bug": "Bug",
	"author": "Author", "authors": "Authors", "version": "Version", "date": "Date", "copyright": "Copyright",
}

// structural are the tags whose line says where a comment belongs, and nothing to its reader.
var structural = []string{"file", "fn", "struct", "typedef", "ingroup", "memberof", "relates", "public", "private", "internal"}

var (
	opening   = regexp.MustCompile(`^\s*(?:/\*+!?|//+!?)`)
	closing   = regexp.MustCompile(`\s*\*+/\s*$`)
	margin    = regexp.MustCompile(`^\s*\*+(?:\s|$)`)
	rule      = regexp.MustCompile(`^[-=*/_#~ ]{4,}$`)
	tag       = regexp.MustCompile(`^[@\\](\w+)(?:\[[\w, ]*\]|\{[\w.]*\})?\s*(.*)`)
	parameter = regexp.MustCompile(`^([\w.,]+)\s*[:-]?\s*(.*)`)
	symbol    = regexp.MustCompile(`^\w+(\(\))?$`)
	item      = regexp.MustCompile(`^[-*+o] +(.*)`)
	// inline matches `code`, a tag that names one word, and <code>code</code>.
	inline = regexp.MustCompile("`([^`]+)`" + `|[@\\](?:ref|arg|[acp]) +([\w*&>.-]*\w(?:\(\))?)|<(?:code|tt)>(.*?)</(?:code|tt)>|[@\\](?:[be]|em) +`)
)

// Comment takes a C comment apart. It knows the common tags, and all else is plain text to it.
func Comment(comment string) (paragraphs []Paragraph) {
	var current Paragraph
	var lines []string
	inExample := false
	flush := func() {
		if inExample {
			current.Verbatim = strings.Join(lines, "\n")
		} else {
			current.Text = withCode(strings.Join(strings.Fields(strings.Join(lines, " ")), " "))
		}
		if current.Label == "See" && len(current.Text) == 1 && symbol.MatchString(current.Text[0].Text) {
			current.Text[0].Code = true
		}
		if current.Verbatim != "" || current.Parameter != "" || len(current.Text) > 0 {
			paragraphs = append(paragraphs, current)
		}
		current, lines = Paragraph{}, nil
	}
	for _, line := range bareLines(comment) {
		text, word, rest := strings.TrimSpace(line), "", ""
		if match := tag.FindStringSubmatch(text); match != nil {
			word, rest = match[1], match[2]
		}
		label, opens := labels[word]
		switch {
		case slices.Contains([]string{"code", "endcode", "verbatim", "endverbatim"}, word) || strings.HasPrefix(text, "```"):
			flush()
			inExample, lines = !inExample, nonEmpty(rest)
		case inExample:
			lines = append(lines, line)
		case text == "" || rule.MatchString(text) || slices.Contains(structural, word):
			flush()
		case opens:
			flush()
			if match := parameter.FindStringSubmatch(rest); word == "param" && match != nil {
				current.Parameter, rest = match[1], match[2]
			}
			current.Label, lines = label, []string{strings.TrimPrefix(rest, label+" ")}
		case item.MatchString(text) && current.Label == "" && current.Parameter == "":
			flush()
			current.IsItem, lines = true, item.FindStringSubmatch(text)[1:]
		default:
			lines = append(lines, text)
		}
	}
	flush()
	return paragraphs
}

func nonEmpty(text string) []string {
	if text == "" {
		return nil
	}
	return []string{text}
}

// bareLines returns the lines of a comment without its delimiters and its margin of stars.
func bareLines(comment string) (lines []string) {
	inBlock := false
	for line := range strings.SplitSeq(strings.ReplaceAll(comment, "\r", ""), "\n") {
		isFirst := !inBlock
		if isFirst {
			inBlock = strings.HasPrefix(strings.TrimSpace(line), "/*")
		}
		if inBlock && closing.MatchString(line) {
			line, inBlock = closing.ReplaceAllString(line, ""), false
		}
		if isFirst {
			lines = append(lines, strings.TrimPrefix(opening.ReplaceAllString(line, ""), " "))
		} else {
			lines = append(lines, margin.ReplaceAllString(line, ""))
		}
	}
	return lines
}

func withCode(text string) (t Text) {
	for text != "" {
		match := inline.FindStringSubmatch(text)
		if match == nil {
			return append(t, Span{Text: text})
		}
		at := inline.FindStringIndex(text)
		if at[0] > 0 {
			t = append(t, Span{Text: text[:at[0]]})
		}
		if code := strings.Join(match[1:], ""); code != "" {
			t = append(t, Span{Text: code, Code: true})
		}
		text = text[at[1]:]
	}
	return t
}
