// Package cli is the invsift command: it reads flags and files, calls the stages
// in turn, and picks the exit status.
package cli

import (
	"errors"
	"fmt"
	"os"
	"regexp"
	"runtime/debug"
	"strings"

	"github.com/urfave/cli/v2"
)

// exitStatus is an error that has nothing more to say than its number.
type exitStatus int

const (
	statusDone        exitStatus = 0
	statusFound       exitStatus = 1 // --fail-on matched, a baseline showed a regression, or diff found differences
	statusBadInput    exitStatus = 2
	statusInterrupted exitStatus = 130 // as a shell reports Ctrl-C
)

func (s exitStatus) Error() string { return fmt.Sprintf("exit status %d", int(s)) }

// usageError is a mistake on the command line, as opposed to one in a file.
type usageError struct{ error }

func usagef(format string, args ...any) error { return usageError{fmt.Errorf(format, args...)} }

// Main runs invsift with the given arguments, and returns its exit status.
func Main(args []string) int {
	surviveClosedPipes()
	signals.start()
	con := newConsole()
	ctx := manageMemory(con)

	app := newApp(con)
	if len(args) > 0 && args[0] == completeCommand {
		fmt.Print(complete(app, args[1:]))
		return int(statusDone)
	}
	command, args, err := arrange(app, args)
	if err == nil {
		err = guarded(func() error { return app.RunContext(ctx, append([]string{app.Name}, args...)) })
	}
	if err == nil {
		return int(statusDone)
	}
	if status, ok := errors.AsType[exitStatus](err); ok {
		return int(status)
	}
	con.fail(err)
	if errors.As(err, new(usageError)) {
		con.say(fmt.Sprintf("Run '%s' for usage.", strings.TrimSpace("invsift help "+command)))
	}
	return int(statusBadInput)
}

// guarded turns a panic into an error, unless GOTRACEBACK asks for the stack.
func guarded(run func() error) (err error) {
	defer func() {
		if os.Getenv("GOTRACEBACK") != "" {
			return
		}
		if fault := recover(); fault != nil {
			err = fmt.Errorf("internal error: %v\nThis is a bug in invsift. Please report it, with the output of a run under GOTRACEBACK=all", fault)
		}
	}()
	return run()
}

// longFlag is how the flag package names a flag in an error: with one dash, however long it is.
var longFlag = regexp.MustCompile(` for (?:flag )?-(\w[\w-]+): `)

func newApp(con *console) *cli.App {
	app := &cli.App{
		Name:                      "invsift",
		Usage:                     "prove or refute the likely invariants that Daikon prints for a C program",
		Version:                   version(),
		CustomAppHelpTemplate:     appHelp,
		Commands:                  []*cli.Command{checkCommand(con), diffCommand(con), showCommand(con), completionCommand()},
		DisableSliceFlagSeparator: true,
		ExitErrHandler:            func(*cli.Context, error) {}, // Main picks the status
	}
	app.OnUsageError = func(_ *cli.Context, err error, _ bool) error {
		return usagef("%s", longFlag.ReplaceAllString(err.Error(), " for --$1: "))
	}
	for _, command := range app.Commands {
		command.OnUsageError = app.OnUsageError
		command.HideHelpCommand = true // a file may be called help
		command.CustomHelpTemplate = commandHelp(command)
	}
	return app
}

// version is that of the module, which the go command derives from the clone's tags and commit.
func version() string {
	if info, ok := debug.ReadBuildInfo(); ok && info.Main.Version != "" && info.Main.Version != "(devel)" {
		return strings.TrimPrefix(info.Main.Version, "v")
	}
	return "devel"
}
