package report

import (
	"crypto/sha256"
	_ "embed"
	"encoding/base64"
	"fmt"
	"html/template"
	"io"
	"net/url"
	"regexp"
	"slices"
	"strings"

	"github.com/invsift/invsift/internal/export/prose"
	"github.com/invsift/invsift/internal/refute/witness"
	"github.com/invsift/invsift/internal/text/printable"
	"github.com/invsift/invsift/validate"
)

var (
	//go:embed page/page.html
	pageTemplate string
	//go:embed page/page.css
	pageStyle string
	//go:embed page/page.js
	pageScript string
)

// The data of page/page.html.
type (
	page struct {
		Title, Context, Scope, Version string
		Interrupted                    bool
		Warnings                       []string
		Verdicts                       []pageVerdict
		Functions                      []pageFunction
		Bugs                           []pageBug
		Basis                          bullet
		Notation                       []prose.Text
		Globals                        []bullet

		Policy string
		Style  template.CSS
		Script template.JS
	}
	pageVerdict struct {
		Verdict validate.Verdict
		Count   int
		Kept    bool
	}
	pageFunction struct {
		ID, Name, Signature, Place string
		Totals                     Totals
		Contract                   []pagePart
		Points                     []pagePoint
		Source                     []pageSourceLine
	}
	pageBug struct {
		Name, Link, Why string
		Client          []string
	}
	// pagePart is a part of a contract.
	pagePart struct {
		Title, Note string
		Bullets     []bullet
	}
	pagePoint struct {
		Label  string
		Groups []*pageGroup
	}
	// pageGroup is the lines that one run breaks, or else a single line.
	pageGroup struct {
		Run   string
		Lines []pageLine
	}
	pageLine struct {
		Verdict     validate.Verdict
		Text, Why   string
		Added       bool
		Bug         string
		Client      []string
		Details     []string
		Ran         string // line numbers, with blanks between
		Entry, Exit []validate.Binding
		Chooseable  bool
	}
	pageSourceLine struct {
		Number int
		Text   string
	}
)

// writeHTML writes one page that needs no other file. It is whole without its
// script, which only filters and highlights.
func writeHTML(w io.Writer, r *validate.Report, o Options) error {
	// A browser hashes the text after it has normalised line endings, which a checkout may have changed.
	style, script := strings.ReplaceAll(pageStyle, "\r", ""), strings.ReplaceAll(pageScript, "\r", "")
	data := page{
		Title: o.Input, Context: string(r.Context), Scope: scope(r.Context), Version: o.Version,
		Interrupted: r.Interrupted, Warnings: r.Warnings,
		Style: template.CSS(style), Script: template.JS(script),
		Policy: fmt.Sprintf("default-src 'none'; style-src %s; script-src %s", hashSource(style), hashSource(script)),
	}
	var totals Totals
	for _, p := range r.Points {
		for _, result := range p.Results {
			*totals.of(result.Verdict)++
		}
	}
	for _, v := range verdicts {
		data.Verdicts = append(data.Verdicts, pageVerdict{v, *totals.of(v), o.keeps(&validate.Result{Verdict: v})})
	}
	data.addFunctions(r, o)
	t, err := template.New("page").Funcs(template.FuncMap{"text": printable.Line, "after": strings.TrimPrefix, "starts": strings.HasPrefix}).Parse(pageTemplate)
	if err != nil {
		return err
	}
	return t.Execute(w, data)
}

// addFunctions adds a section for each function and type that has lines, with its contract.
func (p *page) addFunctions(r *validate.Report, o Options) {
	o.Helpers = true
	m, all := newManual(r, o), functions(r)
	contracts := map[*validate.Function]*contract{}
	for _, c := range m.Contracts {
		contracts[c.Function] = c
	}
	for _, t := range m.Types {
		if len(t.Clauses) > 0 && !slices.ContainsFunc(all, t.isAbout) {
			all = slices.Insert(all, 0, &function{name: t.Name, points: []point{{Point: &validate.Point{Name: t.Name + ":::OBJECT"}}}})
		}
	}
	for i, id := range anchors(all) {
		shown := toPageFunction(all[i], o)
		if c := contracts[all[i].source]; c != nil && len(shown.Points) > 0 {
			shown.Contract = contractParts(c)
		}
		if t := slices.IndexFunc(m.Types, func(t *typeSection) bool { return t.isAbout(all[i]) }); t >= 0 {
			shown.Place, shown.Contract = "a type", nonEmptyParts(pagePart{Title: "Invariant", Bullets: bullets(m.Types[t].Clauses)})
		}
		if shown.ID = id; len(shown.Points)+len(shown.Contract) > 0 {
			p.Functions = append(p.Functions, shown)
		}
		for _, b := range all[i].likelyBugs(o) {
			link := "#" + id + "&" + url.Values{"at": {b.at.label()}, "line": {b.Invariant}}.Encode()
			p.Bugs = append(p.Bugs, pageBug{b.of.name, link, likelyBug(b.Result), client(b.Counterexample)})
		}
	}
	p.Basis, p.Notation, p.Globals = m.Basis(), m.Notation(), bullets(m.Globals)
}

