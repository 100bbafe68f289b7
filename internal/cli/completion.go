package cli

import (
	"fmt"
	"maps"
	"slices"
	"strings"

	"github.com/urfave/cli/v2"
)

// completeCommand is how the scripts ask for candidates. Its arguments are the
// words up to the cursor, the last with a colon before it, since some shells
// drop an empty argument. With no candidate the shell completes file names.
const completeCommand = "__complete"

var completionScripts = map[string]string{
	"bash": `_invsift() {
	local IFS=$'\n'
	COMPREPLY=($("${COMP_WORDS[0]}" __complete "${COMP_WORDS[@]:1:COMP_CWORD-1}" ":${COMP_WORDS[COMP_CWORD]}" 2>/dev/null))
}
complete -o default -F _invsift invsift
`,
	"zsh": `#compdef invsift
_invsift() {
	local -a found
	found=(${(f)"$(${words[1]} __complete "${(@)words[2,CURRENT-1]}" ":${words[CURRENT]}" 2>/dev/null)"})
	if (( ${#found} )); then compadd -a found; else _files; fi
}
compdef _invsift invsift
`,
	"fish": `function __invsift_complete
	set -l words (commandline -opc)
	set -l current (commandline -ct)
	$words[1] __complete $words[2..-1] ":$current" 2>/dev/null
end
complete -c invsift -a '(__invsift_complete)'
`,
	"powershell": `Register-ArgumentCompleter -Native -CommandName invsift -ScriptBlock {
	param($current, $command, $cursor)
	$words = @($command.CommandElements | Select-Object -Skip 1 |
		Where-Object { $_.Extent.EndOffset -lt $cursor } | ForEach-Object { $_.Extent.Text })
	invsift __complete @words ":$current" 2>$null
}
`,
}

func shells() []string { return slices.Sorted(maps.Keys(completionScripts)) }

func completionCommand() *cli.Command {
	return &cli.Command{
		Name:      "completion",
		Usage:     "Print a script that makes a shell complete commands, flags and their values.",
		UsageText: "invsift completion " + strings.Join(shells(), "|"),
		Description: `source <(invsift completion bash)
source <(invsift completion zsh)
invsift completion fish | source
invsift completion powershell | Out-String | Invoke-Expression`,
		Action: func(c *cli.Context) error {
			script, ok := completionScripts[c.Args().First()]
			if !ok || c.NArg() != 1 {
				return usagef("completion needs one shell: %s", strings.Join(shells(), ", "))
			}
			fmt.Print(script)
			return nil
		},
	}
}

// complete returns the candidates for the last of args, one to a line.
func complete(app *cli.App, args []string) string {
	if len(args) == 0 {
		return ""
	}
	before, current := args[:len(args)-1], strings.TrimPrefix(args[len(args)-1], ":")
	// bash makes a word of the = in --format=json.
	if current == "=" {
		current = ""
	} else if n := len(before); n > 0 && before[n-1] == "=" {
		before = before[:n-1]
	}
	var b strings.Builder
	for _, candidate := range candidates(app, before, current) {
		if strings.HasPrefix(candidate, current) {
			fmt.Fprintln(&b, candidate)
		}
	}
	return b.String()
}

func candidates(app *cli.App, before []string, current string) []string {
	var found []string
	at := slices.IndexFunc(before, func(word string) bool { return app.Command(word) != nil })
	if at < 0 {
		for _, c := range app.Commands {
			found = append(found, c.Name)
		}
		if current != "" {
			found = append(found, "help", "--help", "--version")
		}
		return found
	}
	command, previous := app.Command(before[at]), before[len(before)-1]
	if v := valueOf(findFlag(command.Flags, strings.TrimLeft(previous, "-"))); v != nil && strings.HasPrefix(previous, "-") {
		done := current[:strings.LastIndexByte(current, ',')+1]
		for _, choice := range v.choices {
			found = append(found, done+choice)
		}
		return found
	}
	switch {
	case command.Name == "completion":
		return shells()
	case strings.HasPrefix(current, "-"):
		for _, flag := range command.Flags {
			found = append(found, dashed(flag.Names()[0]))
		}
	}
	return found
}
