package main

import (
	"encoding/json"
	"fmt"
	"os"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"github.com/invsift/invsift/validate"
)

var verdictColumns = []string{"Cases", "Context", "Solver", "Decided", "False lines refuted", "Hard lines decided", "Wrong or lost", "Wall", "CPU", "Peak memory"}

var verdictRows = []row{
	{"fixtures", func(b *bench) error { return b.verdicts("fixtures", b.fixtures, b.contexts) }},
	{"daikon", func(b *bench) error { return b.verdicts("daikon", b.daikon, b.contexts) }},
	{"libraries", func(b *bench) error { return b.verdicts("libraries", b.libraries, b.contexts) }},
	{"code2inv", func(b *bench) error { return b.verdicts("code2inv", b.code2inv, []string{"function"}) }},
}

// A line is an invariant at a program point.
type line struct{ Point, Invariant string }

// A labelled line is known to be "true", "false" (some call breaks it),
// "false-in-contract" (a call that meets the ENTER lines does) or about the "sample".
// Any other label says nothing.
type labelled struct {
	line
	label string
}

// A share counts the lines of some kind, and those of them that were rightly decided.
type share struct{ decided, of int }

func (s share) String() string {
	if s.of == 0 {
		return "none"
	}
	return fmt.Sprintf("%d of %d (%.1f%%)", s.decided, s.of, 100*float64(s.decided)/float64(s.of))
}

func (s *share) count(applies, decided bool) {
	if applies {
		if s.of++; decided {
			s.decided++
		}
	}
}

// A score sums up the verdicts in one context. Lines about the sample count in no
// share, nor do the ENTER lines that a contract assumes.
type score struct {
	context string
	all     share
	untrue  share // the lines known to be false
	hard    share // the other EXIT lines, less the plain x == orig(x)
	faults  []error
}

func (b *bench) verdicts(name, dir string, contexts []string) error {
	all, err := readCases(name, dir)
	if err != nil {
		return err
	}
	for _, context := range contexts {
		subjects := slices.DeleteFunc(slices.Clone(all), func(s subject) bool { return !s.suits(context) })
		for _, solver := range b.solvers {
			b.explain(fmt.Sprintf("%s, %s, %s", name, context, solver), b.score(name, subjects, context, solver))
		}
	}
	return nil
}

// suits reports whether a case is tried in a context. One with a file `context` has labels for that one alone.
func (s subject) suits(context string) bool {
	if only, _ := s.optionalFile("context"); only != "" { // the check itself reports a folder that cannot be read
		return strings.TrimSpace(only) == context
	}
	_, err := os.Stat(s.path("labels.tsv"))
	return (context != "program" || s.hasMain()) && (context != "library" || (err != nil && !s.hasMain()))
}

var mainDefinition = regexp.MustCompile(`\bmain\s*\(`)

func (s subject) hasMain() bool {
	return slices.ContainsFunc(s.sources, func(name string) bool {
		text, _ := os.ReadFile(s.path(name)) // the other contexts report a file that cannot be read
		return mainDefinition.Match(text)
	})
}

func (b *bench) score(name string, subjects []subject, context, solver string) error {
	if err := need(solver); err != nil {
		return err
	}
	if len(subjects) == 0 {
		return skipped("no case suits that context")
	}
	var total cost
	sum := score{context: context}
	for _, s := range subjects {
		labels, err := s.readLabels()
		if err != nil {
			return err
		}
		c, output, err := b.check(s, "--format", "json", "--context", context, "--solver", solver)
		if err != nil {
			return err
		}
		verdicts, err := readVerdicts(output)
		if err != nil {
			return err
		}
		total.add(c)
		for _, l := range labels {
			sum.add(s.dir, l, verdicts[l.line])
		}
	}
	b.faults = append(b.faults, sum.faults...)
	b.print(append([]string{
		fmt.Sprintf("%s (%d)", name, len(subjects)), context, solver,
		sum.all.String(), sum.untrue.String(), sum.hard.String(), strconv.Itoa(len(sum.faults)),
	}, total.cells()...)...)
	return nil
}

// add counts a line. Its verdict is empty if it was lost. A whole program's labels come from whole runs.
func (s *score) add(place string, l labelled, verdict validate.Verdict) {
	isFalse := l.label == "false-in-contract" || l.label == "false" && s.context != "contract"
	wrong := isFalse && verdict == validate.Proved || l.label == "true" && verdict == validate.Refuted
	if wrong || verdict == "" {
		s.faults = append(s.faults, fmt.Errorf("%s, %s context: %s at %s is labelled %s, and its verdict is %q", place, s.context, l.Invariant, l.Point, l.label, verdict))
	}
	if l.label == "sample" || s.context == "contract" && strings.Contains(l.Point, ":::ENTER") {
		return
	}
	decided := !wrong && (verdict == validate.Proved || verdict == validate.Refuted)
	left, right, _ := strings.Cut(l.Invariant, " == ")
	unchanged := right == "orig("+left+")" && !strings.Contains(left, " ")
	s.all.count(true, decided)
	s.untrue.count(isFalse, decided)
	s.hard.count(!isFalse && !unchanged && strings.Contains(l.Point, ":::EXIT"), decided)
}

func readVerdicts(output []byte) (map[line]validate.Verdict, error) {
	var report struct {
		Invariants []struct {
			line
			Verdict validate.Verdict
		}
	}
	err := json.Unmarshal(output, &report)
	verdicts := map[line]validate.Verdict{}
	for _, result := range report.Invariants {
		verdicts[result.line] = result.Verdict
	}
	return verdicts, err
}

// readLabels reads labels.tsv, whose columns are point, invariant and label, under a
// heading. Without one, only statements about the sample have a label.
func (s subject) readLabels() ([]labelled, error) {
	table, err := s.optionalFile("labels.tsv")
	if err != nil {
		return nil, err
	}
	if table == "" {
		return s.unlabelled()
	}
	var labels []labelled
	for i, text := range strings.Split(strings.TrimSpace(table), "\n")[1:] {
		cells := strings.Split(strings.TrimSpace(text), "\t")
		if len(cells) < 3 {
			return nil, fmt.Errorf("%s:%d: a row needs a point, an invariant and a label", s.path("labels.tsv"), i+2)
		}
		labels = append(labels, labelled{line{cells[0], cells[1]}, cells[2]})
	}
	return labels, nil
}

func (s subject) unlabelled() (labels []labelled, err error) {
	file, err := s.readInvariants()
	if err != nil {
		return nil, err
	}
	for _, point := range file.Points {
		for _, l := range point.Lines {
			label := "unchecked"
			if strings.Contains(l.Text, "has only") {
				label = "sample"
			}
			labels = append(labels, labelled{line{point.Name, l.Text}, label})
		}
	}
	return labels, nil
}
