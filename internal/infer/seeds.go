package infer

import (
	"regexp"
	"slices"
	"strings"

	"github.com/invsift/invsift/internal/line/formula"
)

// What Daikon saw in every test, and is false or not proved, is often true of the calls that the tests were about:
// those that succeed. So its relations between numbers become claims, and get conditions like any others.

// maxSeeds bounds the claims that come from Daikon.
const maxSeeds = 48

var (
	// inC undoes Daikon's taking a pointer to one struct for an array.
	inC = strings.NewReplacer("[].", "->", " elements", "", " (elementwise)", "", "::", "")
	// relation matches one comparison with no sequence, string or fraction in it.
	relation = regexp.MustCompile(`^([\w\s()*%+.>-]+?) (==|<=|>=|<|>) ([\w\s()*%+.>-]+)$`)
	// accident matches a size, or a number that only the tests would have.
	accident = regexp.MustCompile(`size\(|\b(\d\d|[3-9]|\d\.)`)
)

func (f *function) addSeeds() {
	added := 0
	for _, seed := range f.Seeds {
		text := inC.Replace(seed)
		parts := relation.FindStringSubmatch(text)
		if parts == nil || accident.MatchString(text) || len(text) > maxLength || f.byText[f.Exit.Name+text] != nil || added == maxSeeds {
			continue
		}
		line, err := f.Binder.Text(f.Exit, text)
		if err != nil {
			continue
		}
		for subject, c := range slices.Backward(f.cells) {
			if c == nil || !line.Body.Contains(func(part *formula.Expr) bool { return part == c.variable.Value }) {
				continue
			}
			side := func(text string) *expr { return build(expr{op: opLiteral, name: text}) }
			p := &predicate{
				expr: build(expr{op: opCompare, name: parts[2], args: []*expr{side(parts[1]), side(parts[3])}}),
				text: text, left: parts[1], right: parts[3], line: f.evaluator.Compile(line), subject: subject,
			}
			f.byText[f.Exit.Name+text], f.predicates, c.about = p, append(f.predicates, p), append(c.about, p)
			f.claims, added = append(f.claims, &claim{predicate: p, kind: template}), added+1
			break
		}
	}
}
