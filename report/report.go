// Package report turns verdicts into text, a file for each format, and reads
// its own annotated and JSON formats back. It knows nothing of C or of solvers.
package report

import (
	"bufio"
	"fmt"
	"io"
	"regexp"
	"slices"
	"strings"

	"github.com/invsift/invsift/validate"
)

// Format names a way to write a report.
type Format string

// The formats. docs/formats.md describes them.
const (
	Annotated Format = "annotated"
	Daikon    Format = "daikon"
	JSON      Format = "json"
	Markdown  Format = "markdown"
	ACSL      Format = "acsl" // needs validate.Options.ACSL
	HTML      Format = "html"
	SARIF     Format = "sarif"
	GCC       Format = "gcc"
	Doxygen   Format = "doxygen"
)

// Formats lists every format, the default first.
func Formats() []Format {
	return []Format{Annotated, Daikon, JSON, Markdown, ACSL, HTML, SARIF, GCC, Doxygen}
}

// IsDocumentation reports whether f tells contracts, and so is best with validate.Options.Outline.
func (f Format) IsDocumentation() bool {
	return slices.Contains([]Format{Markdown, Doxygen, ACSL, HTML}, f)
}

// Presentation returns the format of text if that is one which cannot be read
// back: Markdown, ACSL, HTML or Doxygen. Otherwise it returns "".
func Presentation(text string) Format {
	switch {
	case strings.HasPrefix(text, markdownMark), strings.HasPrefix(text, formerMarkdownMark):
		return Markdown
	case strings.HasPrefix(text, doxygenMark):
		return Doxygen
	case strings.HasPrefix(text, acslTitle):
		return ACSL
	case strings.HasPrefix(text, "<!DOCTYPE html>") && strings.Contains(text, `content="invsift `):
		return HTML
	}
	return ""
}

// Options tune Write. The zero value writes every line in the annotated format.
type Options struct {
	Format Format
	// Keep lists the verdicts to write. If it is empty, all are.
	Keep []validate.Verdict

	// Functions, if set, matches the functions that were checked. Documentation leaves out the others.
	Functions *regexp.Regexp
	// Helpers has Markdown and Doxygen document the functions that are not public too.
	Helpers bool

	// Explain gives each proof's summaries, and its assumptions in full, where a format would be brief.
	Explain bool

	// Terminal says that the output is shown at once, so that even the daikon
	// format, which is otherwise byte for byte, must escape control characters.
	Terminal bool
	// Color colours the verdicts of the annotated format.
	Color bool

	Input   string // the file of invariants, for titles and locations; empty if there is none
	Version string // of invsift

	// Units are the program's source files, which the ACSL format includes in one.
	Units []Unit
	// Macros names the macros that the sources define, which the ACSL format must keep out of its contracts.
	Macros []string

	// Hurry, once closed, ends the search for lines that Markdown could leave out. None is lost by that.
	Hurry <-chan struct{}

	// Warn, if set, is told what the format could not show.
	Warn func(message string)
}

func (o Options) keeps(r *validate.Result) bool {
	return len(o.Keep) == 0 || slices.Contains(o.Keep, r.Verdict)
}

func (o Options) hurried() bool {
	select {
	case <-o.Hurry:
		return true
	default:
		return false
	}
}

// Write writes r to w.
func Write(w io.Writer, r *validate.Report, o Options) error {
	out := bufio.NewWriter(w)
	var err error
	switch o.Format {
	case Annotated, "":
		writeAnnotated(out, r, o)
	case Daikon:
		writeDaikon(out, r, o)
	case JSON:
		err = writeJSON(out, r, o)
	case Markdown:
		writeMarkdown(out, r, o)
	case Doxygen:
		writeDoxygen(out, r, o)
	case ACSL:
		writeACSL(out, r, o)
	case HTML:
		err = writeHTML(out, r, o)
	case SARIF:
		err = writeSARIF(out, r, o)
	case GCC:
		writeGCC(out, r, o)
	default:
		err = fmt.Errorf("there is no format %q", o.Format)
	}
	if err != nil {
		return err
	}
	return out.Flush()
}
