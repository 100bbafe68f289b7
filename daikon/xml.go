package daikon

import (
	"html"
	"strings"
)

// xmlLine takes a line of --wrap_xml output. Daikon starts each record on a line
// of its own, and what it writes is not always well-formed XML.
//
//	<PPTNAME>..f():::EXIT</PPTNAME>
//	<INVINFO> … <DAIKON>a[..] elements &gt;= 0</DAIKON> <DAIKONCLASS>class daikon.inv.….EltLowerBound</DAIKONCLASS> … </INVINFO>
func (r *reader) xmlLine(text string) error {
	r.inXML = text != "</INVARIANTS>"
	if name, ok := element(text, "PPTNAME"); ok {
		r.open(name, name)
		return nil
	}
	if !strings.Contains(text, "<INVINFO>") {
		if text == "</PPT>" {
			r.point = nil
		}
		return nil
	}
	number := r.number
	if !strings.Contains(text, "</INVINFO>") {
		text = r.restOfRecord(text)
	}
	exact, ok := element(text, "DAIKON")
	switch {
	case !ok:
		return r.fail(ErrNotDaikon, "an INVINFO record has no DAIKON element")
	case r.point == nil:
		return r.fail(ErrNotDaikon, "an INVINFO record stands under no PPTNAME")
	case exact == "" || isStatus(exact):
		return nil
	}
	class, _ := element(text, "DAIKONCLASS")
	printed := strings.ReplaceAll(exact, "[..]", "[]")
	if strings.ContainsFunc(printed, isLineBreak) {
		r.addPieces(printed, number, "")
		return nil
	}
	r.point.Lines = append(r.point.Lines, &Line{
		Text: printed, Raw: printed, Exact: exact, Number: number,
		Class: class[strings.LastIndexByte(class, '.')+1:],
	})
	return nil
}

// restOfRecord returns a record in which a list of strings has line breaks, given its first line.
func (r *reader) restOfRecord(first string) string {
	lines := []string{first}
	for r.rest != "" && !strings.Contains(lines[len(lines)-1], "</INVINFO>") {
		lines = append(lines, r.next())
	}
	return strings.Join(lines, "\n")
}

// element returns the text of the first element with the given tag.
func element(line, tag string) (string, bool) {
	_, rest, _ := strings.Cut(line, "<"+tag+">")
	text, _, ok := strings.Cut(rest, "</"+tag+">")
	return strings.TrimSpace(html.UnescapeString(text)), ok
}
