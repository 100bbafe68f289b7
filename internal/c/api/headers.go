package api

import (
	"fmt"
	"maps"
	"path"
	"path/filepath"
	"regexp"
	"slices"
	"strings"

	"github.com/invsift/invsift/internal/c/ir"
)

// headers are the files that make up the API, by the names that ir.Pos gives them.
type headers struct {
	// explicit is set if the user named them.
	explicit bool
	// declaring are those whose functions and globals are for clients.
	declaring map[string]bool
	// seen are those and all that they include. A client knows the types in them.
	seen map[string]bool
}

func findHeaders(prog *ir.Program, names []string) (*headers, error) {
	files := slices.Sorted(maps.Keys(prog.Text))
	h := &headers{explicit: len(names) > 0, declaring: map[string]bool{}, seen: map[string]bool{}}
	if !h.explicit {
		for _, file := range files {
			isUnit := slices.ContainsFunc(prog.Units, func(u *ir.Unit) bool { return u.Path == file })
			h.declaring[file] = filepath.Ext(file) == ".h" || !isUnit && filepath.Ext(file) != ".c"
		}
		h.seen = h.declaring
		return h, nil
	}
	for _, name := range names {
		matches := slices.DeleteFunc(slices.Clone(files), func(file string) bool { return absolute(file) != absolute(name) })
		if len(matches) == 0 {
			matches = endingIn(files, name)
		}
		if len(matches) == 0 {
			return nil, fmt.Errorf("--api %s: none of the sources includes that header", name)
		}
		for _, file := range matches {
			if absolute(file) != absolute(matches[0]) {
				return nil, fmt.Errorf("--api %s could be %s or %s; give more of its path", name, matches[0], file)
			}
			h.declaring[file] = true
			h.see(prog, files, file)
		}
	}
	return h, nil
}

var includePattern = regexp.MustCompile(`(?m)^\s*#\s*include\s*["<]([^">\n]+)`)

// see adds a file to those seen, with every file that one of its #include lines may mean.
func (h *headers) see(prog *ir.Program, files []string, file string) {
	if h.seen[file] {
		return
	}
	h.seen[file] = true
	for _, match := range includePattern.FindAllStringSubmatch(prog.Text[file], -1) {
		for _, included := range endingIn(files, path.Base(match[1])) {
			h.see(prog, files, included)
		}
	}
}

// endingIn returns the files whose path ends in the components of name.
func endingIn(files []string, name string) []string {
	suffix := "/" + path.Clean(filepath.ToSlash(name))
	return slices.DeleteFunc(slices.Clone(files), func(file string) bool {
		return !strings.HasSuffix(filepath.ToSlash(absolute(file)), suffix)
	})
}

func absolute(name string) string {
	if abs, err := filepath.Abs(name); err == nil {
		return abs
	}
	return name
}
