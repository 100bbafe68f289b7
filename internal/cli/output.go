package cli

import (
	"crypto/rand"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"os/signal"
	"path/filepath"
	"runtime"
	"syscall"

	"github.com/mattn/go-colorable"
	"github.com/natefinch/atomic"
)

// output is where results go: a file, or standard output if the path is empty or "-".
type output string

// stream returns standard output if that is the destination under any name, and else nil.
func (o output) stream() *os.File {
	if o == "" || o == "-" || sameFile(string(o), os.Stdout) {
		return os.Stdout
	}
	return nil
}

func (o output) isTerminal() bool { return o.stream() != nil && isTerminal(os.Stdout) }

// isSame reports whether the two outputs would write over each other.
func (o output) isSame(other output) bool {
	if o.stream() != nil || other.stream() != nil {
		return o.stream() == other.stream()
	}
	return absolute(followLinks(string(o))) == absolute(followLinks(string(other)))
}

// absolute returns path as an absolute one, if the working directory can be found.
func absolute(path string) string {
	if full, err := filepath.Abs(path); err == nil {
		return full
	}
	return path
}

// check finds out, before any long work, whether the output would destroy one
// of the inputs or cannot be written. An input named "-" is standard input.
func (o output) check(inputs []string) error {
	if o.stream() != nil {
		return nil
	}
	path := string(o)
	if err := refuseInputs(path, inputs); err != nil {
		return err
	}
	info, err := os.Stat(path)
	if err == nil && info.IsDir() {
		return fmt.Errorf("cannot write %s: it is a directory", path)
	}
	if err == nil && !info.Mode().IsRegular() {
		return nil
	}
	probe, err := createBeside(followLinks(path))
	if err == nil {
		err = errors.Join(probe.Close(), os.Remove(probe.Name()))
	}
	return writeError(path, err)
}

func refuseInputs(path string, inputs []string) error {
	target, err := os.Stat(path)
	if err != nil || !target.Mode().IsRegular() {
		return nil
	}
	for _, input := range inputs {
		info, err := os.Stat(input)
		if input == "-" {
			info, err = os.Stdin.Stat()
		}
		if err == nil && os.SameFile(target, info) {
			return fmt.Errorf("will not overwrite %s: it is an input of this run", path)
		}
	}
	return nil
}

func sameFile(path string, f *os.File) bool {
	a, errA := os.Stat(path)
	b, errB := f.Stat()
	return errA == nil && errB == nil && os.SameFile(a, b)
}

// errClosedPipe says that the reader has all that it wants, as with "| head".
var errClosedPipe = errors.New("the output was closed")

// write sends what produce writes to the output. A file is replaced whole or not at all.
func (o output) write(produce func(io.Writer) error) error {
	name := string(o)
	var err error
	if stream := o.stream(); stream != nil {
		name, err = "standard output", produce(watchedStream{colorable.NewColorable(stream)})
	} else {
		err = replaceFile(name, produce)
	}
	if isClosedPipe(err) {
		return errClosedPipe
	}
	return writeError(name, err)
}

func replaceFile(path string, produce func(io.Writer) error) error {
	old, statErr := os.Stat(path)
	if statErr == nil && !old.Mode().IsRegular() { // a device or a named pipe must stay what it is
		f, err := os.OpenFile(path, os.O_WRONLY, 0)
		if err != nil {
			return err
		}
		return errors.Join(produce(watchedStream{f}), f.Close())
	}
	path = followLinks(path)
	f, err := createBeside(path)
	if err != nil {
		return err
	}
	defer signals.temporary(f.Name())() // it is gone already if all went well
	if statErr == nil {
		_ = f.Chmod(old.Mode().Perm()) // some file systems have no modes
	}
	if err := errors.Join(produce(f), f.Sync(), f.Close()); err != nil {
		return err
	}
	return atomic.ReplaceFile(f.Name(), path)
}

// createBeside makes a temporary file in the directory of path. Unlike
// os.CreateTemp's, its mode is what the umask gives to any new file.
func createBeside(path string) (*os.File, error) {
	name := filepath.Join(filepath.Dir(path), ".invsift-"+rand.Text())
	return os.OpenFile(name, os.O_WRONLY|os.O_CREATE|os.O_EXCL, 0o666)
}

// followLinks returns the file that path leads to, so that a link to it stays a link.
func followLinks(path string) string {
	if target, err := filepath.EvalSymlinks(path); err == nil {
		return target
	}
	return path
}

func writeError(name string, err error) error {
	if err == nil {
		return nil
	}
	return fmt.Errorf("cannot write %s: %w", name, cause(err))
}

// cause strips the operation and the path from a file error, for a message that names the file itself.
func cause(err error) error {
	if pathErr, ok := errors.AsType[*fs.PathError](err); ok {
		return pathErr.Err
	}
	return err
}

// surviveClosedPipes makes a write to a closed pipe an error instead of the end
// of the process. Ignoring the signal would pass that on to child processes.
func surviveClosedPipes() { signal.Notify(make(chan os.Signal, 1), syscall.SIGPIPE) }

func isClosedPipe(err error) bool {
	const brokenPipe, noData = syscall.Errno(109), syscall.Errno(232) // Windows' codes
	return errors.Is(err, syscall.EPIPE) || runtime.GOOS == "windows" && (errors.Is(err, brokenPipe) || errors.Is(err, noData))
}
