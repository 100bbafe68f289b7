package cli

import (
	"fmt"
	"slices"
	"strings"

	"github.com/urfave/cli/v2"
)

const appHelp = `invsift proves or refutes the likely invariants that Daikon prints for a C program.

Usage:
  invsift check [flags] INVARIANTS SOURCE.c...   mark each line proved, refuted or unknown
  invsift check --baseline FILE SOURCE.c...      fail if an earlier result no longer holds
  invsift diff [flags] BEFORE AFTER              compare two sets of invariants or verdicts
  invsift show [flags] SOURCE.c... FUNCTION      print a function's SSA form and constraints
  invsift completion SHELL                       print a completion script for a shell
  invsift help COMMAND                           print a command's flags and examples
  invsift --version

Examples:
  invsift check prog.invs prog.c
  java daikon.Daikon prog.decls prog.dtrace | invsift check - prog.c
  invsift check --invariant 'foo: return >= orig(r)' prog.c
  invsift check --format html -o report.html prog.invs src/
  invsift diff --fail-on regression before.json after.json

Exit status: 0 done, 1 --fail-on matched, a regression or a difference, 2 bad usage or input.
`

// commandHelp returns the help of a command, as a template that prints it. The
// flags are in the order of their definition, which the library's help loses.
func commandHelp(c *cli.Command) string {
	var b strings.Builder
	fmt.Fprintf(&b, "%s\n\nUsage:\n%s\n", c.Usage, indent(c.UsageText))
	category := ""
	for _, flag := range c.Flags {
		described := describe(flag)
		if described.category != category {
			category = described.category
			fmt.Fprintf(&b, "\n%s:\n", category)
		}
		fmt.Fprintf(&b, "  %-25s %s\n", described.synopsis, strings.ReplaceAll(described.usage, "\n", "\n"+strings.Repeat(" ", 28)))
	}
	fmt.Fprintf(&b, "\nExamples:\n%s\n", indent(c.Description))
	return fmt.Sprintf("{{%q}}", b.String())
}

type flagDescription struct{ category, synopsis, usage string }

func describe(flag cli.Flag) flagDescription {
	var names []string
	for _, name := range slices.Backward(flag.Names()) {
		names = append(names, dashed(name))
	}
	d := flagDescription{synopsis: strings.Join(names, ", ")}
	switch flag := flag.(type) {
	case *cli.BoolFlag:
		d.category, d.usage = flag.Category, flag.Usage
	case *cli.GenericFlag:
		d.category, d.usage = flag.Category, flag.Usage
		d.synopsis += " " + valueOf(flag).placeholder
	}
	return d
}

func dashed(name string) string {
	if len(name) == 1 {
		return "-" + name
	}
	return "--" + name
}

func indent(text string) string { return "  " + strings.ReplaceAll(text, "\n", "\n  ") }
