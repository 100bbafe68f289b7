package parse

import (
	"bytes"
	"errors"
	"fmt"
	"regexp"
	"sort"
	"strconv"
	"strings"
)

// A refusal is panicked from a callback, the only way to stop cc/v4.
type refusal struct{ error }

var errCrashed = errors.New("syntax error")

// guard runs a part of cc/v4, which panics on some malformed input.
func guard(run func() error) (err error) {
	defer func() {
		switch cause := recover().(type) {
		case nil:
		case refusal:
			err = cause.error
		default:
			err = errCrashed
		}
	}()
	return run()
}

var (
	internalSuffix = regexp.MustCompile(`\s*\((\w+\.go:\d+:[^)]*)\)+| \(Config\.ExpansionLimit \d+\)`)
	located        = regexp.MustCompile(`^(.+?):(\d+)(?::\d+)?: (.*)`)

	plainWords = strings.NewReplacer(
		"asm expression", "expression",
		"<EOF>", "end of file",
		expansionExceeded, "macros expand beyond the limit",
		"unexpected '`'", "a quote has no partner",
		"unexpected identifier, expected external declaration", "unexpected identifier; is a type undeclared, or a header missing?",
	)
)

// locate reduces cc/v4's list of errors to the first, as "file:line: cause".
func (f *fileSystem) locate(err error, path string) error {
	if errors.Is(err, errCrashed) {
		return err
	}
	message, _, _ := strings.Cut(err.Error(), "\n")
	message = plainWords.Replace(internalSuffix.ReplaceAllString(message, ""))
	parts := located.FindStringSubmatch(message)
	switch {
	case strings.HasPrefix(message, endName), strings.HasPrefix(message, "-: "):
		return fmt.Errorf("%s:%d: unexpected end of file", path, f.user[path].lines())
	case parts == nil:
		return fmt.Errorf("%s: %s", path, message)
	case parts[1] == commandLineName:
		return fmt.Errorf("%s: in the options: %s", path, parts[3])
	}
	line, _ := strconv.Atoi(parts[2])
	if file, ok := f.user[parts[1]]; ok {
		line = min(line, file.lines()) // not in the lines that were added to it
	}
	return fmt.Errorf("%s:%d: %s", parts[1], line, parts[3])
}

// placeCrash finds the line that makes cc/v4 panic, which loses its own errors, by trying ever shorter parts of the file.
func (p *Parser) placeCrash(path string, files *fileSystem) error {
	whole := files.user[path]
	lines := bytes.SplitAfter(whole.repaired, []byte("\n"))
	count := sort.Search(len(lines), func(count int) bool {
		files.user[path] = userFile{text: whole.text, repaired: bytes.Join(lines[:count], nil)}
		_, err := p.parse(path, files)
		return errors.Is(err, errCrashed)
	})
	return fmt.Errorf("%s:%d: %w at or before this line", path, max(1, count-strings.Count(opening, "\n")), errCrashed)
}

func (file userFile) lines() int { return strings.Count(strings.TrimRight(file.text, "\n"), "\n") + 1 }
