package repro

import (
	_ "embed"
	"regexp"
	"slices"
	"strings"
)

//go:embed runtime.txt
var runtimeText string

var runtimeName = regexp.MustCompile(`\b(iv|IV)_\w+`)

// runtimeImports reports whether the run-time pieces may use the library's function or object of that name.
func runtimeImports(name string) bool { return strings.Contains(runtimeText, `__asm__("`+name+`")`) }

// runtimeFor returns the pieces of runtime.txt that code needs, in their order.
func runtimeFor(code string) string {
	pieces := strings.Split(strings.ReplaceAll(runtimeText, "\r\n", "\n"), "\n== ")[1:]
	used := runtimeName.FindAllString(code, -1)
	var needed []string
	// A piece uses only those that come before it.
	for _, piece := range slices.Backward(pieces) {
		names, text, _ := strings.Cut(piece, "\n")
		if slices.ContainsFunc(strings.Fields(names), func(name string) bool { return slices.Contains(used, name) }) {
			needed = append(needed, strings.TrimSpace(text))
			used = append(used, runtimeName.FindAllString(text, -1)...)
		}
	}
	slices.Reverse(needed)
	return strings.Join(needed, "\n\n")
}

// hasPiece reports whether runtime.txt defines a name.
func hasPiece(name string) bool {
	return regexp.MustCompile(`(?m)^==.* ` + regexp.QuoteMeta(name) + `\b`).MatchString(runtimeText)
}
