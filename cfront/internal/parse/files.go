package parse

import (
	"bytes"
	"embed"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"github.com/invsift/invsift/cfront/internal/cpp"
	"github.com/invsift/invsift/cfront/internal/gcc"
	"github.com/invsift/invsift/internal/text/textfile"
)

// ownHeaders stand in for the common standard headers where the host has none that suit.
//
//go:embed include
var ownHeaders embed.FS

const ownHeaderDir = "<invsift>"

// Open implements cpp.Host.
func (u *unit) Open(dir, name string) (*cpp.Source, error) {
	path := gcc.Resolve(dir, filepath.FromSlash(name))
	source, known := u.sources[path]
	if known {
		return source, nil
	}
	var err error
	if rest, own := strings.CutPrefix(filepath.ToSlash(path), ownHeaderDir); own {
		if data, err := ownHeaders.ReadFile("include" + rest); err == nil {
			source = &cpp.Source{Name: path, ID: path, Text: string(data)}
		}
	} else if isFile(path) {
		source, err = readSource(path)
	}
	if u.sources[path] = source; source != nil {
		if source.System = u.IsSystem(path); !source.System {
			u.Text[path] = textfile.UTF8([]byte(source.Text))
		} else if name == "ctype.h" {
			source.Text += ctypeMacros()
		}
	}
	return source, err
}

// ctypeMacros defines, as calls, what glibc would define as table look-ups, since programs test for them with #ifndef.
func ctypeMacros() string {
	var text strings.Builder
	for _, group := range [][2]string{
		{"1", "isalnum isalpha iscntrl isdigit isgraph islower isprint ispunct isspace isupper isxdigit"},
		{"defined __USE_ISOC99", "isblank"},
		{"defined __USE_MISC || defined __USE_XOPEN", "isascii toascii"},
	} {
		fmt.Fprintf(&text, "\n#if !defined __INVSIFT_CTYPE && (%s)\n", group[0])
		for name := range strings.FieldsSeq(group[1]) {
			fmt.Fprintf(&text, "#define %s(c) %[1]s(c)\n", name)
		}
		text.WriteString("#endif\n")
	}
	return text.String() + "#define __INVSIFT_CTYPE\n"
}

func isFile(name string) bool {
	info, err := os.Stat(name)
	return err == nil && !info.IsDir()
}

func isUnder(dirs []string, name string) bool {
	return slices.ContainsFunc(dirs, func(dir string) bool { return strings.HasPrefix(name, dir+string(filepath.Separator)) })
}

func readSource(name string) (*cpp.Source, error) {
	data, err := readLimited(name)
	if pathErr, ok := errors.AsType[*fs.PathError](err); ok {
		err = pathErr.Err
	}
	if err != nil {
		return nil, fmt.Errorf("%s: %w", name, err)
	}
	data = bytes.ReplaceAll(textfile.Normalize(data), []byte("\r"), []byte("\n"))
	return &cpp.Source{Name: name, ID: RealPath(name), Text: string(data)}, nil
}

func readLimited(name string) ([]byte, error) {
	file, err := os.Open(name)
	if err != nil {
		return nil, err
	}
	data, err := io.ReadAll(io.LimitReader(file, maxFileSize+1))
	if len(data) > maxFileSize {
		err = fmt.Errorf("larger than the limit of %d MiB for a C file", maxFileSize>>20)
	}
	return data, errors.Join(err, file.Close())
}

// RealPath returns a name that all names of one file share.
func RealPath(name string) string {
	if target, err := filepath.EvalSymlinks(name); err == nil {
		name = target
	}
	if absolute, err := filepath.Abs(name); err == nil {
		name = absolute
	}
	if target, err := filepath.EvalSymlinks(name); err == nil {
		return target
	}
	return name
}

// SeemsToDefine lists the functions that a file which cannot be parsed appears to define:
// each name before parentheses that a brace or a declaration follows.
func SeemsToDefine(path string) (names []string) {
	if info, err := os.Stat(path); err != nil || !info.Mode().IsRegular() {
		return nil
	}
	source, err := readSource(path)
	if err != nil {
		return nil
	}
	var before []string // what stands before each open parenthesis
	previous, closed := "", ""
	for token := range cpp.Tokens(source.Text) {
		if closed != "" && (token.Text == "{" || token.Kind == cpp.Identifier) {
			names = append(names, closed)
		}
		closed = ""
		if token.Text == "(" {
			before = append(before, previous)
		} else if last := len(before) - 1; token.Text == ")" && last >= 0 {
			closed, before = before[last], before[:last]
		}
		previous = token.Text
	}
	return names
}
