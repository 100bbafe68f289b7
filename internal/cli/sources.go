package cli

import (
	"context"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"github.com/urfave/cli/v2"

	"github.com/invsift/invsift/cfront"
	"github.com/invsift/invsift/internal/c/ir"
	"github.com/invsift/invsift/report"
)

// sourceFlags say which C to read, and how.
type sourceFlags struct {
	preprocessor    []string // -I, -D and -U, in the user's order
	standard        string
	compileCommands string
	compiledWith    []string
	ignored         []string
	overflow        string

	read []string // after load, the files that it was given or found
}

func (s *sourceFlags) flags(g flagGroup) []cli.Flag {
	return []cli.Flag{
		g.option("I", texts("DIR", "-I", &s.preprocessor), "look for headers here, as in gcc"),
		g.option("D", texts("NAME[=VALUE]", "-D", &s.preprocessor), "define a macro"),
		g.option("U", texts("NAME", "-U", &s.preprocessor), "undefine a macro"),
		g.option("std", oneOf("NAME", &s.standard, "c89", "c90", "c99", "c11", "c17", "c2x", "gnu89", "gnu90", "gnu99", "gnu11", "gnu17", "gnu2x"),
			"the dialect of C, such as c89 (default gnu17)"),
		g.option("compile-commands", text("FILE", &s.compileCommands), "take the sources and their flags from a compile_commands.json"),
		g.option("compiled-with", texts("TEXT", "", &s.compiledWith), "of a file's several commands, take the one with this text"),
		g.option("ignore-option", texts("OPTION", "", &s.ignored), "take this compiler option, or compiler, for harmless"),
	}
}

func (s *sourceFlags) overflowFlag(g flagGroup) cli.Flag {
	return g.option("overflow", oneOf("RULE", &s.overflow, "undefined", "wrap"), "signed overflow is undefined (the default), or made to wrap")
}

// load reads the program that the arguments name, and warns of the files that it had to leave out.
func (s *sourceFlags) load(ctx context.Context, args []string, con *console) (*ir.Program, error) {
	if len(args) == 0 && s.compileCommands == "" {
		return nil, usagef("the C source is missing: name files or directories, or give --compile-commands")
	}
	sources, err := findSources(args)
	if err != nil {
		return nil, err
	}
	options := cfront.Options{Flags: s.preprocessor, Wraps: s.overflow == "wrap", Ignored: s.ignored}
	if s.compileCommands != "" {
		database, err := readCompileCommands(s.compileCommands)
		if err != nil {
			return nil, err
		}
		s.read = append(s.read, database.path)
		if sources, err = database.apply(sources, s.compiledWith, con); err != nil {
			return nil, err
		}
		options.Foreign = database.unread
	}
	for _, source := range sources {
		s.read = append(s.read, pathOf(source))
	}
	if s.standard != "" {
		options.Flags = append(options.Flags, "-std="+s.standard)
	}
	headers := headerFinder{args: args}
	program, err := cfront.LoadContext(ctx, sources, options)
	if err != nil {
		return nil, explainChoice(headers.explain(err))
	}
	for _, skipped := range program.Skipped {
		con.warn("a file is left out, with its functions: " + explainChoice(headers.explain(skipped)).Error())
	}
	return program, nil
}

// findSources returns the files that the arguments name, in their order.
func findSources(args []string) ([]cfront.Source, error) {
	var sources []cfront.Source
	for _, arg := range args {
		paths, err := expandSource(arg)
		if err != nil {
			return nil, err
		}
		for _, path := range paths {
			sources = append(sources, cfront.Source{Path: path})
		}
	}
	return sources, nil
}

// identity is the same for all the paths of one file.
func identity(path string) string { return followLinks(absolute(path)) }

func expandSource(arg string) ([]string, error) {
	if arg == "-" {
		return nil, usagef("C source cannot come from standard input; only the invariants can, before the sources")
	}
	info, err := os.Stat(arg)
	if err != nil {
		return nil, readError(arg, err)
	}
	if !info.IsDir() {
		return []string{arg}, refuseNonSource(arg)
	}
	paths, err := filesBelow(arg, ".c")
	paths = slices.DeleteFunc(paths, isOwnOutput)
	if err == nil && len(paths) == 0 {
		err = fmt.Errorf("there is no .c file in or below %s", arg)
	}
	return paths, err
}

// isOwnOutput reports whether the C file at path is a reproducer or the ACSL format.
// Both include the user's sources, so reading them would define each function twice.
func isOwnOutput(path string) bool {
	start := startOf(path)
	return strings.HasPrefix(start, reproducerHeading) || report.Presentation(start) == report.ACSL
}

// filesBelow returns the files in and below dir whose names end with suffix. It skips
// hidden ones, and CMake's probes of the compiler, each of which has a main.
func filesBelow(dir, suffix string) (paths []string, err error) {
	root := dir + string(filepath.Separator) // so that it is entered even if it is a link
	err = filepath.WalkDir(root, func(path string, entry fs.DirEntry, err error) error {
		hidden := path != root && strings.HasPrefix(filepath.Base(path), ".")
		switch {
		case err != nil:
			return readError(path, err)
		case entry.IsDir() && (hidden || entry.Name() == "CMakeFiles"):
			return filepath.SkipDir
		case !hidden && !entry.IsDir() && strings.HasSuffix(path, suffix):
			paths = append(paths, path)
		}
		return nil
	})
	return paths, err
}
