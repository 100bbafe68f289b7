package libc_test

import (
	"flag"
	"fmt"
	"maps"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"testing"

	"github.com/invsift/invsift/cfront"
	"github.com/invsift/invsift/internal/c/ir"
	"github.com/invsift/invsift/internal/c/libc"
	"github.com/invsift/invsift/internal/dev/testenv"
)

var update = flag.Bool("update", false, "rewrite the list of functions in docs/libc.md")

func TestEachFunctionIsDescribed(t *testing.T) {
	for _, f := range libc.Functions {
		if !f.Has(libc.Unbounded) && (f.Type == nil || f.Type.Elem == nil || slices.Contains(f.Type.Params, nil)) {
			t.Errorf("%s lacks a prototype, or has an unknown type in it", f.Name)
		}
	}
	if f := libc.Lookup("no_such_function"); !f.Has(libc.Unbounded) || f.Has(libc.KeepsErrno) {
		t.Errorf("a function without a row has the traits %b", f.Traits)
	}
}

// notInHeaders matches what glibc's headers no longer declare, or gcc itself does.
var notInHeaders = regexp.MustCompile(`^(__builtin_.*|_IO_.*|gets)$`)

func TestPrototypesMatchTheSystemHeaders(t *testing.T) {
	testenv.Tool(t, "gcc")
	source := "#define _GNU_SOURCE\n"
	for header := range strings.FieldsSeq("fcntl.h getopt.h inttypes.h sys/stat.h sys/time.h") {
		source += "#include <" + header + ">\n"
	}
	checked := slices.DeleteFunc(sortedFunctions(), func(f *libc.Function) bool {
		return notInHeaders.MatchString(f.Name) || f.Has(libc.StructResult) || f.Type == nil
	})
	for _, f := range checked {
		if include := "#include <" + f.Header + ">\n"; !strings.Contains(source, include) {
			source += include
		}
	}
	for _, f := range checked {
		source += fmt.Sprintf("__typeof__(%s) *like_%[1]s;\n", f.Name)
	}
	path := filepath.Join(t.TempDir(), "a.c")
	if err := os.WriteFile(path, []byte(source), 0o600); err != nil {
		t.Fatal(err)
	}
	program, err := cfront.LoadFiles(path)
	if err != nil {
		t.Fatal(err)
	}
	for _, f := range checked {
		i := slices.IndexFunc(program.Globals, func(g *ir.Global) bool { return g.Name == "like_"+f.Name })
		if declared := program.Globals[i].Type.Elem; !agrees(f, declared) {
			t.Errorf("%s is %v in the table, and %v in its header", f.Name, f.Type, declared)
		}
	}
}

// agrees compares how values are passed.
func agrees(f *libc.Function, declared *ir.Type) bool {
	alike := func(ours, theirs *ir.Type) bool {
		return ours.Kind == theirs.Kind && ours.Size == theirs.Size
	}
	return alike(f.Type.Elem, declared.Elem) && slices.EqualFunc(f.Type.Params, declared.Params, alike) && f.Type.Variadic == declared.Variadic
}

func TestDocsListEveryFunction(t *testing.T) {
	const path = "../../../docs/libc.md"
	text, err := os.ReadFile(path)
	if err != nil {
		t.Fatal(err)
	}
	const head = "| Header | In proofs and runs | In proofs only |\n|---|---|---|\n"
	before, rest, _ := strings.Cut(strings.ReplaceAll(string(text), "\r\n", "\n"), head)
	listed := regexp.MustCompile(`^(\|.*\n)*`).FindString(rest)
	switch want := functionList(); {
	case *update:
		if err := os.WriteFile(path, []byte(before+head+want+rest[len(listed):]), 0o600); err != nil {
			t.Fatal(err)
		}
	case listed != want:
		t.Errorf("docs/libc.md is out of date: run this test with -update to list\n%s", want)
	}
}

func functionList() (list string) {
	var headers []string
	run, proved := map[string][]string{}, map[string][]string{}
	for _, f := range libc.Functions {
		headers = append(headers, f.Header)
		isTwin := f.Header == "math.h" && slices.ContainsFunc([]string{"f", "l"}, func(suffix string) bool {
			stem, found := strings.CutSuffix(f.Name, suffix)
			return found && libc.Lookup(stem).Type != nil
		})
		switch {
		case isTwin || f.Type == nil:
		case f.Interpretation != "":
			run[f.Header] = append(run[f.Header], "`"+f.Name+"`")
		default:
			proved[f.Header] = append(proved[f.Header], "`"+f.Name+"`")
		}
	}
	sorted := func(names []string) string { return strings.Join(slices.Sorted(slices.Values(names)), " ") }
	slices.Sort(headers)
	for _, header := range slices.Compact(headers) {
		if len(run[header])+len(proved[header]) > 0 {
			list += fmt.Sprintf("| %s | %s | %s |\n", header, sorted(run[header]), sorted(proved[header]))
		}
	}
	return list
}

func sortedFunctions() []*libc.Function {
	return slices.SortedFunc(maps.Values(libc.Functions), func(f, g *libc.Function) int { return strings.Compare(f.Name, g.Name) })
}
