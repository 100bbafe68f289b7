//go:build unix

package cli

import (
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"strings"
	"testing"

	"github.com/invsift/invsift/internal/dev/testenv"
)

// TestDocs runs the commands of the manual, page by page, beside a copy of fixtures/.
//
// In a console block a command follows "$ ", and what it prints, if anything is
// shown, follows it; a line "..." stands for any lines. The words after a verdict or
// after "warning:", and a gate's count of calls, need not match. Every line of an sh block
// is a command. A command must succeed, unless the next one is "echo $?". A c block that
// starts with a file name in a comment is saved under that name.
func TestDocs(t *testing.T) {
	for _, page := range []string{"README.md", "docs/verdicts.md", "docs/cli.md", "docs/formats.md", "docs/pipe.md", "docs/document.md", "docs/diff.md", "docs/infer.md"} {
		t.Run(page, func(t *testing.T) {
			t.Parallel()
			examples := examplesIn(readPage(t, page))
			if len(examples) == 0 {
				t.Fatal("the page has no commands")
			}
			runExamples(t, examples, namedSource.FindAllStringSubmatch(readPage(t, page), -1))
		})
	}
}

func TestEveryFlagIsDocumented(t *testing.T) {
	page := readPage(t, "docs/cli.md")
	for _, command := range newApp(newConsole()).Commands {
		for _, flag := range command.Flags {
			if name := dashed(flag.Names()[0]); !regexp.MustCompile("`" + name + "[ `]").MatchString(page) {
				t.Errorf("docs/cli.md lacks %s of %s", name, command.Name)
			}
		}
	}
}

func readPage(t *testing.T, page string) string {
	text, err := os.ReadFile(filepath.Join(repository, page))
	if err != nil {
		t.Fatal(err)
	}
	return string(text)
}

type example struct{ command, output string }

var (
	codeBlock   = regexp.MustCompile("(?ms)^```(console|sh)\n(.*?)^```$|^````(console)\n(.*?)^````$")
	namedSource = regexp.MustCompile("(?ms)^```c\n(/\\* (\\w+\\.c) \\*/\n.*?)^```$")
	// setUp matches the commands that fetch, build or test invsift itself.
	setUp = regexp.MustCompile(`^(#|git clone |cd invsift|go (install|test|build|vet)\b|go run \./|(\./)?\.ci/run|(sudo )?apt)`)
)

func examplesIn(page string) []example {
	var examples []example
	for _, block := range codeBlock.FindAllStringSubmatch(page, -1) {
		skipping := true
		for line := range strings.Lines(strings.ReplaceAll(block[2]+block[4], "\\\n", "")) {
			command, isCommand := strings.CutPrefix(strings.TrimSpace(line), "$ ")
			if isCommand || block[1] == "sh" {
				if skipping = command == "" || setUp.MatchString(command); !skipping {
					examples = append(examples, example{command: strings.ReplaceAll(command, "go run . ", "invsift ")})
				}
			} else if !skipping {
				examples[len(examples)-1].output += line
			}
		}
	}
	return examples
}

// fakeJava stands in for Daikon. It prints the invariants that lie beside the declarations that it is given.
const fakeJava = `#!/bin/sh
for arg; do
	case $arg in *.decls)
		echo 'Daikon version 5.8.25'
		cat "${arg%.decls}.invs"
		echo 'Exiting Daikon.'
	esac
done
`

// fakeKvasir runs a program, and leaves the declarations and invariants of the fixture of that name where Kvasir leaves its trace.
const fakeKvasir = `#!/bin/sh
"$1" && mkdir -p daikon-output && cp "$1.decls" "$1.invs" daikon-output
`

// runExamples is given the matches of namedSource.
func runExamples(t *testing.T, examples []example, sources [][]string) {
	dir, tools := t.TempDir(), t.TempDir()
	if err := os.CopyFS(filepath.Join(dir, "fixtures"), os.DirFS(filepath.Join(repository, "fixtures"))); err != nil {
		t.Fatal(err)
	}
	files := map[string]string{filepath.Join(tools, "java"): fakeJava, filepath.Join(tools, "kvasir-dtrace"): fakeKvasir}
	for _, source := range sources {
		files[filepath.Join(dir, source[2])] = source[1]
	}
	for path, text := range files {
		if err := os.WriteFile(path, []byte(text), 0o777); err != nil {
			t.Fatal(err)
		}
	}
	status := 0
	for i, e := range examples {
		for _, tool := range []string{"gcc", "frama-c", "doxygen", "z3", "cvc5"} {
			if strings.Contains(" "+e.command+" ", " "+tool+" ") {
				testenv.Tool(t, tool)
			}
		}
		cmd := exec.CommandContext(t.Context(), testenv.Tool(t, "bash"), "-o", "pipefail", "-c", fmt.Sprintf("(exit %d); %s", status, e.command))
		cmd.Dir, cmd.Env = dir, append(os.Environ(), "PATH="+tools+string(filepath.ListSeparator)+os.Getenv("PATH"))
		output, err := cmd.CombinedOutput()
		status = cmd.ProcessState.ExitCode()
		if statusIsShown := i+1 < len(examples) && examples[i+1].command == "echo $?"; err != nil && !statusIsShown {
			t.Fatalf("$ %s\n%s%v", e.command, output, err)
		}
		if e.output != "" && !outputPattern(e.output).Match(recordLines.ReplaceAll(output, nil)) {
			t.Errorf("$ %s\n%s\nThe page shows:\n%s", e.command, output, e.output)
		}
	}
}

// recordLines are left out of the annotated format on a terminal, which is what a page shows.
var recordLines = regexp.MustCompile(`(?m)^# invsift: .*\n`)

var throughVerdict = regexp.MustCompile(`^.*?  # ([\w ]+; )*(proved|refuted|unknown)|^warning: |^\d+ proofs? and`)

// outputPattern matches the output that a page shows. Hints depend on what is installed, so any may follow.
func outputPattern(shown string) *regexp.Regexp {
	pattern := `\A`
	for line := range strings.SplitSeq(strings.TrimRight(shown, "\n"), "\n") {
		switch start := throughVerdict.FindString(line); {
		case strings.TrimSpace(line) == "...":
			pattern += `(.*\n)*`
		case start != "":
			pattern += strings.Join(strings.Fields(regexp.QuoteMeta(start)), `\s+`) + `.*\n`
		default:
			pattern += regexp.QuoteMeta(line) + `\n`
		}
	}
	return regexp.MustCompile(pattern + `(hint: .*\n)*\z`)
}
