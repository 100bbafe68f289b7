package cli

import (
	"context"
	"errors"
	"io"
	"strings"

	"github.com/urfave/cli/v2"

	"github.com/invsift/invsift/internal/text/printable"
	"github.com/invsift/invsift/validate"
)

func showCommand(con *console) *cli.Command {
	const g = flagGroup("Flags")
	var sources sourceFlags
	return &cli.Command{
		Name:      "show",
		Usage:     "Print a function's SSA form and its constraint system.",
		UsageText: "invsift show [flags] SOURCE... FUNCTION",
		Description: `invsift show prog.c foo
invsift show --overflow wrap -DNDEBUG src/ foo`,
		Flags:  append(sources.flags(g), sources.overflowFlag(g)),
		Action: func(ctx *cli.Context) error { return show(ctx.Context, &sources, ctx.Args().Slice(), con) },
	}
}

func show(ctx context.Context, sources *sourceFlags, args []string, con *console) error {
	if len(args) == 0 || strings.ContainsAny(args[len(args)-1], `/\`) || strings.HasSuffix(args[len(args)-1], ".c") {
		return usagef("show needs the C sources, then the name of a function")
	}
	last := len(args) - 1
	program, err := sources.load(ctx, args[:last], con)
	if err != nil {
		return err
	}
	var text strings.Builder
	if err := validate.Show(&text, program, args[last]); err != nil {
		return err
	}
	err = output("").write(func(w io.Writer) error {
		_, err := io.WriteString(w, printable.Text(text.String()))
		return err
	})
	if errors.Is(err, errClosedPipe) {
		return nil
	}
	return err
}
