package cli

import (
	"fmt"
	"slices"
	"strings"

	"github.com/urfave/cli/v2"
	"github.com/xrash/smetrics"
)

// arrange puts the arguments in the only order that the library reads: the
// command, its flags, then the rest. Users may put a flag anywhere before "--",
// and glue a value to a short one, as in -DN=1.
func arrange(app *cli.App, args []string) (command string, arranged []string, err error) {
	var everyFlag []cli.Flag
	for _, c := range app.Commands {
		everyFlag = append(everyFlag, c.Flags...)
	}
	flags, words := separate(everyFlag, args)
	given := func(names ...string) bool {
		return slices.ContainsFunc(flags, func(f typedFlag) bool { return slices.Contains(names, f.name) })
	}
	wantsHelp := given("h", "help")
	if len(words) > 0 && words[0] == "help" {
		wantsHelp, words = true, words[1:]
	}
	switch {
	case given("version", "v") && !wantsHelp && (len(words) == 0 || given("version")):
		return "", []string{"--version"}, nil
	case len(words) == 0 && (wantsHelp || len(args) == 0):
		return "", []string{"--help"}, nil
	case len(words) == 0:
		return "", nil, usagef("a command is missing: check, diff or show")
	}

	c := app.Command(words[0])
	if c == nil {
		return "", nil, unknownCommand(app, words[0])
	}
	if wantsHelp {
		return c.Name, []string{c.Name, "--help"}, nil
	}
	arranged = []string{c.Name}
	for _, f := range flags {
		spelt, err := f.spell(c)
		if err != nil {
			return c.Name, nil, err
		}
		arranged = append(arranged, spelt)
	}
	return c.Name, slices.Concat(arranged, []string{"--"}, words[1:]), nil
}

// typedFlag is one use of a flag.
type typedFlag struct {
	typed       string // up to any "="
	name, value string
	hasValue    bool
}

// separate parts the flags, with their values, from the other words.
func separate(known []cli.Flag, args []string) (flags []typedFlag, words []string) {
	for i := 0; i < len(args); i++ {
		arg := args[i]
		if arg == "--" {
			return flags, append(words, args[i+1:]...)
		}
		if len(arg) < 2 || arg[0] != '-' {
			words = append(words, arg)
			continue
		}
		var f typedFlag
		f.typed, f.value, f.hasValue = strings.Cut(arg, "=")
		f.name = strings.TrimPrefix(f.typed[1:], "-")
		switch flag := findFlag(known, f.name); {
		case flag == nil && valueOf(findFlag(known, arg[1:2])) != nil:
			f = typedFlag{typed: arg[:2], name: arg[1:2], value: arg[2:], hasValue: true}
		case valueOf(flag) != nil && !f.hasValue && i+1 < len(args):
			i++
			f.value, f.hasValue = args[i], true
		}
		flags = append(flags, f)
	}
	return flags, words
}

// spell returns the flag as one argument of command c, under its first name:
// the library refuses a flag that is used under two.
func (f typedFlag) spell(c *cli.Command) (string, error) {
	flag := findFlag(c.Flags, f.name)
	switch {
	case flag == nil:
		var names []string
		for _, known := range c.Flags {
			names = append(names, dashed(known.Names()[0]))
		}
		return "", usagef("%s has no flag %s%s", c.Name, f.typed, suggestion("--"+f.name, names))
	case f.hasValue:
		return dashed(flag.Names()[0]) + "=" + f.value, nil
	case valueOf(flag) != nil:
		return "", usagef("%s needs a value: %s", f.typed, describe(flag).synopsis)
	}
	return dashed(flag.Names()[0]), nil
}

func findFlag(flags []cli.Flag, name string) cli.Flag {
	for _, flag := range flags {
		if slices.Contains(flag.Names(), name) {
			return flag
		}
	}
	return nil
}

func unknownCommand(app *cli.App, word string) error {
	var names []string
	for _, c := range app.Commands {
		names = append(names, c.Name)
	}
	if word == "-" || strings.ContainsAny(word, `./\`) {
		return usagef("a command must come before %s: check, diff or show", word)
	}
	return usagef("there is no command %q%s", word, suggestion(word, names))
}

// minSimilarity is the least Jaro-Winkler similarity that passes for a slip of the hand.
const minSimilarity = 0.85

// suggestion asks after the name that is most like word, if any is close.
func suggestion(word string, names []string) string {
	best, bestScore := "", minSimilarity
	for _, name := range names {
		score := smetrics.JaroWinkler(strings.TrimLeft(word, "-"), strings.TrimLeft(name, "-"), 0.7, 4)
		if score > bestScore {
			best, bestScore = name, score
		}
	}
	if best == "" {
		return ""
	}
	return fmt.Sprintf("; did you mean %s?", best)
}
