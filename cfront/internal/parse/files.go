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
	"regexp"
	"slices"
	"strings"

	"modernc.org/cc/v4"

	"github.com/invsift/invsift/internal/text/textfile"
)

// ownHeaders stand in for the common standard headers where the host has none that suit.
//
//go:embed include
var ownHeaders embed.FS

const ownHeaderDir = "<invsift>"

// These surround each of the user's files, for the includeTracker.
const (
	opening = "#pragma invsift enter\n#line 1\n"
	closing = "\n\n#pragma invsift leave\n"
)

// A fileSystem gives cc/v4 the files of one translation unit: the user's
// repaired, and system headers as they are.
type fileSystem struct {
	flags      *Flags
	systemDirs []string
	view       view
	user       map[string]userFile
}

// A view is a way to show the files to cc/v4.
type view int

const (
	whole    view = iota
	userOnly      // system headers read as empty
	weighed       // so they do here, and the user's macros are as weigh makes them
)

type userFile struct {
	text     string // for people
	repaired []byte // for cc/v4
	weighed  []byte // nil if weigh would not change it
}

func newFileSystem(flags *Flags) *fileSystem {
	return &fileSystem{flags: flags, user: map[string]userFile{}}
}

// Open implements fs.FS, though its names are those of the host.
func (f *fileSystem) Open(name string) (fs.File, error) {
	name = filepath.FromSlash(name)
	if file, ok := f.user[name]; ok {
		if f.view == weighed && file.weighed != nil {
			return memoryFile{bytes.NewReader(file.weighed)}, nil
		}
		return memoryFile{bytes.NewReader(file.repaired)}, nil
	}
	var data []byte
	var err error
	switch rest, own := strings.CutPrefix(filepath.ToSlash(name), ownHeaderDir); {
	case own:
		data, err = ownHeaders.ReadFile("include" + rest)
	case !isFile(name):
		err = fs.ErrNotExist
	case isUnder(f.systemDirs, name):
		data, err = os.ReadFile(name)
	default:
		if _, err = f.readUser(name); err != nil {
			panic(refusal{err})
		}
		return f.Open(name)
	}
	if f.view != whole {
		data = []byte("\n")
	}
	return memoryFile{bytes.NewReader(data)}, err
}

func isFile(name string) bool {
	info, err := os.Stat(name)
	return err == nil && !info.IsDir()
}

func isUnder(dirs []string, name string) bool {
	return slices.ContainsFunc(dirs, func(dir string) bool { return strings.HasPrefix(name, dir+string(filepath.Separator)) })
}

// readUser reads, repairs and remembers one of the user's files.
func (f *fileSystem) readUser(name string) ([]byte, error) {
	data, err := readLimited(name)
	if pathErr, ok := errors.AsType[*fs.PathError](err); ok {
		err = pathErr.Err
	}
	if err != nil {
		return nil, fmt.Errorf("%s: %w", name, err)
	}
	data = bytes.ReplaceAll(textfile.Normalize(data), []byte("\r"), []byte("\n"))
	repaired, err := repair(name, data, f.flags.strict())
	if err != nil {
		return nil, err
	}
	repaired = slices.Concat([]byte(opening), repaired, []byte(closing))
	f.user[name] = userFile{text: textfile.UTF8(data), repaired: repaired, weighed: weigh(repaired)}
	return repaired, nil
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

func (f *fileSystem) texts() map[string]string {
	texts := make(map[string]string, len(f.user))
	for name, file := range f.user {
		texts[name] = file.text
	}
	return texts
}

type memoryFile struct{ *bytes.Reader }

func (memoryFile) Close() error { return nil }

// Stat serves __has_include, which asks only whether the file is a directory.
func (memoryFile) Stat() (fs.FileInfo, error) { return fs.Stat(ownHeaders, "include/stddef.h") }

// An includeTracker follows the pragmas around each of the user's files, since
// cc/v4 neither limits the depth of #include nor knows #pragma once.
type includeTracker struct {
	depth int
	once  map[string]bool
	weak  map[string]bool // the names of #pragma weak
}

// unsupportedPragma matches those that change what the code after them means.
var unsupportedPragma = regexp.MustCompile(`^(weak .*=|redefine_extname|scalar_storage_order|GCC optimize.*wrapv)`)

func newIncludeTracker() *includeTracker {
	return &includeTracker{once: map[string]bool{}, weak: map[string]bool{}}
}

func (t *includeTracker) pragma(tokens []cc.Token) error {
	var words []string
	for _, token := range tokens {
		words = append(words, token.SrcStr())
	}
	switch text := strings.Join(words, " "); text {
	case "once", "invsift enter":
		name := tokens[0].Position().Filename
		identity := RealPath(name)
		switch {
		case t.once[identity]:
			return cc.SkipSource
		case text == "once":
			t.once[identity] = true
		case t.depth == maxIncludeDepth:
			panic(refusal{fmt.Errorf("%s:1: #include is nested more than %d deep; does the file include itself?", name, maxIncludeDepth)})
		default:
			t.depth++
		}
	case "invsift leave":
		t.depth--
	default:
		if unsupportedPragma.MatchString(text) {
			panic(refusal{fmt.Errorf("%s: #pragma %s is not supported", tokens[0].Position(), text)})
		}
		if fields := strings.Fields(text); len(fields) > 1 && fields[0] == "weak" {
			t.weak[fields[1]] = true
		}
	}
	return nil
}

// RealPath returns a name that all names of one file share.
func RealPath(name string) string {
	if absolute, err := filepath.Abs(name); err == nil {
		name = absolute
	}
	if target, err := filepath.EvalSymlinks(name); err == nil {
		return target
	}
	return name
}
