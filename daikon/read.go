package daikon

import (
	"fmt"
	"io"
	"regexp"
	"slices"
	"strings"

	"github.com/invsift/invsift/internal/line/syntax"
	"github.com/invsift/invsift/internal/text/message"
	"github.com/invsift/invsift/internal/text/textfile"
)

// maxLines bounds the memory that a file of very short lines takes.
const maxLines = 2_000_000

// Read reads invariants: the output of daikon.Daikon or daikon.PrintInvariants in
// the default format or with --wrap_xml, invsift's annotated output, or a typed
// file. The text may be gzipped, and in any common encoding.
//
//	file  = { status } { block }
//	block = [ separator ] point { line | status | comment }
//
// Every error is an *Error that carries name.
func Read(name string, r io.Reader) (*File, error) {
	text, err := readText(name, r)
	if err != nil {
		return nil, err
	}
	if number, cause := traceKind(text); cause != nil {
		return nil, &Error{File: name, Line: number, Cause: cause}
	}
	if strings.Count(text, "\n") > maxLines {
		return nil, &Error{File: name, Cause: fmt.Errorf("longer than the limit of %d lines", maxLines)}
	}
	in := &reader{file: &File{Name: name}, separated: strings.Contains(text, strings.Repeat("=", 75))}
	for in.rest = text; in.rest != "" && err == nil; {
		err = in.line(visible(in.next()))
	}
	if err == nil {
		err = in.finish()
	}
	if err == nil {
		return in.file, nil
	}
	if len(in.file.Points) > 0 {
		return nil, err
	}
	if strings.Contains(text, "\x00") {
		return nil, &Error{File: name, Cause: ErrNotDaikon, Detail: "it is neither text nor a .inv file"}
	}
	if number := sourceAt(text); number > 0 {
		return nil, &Error{File: name, Line: number, Cause: ErrSource}
	}
	return nil, err
}

func readText(name string, r io.Reader) (string, error) {
	data, err := textfile.Unpack(r)
	if err != nil {
		return "", &Error{File: name, Cause: err}
	}
	if isSerialized(data) {
		return "", &Error{File: name, Cause: ErrBinary}
	}
	return textfile.UTF8(textfile.Normalize(data)), nil
}

// visible returns what a terminal would leave of a line, trimmed. Progress text
// rubs itself out with carriage returns, but one in a list of strings is data.
func visible(line string) string {
	if at := strings.LastIndexByte(line, '\r'); at >= 0 && !hasBareStrings(line[:at]) {
		line = line[at+1:]
	}
	if strings.ContainsAny(line, "\x1b\x00") && !hasBareStrings(line) {
		// Inside a string, these are data too.
		first, last := strings.IndexByte(line, '"'), strings.LastIndexByte(line, '"')+1
		first = max(first, 0)
		line = unseen.ReplaceAllString(line[:first], "") + line[first:last] + unseen.ReplaceAllString(line[last:], "")
	}
	return strings.TrimSpace(line)
}

// unseen matches colour codes, as grep --color leaves them, and padding.
var unseen = regexp.MustCompile(message.Color + `|\x00+$`)

// reader takes a file line by line.
type reader struct {
	file      *File
	rest      string // the text after the current line
	number    int    // of the current line
	separated bool   // the file has Daikon's own separators

	point       *Point // that lines now belong to; nil in status text
	wantsPoint  bool   // a separator came last
	inRun       bool   // between Daikon's banner and its first block
	inXML       bool   // inside <INVARIANTS>
	stray       string // the first line that belongs to no point
	strayNumber int
}

var (
	pointSamples = regexp.MustCompile(`\s+\d+ samples?$`)
	// mistypedPoint must not pass for an invariant, or the lines after it would be
	// checked against the function before it.
	mistypedPoint = regexp.MustCompile(`^[\w./]+(?:\(\))?(?::{1,2}|:{4,}|:+ +)(?:ENTER|EXIT)0?:?$|^[\w./]+(?:\(\))?:::`)
)

func (r *reader) fail(cause error, format string, args ...any) error {
	return &Error{File: r.file.Name, Line: r.number, Cause: cause, Detail: fmt.Sprintf(format, args...)}
}

func (r *reader) next() (line string) {
	line, r.rest, _ = strings.Cut(r.rest, "\n")
	r.number++
	return line
}

