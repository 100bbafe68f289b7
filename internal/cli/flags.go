package cli

import (
	"errors"
	"fmt"
	"math"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"time"

	"github.com/urfave/cli/v2"
)

// value is what a flag takes.
type value struct {
	placeholder string   // in the help
	choices     []string // for completion
	set         func(text string) error
}

func (v *value) Set(text string) error { return v.set(text) }
func (v *value) String() string        { return "" }

// valueOf returns the value that flag takes, or nil if it takes none.
func valueOf(flag cli.Flag) *value {
	if generic, ok := flag.(*cli.GenericFlag); ok {
		v, _ := generic.Value.(*value)
		return v
	}
	return nil
}

// flagGroup defines the flags that stand under one heading of the help.
type flagGroup string

// option defines a flag that takes a value. Its names are the long one, then any short one.
func (g flagGroup) option(names string, v *value, usage string) cli.Flag {
	list := strings.Fields(names)
	return &cli.GenericFlag{Name: list[0], Aliases: list[1:], Category: string(g), Value: v, Usage: usage}
}

// toggle defines a flag that takes no value.
func (g flagGroup) toggle(names string, to *bool, usage string) cli.Flag {
	list := strings.Fields(names)
	return &cli.BoolFlag{Name: list[0], Aliases: list[1:], Category: string(g), Destination: to, Usage: usage}
}

var errEmptyValue = errors.New("it must not be empty")

func text(placeholder string, to *string) *value {
	return &value{placeholder: placeholder, set: func(s string) error {
		if s == "" {
			return errEmptyValue
		}
		*to = s
		return nil
	}}
}

// texts collects every use of a flag, each with prefix before it.
func texts(placeholder, prefix string, to *[]string) *value {
	return &value{placeholder: placeholder, set: func(s string) error {
		if s == "" {
			return errEmptyValue
		}
		*to = append(*to, prefix+s)
		return nil
	}}
}

func oneOf[T ~string](placeholder string, to *T, choices ...T) *value {
	v := &value{placeholder: placeholder}
	for _, choice := range choices {
		v.choices = append(v.choices, string(choice))
	}
	v.set = func(s string) error {
		if !slices.Contains(v.choices, s) {
			return fmt.Errorf("choose from %s", strings.Join(v.choices, ", "))
		}
		*to = T(s)
		return nil
	}
	return v
}

// someOf takes choices with commas between, and adds up over repeated uses.
func someOf[T ~string](placeholder string, to *[]T, choices ...T) *value {
	var one T
	single := oneOf(placeholder, &one, choices...)
	return &value{placeholder: placeholder, choices: single.choices, set: func(s string) error {
		for item := range strings.SplitSeq(s, ",") {
			if err := single.set(strings.TrimSpace(item)); err != nil {
				return err
			}
			*to = append(*to, one)
		}
		return nil
	}}
}

func pattern(to **regexp.Regexp) *value {
	return &value{placeholder: "REGEX", set: func(s string) (err error) {
		*to, err = regexp.Compile(s)
		return err
	}}
}

// patterns collects every use of a flag.
func patterns(to *[]*regexp.Regexp) *value {
	return &value{placeholder: "REGEX", set: func(s string) error {
		compiled, err := regexp.Compile(s)
		*to = append(*to, compiled)
		return err
	}}
}

// Limits on numbers that are far above any use, and keep sums and products in range.
const (
	maxJobs   = 1024
	maxEffort = 1e6
)

func jobCount(to *int) *value {
	return &value{placeholder: "N", set: func(s string) error {
		n, err := strconv.Atoi(s)
		if err != nil || n < 1 || n > maxJobs {
			return fmt.Errorf("give a whole number from 1 to %d", maxJobs)
		}
		*to = n
		return nil
	}}
}

func effortFactor(to *float64) *value {
	return &value{placeholder: "FACTOR", set: func(s string) error {
		x, err := strconv.ParseFloat(s, 64)
		if err != nil || math.IsNaN(x) || x <= 0 || x > maxEffort {
			return errors.New("give a number above 0 and up to a million, such as 0.5 or 10")
		}
		*to = x
		return nil
	}}
}

// duration reads a bare number as seconds.
func duration(to *time.Duration) *value {
	return &value{placeholder: "TIME", set: func(s string) error {
		d, err := time.ParseDuration(s)
		if err != nil {
			d, err = time.ParseDuration(s + "s")
		}
		if err != nil || d < 0 {
			return errors.New("give a time such as 500ms, 30s or 5m")
		}
		*to = d
		return nil
	}}
}
