package parse

import (
	"bytes"
	"context"
	"errors"
	"fmt"
	"regexp"
	"sort"
	"strconv"
	"strings"

	"github.com/invsift/invsift/cfront/internal/cpp"
)

// errCrashed stands for a panic of cc/v4, which some malformed input causes.
var errCrashed = errors.New("syntax error")

var (
	internalSuffix = regexp.MustCompile(`\s*\((\w+\.go:\d+:[^)]*)\)+`)
	located        = regexp.MustCompile(`^` + sourceName + `:(\d+)(?::\d+)?: (.*)`)

	plainWords = strings.NewReplacer(
		"asm expression", "expression",
		"<EOF>", "end of file",
		"unexpected identifier, expected external declaration", "unexpected identifier; is a type undeclared, or a header missing?",
	)
)

// locate reduces cc/v4's list of errors to the first, as "file:line: cause".
func (f *File) locate(err error, main *cpp.Source) error {
	message, _, _ := strings.Cut(err.Error(), "\n")
	message = plainWords.Replace(internalSuffix.ReplaceAllString(message, ""))
	parts := located.FindStringSubmatch(message)
	switch {
	case strings.HasPrefix(message, endName), strings.HasPrefix(message, "-: "):
		return fmt.Errorf("%s:%d: unexpected end of file", main.Name, strings.Count(strings.TrimRight(main.Text, "\n"), "\n")+1)
	case parts == nil:
		return fmt.Errorf("%s: %s", main.Name, message)
	}
	line, _ := strconv.Atoi(parts[1])
	return fmt.Errorf("%s: %s", f.origins[min(line, len(f.origins))-1].Pos, parts[2])
}

// placeCrash finds the line that makes cc/v4 panic, which loses its own errors, by trying ever shorter parts of the source.
func (f *File) placeCrash(ctx context.Context, dialect cpp.Dialect) error {
	lines := bytes.SplitAfter(f.source, []byte("\n"))
	last := sort.Search(len(lines)-1, func(last int) bool {
		_, err := parseSource(ctx, bytes.Join(lines[:last+1], nil), dialect)
		return errors.Is(err, errCrashed)
	})
	return fmt.Errorf("%s: %w at or before this line", f.origins[last].Pos, errCrashed)
}
