package report

import (
	"crypto/sha256"
	_ "embed"
	"encoding/base64"
	"fmt"
	"html/template"
	"io"
	"regexp"
	"strings"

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
		Points                     []pagePoint
		Source                     []pageSourceLine
	}
	pagePoint struct {
		Label string
		Lines []pageLine
	}
	pageLine struct {
		Verdict     validate.Verdict
		Text, Why   string
		Added       bool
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
	all := functions(r)
	for i, id := range anchors(all) {
		if shown := toPageFunction(all[i], o); len(shown.Points) > 0 {
			shown.ID = id
			data.Functions = append(data.Functions, shown)
		}
	}
	t, err := template.New("page").Funcs(template.FuncMap{"text": printable.Line}).Parse(pageTemplate)
	if err != nil {
		return err
	}
	return t.Execute(w, data)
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
	for _, p := range f.points {
		var lines []pageLine
		for _, r := range p.Results {
			if o.keeps(r) {
				lines = append(lines, toPageLine(r))
				*shown.Totals.of(r.Verdict)++
			}
		}
		if len(lines) > 0 {
			shown.Points = append(shown.Points, pagePoint{p.label(), lines})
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

func toPageLine(r *validate.Result) pageLine {
	line := pageLine{Verdict: r.Verdict, Text: r.Invariant, Added: r.WeakenedFrom != "" || r.Inferred}
	parts := grounds(r)
	if c := r.Counterexample; c != nil {
		line.Chooseable, line.Entry, line.Exit = true, c.Entry, c.Exit
		line.Ran = strings.Trim(fmt.Sprint(c.Ran), "[]")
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
