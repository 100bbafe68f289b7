package report

import (
	"bufio"
	"fmt"
	"regexp"
	"strings"

	"github.com/invsift/invsift/internal/export/prose"
	"github.com/invsift/invsift/internal/text/printable"
	"github.com/invsift/invsift/validate"
)

const (
	markdownMark = "<!-- Written by invsift. To change it, change the sources. -->\n"
	// formerMarkdownMark opens the pages that the first release wrote.
	formerMarkdownMark = "# Proved invariants\n\nEach fact"
)

// markdown writes blocks, each after a blank line.
type markdown struct{ *bufio.Writer }

func writeMarkdown(out *bufio.Writer, r *validate.Report, o Options) {
	m, w := newManual(r, o), markdown{out}
	w.WriteString(markdownMark)
	w.block("# %s", m.Title())
	for _, h := range m.outline.Headers {
		w.comment(h.Comment)
	}
	w.bugs(likelyBugs(r, o))

	w.block("## About the contracts")
	w.introduced(m.Basis().Text, m.Basis().Items)
	w.introduced(prose.Words(notationTitle), m.Notation())

	if len(m.Types) > 0 {
		w.block("## Types")
	}
	for _, t := range m.Types {
		w.block("### %s", prose.Code(t.Name))
		w.comment(t.Comment)
		w.code("c", t.Definition)
		if t.Definition == "" && t.Spelling != "" {
			w.block("Its members are private. The contracts name them only to say what the functions do.")
		}
		w.clauses("**Invariant**, true of every object between calls", t.Clauses)
	}
	if len(m.Globals) > 0 {
		w.block("## Globals")
		w.clauses("**Invariant**, true between calls", m.Globals)
	}
	if len(m.Contracts) > 0 {
		w.block("## Functions")
	}
	for _, c := range m.Contracts {
		w.contract(c)
	}
}

func (w markdown) bugs(bugs []bug) {
	if len(bugs) > 0 {
		w.block("## Likely bugs")
	}
	for _, b := range bugs {
		w.block("**%s**: %s", prose.Code(b.of.name), b.words())
		w.code("c", strings.Join(client(b.Counterexample), "\n"))
	}
}

func (w markdown) contract(c *contract) {
	w.block("### %s", prose.Code(c.Name))
	w.code("c", printable.Line(c.Signature)+";")
	w.comment(c.Comment)
	if len(c.bugs) > 0 {
		w.block("**It has a [likely bug](#likely-bugs).**")
	}
	w.clauses("**"+c.EntryTitle()+"**", c.Requires)
	w.clauses("**Ensures**", c.Ensures)
	w.clauses("**"+asTestedTitle+".** "+asTestedNote, c.AsTested)
	if c.Changes != nil {
		w.block("**"+c.ChangesTitle()+"** %s.", c.Changes)
	}
	if c.Keeps != nil {
		w.block("**"+keepsTitle+"** %s.", c.Keeps)
	}
	for _, note := range c.Undefined {
		w.block("**"+undefinedTitle+"** %s", note)
	}
	if c.IsEmpty() {
		w.block("No contract was proved.")
	}
}

// comment writes a doc comment of the sources.
func (w markdown) comment(comment string) {
	var previous prose.Paragraph
	for _, p := range prose.Comment(comment) {
		switch text := blockStart.ReplaceAllString(inMarkdown(p.Text), `$1\$2`); {
		case p.Verbatim != "":
			w.code("", p.Verbatim)
		case p.Parameter != "":
			if previous.Parameter == "" {
				w.block("*Parameters:*\n")
			}
			w.list("", prose.Sprintf("%s: %s", prose.Code(p.Parameter), p.Text))
		case p.Label != "":
			w.block("*"+p.Label+":* %s", p.Text)
		case p.IsItem && previous.IsItem:
			w.WriteString("- " + text + "\n")
		case p.IsItem:
			w.WriteString("\n- " + text + "\n")
		default:
			w.WriteString("\n" + text + "\n")
		}
		previous = p
	}
}

// blockStart matches the start of a paragraph that Markdown would take for a heading, a list or a rule.
var blockStart = regexp.MustCompile(`^(\d*)([-#+=.)])`)

func (w markdown) clauses(title string, clauses []clause) {
	if len(clauses) > 0 {
		w.WriteString("\n" + title + "\n\n")
	}
	for _, b := range bullets(clauses) {
		w.list("", b.Text)
		w.list("  ", b.Items...)
	}
}

// introduced writes a list after its introduction.
func (w markdown) introduced(introduction prose.Text, items []prose.Text) {
	w.block("%s\n", introduction)
	w.list("", items...)
}

func (w markdown) list(indent string, items ...prose.Text) {
	for _, item := range items {
		w.WriteString(indent + "- " + inMarkdown(item) + "\n")
	}
}

// block writes markup, with a text in place of each %s.
func (w markdown) block(markup string, texts ...prose.Text) {
	w.WriteString("\n" + fill(markup, inMarkdown, texts) + "\n")
}

func (w markdown) code(language, text string) {
	if text = printable.Text(strings.ReplaceAll(text, "\r\n", "\n")); text != "" {
		fence := backticks(text, 3)
		fmt.Fprintf(w, "\n%s%s\n%s\n%[1]s\n", fence, language, text)
	}
}

// fill returns markup with each %s replaced by the next text, as render writes it.
func fill(markup string, render func(prose.Text) string, texts []prose.Text) string {
	parts := strings.Split(markup, "%s")
	for i, text := range texts {
		parts[i] += render(text)
	}
	return strings.Join(parts, "")
}

func inMarkdown(t prose.Text) string { return t.Format(escapeMarkdown, codeSpan) }

// codeSpan shows text literally.
func codeSpan(text string) string {
	text = printable.Line(text)
	delimiter := backticks(text, 1)
	if len(delimiter) > 1 {
		text = " " + text + " "
	}
	return delimiter + text + delimiter
}

// backticks returns a run of at least n backticks that is longer than any in text.
func backticks(text string, n int) string {
	run := 0
	for _, r := range text {
		if r != '`' {
			run = 0
			continue
		}
		run++
		n = max(n, run+1)
	}
	return strings.Repeat("`", n)
}

// escapeMarkdown escapes what Markdown would take for markup within a line. An underscore inside a word is none.
func escapeMarkdown(text string) string {
	return markup.ReplaceAllStringFunc(printable.Line(text), func(found string) string {
		if len(found) > 1 {
			return found
		}
		return `\` + found
	})
}

var markup = regexp.MustCompile("[[:alnum:]]+(?:_+[[:alnum:]]+)+|[\\\\`*_[\\]<>&~|$]")
