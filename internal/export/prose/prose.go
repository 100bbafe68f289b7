// Package prose words lines and doc comments for a C programmer who has never heard of Daikon.
//
// A line takes two steps. A Resolver, which has the function's types, rewrites it so
// that its text says all that it means. A Voice, which has only that text, tells it in
// English and C. Neither step approximates: a form that has no better words stays as it is.
package prose

import "strings"

// Text is running text, free of any markup.
type Text []Span

// Span is a piece of a Text: words, or else code.
type Span struct {
	Text string
	Code bool
}

// Words returns text that is no code.
func Words(text string) Text { return Text{{Text: text}} }

// Code returns text that is all code.
func Code(text string) Text { return Text{{Text: text, Code: true}} }

// Sprintf returns format with each %s replaced by the next part.
func Sprintf(format string, parts ...Text) (t Text) {
	for i, words := range strings.Split(format, "%s") {
		if i > 0 {
			t = append(t, parts[i-1]...)
		}
		if words != "" {
			t = append(t, Span{Text: words})
		}
	}
	return t
}

// Series returns "a, b and c", with the given conjunction.
func Series(items []Text, conjunction string) (t Text) {
	for i, item := range items {
		switch {
		case i == 0:
			t = append(t, item...)
		case i < len(items)-1:
			t = Sprintf("%s, %s", t, item)
		default:
			t = Sprintf("%s "+conjunction+" %s", t, item)
		}
	}
	return t
}

// Capitalised returns t with a capital first letter, unless it starts with code.
func (t Text) Capitalised() Text {
	if len(t) == 0 || t[0].Code || t[0].Text == "" {
		return t
	}
	return append(Words(strings.ToUpper(t[0].Text[:1])+t[0].Text[1:]), t[1:]...)
}

// Format writes t in some markup.
func (t Text) Format(words, code func(string) string) string {
	var b strings.Builder
	for _, span := range t {
		if span.Code {
			b.WriteString(code(span.Text))
		} else {
			b.WriteString(words(span.Text))
		}
	}
	return b.String()
}

// String puts the code between backticks, and escapes nothing.
func (t Text) String() string {
	return t.Format(func(s string) string { return s }, func(s string) string { return "`" + s + "`" })
}
