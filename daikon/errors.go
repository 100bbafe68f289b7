package daikon

import (
	"errors"
	"fmt"
)

// The causes for which a whole input is refused. Test for them with errors.Is.
var (
	// ErrBinary marks a .inv or .inv.gz file, which only Daikon can turn into text.
	ErrBinary = errors.New("this is Daikon's binary form; daikon.PrintInvariants turns it into text")
	// ErrFormat marks the output of --format java, jml, dbc, esc, simplify or csharpcontract.
	ErrFormat = errors.New("this is not Daikon's default format; print it again without --format")
	// ErrLanguage marks input whose program points are all of Java or C++.
	ErrLanguage = errors.New("only C programs can be checked")
	// ErrTrace marks a .dtrace file.
	ErrTrace = errors.New("this is a trace (.dtrace); run daikon.Daikon on it to get invariants")
	// ErrDecls marks a .decls file where invariants are wanted.
	ErrDecls = errors.New("these are declarations (.decls); run daikon.Daikon on them and the trace to get invariants")
	// ErrSource marks C source.
	ErrSource = errors.New("this is C source, not Daikon output")
	// ErrEmpty marks input with nothing but blanks, comments and Daikon's status text.
	ErrEmpty = errors.New("no program points")
	// ErrNotDaikon marks any other input that does not hold invariants.
	ErrNotDaikon = errors.New("not Daikon output")
	// ErrNotDecls marks input that ReadDecls cannot read.
	ErrNotDecls = errors.New("not Daikon declarations")
	// ErrNotTrace marks input that Trace.Read cannot read.
	ErrNotTrace = errors.New("not a Daikon trace")
	// ErrCutShort marks a trace that stops in the middle of a record, as when Kvasir is killed. The records before it are good.
	ErrCutShort = errors.New("the trace stops in the middle of a record")
)

// Error says why an input was refused, and where.
type Error struct {
	File   string
	Line   int   // 0 if the fault is the whole file's
	Cause  error // one of the values above, or a failure to read
	Detail string
}

func (e *Error) Error() string {
	text := e.File
	if e.Line > 0 {
		text += fmt.Sprintf(":%d", e.Line)
	}
	text += ": " + e.Cause.Error()
	if e.Detail != "" {
		text += " (" + e.Detail + ")"
	}
	return text
}

// Unwrap returns the cause.
func (e *Error) Unwrap() error { return e.Cause }

// excerpt quotes the start of a line for a message.
func excerpt(text string) string {
	const most = 60
	if len(text) > most {
		return fmt.Sprintf("%.*q...", most, text)
	}
	return fmt.Sprintf("%q", text)
}