func (r *reader) line(text string) error {
	switch {
	case strings.HasPrefix(text, RecordMark):
		r.file.Record = append(r.file.Record, &Line{Text: text[len(RecordMark):], Raw: text, Number: r.number})
	case text == "" || isComment(text):
	case strings.HasPrefix(text, "Daikon version "):
		r.point, r.wantsPoint, r.inRun = nil, false, true
	case text == "Exiting Daikon.":
		r.point, r.wantsPoint, r.inRun = nil, false, false
	case r.inXML || text == "<INVARIANTS>":
		return r.xmlLine(text)
	case isSeparator(text):
		r.wantsPoint, r.inRun = true, false
	case strings.HasPrefix(text, "Variables:") && r.point != nil && r.point.Raw == r.point.Name:
		// The default format lists variables only when it counts samples.
		return r.fail(ErrFormat, "it looks like esc, jml or dbc")
	case isStatus(text), message.Is(text), r.inRun && r.separated:
	default:
		return r.content(text)
	}
	return nil
}

// content takes a line that may be a point or an invariant.
func (r *reader) content(text string) error {
	if strings.Contains(text, "::") || strings.Contains(text, "EXIT") || strings.Contains(text, "ENTER") {
		end := conditionEnd(text)
		raw, _ := cutComment(text)
		if end > 0 {
			at, _ := commentStart(text[end:])
			raw = strings.TrimSpace(text[:end+at])
		}
		name := pointSamples.ReplaceAllString(raw, "")
		switch {
		case strings.Contains(name, ":::") && (pointPattern.MatchString(name) || dfecPattern.MatchString(name)) && !hasBareStrings(name):
			r.open(name, raw)
			return nil
		case mistypedPoint.MatchString(name) && (r.point != nil || !r.separated):
			return r.fail(ErrNotDaikon, "%s is no program point: write it as in foo:::EXIT, on a line of its own", excerpt(text))
		}
	}
	switch {
	case r.wantsPoint && len(r.file.Points) > 0:
		return r.fail(ErrNotDaikon, "a program point must follow the separator, not %s", excerpt(text))
	case r.point == nil || r.wantsPoint:
		return r.outside(text)
	}
	line := parseLine(text, r.number)
	if format := otherFormat(line.Raw); format != "" && r.point.Language == "" {
		return r.fail(ErrFormat, "it looks like %s", format)
	}
	if more := r.continuation(line); more > 0 || strings.Contains(line.Raw, "\r") {
		r.brokenList(text, more)
		return nil
	}
	r.point.Lines = append(r.point.Lines, line)
	return nil
}

// outside takes a line that belongs to no point: a title or another program's
// chatter, which is skipped, or an invariant, which must not be lost.
func (r *reader) outside(text string) error {
	switch {
	case r.inRun:
	case isClaim(text):
		return r.fail(ErrNotDaikon, "%s stands under no program point, such as foo:::EXIT", excerpt(text))
	case r.stray == "":
		r.stray, r.strayNumber = text, r.number
	}
	return nil
}

// isClaim reports whether text reads as an invariant, and not just as a word or a path.
func isClaim(text string) bool {
	n, err := syntax.Parse(parseLine(text, 0).Text)
	if err != nil {
		return false
	}
	for part := range n.Walk() {
		if part.IsComparison() || part.Kind >= syntax.Elements {
			return true
		}
	}
	return false
}

func (r *reader) open(name, raw string) {
	p := ParsePoint(name)
	p.Raw, p.Number = raw, r.number
	r.file.Points = append(r.file.Points, p)
	r.point, r.wantsPoint, r.inRun = p, false, false
}

// refuseOtherLanguages refuses a file about Java or C++ alone. Among points of C, such a point costs only its own lines.
func (r *reader) refuseOtherLanguages() error {
	points := r.file.Points
	foreign := slices.IndexFunc(points, func(p *Point) bool { return p.Language != "" })
	if foreign < 0 || slices.ContainsFunc(points, func(p *Point) bool { return p.Kind != Other }) {
		return nil
	}
	p := points[foreign]
	r.number = p.Number
	return r.fail(ErrLanguage, "%s is a %s program point", excerpt(p.Name), p.Language)
}

func (r *reader) finish() error {
	switch {
	case len(r.file.Points) > 0:
		return r.refuseOtherLanguages()
	case r.number == 0:
		return &Error{File: r.file.Name, Cause: ErrEmpty, Detail: "it is empty; did the command that wrote it fail?"}
	case r.inRun:
		return &Error{File: r.file.Name, Cause: ErrEmpty, Detail: "Daikon started but did not finish; see its own messages"}
	case r.stray == "":
		return &Error{File: r.file.Name, Cause: ErrEmpty}
	}
	r.number = r.strayNumber
	return r.fail(ErrNotDaikon, "no line names a program point, such as foo:::EXIT; it starts with %s", excerpt(r.stray))
}
