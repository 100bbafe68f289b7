package report

import (
	"github.com/fatih/color"

	"github.com/invsift/invsift/validate"
)

// painter colours text for a terminal, if it is true.
type painter bool

func (p painter) paint(text string, attributes ...color.Attribute) string {
	if !p || text == "" || len(attributes) == 0 {
		return text
	}
	c := color.New(attributes...)
	c.EnableColor() // the caller has looked at its own stream and environment
	return c.Sprint(text)
}

func (p painter) verdict(v validate.Verdict, text string) string {
	switch v {
	case validate.Proved:
		return p.paint(text, color.FgGreen)
	case validate.Refuted:
		return p.paint(text, color.FgRed)
	default:
		return p.paint(text, color.FgYellow)
	}
}
