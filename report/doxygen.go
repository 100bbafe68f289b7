package report

import (
	"bufio"
	"cmp"
	"regexp"
	"strings"

	"github.com/invsift/invsift/internal/export/prose"
	"github.com/invsift/invsift/internal/text/printable"
	"github.com/invsift/invsift/validate"
)

const doxygenMark = "// Contracts proved by invsift, for Doxygen to merge with the sources' own comments.\n"

// doxygenPage labels the page that says how to read the contracts.
const doxygenPage = "invsift_contracts"

// doxygen writes comments.
type doxygen struct{ *bufio.Writer }

// writeDoxygen writes a block for each type and function. It names the thing that
// it is about, so Doxygen adds it to the comment that the sources have for that.
func writeDoxygen(out *bufio.Writer, r *validate.Report, o Options) {
	m, w := newManual(r, o), doxygen{out}
	w.WriteString(doxygenMark)
	w.comment("@page "+doxygenPage+" About the contracts", func() {
		w.line("%s", m.Basis().Text)
		w.list(m.Basis().Items)
		w.line("")
		w.line(notationTitle)
		w.list(m.Notation())
		if len(m.Globals) > 0 {
			w.line("")
			w.line("Between calls, this is true of the globals.")
			w.clauses("@invariant", m.Globals)
		}
	})
	for _, t := range m.Types {
		if len(t.Clauses)+len(t.bugs) > 0 {
			w.about("@struct "+acslComment(cmp.Or(tagOf(t.Spelling), t.Name)), t.bugs, func() { w.clauses("@invariant", t.Clauses) })
		}
	}
	namesakes := map[string]int{}
	for _, entry := range m.outline.Functions {
		namesakes[entry.Name]++
	}
	for _, c := range m.Contracts {
		switch declarator := declaratorOf(c.Function); {
		case c.IsEmpty() && len(c.bugs) == 0:
		case namesakes[c.Name] == 1 && declarator != "":
			w.about("@fn "+declarator, c.bugs, func() { w.contract(c) })
		case o.Warn != nil:
			o.Warn("the doxygen format leaves out " + c.Name + " of " + c.File + ": Doxygen could not tell which function is meant")
		}
	}
}

// declaratorOf returns f's name with its parameters, or "" if its signature has none that a comment
// can hold. Doxygen needs no result type to find a function, and that is often a macro.
func declaratorOf(f *validate.Function) string {
	at := regexp.MustCompile(`\b` + regexp.QuoteMeta(strings.ToValidUTF8(f.Name, "?")) + ` ?\(`).FindStringIndex(f.Signature)
	if at == nil || strings.Contains(f.Signature, "*/") {
		return ""
	}
	for end, depth := at[1], 1; end < len(f.Signature); end++ {
		if depth += map[byte]int{'(': 1, ')': -1}[f.Signature[end]]; depth == 0 {
			return printable.Line(f.Signature[at[0] : end+1])
		}
	}
	return ""
}

// about writes the block of a type or a function.
func (w doxygen) about(heading string, bugs []bug, body func()) {
	w.comment(heading, func() {
		for _, b := range bugs {
			w.line("@bug Likely bug: %s", b.words())
			for _, statement := range client(b.Counterexample) {
				w.line("  <br>%s", prose.Code(statement))
			}
		}
		body()
		w.line("@see @ref " + doxygenPage)
	})
}

func (w doxygen) contract(c *contract) {
	if c.IsRequirement {
		w.clauses("@pre", c.Requires)
	} else {
		w.titled(c.EntryTitle(), "", c.Requires)
	}
	w.clauses("@post", c.Ensures)
	if c.Changes != nil {
		w.line("@post "+c.ChangesTitle()+" %s.", c.Changes)
	}
	if c.Keeps != nil {
		w.line("@post "+keepsTitle+" %s.", c.Keeps)
	}
	w.titled(asTestedTitle, asTestedNote, c.AsTested)
	for _, note := range c.Undefined {
		w.line("@warning "+undefinedTitle+" %s", note)
	}
}

// titled writes clauses for which Doxygen has no command.
func (w doxygen) titled(title, note string, clauses []clause) {
	if len(clauses) == 0 {
		return
	}
	if w.line("@par " + title); note != "" {
		w.line(note)
	}
	w.clauses("-", clauses)
}

// clauses writes each sentence after a command.
func (w doxygen) clauses(command string, clauses []clause) {
	for _, b := range bullets(clauses) {
		w.line(command+" %s", b.Text)
		w.list(b.Items)
	}
}

func (w doxygen) list(items []prose.Text) {
	for _, item := range items {
		w.line("  - %s", item)
	}
}

func (w doxygen) comment(heading string, body func()) {
	w.WriteString("\n/**\n")
	w.line(heading)
	body()
	w.WriteString(" */\n")
}

// line writes markup, with a text in place of each %s.
func (w doxygen) line(markup string, texts ...prose.Text) {
	w.WriteString(strings.TrimRight(" * "+fill(markup, inDoxygen, texts), " ") + "\n")
}

func inDoxygen(t prose.Text) string { return t.Format(escapeDoxygen, doxygenCode) }

// plainCode matches code that Doxygen shows as it is between backticks.
var plainCode = regexp.MustCompile(`^(?:[\w <>=!&|()\[\]+,?^~{}]|[-*/.] ?[\w( >]|: )*$`)

func doxygenCode(code string) string {
	if plainCode.MatchString(code) && !strings.Contains(code, "/*") {
		return "`" + code + "`"
	}
	return "<tt>" + escapeDoxygen(code) + "</tt>"
}

// doxygenEscapes keeps text from being a command or Markdown, and from ending its comment. A span parts two characters.
var doxygenEscapes = strings.NewReplacer(
	`\`, `\\`, `@`, `\@`, `&`, `&amp;`, `<`, `&lt;`, `>`, `&gt;`, `#`, `\#`, `%`, `\%`, `$`, `\$`, `"`, `\"`, `::`, `\::`, `|`, `\|`,
	"`", `&lsquo;`, `~~`, `~<span>~</span>`, `--`, `-<span>-</span>`, `](`, `]<span>(</span>`, `??`, `?<span>?</span>`,
)

var (
	// leadingUnderscore would open emphasis. Doxygen drops a % before a word.
	leadingUnderscore = regexp.MustCompile(`\b_`)
	// closingStars would end emphasis, or open or end a comment. Doxygen has no escape for a star
	// or a backtick, so a look-alike stands in. C's own stars are not among these.
	closingStars = regexp.MustCompile(`\**/[*/]*|[^\s(\[*]\*+\B`)
)

func escapeDoxygen(text string) string {
	text = closingStars.ReplaceAllStringFunc(doxygenEscapes.Replace(printable.Line(text)), strings.NewReplacer("*", "&lowast;").Replace)
	return leadingUnderscore.ReplaceAllString(text, "%_")
}
