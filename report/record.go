package report

import (
	"bufio"
	"bytes"
	"errors"
	"fmt"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"github.com/invsift/invsift/daikon"
	"github.com/invsift/invsift/internal/text/printable"
	"github.com/invsift/invsift/validate"
)

// The annotated format ends with its record, as comments that start with daikon.RecordMark:
//
//	program DIGEST checked with FLAG...
//	partial: ...
//	skipped COUNT
//	full
//	solver NAME
//	function [public] [static] TYPE NAME(TYPE NAME, ...) DIGEST FILE
//	call TEXT
//	struct NAME {TYPE NAME, ...}
//	global TYPE NAME
//	constant NAME VALUE
//
// A call belongs to the function before it. A reader skips the kinds that it does not know.

const contextFlag = "--context="

func writeRecord(w *bufio.Writer, r *validate.Report) {
	write := func(words ...string) {
		fmt.Fprintln(w, daikon.RecordMark+printable.Line(strings.Join(nonEmpty(words...), " ")))
	}
	record := r.Record
	flags := []string{contextFlag + string(r.Context)}
	for _, flag := range record.Flags {
		flags = append(flags, quotedWord(flag))
	}
	write("program", record.Digest, "checked with", strings.Join(flags, " "))
	if r.Interrupted {
		write("partial: the check was cut short, and the lines that were still open are unknown")
	}
	if record.Skipped > 0 {
		write("skipped", strconv.Itoa(record.Skipped))
	}
	if record.Full {
		if write("full"); r.Solver != "" {
			write("solver", r.Solver)
		}
	}
	for _, d := range record.Functions {
		public, static := map[bool]string{true: "public"}[d.Public], map[bool]string{true: "static"}[d.Static]
		write("function", public, static, d.Result, d.Name+"("+spellVariables(d.Params...)+")", d.Digest, quotedWord(d.File))
		for _, call := range d.Calls {
			write("call", call)
		}
	}
	for _, s := range record.Structs {
		write("struct", s.Name, "{"+spellVariables(s.Members...)+"}")
	}
	for _, g := range record.Globals {
		write("global", spellVariables(g))
	}
	for _, k := range record.Constants {
		write("constant", k.Name, k.Value)
	}
}

var (
	plainWord = regexp.MustCompile(`^[!#-\[\]-~]+$`)
	anyWord   = regexp.MustCompile(`"(?:[^"\\]|\\.)*"|\S+`)
)

// quotedWord quotes text unless it is printable ASCII without blanks, quotes and backslashes.
func quotedWord(text string) string {
	if plainWord.MatchString(text) {
		return text
	}
	return strconv.QuoteToASCII(text)
}

func readWords(text string) []string {
	words := anyWord.FindAllString(text, -1)
	for i, word := range words {
		if plain, err := strconv.Unquote(word); err == nil && word[0] == '"' {
			words[i] = plain
		}
	}
	return words
}

func spellVariables(variables ...validate.Variable) string {
	texts := make([]string, len(variables))
	for i, v := range variables {
		texts[i] = v.Type + " " + v.Name
	}
	return strings.Join(texts, ", ")
}

func readVariables(text string) (variables []validate.Variable) {
	for _, declaration := range nonEmpty(strings.Split(text, ", ")...) {
		at := strings.LastIndexByte(declaration, ' ')
		variables = append(variables, validate.Variable{Name: declaration[at+1:], Type: declaration[:max(at, 0)]})
	}
	return variables
}

// recordLines holds the form of each kind of line, after its first word.
var recordLines = map[string]*regexp.Regexp{
	"program":  regexp.MustCompile(`^(\w*) ?checked with ` + contextFlag + `(\w+)(.*)$`),
	"partial:": regexp.MustCompile(``),
	"skipped":  regexp.MustCompile(`^\d{1,9}$`),
	"full":     regexp.MustCompile(`^$`),
	"solver":   regexp.MustCompile(`^\S+$`),
	"function": regexp.MustCompile(`^(public )?(static )?([^()]+) ([^ ()]+)\(([^()]*)\) (\w+) (\S.*)$`),
	"call":     regexp.MustCompile(`^.+$`),
	"struct":   regexp.MustCompile(`^(.+) \{(.*)\}$`),
	"global":   regexp.MustCompile(`^.+ \S+$`),
	"constant": regexp.MustCompile(`^(\S+) (-?\d+)$`),
}

// readRecord takes in the record of an annotated file, as far as it is sound.
func readRecord(r *validate.Report, file *daikon.File) error {
	for _, line := range file.Record {
		kind, rest, _ := strings.Cut(line.Text, " ")
		if recordLines[kind] == nil {
			continue
		}
		match := recordLines[kind].FindStringSubmatch(rest)
		switch isFirst := r.Record == nil; {
		case kind == "program" && !isFirst:
			return fmt.Errorf("%s:%d: a second record starts here, as if two results had been joined", file.Name, line.Number)
		case match == nil, kind != "program" && isFirst, kind == "call" && len(r.Record.Functions) == 0:
			return fmt.Errorf("%s:%d: this line of the record is damaged, or out of place", file.Name, line.Number)
		}
		readRecordLine(r, kind, match)
	}
	return nil
}

func readRecordLine(r *validate.Report, kind string, match []string) {
	switch record := r.Record; kind {
	case "program":
		r.Context, r.Record = validate.Context(match[2]), &validate.Record{Digest: match[1], Flags: readWords(match[3])}
	case "partial:":
		r.Interrupted = true
	case "skipped":
		record.Skipped, _ = strconv.Atoi(match[0])
	case "full":
		record.Full = true
	case "solver":
		r.Solver = match[0]
	case "function":
		record.Functions = append(record.Functions, &validate.Definition{
			Public: match[1] != "", Static: match[2] != "", Result: match[3], Name: match[4], Params: readVariables(match[5]),
			Digest: match[6], File: strings.Join(readWords(match[7]), " "),
		})
	case "call":
		last := record.Functions[len(record.Functions)-1]
		last.Calls = append(last.Calls, match[0])
	case "struct":
		record.Structs = append(record.Structs, validate.Struct{Name: match[1], Members: readVariables(match[2])})
	case "global":
		record.Globals = append(record.Globals, readVariables(match[0])...)
	case "constant":
		record.Constants = append(record.Constants, validate.Constant{Name: match[1], Value: match[2]})
	}
}

// checkRecord refuses what JSON can hold and a record cannot.
func checkRecord(record *validate.Record) error {
	if record != nil && slices.ContainsFunc(record.Functions, func(d *validate.Definition) bool { return d == nil || d.Name == "" }) {
		return errors.New(`a function of "record" has no name`)
	}
	return nil
}

// Lines returns the lines of r alone, to be checked afresh. Its points and lines are those of r, one for one.
func Lines(name string, r *validate.Report) (*daikon.File, error) {
	if len(r.Points) == 0 {
		return &daikon.File{Name: name}, nil
	}
	// By way of Daikon's text, so that one reader decides what a line is.
	var text bytes.Buffer
	if err := Write(&text, r, Options{Format: Daikon}); err != nil {
		return nil, err
	}
	file, err := daikon.Read(name, &text)
	if refusal, ok := errors.AsType[*daikon.Error](err); ok {
		refusal.Line = 0 // it counts lines that the user never saw
	}
	if err == nil && !slices.EqualFunc(file.Points, r.Points, func(a *daikon.Point, b *validate.Point) bool { return len(a.Lines) == len(b.Results) }) {
		err = fmt.Errorf(`%s: an "invariant" in it is a comment or Daikon's status text`, name)
	}
	return file, err
}
