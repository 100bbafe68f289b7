package cli

import (
	"bytes"
	"compress/gzip"
	"errors"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"runtime"
	"strconv"
	"strings"
	"testing"

	"github.com/rogpeppe/go-internal/testscript"
	"golang.org/x/text/encoding/charmap"
	"golang.org/x/text/encoding/unicode"

	"github.com/invsift/invsift/internal/dev/testenv"
)

// TestMain puts invsift on PATH, as this test binary.
func TestMain(m *testing.M) {
	testscript.Main(m, map[string]func(){"invsift": func() { os.Exit(Main(os.Args[1:])) }})
}

const repository = "../.."

// TestScripts runs testdata/*.txtar. Each starts with the parity example in its
// directory, and with $ALONE as a PATH that holds invsift and nothing else.
func TestScripts(t *testing.T) {
	if runtime.GOOS == "windows" {
		t.Skip("the scripts use a POSIX shell")
	}
	testscript.Run(t, testscript.Params{
		Dir:                 "testdata",
		RequireExplicitExec: true,
		Setup: func(env *testscript.Env) error {
			test, _ := env.T().(testing.TB)
			env.Values[testKey{}] = test
			env.Setenv("ALONE", filepath.Dir(testenv.Tool(test, "invsift")))
			env.Setenv("FIXTURES", absolute(filepath.Join(repository, "fixtures")))
			return os.CopyFS(env.WorkDir, os.DirFS(filepath.Join(repository, "fixtures", "parity")))
		},
		Cmds: map[string]func(*testscript.TestScript, bool, []string){"exits": exits, "needs": needs, "expand": expand, "resave": resave},
	})
}

type testKey struct{}

// exits STATUS PROGRAM ARGS... runs a program, which must end with that status.
func exits(ts *testscript.TestScript, _ bool, args []string) {
	status := 0
	if err := ts.Exec(args[1], args[2:]...); err != nil {
		exit, ok := errors.AsType[*exec.ExitError](err)
		if !ok {
			ts.Fatalf("%v", err)
		}
		status = exit.ExitCode()
	}
	if strconv.Itoa(status) != args[0] {
		ts.Fatalf("exit status %d, want %s", status, args[0])
	}
}

// needs TOOL skips the rest of a script without the tool, or fails it in CI.
func needs(ts *testscript.TestScript, _ bool, args []string) {
	test, _ := ts.Value(testKey{}).(testing.TB)
	testenv.Tool(test, args[0])
}

var repetition = regexp.MustCompile(`<<(\d+) (.*?)>>`)

// expand FILE... writes out each <<COUNT TEXT>> in the files. In TEXT, @ is the
// number of the copy, ^ that of the next, and \n ends a line.
func expand(ts *testscript.TestScript, _ bool, args []string) {
	for _, name := range args {
		text := repetition.ReplaceAllStringFunc(ts.ReadFile(name), func(match string) string {
			parts := repetition.FindStringSubmatch(match)
			count, err := strconv.Atoi(parts[1])
			ts.Check(err)
			piece := strings.ReplaceAll(parts[2], `\n`, "\n")
			var copies strings.Builder
			for i := range count {
				copies.WriteString(strings.ReplaceAll(strings.ReplaceAll(piece, "@", strconv.Itoa(i)), "^", strconv.Itoa(i+1)))
			}
			return copies.String()
		})
		ts.Check(os.WriteFile(ts.MkAbs(name), []byte(text), 0o666))
	}
}

// resave FROM TO HOW... copies a file as another system would have saved it.
func resave(ts *testscript.TestScript, _ bool, args []string) {
	text := ts.ReadFile(args[0])
	for _, how := range args[2:] {
		var err error
		switch how {
		case "bom":
			text = "\ufeff" + text
		case "crlf":
			text = strings.ReplaceAll(text, "\n", "\r\n")
		case "sloppy":
			text = strings.TrimRight(strings.ReplaceAll(text, "\n", " \t\n\n"), "\n")
		case "utf16":
			text, err = unicode.UTF16(unicode.LittleEndian, unicode.UseBOM).NewEncoder().String(text)
		case "latin1":
			text, err = charmap.ISO8859_1.NewEncoder().String(text)
		case "gzip":
			var b bytes.Buffer
			w := gzip.NewWriter(&b)
			_, err = w.Write([]byte(text))
			err, text = errors.Join(err, w.Close()), b.String()
		case "unescape":
			text, err = strconv.Unquote(`"` + strings.NewReplacer("\n", `\n`, `"`, `\"`).Replace(text) + `"`)
		default:
			ts.Fatalf("resave cannot %s", how)
		}
		ts.Check(err)
	}
	ts.Check(os.WriteFile(ts.MkAbs(args[1]), []byte(text), 0o666))
}
