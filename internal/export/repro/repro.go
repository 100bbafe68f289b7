// Package repro writes a counter-example as one C file that gcc compiles alone.
//
// The file holds, in this order: the little that it needs of a run-time library
// (runtime.txt); the user's own code (source.go), by #include where that will do and
// else as an instrumented copy (instrument.go); and a main that builds the input
// (input.go, callback.go), makes the call and evaluates the line (check.go, expr.go). It exits
// with 1 while the line is broken, and with 0 once it holds.
//
// For a library the main is a client that makes a sequence of calls (client.go). If the
// line needs nothing private, it includes only headers and is linked with the sources (linked.go).
package repro

import (
	"fmt"
	"slices"
	"strings"

	"github.com/invsift/invsift/internal/c/ir"
	"github.com/invsift/invsift/internal/line/formula"
	"github.com/invsift/invsift/internal/refute/hunt"
	"github.com/invsift/invsift/internal/text/printable"
)

// Title is a line as the user knows it.
type Title struct{ Point, Invariant string }

// writer holds what the parts of one reproducer agree on.
type writer struct {
	*hunt.Finding
	line  *formula.Line
	title Title

	reach  *reach
	source *source
	// taken holds the names that the reproducer has given to variables.
	taken map[string]bool
	// parts are the arrays that end before the object around them does.
	parts []part
	// tracked are the globals whose bounds or entry values the line needs.
	tracked []*ir.Global
	// statics are the pointers to the function statics that the reproducer uses.
	statics []string
	result  string // the variable for it
	// callbacks holds the definitions of the caller's functions.
	callbacks block

	// watches is set if the line is judged at every call, by an instrumented copy of its function.
	watches bool
	// linked is set if the reproducer sees only the library's headers, and is linked with its sources.
	linked bool
	// memory is what the line was seen to do with the library's memory.
	memory memoryUse
}

// Write returns the reproducer for a counter-example to line. It replays the
// finding, and so belongs on the goroutine of the hunter that made it.
func (p *Project) Write(f *hunt.Finding, line *formula.Line, title Title) (string, error) {
	p.read.Do(p.readProgram)
	if f.API != nil {
		if text, ok := p.newWriter(f, line, title).linkedTest(); ok {
			return text, nil
		}
	}
	return p.newWriter(f, line, title).standalone()
}

func (p *Project) newWriter(f *hunt.Finding, line *formula.Line, title Title) *writer {
	w := &writer{Finding: f, line: line, title: title, reach: reachOf(f, line), taken: map[string]bool{"violation": true}}
	w.watches = f.Entry != nil || f.IsNested
	w.source = newSource(p, w.reach, f.Func.Unit)
	return w
}

// standalone returns a reproducer that holds or includes the user's code.
func (w *writer) standalone() (string, error) {
	var harness string
	switch onStack := w.survey(); {
	case w.watches:
		harness = w.wholeRun(onStack)
	case w.API != nil:
		harness = w.clientTest()
	default:
		harness = w.singleCall()
	}
	code, err := w.source.text()
	if err != nil {
		return "", err
	}
	links := w.links()
	runtime := runtimeFor(links + "\n" + harness)
	return joinSections(w.heading(w.compileCommand()), w.tables(runtime), runtime, w.namesakes(), links, code, harness), nil
}

func joinSections(sections ...string) string {
	return strings.Join(slices.DeleteFunc(sections, func(s string) bool { return s == "" }), "\n\n") + "\n"
}

func (w *writer) heading(compile string) string {
	lines := []string{"A counter-example, found by invsift, to this line at " + w.title.Point, "", "    " + w.title.Invariant, "", w.Text}
	lines = append(lines, w.Notes...)
	if w.Command != "" {
		lines = append(lines, "The run is: "+w.Command)
	}
	if w.OutOfRange {
		lines = append(lines, "It breaks only the line's claim that a subscript is in range.")
	}
	lines = append(lines, "", "To see it, run: "+compile+" && ./a.out", "The exit status is 1 while the line is broken, and 0 once it holds.")
	if w.source.hasCopies {
		lines = append(lines, "Some of the code below is a copy, so a fix to the original does not reach it.")
	}
	for i, line := range lines {
		lines[i] = strings.TrimRight(" * "+commentText(line), " ")
	}
	return "/*\n" + strings.Join(lines, "\n") + "\n */"
}

// commentText keeps users' text from ending a comment, opening one, or joining lines.
func commentText(text string) string {
	text = printable.Line(text)
	for _, pair := range []string{"*/", "/*", "??"} {
		for strings.Contains(text, pair) {
			text = strings.ReplaceAll(text, pair, pair[:1]+`\`+pair[1:])
		}
	}
	if strings.HasSuffix(strings.TrimRight(text, " \t"), `\`) {
		text += " ."
	}
	return text
}

// tables returns the data that the run-time pieces refer to.
func (w *writer) tables(runtime string) string {
	var out block
	if strings.Contains(runtime, "iv_parts") {
		out.line("/* Arrays that are only a part of an object: its size, and their offset, element size and length. */")
		out.line("static const struct iv_part { unsigned long whole, offset, size; long count; } iv_parts[] = {")
		for _, p := range w.parts {
			out.line("    { %d, %d, %d, %d },", p.whole, p.offset, p.size, p.count)
		}
		out.line("    { 0 }\n};")
	}
	if strings.Contains(runtime, "iv_failing") {
		var failing []string
		for _, n := range w.Input.FailedAllocations {
			failing = append(failing, fmt.Sprint(n+1))
		}
		out.line("/* The allocations that fail, counted from 1. */")
		out.line("static const long iv_failing[] = { %s };", strings.Join(append(failing, "0"), ", "))
	}
	if strings.Contains(runtime, "iv_rand_results") {
		results := strings.Trim(fmt.Sprint(w.Input.Rand), "[]")
		out.line("static const int iv_rand_results[] = { %s };", strings.ReplaceAll(results, " ", ", "))
	}
	return out.String()
}

// block collects lines of C.
type block struct {
	lines []string
	depth int
}

func (b *block) line(format string, args ...any) {
	for text := range strings.SplitSeq(fmt.Sprintf(format, args...), "\n") {
		b.lines = append(b.lines, strings.Repeat("    ", b.depth)+text)
	}
}

// gap ends a paragraph.
func (b *block) gap() {
	if n := len(b.lines); n > 0 && b.lines[n-1] != "" && !strings.HasSuffix(b.lines[n-1], "{") {
		b.lines = append(b.lines, "")
	}
}

// braces writes head, and then the lines of body between braces.
func (b *block) braces(head string, body func()) {
	b.line("%s{", head)
	b.depth++
	body()
	b.depth--
	b.line("}")
}

func (b *block) String() string { return strings.TrimRight(strings.Join(b.lines, "\n"), "\n") }

// fresh returns a name like base that means nothing yet.
func (w *writer) fresh(base string) string {
	name := base
	for w.isTaken(name) {
		name += "_"
	}
	w.taken[name] = true
	return name
}

func (w *writer) isTaken(name string) bool { return w.taken[name] || w.source.names[name] }
