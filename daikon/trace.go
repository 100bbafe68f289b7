package daikon

import (
	"bufio"
	"bytes"
	"context"
	"errors"
	"fmt"
	"io"
	"slices"
	"strings"

	"github.com/invsift/invsift/internal/text/textfile"
)

// Trace is a sample of the calls in some .dtrace files. The zero value is empty, and Read adds to it.
// Its size does not grow with that of the files, and the same files always give the same sample.
type Trace struct {
	// Total counts the calls that were read, whether or not they are in the sample.
	Total int

	samples []*sample // in the order of their first calls
	byName  map[string]*sample
}

// TracedFunction is the calls of one function that a Trace keeps.
type TracedFunction struct {
	Point *Point // its entry
	Calls []Call // those that are unlike the others first
}

// Functions returns the sample.
func (t *Trace) Functions() []TracedFunction {
	functions := make([]TracedFunction, len(t.samples))
	for i, s := range t.samples {
		functions[i] = TracedFunction{ParsePoint(s.name), s.calls()}
	}
	return functions
}

// Read adds the calls in a .dtrace file, which may be gzipped. Declarations in it are skipped,
// since a record names its variables.
//
//	record = point [ "this_invocation_nonce" number ] { name value flag }
//
// Every error is an *Error that carries name. After one that is ErrCutShort, or the cause
// of ctx's end, the Trace holds the calls that came before.
func (t *Trace) Read(ctx context.Context, name string, r io.Reader) error {
	in := &traceReader{trace: t, name: name}
	text, err := textfile.Stream(r)
	if err != nil {
		return &Error{File: name, Cause: err}
	}
	in.lines = bufio.NewReaderSize(text, maxTraceLine)
	err = in.read(ctx)
	for len(in.running) > 0 {
		in.finishCall(0, nil)
	}
	return err
}

const (
	// maxTraceLine is the length from which a value is taken as missing, and maxRecord that from which the globals of a record are.
	maxTraceLine = 128 << 10
	maxRecord    = 256 << 10
	// maxRunning bounds the calls that wait for their exits.
	maxRunning = 64
)

// traceReader takes a trace line by line.
type traceReader struct {
	trace  *Trace
	name   string
	lines  *bufio.Reader
	number int
	// unfinished is set if the current line has no line ending, and tooLong if it is only the start of one.
	unfinished, tooLong bool

	record    *record // the one being read, or nil
	declaring bool    // the lines belong to a declaration
	// running are the entries whose exits have yet to come, the innermost last.
	running []*record
	spare   []*record
}

// record is the variables at one entry or exit.
type record struct {
	point, nonce []byte
	isEntry      bool
	// values has a line for the name and a line for the value of each variable that is present. At an exit, only the result counts.
	values []byte
}

func (r *traceReader) fail(cause error, format string, args ...any) error {
	return &Error{File: r.name, Line: r.number, Cause: cause, Detail: fmt.Sprintf(format, args...)}
}

// next returns the next line that is not blank, trimmed. It is valid until the next call.
func (r *traceReader) next() ([]byte, error) {
	for {
		line, err := r.lines.ReadSlice('\n')
		if r.tooLong = errors.Is(err, bufio.ErrBufferFull); r.tooLong {
			for line = slices.Clone(line[:80]); errors.Is(err, bufio.ErrBufferFull); {
				_, err = r.lines.ReadSlice('\n')
			}
		}
		if len(line) > 0 {
			r.number++
		}
		r.unfinished = err != nil
		// A byte-order mark starts any line where files were joined.
		line = bytes.TrimSpace(bytes.TrimSuffix(bytes.TrimPrefix(line, []byte("\ufeff")), []byte("\x1a")))
		switch {
		case errors.Is(err, io.ErrUnexpectedEOF):
			return nil, r.fail(ErrCutShort, "its compressed data ends early")
		case err != nil && !errors.Is(err, io.EOF):
			return nil, r.fail(err, "")
		case len(line) > 0:
			return line, nil
		case err != nil:
			return nil, io.EOF
		}
	}
}

func (r *traceReader) read(ctx context.Context) error {
	for turn := 0; ; turn++ {
		if turn%64 == 0 && ctx.Err() != nil {
			return r.fail(context.Cause(ctx), "")
		}
		line, err := r.next()
		if errors.Is(err, io.EOF) {
			r.endRecord()
			return nil
		}
		if err == nil {
			err = r.line(line)
		}
		if errors.Is(err, io.EOF) || errors.Is(err, ErrNotTrace) && r.unfinished && r.trace.Total > 0 {
			return r.fail(ErrCutShort, "")
		} else if err != nil {
			return err
		}
	}
}

