// Package release tests what earlier releases promised: that the exported names
// are still there and work from another module, and that saved files still open.
package release

import (
	"errors"
	"fmt"
	"go/importer"
	"go/token"
	"go/types"
	"io"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"testing"
)

const (
	module = "github.com/invsift/invsift"
	root   = "../../.."
)

var publicPackages = []string{"cfront", "daikon", "report", "solver", "solver/smt", "validate"}

func TestEveryReleasedNameIsStillThere(t *testing.T) {
	current := loadAPI(t).declarations()
	for line := range strings.Lines(readFile(t, "testdata/8ff0386/api.txt")) {
		if line = strings.TrimSpace(line); !slices.Contains(current, line) {
			t.Errorf("gone or changed: %s", line)
		}
	}
}

func TestOutsidersCanNameEveryType(t *testing.T) {
	a := loadAPI(t)
	for _, declaration := range a.declarations() {
		for _, name := range qualifiedName.FindAllString(declaration, -1) {
			packageName, _, _ := strings.Cut(name, ".")
			if a.internal[packageName] && !a.aliased[name] {
				t.Errorf("%s has no public alias, and is needed for: %s", name, declaration)
			}
		}
	}
}

func TestAProgramInAnotherModule(t *testing.T) {
	checkout, err := filepath.Abs(root)
	if err != nil {
		t.Fatal(err)
	}
	// With our requirements and checksums, the build needs no network.
	manifest := strings.Replace(readFile(t, root+"/go.mod"), module, "example.com/outside", 1) +
		fmt.Sprintf("\nrequire %s v0.0.0\nreplace %[1]s => %q\n", module, checkout)
	dir := t.TempDir()
	for name, text := range map[string]string{
		"go.mod": manifest, "go.sum": readFile(t, root+"/go.sum"), "main.go": readFile(t, "testdata/outside/main.go"),
	} {
		if err := os.WriteFile(filepath.Join(dir, name), []byte(text), 0o666); err != nil {
			t.Fatal(err)
		}
	}
	got := runGo(t, dir, "run", ".", filepath.Join(checkout, "fixtures", "parity", "parity.c"))
	if want := "1 invariant: 1 proved, 0 refuted, 0 unknown\nsat 6\ntrue\n"; got != want {
		t.Errorf("got:\n%swant:\n%s", got, want)
	}
}

// api is the public packages, as the compiler sees them.
type api struct {
	packages []*types.Package
	internal map[string]bool   // the names of the internal packages that they mention
	aliases  map[string]string // "cfront.Program" to "ir.Program"
	aliased  map[string]bool   // the values of aliases
}

func loadAPI(t *testing.T) *api {
	exportFiles := map[string]string{}
	args := []string{"list", "-export", "-deps", "-f", "{{.ImportPath}} {{.Export}}"}
	for _, path := range publicPackages {
		args = append(args, "./"+path)
	}
	for line := range strings.Lines(runGo(t, root, args...)) {
		path, file, _ := strings.Cut(strings.TrimSpace(line), " ")
		exportFiles[path] = file
	}
	compiled := importer.ForCompiler(token.NewFileSet(), "gc", func(path string) (io.ReadCloser, error) {
		return os.Open(exportFiles[path])
	})
	a := &api{internal: map[string]bool{}, aliases: map[string]string{}, aliased: map[string]bool{}}
	for _, path := range publicPackages {
		p, err := compiled.Import(module + "/" + path)
		if err != nil {
			t.Fatal(err)
		}
		a.packages = append(a.packages, p)
		for _, name := range p.Scope().Names() {
			if object, ok := p.Scope().Lookup(name).(*types.TypeName); ok && object.IsAlias() && object.Exported() {
				target := types.TypeString(types.Unalias(object.Type()), a.qualify)
				a.aliases[p.Name()+"."+name], a.aliased[target] = target, true
			}
		}
	}
	return a
}

func (a *api) qualify(p *types.Package) string {
	if strings.Contains(p.Path(), "/internal/") {
		a.internal[p.Name()] = true
	}
	return p.Name()
}

// declarations returns a line for each exported name, field and method.
func (a *api) declarations() (lines []string) {
	for _, p := range a.packages {
		for _, name := range p.Scope().Names() {
			if object := p.Scope().Lookup(name); object.Exported() {
				lines = append(lines, a.describe(p.Name()+"."+name, object)...)
			}
		}
	}
	return lines
}

func (a *api) describe(name string, object types.Object) []string {
	switch object := object.(type) {
	case *types.Const:
		return []string{fmt.Sprintf("const %s %s = %s", name, a.spell(object.Type()), object.Val().ExactString())}
	case *types.TypeName:
		return a.describeType(name, object)
	case *types.Func:
		return []string{"func " + name + strings.TrimPrefix(a.spell(object.Type()), "func")}
	}
	return []string{"var " + name + " " + a.spell(object.Type())}
}

func (a *api) describeType(name string, object *types.TypeName) []string {
	if object.IsAlias() {
		return []string{"type " + name + " = " + a.aliases[name]}
	}
	lines := []string{"type " + name + " " + a.spell(object.Type().Underlying())}
	if record, ok := object.Type().Underlying().(*types.Struct); ok {
		lines = []string{"type " + name + " struct"}
		for field := range record.Fields() {
			if field.Exported() {
				lines = append(lines, "field "+name+"."+field.Name()+" "+a.spell(field.Type()))
			}
		}
	}
	onValues := types.NewMethodSet(object.Type())
	for selection := range types.NewMethodSet(types.NewPointer(object.Type())).Methods() {
		method, receiver := selection.Obj(), "(*"+name+")"
		if onValues.Lookup(method.Pkg(), method.Name()) != nil {
			receiver = name
		}
		if method.Exported() {
			lines = append(lines, a.describe(receiver+"."+method.Name(), method)...)
		}
	}
	return lines
}

var qualifiedName = regexp.MustCompile(`\b[a-z]\w*\.[A-Z]\w*`)

// spell writes a type without what callers cannot notice: the names of aliases and of parameters.
func (a *api) spell(t types.Type) string {
	if signature, ok := t.(*types.Signature); ok {
		t = types.NewSignatureType(nil, nil, nil, unnamed(signature.Params()), unnamed(signature.Results()), signature.Variadic())
	}
	return qualifiedName.ReplaceAllStringFunc(types.TypeString(t, a.qualify), func(name string) string {
		if target, ok := a.aliases[name]; ok {
			return target
		}
		return name
	})
}

func unnamed(tuple *types.Tuple) *types.Tuple {
	var variables []*types.Var
	for v := range tuple.Variables() {
		variables = append(variables, types.NewParam(token.NoPos, nil, "", v.Type()))
	}
	return types.NewTuple(variables...)
}

func runGo(t *testing.T, dir string, args ...string) string {
	t.Helper()
	cmd := exec.CommandContext(t.Context(), "go", args...)
	cmd.Dir = dir
	out, err := cmd.Output()
	if failure, ok := errors.AsType[*exec.ExitError](err); ok {
		t.Fatalf("go %s: %v\n%s", args[0], err, failure.Stderr)
	} else if err != nil {
		t.Fatal(err)
	}
	return string(out)
}

func readFile(t *testing.T, path string) string {
	t.Helper()
	data, err := os.ReadFile(path)
	if err != nil {
		t.Fatal(err)
	}
	return string(data)
}