func contractParts(c *contract) []pagePart {
	alone := func(text prose.Text) []bullet {
		if text == nil {
			return nil
		}
		return []bullet{{Text: text}}
	}
	return nonEmptyParts(
		pagePart{c.EntryTitle(), "", bullets(c.Requires)}, pagePart{"Ensures", "", bullets(c.Ensures)},
		pagePart{"As tested", asTestedNote, bullets(c.AsTested)},
		pagePart{c.ChangesTitle(), "", alone(c.Changes)}, pagePart{keepsTitle, "", alone(c.Keeps)},
	)
}

func nonEmptyParts(parts ...pagePart) []pagePart {
	return slices.DeleteFunc(parts, func(part pagePart) bool { return len(part.Bullets) == 0 })
}

var notInAnchor = regexp.MustCompile(`[^\w.]+`)

// anchors returns an id for each function that other functions' coming and going leaves alone:
// its name, with its file's if it has a namesake.
func anchors(all []*function) []string {
	namesakes := map[string]int{}
	for _, f := range all {
		namesakes[f.name]++
	}
	ids, uses := make([]string, len(all)), map[string]int{}
	for i, f := range all {
		id := "fn-" + f.name
		if namesakes[f.name] > 1 && f.source != nil {
			id += "-" + f.source.Unit
		}
		ids[i] = notInAnchor.ReplaceAllString(id, "-")
		if uses[ids[i]]++; uses[ids[i]] > 1 {
			ids[i] += fmt.Sprint("~", uses[ids[i]])
		}
	}
	return ids
}

// hashSource lets a Content-Security-Policy allow one inline text and no other.
func hashSource(text string) string {
	sum := sha256.Sum256([]byte(text))
	return "'sha256-" + base64.StdEncoding.EncodeToString(sum[:]) + "'"
}

func toPageFunction(f *function, o Options) pageFunction {
	shown := pageFunction{Name: f.name}
	for _, p := range f.byLabel() {
		var groups []*pageGroup
		byRun := map[string]*pageGroup{}
		for _, r := range p.Results {
			if !o.keeps(r) {
				continue
			}
			*shown.Totals.of(r.Verdict)++
			identity, title := runOf(r.Counterexample)
			if byRun[identity] == nil || identity == "" {
				byRun[identity] = &pageGroup{Run: title}
				groups = append(groups, byRun[identity])
			}
			byRun[identity].Lines = append(byRun[identity].Lines, toPageLine(r))
		}
		if len(groups) > 0 {
			shown.Points = append(shown.Points, pagePoint{p.label(), groups})
		}
	}
	if s := f.source; s != nil {
		shown.Signature, shown.Place = s.Signature, fmt.Sprintf("%s:%d", s.File, s.Line)
		for i, text := range strings.Split(strings.TrimRight(s.Source, "\r\n"), "\n") {
			shown.Source = append(shown.Source, pageSourceLine{s.FirstLine + i, strings.TrimSuffix(text, "\r")})
		}
	}
	return shown
}

// runOf returns a text that is the same for the counter-examples that are one run, and a title for that run.
func runOf(c *validate.Counterexample) (identity, title string) {
	switch {
	case c == nil:
		return "", ""
	case len(c.Calls) > 0:
		title = witness.Summarise(c.Calls)
		return title, title
	case c.Command != "":
		return c.Command, c.Command
	}
	// What follows the call says what each line saw of its outcome.
	title = c.Text
	if end := callEnd(c.Text); end > 0 && !strings.HasPrefix(c.Text[end:], " with ") {
		title = c.Text[:end]
	}
	return fmt.Sprint(title, c.Entry, c.Notes, c.Stdin, c.Ran), title
}

// callEnd returns the length of the call that text starts with, or 0.
func callEnd(text string) int {
	if call, _, found := cutOutside(text, " "); found {
		return len(call)
	}
	return 0
}

func toPageLine(r *validate.Result) pageLine {
	line := pageLine{Verdict: r.Verdict, Text: r.Invariant, Added: r.WeakenedFrom != "" || r.Inferred}
	parts := grounds(r)
	if r.Inferred && r.WeakenedFrom == "" {
		parts = parts[:len(parts)-1] // the line has a mark that says so
	}
	if c := r.Counterexample; c != nil {
		line.Chooseable, line.Entry, line.Exit = true, c.Entry, c.Exit
		line.Ran = strings.Trim(fmt.Sprint(c.Ran), "[]")
		if line.Bug = c.LikelyBug; line.Bug != "" {
			parts = parts[1:]
		}
		if len(c.Calls) > 0 {
			line.Client = client(c)
		}
		if len(parts) > 0 {
			line.Why, line.Details = parts[0], parts[1:]
		}
		return line
	}
	if list := givens(r); len(list) > 0 {
		parts = append([]string{"given " + strings.Join(list, " and ")}, parts...)
	}
	line.Why = strings.Join(parts, "; ")
	return line
}
