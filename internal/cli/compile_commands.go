package cli

import (
	"encoding/json"
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"regexp"
	"runtime"
	"slices"
	"strings"

	"github.com/google/shlex"

	"github.com/invsift/invsift/cfront"
	"github.com/invsift/invsift/internal/text/textfile"
)

const compileCommandsName = "compile_commands.json"

// compileCommands is a compilation database, as CMake, Meson and Bear write it.
type compileCommands struct {
	path    string
	sources []cfront.Source // its C files, each as often as it is compiled
	// unread lists the program's other files: those in other languages, and those yet to be generated.
	unread []string
}

type compileCommand struct {
	Directory, File, Command string
	Arguments                []string
}

// readCompileCommands reads the database at path, or in the directory at path.
func readCompileCommands(path string) (*compileCommands, error) {
	if info, err := os.Stat(path); err == nil && info.IsDir() {
		path = filepath.Join(path, compileCommandsName)
	}
	data, err := readInput(path)
	if err != nil {
		return nil, err
	}
	text := textfile.UTF8(textfile.Normalize(data))
	var commands []compileCommand
	if err := json.Unmarshal([]byte(text), &commands); err != nil {
		if syntax, ok := errors.AsType[*json.SyntaxError](err); ok {
			return nil, fmt.Errorf("%s:%d: bad JSON: %w", path, 1+strings.Count(text[:syntax.Offset], "\n"), err)
		}
		return nil, fmt.Errorf(`%s is not a compilation database: that is an array of objects with "directory", "file", and "arguments" or "command"`, path)
	}

	database := &compileCommands{path: path}
	for i, command := range commands {
		if extension := filepath.Ext(command.File); command.File != "" && extension != ".c" {
			if !strings.HasPrefix(extension, ".h") {
				database.unread = append(database.unread, resolve(resolve(filepath.Dir(path), command.Directory), command.File))
			}
			continue
		}
		source, err := command.source(filepath.Dir(path))
		if err != nil {
			return nil, fmt.Errorf("%s: entry %d: %w", path, i+1, err)
		}
		database.sources = append(database.sources, source)
	}
	return database, nil
}

// source returns the file that the command compiles. A relative directory starts at base.
func (c compileCommand) source(base string) (cfront.Source, error) {
	if c.File == "" {
		return cfront.Source{}, errors.New(`it has no "file"`)
	}
	arguments := c.Arguments
	if arguments == nil {
		var err error
		if arguments, err = splitCommand(c.Command, runtime.GOOS == "windows"); err != nil {
			return cfront.Source{}, fmt.Errorf(`cannot split its "command": %w`, err)
		}
	}
	dir := resolve(base, c.Directory)
	source := cfront.Source{Path: c.File, Flags: arguments, Dir: dir}
	if short, err := filepath.Rel(absolute(dir), c.File); err == nil && !filepath.IsAbs(dir) {
		source.Path = short // so that reports name it from the working directory
	}
	return source, nil
}

// pathOf returns the file of a source, as seen from the working directory.
func pathOf(source cfront.Source) string { return resolve(source.Dir, source.Path) }

// resolve returns path, which is relative to dir, as the user would name it:
// from the working directory, if it is below that.
func resolve(dir, path string) string {
	if !filepath.IsAbs(path) {
		path = filepath.Join(dir, path)
	}
	if short, err := filepath.Rel(absolute("."), absolute(path)); err == nil && filepath.IsLocal(short) {
		return short
	}
	return path
}

// pathBackslash is a backslash that escapes no quote: on Windows, a plain character.
var pathBackslash = regexp.MustCompile(`\\+([^"\\]|$)`)

func splitCommand(command string, windows bool) ([]string, error) {
	if windows {
		command = pathBackslash.ReplaceAllStringFunc(command, func(s string) string { return strings.ReplaceAll(s, `\`, `\\`) })
	}
	return shlex.Split(command)
}

// apply gives the chosen sources their flags. If none is chosen, it returns all that the database lists.
// Of a file's several commands it keeps those that contain one of the texts, if any does.
func (d *compileCommands) apply(chosen []cfront.Source, texts []string, con *console) ([]cfront.Source, error) {
	listed := map[string][]cfront.Source{}
	var firsts []cfront.Source
	for _, source := range d.sources {
		id := identity(pathOf(source))
		if listed[id] = append(listed[id], source); len(listed[id]) == 1 {
			firsts = append(firsts, source)
		}
	}
	if d.sources = firsts; len(chosen) > 0 {
		d.unread = nil // the user has said what the program is
	} else {
		var err error
		if chosen, err = d.existing(con); err != nil {
			return nil, err
		}
	}
	var sources []cfront.Source
	for _, source := range chosen {
		commands := listed[identity(pathOf(source))]
		if commands == nil {
			con.warn(fmt.Sprintf("%s has no command for %s", d.path, source.Path))
			commands = []cfront.Source{source}
		}
		sources = append(sources, preferred(commands, texts)...)
	}
	return sources, nil
}

// preferred narrows a file's commands by each text in turn, unless that would leave none.
func preferred(commands []cfront.Source, texts []string) []cfront.Source {
	for _, text := range texts {
		// A whole argument goes before a part of one, so that -DN=1 is not found in -DN=12.
		for _, sought := range []string{" " + text + " ", text} {
			lacks := func(s cfront.Source) bool {
				return !strings.Contains(" "+s.Dir+" "+strings.Join(s.Flags, " ")+" ", sought)
			}
			if kept := slices.DeleteFunc(slices.Clone(commands), lacks); len(kept) > 0 {
				commands = kept
			}
		}
	}
	return commands
}

// explainChoice adds to err, if it is about a file with two meanings, the flag that chooses one.
func explainChoice(err error) error {
	ambiguous, ok := errors.AsType[*cfront.AmbiguousError](err)
	if !ok {
		return err
	}
	texts := slices.Concat(ambiguous.First, ambiguous.Second, []string{"TEXT"})
	return fmt.Errorf("%w; choose a command by a part of it, as in --compiled-with=%s", err, shellWord(texts[0]))
}

// existing returns the listed files, less any that the build has yet to generate.
func (d *compileCommands) existing(con *console) ([]cfront.Source, error) {
	if len(d.sources) == 0 {
		return nil, fmt.Errorf("%s lists no .c file", d.path)
	}
	var found []cfront.Source
	var missing []error
	for _, source := range d.sources {
		if _, err := os.Stat(pathOf(source)); err != nil {
			d.unread = append(d.unread, pathOf(source))
			missing = append(missing, fmt.Errorf("%s: %w", d.path, readError(pathOf(source), err)))
		} else {
			found = append(found, source)
		}
	}
	if len(found) == 0 {
		return nil, missing[0]
	}
	for _, err := range missing {
		con.warn(err.Error())
	}
	return found, nil
}
