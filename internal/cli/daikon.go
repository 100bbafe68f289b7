package cli

import (
	"bytes"
	"context"
	"errors"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"strings"

	"github.com/urfave/cli/v2"

	"github.com/invsift/invsift/internal/text/textfile"
)

const printerClass = "daikon.PrintInvariants"

func daikonJarFlag(group flagGroup, to *string) cli.Flag {
	return group.option("daikon-jar", text("FILE", to), "print a binary .inv or .inv.gz with this Daikon\n(default $DAIKONDIR/daikon.jar, then CLASSPATH)")
}

// printWithDaikon has the user's Daikon turn a binary .inv file into text. data is its content, gunzipped.
func printWithDaikon(ctx context.Context, path string, data []byte, jar string) ([]byte, error) {
	classPath, err := findDaikon(jar)
	if err != nil {
		return nil, err
	}
	cannot := func(why string) error {
		return fmt.Errorf("%s is in Daikon's binary form, which only Daikon can print, and %s. Where Daikon and Java are installed, run:\n  %s",
			displayName(path), why, printCommand(path, classPath))
	}
	if classPath == "" {
		return nil, cannot("neither --daikon-jar, $DAIKONDIR/daikon.jar nor CLASSPATH says where it is")
	}
	java := findJava()
	if java == "" {
		return nil, cannot("there is no java on PATH or under JAVA_HOME")
	}

	file := path
	if !daikonCanOpen(path) {
		dir, err := os.MkdirTemp("", "invsift")
		if err != nil {
			return nil, err
		}
		defer signals.temporary(dir)()
		file = filepath.Join(dir, "input.inv")
		if err := os.WriteFile(file, data, 0o600); err != nil {
			return nil, err
		}
	}
	output, err := runJava(ctx, java, "-cp", classPath, printerClass, file)
	if err != nil {
		return nil, fmt.Errorf("%s: Daikon could not print it: %w\nThe command was:\n  %s", displayName(path), err, printCommand(path, classPath))
	}
	return output, nil
}

// findDaikon returns the class path that should hold Daikon, or "".
func findDaikon(jar string) (string, error) {
	if jar != "" {
		if _, err := os.Stat(jar); err != nil {
			return "", fmt.Errorf("--daikon-jar: %w", readError(jar, err))
		}
		return jar, nil
	}
	if dir := os.Getenv("DAIKONDIR"); dir != "" {
		jar = filepath.Join(dir, "daikon.jar")
		if _, err := os.Stat(jar); err == nil {
			return jar, nil
		}
	}
	return os.Getenv("CLASSPATH"), nil
}

func findJava() string {
	java, err := exec.LookPath("java")
	if home := os.Getenv("JAVA_HOME"); err != nil && home != "" {
		java, err = exec.LookPath(filepath.Join(home, "bin", "java"))
	}
	if err != nil {
		return ""
	}
	return java
}

// daikonCanOpen reports whether Daikon would read path as it is. It goes by the
// name to tell whether a file is compressed, and takes some names for options.
func daikonCanOpen(path string) bool {
	info, err := os.Stat(path)
	if err != nil || !info.Mode().IsRegular() || strings.ContainsAny(path[:1], "-@") {
		return false
	}
	if strings.HasPrefix(startOf(path), "\x1f\x8b") {
		return strings.HasSuffix(path, ".inv.gz")
	}
	return strings.HasSuffix(path, ".inv")
}

// maxComplaintLines is how much of a failure is shown: enough for the exception, not its stack.
const maxComplaintLines = 4

func runJava(ctx context.Context, java string, args ...string) ([]byte, error) {
	var output, complaint cappedBuffer
	cmd := exec.CommandContext(ctx, java, args...)
	cmd.Stdout, cmd.Stderr, cmd.WaitDelay = &output, &complaint, grace/2
	err := cmd.Start()
	if err == nil {
		defer signals.beforeDying(func() { _ = cmd.Process.Kill() })()
		err = cmd.Wait()
	}
	switch {
	case err == nil:
		return output.data, nil
	case ctx.Err() != nil:
		return nil, errors.New("--timeout passed first")
	case output.full:
		return nil, textfile.ErrTooLarge
	}
	said := bytes.TrimSpace(complaint.data)
	if len(said) == 0 {
		said = bytes.TrimSpace(output.data)
	}
	lines := strings.SplitN(string(said), "\n", maxComplaintLines+1)
	return nil, fmt.Errorf("%w\n%s", err, indent(strings.Join(lines[:min(len(lines), maxComplaintLines)], "\n")))
}

// cappedBuffer holds a child's output, up to the limit on any input.
type cappedBuffer struct {
	data []byte
	full bool
}

func (b *cappedBuffer) Write(p []byte) (int, error) {
	if b.full = len(b.data)+len(p) > textfile.MaxSize; b.full {
		return 0, textfile.ErrTooLarge
	}
	b.data = append(b.data, p...)
	return len(p), nil
}

// printCommand is the shell command that turns the binary file at path into text.
func printCommand(path, classPath string) string {
	if path == "-" {
		path = "FILE.inv.gz"
	}
	quotedClassPath := `"$DAIKONDIR/daikon.jar"`
	if classPath != "" {
		quotedClassPath = shellWord(classPath)
	}
	target := strings.TrimSuffix(strings.TrimSuffix(path, ".gz"), ".inv") + ".invs"
	return fmt.Sprintf("java -cp %s %s %s > %s", quotedClassPath, printerClass, shellWord(path), shellWord(target))
}

var plainWord = regexp.MustCompile(`^[\w@%+=:,./-]+$`)

// shellWord quotes word for a POSIX shell, if it needs that.
func shellWord(word string) string {
	if plainWord.MatchString(word) {
		return word
	}
	return "'" + strings.ReplaceAll(word, "'", `'\''`) + "'"
}
