package report

import (
	"fmt"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"github.com/invsift/invsift/validate"
)

// How much of a counter-example an explanation quotes. JSON has it all.
const (
	maxBrokenEnterLines = 2
	maxQuotedInput      = 120 // bytes
)

// likelyBugMark opens the grounds of a counter-example that shows a fault of the code.
const likelyBugMark = "likely bug: "

// explain tells a verdict on one line: "proved, given n >= 0: on every path; assumes no aliasing".
func explain(r *validate.Result) string { return Options{}.explain(r) }

// explain tells a verdict briefly, or in full if o asks for that.
func (o Options) explain(r *validate.Result) string {
	if !o.Explain {
		r = abridged(r)
	}
	if parts := grounds(r); len(parts) > 0 {
		return verdictWithGivens(r) + ": " + strings.Join(parts, "; ")
	}
	return verdictWithGivens(r)
}

// abridged returns r without its summaries, and with one phrase that names all its assumptions.
func abridged(r *validate.Result) *validate.Result {
	brief := *r
	brief.Summaries, brief.Assumptions = nil, nil
	var names []string
	for _, a := range r.Assumptions {
		if name := assumptionName(a); name != "" {
			names = append(names, name)
		} else {
			brief.Assumptions = append(brief.Assumptions, a)
		}
	}
	if len(names) > 0 {
		brief.Assumptions = append(brief.Assumptions, validate.Assumption{Text: "assumes " + strings.Join(names, ", ")})
	}
	return &brief
}

var assumptionNames = map[validate.AssumptionKind]string{
	validate.FloatTolerance:    "float tolerance",
	validate.NoAliasing:        "no aliasing",
	validate.UndefinedBehavior: "no undefined behaviour",
	validate.NoAbort:           "no abort",
	validate.WrappingOverflow:  "wrapping overflow",
	validate.SingleThread:      "one thread",
	validate.Ownership:         "ownership",
	validate.Callbacks:         "harmless callbacks",
	validate.Allocators:        "well-behaved allocator hooks",
}

// undefinedCall finds the call, the fault and its place in the text of an assumption that leaves calls out.
var undefinedCall = regexp.MustCompile(`, such as (.*) \(([^()]+) at ([^()]+:\d+)\)$`)

// assumptionName returns the few words that stand for a, or "" if only its own text will do.
func assumptionName(a validate.Assumption) string {
	switch match := undefinedCall.FindStringSubmatch(a.Text); {
	case match != nil && a.Kind == validate.UndefinedBehavior:
		return "no " + undefinedNoun(match[2]) + " at " + match[3]
	case match != nil && a.Kind == validate.NoAbort:
		return "no abort at " + match[3]
	}
	return assumptionNames[a.Kind]
}

// undefinedNoun returns the name of a fault in a form that can follow "no".
func undefinedNoun(fault string) string {
	return strings.TrimPrefix(strings.TrimPrefix(fault, "a "), "an ")
}

func verdictWithGivens(r *validate.Result) string {
	if list := givens(r); len(list) > 0 {
		return string(r.Verdict) + ", given " + strings.Join(list, " and ")
	}
	return string(r.Verdict)
}

// grounds returns all that there is to say about a verdict but its givens, the main thing first.
func grounds(r *validate.Result) []string {
	var parts []string
	switch {
	case r.Verdict == validate.Unknown:
		parts = nonEmpty(strings.Join(nonEmpty(string(r.Reason), r.Detail), ": "))
	case r.Counterexample != nil:
		parts = counterexampleGrounds(r.Counterexample)
	default:
		parts = proofGrounds(r)
	}
	if r.WeakenedFrom != "" {
		parts = append(parts, weakenedMark+r.WeakenedFrom)
	} else if r.Inferred {
		parts = append(parts, addedMark)
	}
	return parts
}

var methodPhrases = map[validate.Method]string{
	validate.BySimplify:  "by simplification",
	validate.ByRun:       "by running it",
	validate.ByPropagate: "by propagation",
	validate.ByInduction: "by induction",
	validate.BySMT:       "by an SMT solver",
}

func proofGrounds(r *validate.Result) []string {
	how := r.Detail
	if how == "" {
		how = methodPhrases[r.Method]
	}
	parts := nonEmpty(how)
	for _, s := range r.Summaries {
		switch facts := strings.Join(s.Facts, ", "); {
		case facts == "":
		case len(r.Summaries) == 1 && how != "" && strings.HasSuffix(how, s.Of):
			parts[0] += ", where " + facts
		default:
			parts = append(parts, fmt.Sprintf("for %s, %s", s.Of, facts))
		}
	}
	return append(parts, caveats(r)...)
}

func counterexampleGrounds(c *validate.Counterexample) []string {
	parts := append(nonEmpty(c.Text), c.Notes...)
	if c.LikelyBug != "" {
		parts = slices.Insert(parts, 0, likelyBugMark+c.LikelyBug)
	}
	if c.OutOfRange {
		parts = append(parts, "only a subscript is out of range")
	}
	if n := len(c.BreaksEnter); n > 0 {
		text := "this call breaks ENTER's " + strings.Join(c.BreaksEnter[:min(n, maxBrokenEnterLines)], " and ")
		if n > maxBrokenEnterLines {
			text += fmt.Sprintf(" and %d more", n-maxBrokenEnterLines)
		}
		parts = append(parts, text)
	}
	// The command comes last, where it is easiest to copy.
	switch {
	case c.Command != "":
		parts = append(parts, "run: "+c.Command)
	case len(c.Stdin) > maxQuotedInput:
		parts = append(parts, fmt.Sprintf("standard input is %d bytes that start %q", len(c.Stdin), c.Stdin[:maxQuotedInput]))
	case c.Stdin != "":
		parts = append(parts, "standard input is "+strconv.Quote(c.Stdin))
	}
	return parts
}

// likelyBug returns why r shows a fault of the code, or "".
func likelyBug(r *validate.Result) string {
	if r.Counterexample == nil {
		return ""
	}
	return r.Counterexample.LikelyBug
}

// givens returns the ENTER lines that a proof needs.
func givens(r *validate.Result) []string { return assumptionTexts(r, true) }

// caveats returns the assumptions of a proof other than its givens.
func caveats(r *validate.Result) []string { return assumptionTexts(r, false) }

func assumptionTexts(r *validate.Result, given bool) []string {
	var texts []string
	for _, a := range r.Assumptions {
		if (a.Kind == validate.Given) == given {
			texts = append(texts, a.Text)
		}
	}
	return texts
}

// scope says which calls the verdicts of a context are about.
func scope(context validate.Context) string {
	switch context {
	case validate.ContractContext:
		return "every call that meets the function's ENTER lines"
	case validate.ProgramContext:
		return "every call that a run of the whole program makes"
	case validate.LibraryContext:
		return "every call that a client of the library can bring about"
	default:
		return "every call, whatever its arguments and the globals"
	}
}

func nonEmpty(texts ...string) []string {
	return slices.DeleteFunc(texts, func(text string) bool { return text == "" })
}

// count writes a number with its noun: "1 line", "2 lines".
func count(n int, noun string) string {
	if n != 1 {
		noun += "s"
	}
	return fmt.Sprintf("%d %s", n, noun)
}
