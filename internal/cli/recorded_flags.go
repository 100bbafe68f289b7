package cli

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"github.com/urfave/cli/v2"
)

// recordedFlags are the flags that bear on verdicts. A result records them, and a baseline sets them again.
// Each use is spelt "--name=value", or "--name" for a toggle that is on.
type recordedFlags struct {
	known   []cli.Flag
	context *cli.Context
	// given are the uses on the command line, and adopted those from a baseline.
	given, adopted []string
	adopting       bool
}

// isRecorded goes by the heading of the help, so that a new flag cannot be forgotten.
func isRecorded(flag cli.Flag) bool {
	unrecorded := []string{"invariant", "seeds", "daikon-jar", "timeout", "jobs"}
	return slices.Contains([]string{"Input", "Meaning", "Effort"}, describe(flag).category) && !slices.Contains(unrecorded, flag.Names()[0])
}

// watch has each use of the flags that are recorded noted, and returns all the flags.
func (r *recordedFlags) watch(flags []cli.Flag) []cli.Flag {
	r.known = slices.DeleteFunc(slices.Clone(flags), func(flag cli.Flag) bool { return !isRecorded(flag) })
	for _, flag := range r.known {
		if v := valueOf(flag); v != nil {
			set := v.set
			v.set = func(text string) error {
				if !r.adopting {
					r.given = append(r.given, dashed(flag.Names()[0])+"="+text)
				}
				return set(text)
			}
		}
	}
	return flags
}

// parsed notes the toggles, once the command line has been read.
func (r *recordedFlags) parsed(context *cli.Context) {
	r.context, r.adopting = context, true
	for _, flag := range r.known {
		switch name := flag.Names()[0]; {
		case valueOf(flag) != nil || !context.IsSet(name):
		case context.Bool(name):
			r.given = append(r.given, dashed(name))
		default:
			r.given = append(r.given, dashed(name)+"=false")
		}
	}
}

func usesOf(name string, uses []string) []string {
	return slices.DeleteFunc(slices.Clone(uses), func(use string) bool { return use != name && !strings.HasPrefix(use, name+"=") })
}

func (r *recordedFlags) isGiven(name string) bool { return len(usesOf(name, r.given)) > 0 }

// adopt sets a flag that a baseline records. No baseline can name an output, or a program to run.
func (r *recordedFlags) adopt(use string) error {
	name, text, _ := strings.Cut(use, "=")
	flag := findFlag(r.known, strings.TrimLeft(name, "-"))
	if flag == nil {
		return fmt.Errorf("it records %s, which is no flag that this invsift takes from a baseline", use)
	}
	if valueOf(flag) == nil {
		text = cmp.Or(text, "true")
	}
	if err := r.context.Set(flag.Names()[0], text); err != nil {
		return fmt.Errorf("it records %s: %w", use, err)
	}
	r.adopted = append(r.adopted, use)
	return nil
}

// recorded returns the uses for the record of this run, which holds the context by itself.
func (r *recordedFlags) recorded() []string {
	uses := slices.DeleteFunc(slices.Concat(r.adopted, r.given), func(use string) bool {
		return strings.HasPrefix(use, "--context=") || use == "--decls=-"
	})
	// Only the preprocessor's flags depend on their order. The others are sorted, so that an update changes nothing by itself.
	key := func(use string) string {
		if name, _, _ := strings.Cut(use, "="); strings.HasPrefix(name, "--") {
			return name
		}
		return ""
	}
	slices.SortStableFunc(uses, func(a, b string) int { return strings.Compare(key(a), key(b)) })
	return uses
}