var declarationKeys = []string{"ppt", "decl-version", "input-language", "var-comparability", "DECLARE", "VarComparability", "ListImplementors"}

// line reads a line that starts something, and the lines that belong to it.
func (r *traceReader) line(line []byte) error {
	key, _, _ := bytes.Cut(line, []byte(" "))
	switch {
	case r.number == 1 && bytes.Contains(line, []byte("\r")):
		return r.fail(ErrNotTrace, "its lines end in carriage returns alone")
	case line[0] == '#' || bytes.HasPrefix(line, []byte("//")):
	case slices.Contains(declarationKeys, string(key)):
		r.endRecord()
		if r.declaring = true; string(key) == "DECLARE" {
			_, err := r.next() // the name of the point
			return err
		}
	case bytes.Contains(line, []byte(":::")) && string(key) != "parent":
		r.endRecord()
		r.startRecord(line)
	case r.declaring && string(line) != nonceLine:
	case r.record == nil:
		return r.fail(ErrNotTrace, "%s stands where a program point should", excerpt(string(line)))
	case string(line) == nonceLine:
		nonce, err := r.next()
		r.record.nonce = append(r.record.nonce, nonce...)
		return err
	default:
		return r.variable(line)
	}
	return nil
}

func (r *traceReader) variable(name []byte) error {
	record, start := r.record, len(r.record.values)
	isWanted := bytes.HasPrefix(name, []byte("return"))
	if record.isEntry {
		isWanted = start < maxRecord/2 || start < maxRecord && name[0] != ':'
	}
	record.values = append(append(record.values, name...), '\n')
	name = record.values[start : start+len(name)]
	value, err := r.next()
	if err != nil {
		return err
	}
	if !r.tooLong && !isValue(value) {
		return r.fail(ErrNotTrace, "%s stands where the value of %s should", excerpt(string(value)), excerpt(string(name)))
	}
	if isWanted = isWanted && !r.tooLong && !isMissing(value); isWanted {
		record.values = append(append(record.values, value...), '\n')
	} else {
		record.values = record.values[:start]
	}
	flag, err := r.next()
	if err == nil && (len(flag) != 1 || flag[0] < '0' || flag[0] > '2') {
		return r.fail(ErrNotTrace, "%s stands where 0, 1 or 2 should follow the value of %s", excerpt(string(flag)), excerpt(string(name)))
	}
	return err
}

func (r *traceReader) startRecord(point []byte) {
	if len(r.spare) == 0 {
		r.spare = append(r.spare, &record{})
	}
	r.record, r.spare, r.declaring = r.spare[len(r.spare)-1], r.spare[:len(r.spare)-1], false
	*r.record = record{append(r.record.point[:0], point...), r.record.nonce[:0], bytes.HasSuffix(point, []byte(":::ENTER")), r.record.values[:0]}
}

// endRecord holds an entry back until its exit, whose result tells how unusual the call is.
func (r *traceReader) endRecord() {
	record := r.record
	switch r.record = nil; {
	case record == nil:
	case record.isEntry:
		if r.trace.Total++; len(r.running) == maxRunning {
			r.finishCall(0, nil)
		}
		r.running = append(r.running, record)
	default:
		function, _, _ := bytes.Cut(record.point, []byte(":::"))
		for i, entry := range slices.Backward(r.running) {
			if bytes.Equal(entry.nonce, record.nonce) && bytes.HasPrefix(entry.point, function) {
				r.finishCall(i, record.values)
				break
			}
		}
		r.spare = append(r.spare, record)
	}
}

// finishCall offers one of the running calls to the sample.
func (r *traceReader) finishCall(i int, result []byte) {
	t, entry := r.trace, r.running[i]
	r.running, r.spare = slices.Delete(r.running, i, i+1), append(r.spare, entry)
	s := t.byName[string(entry.point)]
	if s == nil {
		if t.byName == nil {
			t.byName = map[string]*sample{}
		}
		s = &sample{name: strings.ReplaceAll(string(entry.point), `\_`, " "), seen: map[uint64]bool{}}
		t.samples, t.byName[string(entry.point)] = append(t.samples, s), s
	}
	s.offer(entry.values, result)
}
