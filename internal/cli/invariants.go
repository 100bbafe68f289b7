package cli

import (
	"bytes"
	"context"
	"errors"
	"fmt"
	"io"
	"os"
	"regexp"
	"strings"

	"github.com/invsift/invsift/daikon"
	"github.com/invsift/invsift/internal/text/message"
	"github.com/invsift/invsift/internal/text/textfile"
	"github.com/invsift/invsift/report"
	"github.com/invsift/invsift/validate"
)

// invariants is a file of them in any form that invsift reads: text or JSON.
type invariants struct {
	name string
	text *daikon.File
	json *validate.Report
}

// displayName is what messages call the input at path.
func displayName(path string) string {
	if path == "-" {
		return "standard input"
	}
	return path
}

// readInput returns the bytes of a file, or of standard input for "-", gunzipped.
func readInput(path string) ([]byte, error) {
	var r io.Reader = os.Stdin
	if path != "-" {
		f, err := os.Open(path)
		if err != nil {
			return nil, readError(path, err)
		}
		defer func() { _ = f.Close() }()
		r = f
	}
	data, err := textfile.Unpack(r)
	if err != nil {
		return nil, readError(path, err)
	}
	return data, nil
}

// startOf returns enough of the file at path to show who wrote it, or "" if it cannot be read.
func startOf(path string) string {
	f, err := os.Open(path)
	if err != nil {
		return ""
	}
	defer func() { _ = f.Close() }()
	start := make([]byte, 256)
	n, _ := io.ReadFull(f, start)
	return string(start[:n])
}

func readError(path string, err error) error {
	return fmt.Errorf("cannot read %s: %w", displayName(path), cause(err))
}

// readInvariants reads the file at path. Daikon itself prints a binary one, from jar if that is set.
func readInvariants(ctx context.Context, path, jar string) (*invariants, error) {
	data, err := readInput(path)
	if err != nil {
		return nil, err
	}
	in, err := parseInvariants(displayName(path), data)
	if !errors.Is(err, daikon.ErrBinary) {
		return in, err
	}
	if data, err = printWithDaikon(ctx, path, data, jar); err != nil {
		return nil, err
	}
	return parseInvariants("Daikon's text for "+displayName(path), data)
}

// The annotated format escapes users' control characters, so under --color always every colour code in it is invsift's.
var (
	colorCode     = regexp.MustCompile(message.Color)
	coloredReport = regexp.MustCompile(`^\x1b\[2m={75}`)
)

// sniffedBytes is how much of a file's start shows its format.
const sniffedBytes = 64 << 10

func parseInvariants(name string, data []byte) (*invariants, error) {
	in := &invariants{name: name}
	var err error
	plain := textfile.Normalize(data)
	results := message.Skip(plain)
	switch head := string(results[:min(len(results), sniffedBytes)]); {
	case strings.HasPrefix(head, "{"):
		in.json, err = report.ReadJSON(name, textfile.UTF8(message.Blank(plain)))
	case report.Presentation(head) != "":
		err = fmt.Errorf("%s: invsift cannot read its %s format back; give it the annotated or the json format", name, report.Presentation(head))
	case coloredReport.MatchString(head):
		in.text, err = daikon.Read(name, bytes.NewBuffer(colorCode.ReplaceAll(plain, nil)))
	default:
		in.text, err = daikon.Read(name, bytes.NewBuffer(data))
	}
	return in, err
}

// verdicts returns the lines with the verdicts that the file records, if any.
func (in *invariants) verdicts() (*validate.Report, error) {
	if in.json != nil {
		return in.json, nil
	}
	return report.ReadAnnotated(in.text)
}

// lines returns the lines alone, to be checked afresh.
func (in *invariants) lines() (*daikon.File, error) {
	if in.text != nil {
		return in.text, nil
	}
	return report.Lines(in.name, in.json)
}

// typedInvariants makes a file of the values of --invariant, with one block for each point.
func typedInvariants(properties []string) (*daikon.File, error) {
	file := &daikon.File{Name: "--invariant"}
	blocks := map[string]*daikon.Point{}
	for _, property := range properties {
		point, err := daikon.ParseProperty(property)
		if err != nil {
			return nil, usagef("--invariant: %w", err)
		}
		if block := blocks[point.Name]; block != nil {
			block.Lines = append(block.Lines, point.Lines...)
			continue
		}
		blocks[point.Name] = point
		file.Points = append(file.Points, point)
	}
	return file, nil
}

func readDecls(path string) (*daikon.Decls, error) {
	data, err := readInput(path)
	if err != nil {
		return nil, err
	}
	return daikon.ReadDecls(displayName(path), bytes.NewBuffer(data))
}
