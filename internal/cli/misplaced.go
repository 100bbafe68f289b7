package cli

import (
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strings"

	"github.com/invsift/invsift/daikon"
)

// identify returns nil if the file at path holds invariants, in any form, and
// else the error that tells what it is.
func identify(path string) error {
	if info, err := os.Stat(path); err != nil || !info.Mode().IsRegular() {
		return errors.New("not a regular file") // a look into a pipe would use it up
	}
	data, err := readInput(path)
	if err == nil {
		_, err = parseInvariants(path, data)
	}
	if errors.Is(err, daikon.ErrBinary) {
		return nil
	}
	return err
}

// holdsInvariants reports whether an argument is a file of them, and not a source. One that
// has a program point and a fault counts too, so that the fault is reported as what it is.
func holdsInvariants(path string) bool {
	if namesSource(path) {
		return false
	}
	found := identify(path)
	if refusal, ok := errors.AsType[*daikon.Error](found); ok && (errors.Is(refusal, daikon.ErrNotDaikon) || errors.Is(refusal, daikon.ErrFormat)) {
		data, err := readInput(path)
		return err == nil && pointHeading.Match(data)
	}
	return found == nil || path == "-"
}

var pointHeading = regexp.MustCompile(`(?m)^\s*[\w./()]+:+ *(?:ENTER|EXIT|OBJECT)`)

// namesSource reports whether there is a directory or a C file at path.
func namesSource(path string) bool {
	info, err := os.Stat(path)
	return err == nil && (info.IsDir() || filepath.Ext(path) == ".c" || filepath.Ext(path) == ".h")
}

// explainMisplaced improves on err, the failure to read args[0] as invariants, if that is because it is a source.
func explainMisplaced(args []string, err error) error {
	if !namesSource(args[0]) && !errors.Is(err, daikon.ErrSource) {
		return err
	}
	at := 1 + slices.IndexFunc(args[1:], func(arg string) bool { return arg == "-" || identify(arg) == nil })
	if at == 0 {
		return usagef("%s is C source, but the first argument must be Daikon's output, unless --invariant or --infer is given", displayName(args[0]))
	}
	var words []string
	for _, arg := range slices.Concat(args[at:at+1], args[:at], args[at+1:]) {
		words = append(words, shellWord(arg))
	}
	return fmt.Errorf("the arguments are swapped: the invariants come before the C source, as in\n  invsift check %s", strings.Join(words, " "))
}

var otherLanguages = map[string]string{
	".cc": "C++", ".cpp": "C++", ".cxx": "C++", ".c++": "C++", ".hpp": "C++", ".java": "Java",
}

// refuseNonSource returns an error if the file at path is plainly something other than C.
func refuseNonSource(path string) error {
	extension := filepath.Ext(path)
	if extension == ".c" || extension == ".h" {
		return nil
	}
	if language := otherLanguages[extension]; language != "" {
		return fmt.Errorf("%s is %s: %w", path, language, daikon.ErrLanguage)
	}
	switch found := identify(path); {
	case filepath.Base(path) == compileCommandsName:
		return usagef("%s is no C source: give it with --compile-commands", path)
	case found == nil:
		return usagef("%s holds invariants where C source is expected; the files of invariants come before the sources", path)
	case errors.Is(found, daikon.ErrDecls):
		return usagef("%s holds declarations, not C: give it with --decls", path)
	case errors.Is(found, daikon.ErrTrace):
		return usagef("%s is a trace, not C: Daikon reads that, and invsift reads what Daikon prints; --seeds starts the search from its calls", path)
	}
	return nil
}
