package cli

import (
	"fmt"
	"os"
	"path/filepath"
	"regexp"
	"strings"
)

var missingHeader = regexp.MustCompile(`include file not found: ["<]([^">]+)[">]$`)

// headerFinder advises on a header that was not found. It only suggests: a
// project may have several of one name, and the wrong one would change verdicts.
type headerFinder struct {
	args  []string // the SOURCE arguments
	paths []string // of the files below those that are directories, once listed
}

// explain adds to err, if it is about a missing header, the flag that would find it.
func (h *headerFinder) explain(err error) error {
	match := missingHeader.FindStringSubmatch(err.Error())
	if match == nil {
		return err
	}
	suffix := string(filepath.Separator) + filepath.FromSlash(match[1])
	for _, path := range h.files() {
		if strings.HasSuffix(string(filepath.Separator)+path, suffix) {
			return fmt.Errorf("%w; try -I %s", err, shellWord(filepath.Clean(path[:len(path)+1-len(suffix)])))
		}
	}
	return fmt.Errorf("%w; name its directory with -I", err)
}

func (h *headerFinder) files() []string {
	for ; len(h.args) > 0; h.args = h.args[1:] {
		if info, err := os.Stat(h.args[0]); err != nil || !info.IsDir() {
			continue
		}
		paths, _ := filesBelow(h.args[0], "") // advice can do without the rest
		h.paths = append(h.paths, paths...)
	}
	return h.paths
}
