package cli

import (
	"fmt"
	"io"
	"os"
	"strings"

	"github.com/fatih/color"
	"github.com/mattn/go-colorable"
	"github.com/mattn/go-isatty"
	"github.com/urfave/cli/v2"

	"github.com/invsift/invsift/internal/text/message"
	"github.com/invsift/invsift/internal/text/printable"
)

// console is standard error, where everything but results goes.
type console struct {
	w     io.Writer
	color string // auto, always or never
	quiet bool
}

func newConsole() *console {
	return &console{w: colorable.NewColorable(os.Stderr), color: "auto"}
}

func (c *console) flags(group flagGroup) []cli.Flag {
	return []cli.Flag{
		group.option("color", oneOf("WHEN", &c.color, "auto", "always", "never"), "auto (on a terminal, unless NO_COLOR is set), always or never"),
		group.toggle("quiet q", &c.quiet, "print no summary and no progress"),
	}
}

func isTerminal(f *os.File) bool { return isatty.IsTerminal(f.Fd()) || isatty.IsCygwinTerminal(f.Fd()) }

// isCapableTerminal reports whether f is a terminal that obeys escape sequences.
func isCapableTerminal(f *os.File) bool { return isTerminal(f) && os.Getenv("TERM") != "dumb" }

// colors reports whether to colour what goes to f, which is nil for a file that invsift opens itself.
func (c *console) colors(f *os.File) bool {
	if c.color != "auto" {
		return c.color == "always"
	}
	return f != nil && isCapableTerminal(f) && os.Getenv("NO_COLOR") == ""
}

// say prints a line that is already safe to show.
func (c *console) say(line string) { fmt.Fprintln(c.w, line) }

// summarize prints a line that is already safe to show, unless told to be quiet.
func (c *console) summarize(line string) {
	if !c.quiet {
		c.say(line)
	}
}

func (c *console) hint(text string) {
	c.summarize(c.label(message.Hint, color.FgCyan) + printable.Line(text))
}

// warn labels every line, so that none passes for an invariant in output that was saved with 2>&1.
func (c *console) warn(text string) {
	for line := range strings.SplitSeq(printable.Text(text), "\n") {
		c.say(c.label(message.Warning, color.FgYellow) + line)
	}
}

func (c *console) fail(err error) {
	c.say(c.label(message.Failure, color.FgRed) + printable.Text(err.Error()))
}

func (c *console) label(word string, hue color.Attribute) string {
	if c.colors(os.Stderr) {
		style := color.New(hue, color.Bold)
		style.EnableColor()
		word = style.Sprint(word)
	}
	return word + " "
}
