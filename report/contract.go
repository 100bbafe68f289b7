package report

import (
	"slices"
	"strings"

	"github.com/invsift/invsift/daikon"
	"github.com/invsift/invsift/internal/export/prose"
	"github.com/invsift/invsift/validate"
)

// contract is what documentation says of one function, in no format yet.
type contract struct {
	*validate.Entry
	bugs []bug
	// Requires holds on entry and Ensures on return. AsTested holds on return too, but only under assumed lines.
	Requires, Ensures, AsTested []clause
	// Changes and Keeps say what it may change and what it does not. Either may be nil.
	Changes, Keeps prose.Text
	// Undefined has calls that the proofs leave out.
	Undefined []prose.Text
	// IsRequirement is set if Requires binds the caller. Otherwise it only describes the calls that the sources make.
	IsRequirement bool
}

// clause is claims that hold on one condition, which may be nil.
type clause struct {
	Condition prose.Text
	Claims    []prose.Text
	has       map[string]bool // the Claims, as strings
}

// IsEmpty reports whether there is nothing to say.
func (c *contract) IsEmpty() bool {
	return len(c.Requires)+len(c.Ensures)+len(c.AsTested)+len(c.Changes)+len(c.Keeps) == 0
}

// Titles and notes that all formats share.
const (
	undefinedTitle = "Can be undefined,"
	notationTitle  = "They are in C's notation, with these rules:"
	keepsTitle     = "Leaves unchanged"
	asTestedTitle  = "Ensures, as tested"
	asTestedNote   = "The tests only happened to meet these conditions. They are not requirements, and other calls may work too."
)

// EntryTitle heads Requires.
func (c *contract) EntryTitle() string {
	if c.IsRequirement {
		return "Requires"
	}
	return "Is only called with"
}

// ChangesTitle heads Changes.
func (c *contract) ChangesTitle() string {
	if c.Frees {
		return "May change or free"
	}
	return "May change"
}

func (m *manual) contract(entry *validate.Entry, f *function, o Options) *contract {
	c := &contract{Entry: entry, bugs: f.likelyBugs(o)}
	c.IsRequirement = m.context != validate.ProgramContext && (m.context != validate.LibraryContext || entry.Public)
	var unchanged []string
	facts := f.facts(entry.Requirements, o)
	voice := prose.Voice{Parameters: entry.Parameters, MayChange: func(variable string) bool { return mayCover(entry.Changes, variable) }}
	for _, fact := range facts {
		if name, ok := fact.meaning.Unchanged(); ok && len(fact.given) == 0 {
			voice.Unchanged = append(voice.Unchanged, name)
		}
	}
	for _, fact := range essential(append(facts, m.background(entry)...), o) {
		m.noteAssumptions(fact)
		c.noteUndefined(fact, m.context == validate.LibraryContext)
		name, isUnchanged := fact.meaning.Unchanged()
		switch voice.AtExit = fact.kind != daikon.Enter; {
		case len(fact.given) > 0:
			c.AsTested = m.tell(c.AsTested, voice, fact)
		case fact.kind == daikon.Enter:
			c.Requires = m.tell(c.Requires, voice, fact)
		case isUnchanged:
			unchanged = append(unchanged, name)
		default:
			c.Ensures = m.tell(c.Ensures, voice, fact)
		}
	}
	if o.keeps(&validate.Result{Verdict: validate.Proved}) {
		c.tellChanges(unchanged)
		m.noteNotation(c.Changes, c.Keeps)
	}
	return c
}

// background returns the invariants of the library's state as facts about a public function.
func (m *manual) background(entry *validate.Entry) (facts []*fact) {
	add := func(invariant []*fact, object string) {
		for _, f := range invariant {
			for _, kind := range []daikon.PointKind{daikon.Enter, daikon.Exit} {
				instance := newFact(&validate.Result{Invariant: prose.Renamed(f.text, "this", object), Verdict: validate.Proved}, kind, "")
				instance.isBackground, facts = true, append(facts, instance)
			}
		}
	}
	if !entry.Public {
		return nil
	}
	add(m.globalFacts, "this")
	for _, object := range entry.Objects {
		if i := slices.IndexFunc(m.Types, func(t *typeSection) bool { return t.Name == object.Value }); i >= 0 {
			add(m.Types[i].facts, object.Name)
		}
	}
	return facts
}

// tell adds a fact to the clause of its condition. Those with none come first.
func (m *manual) tell(clauses []clause, voice prose.Voice, f *fact) []clause {
	sentence := voice.Tell(f.text)
	var assumed []prose.Text
	for _, given := range f.given {
		assumed = append(assumed, prose.Voice{Parameters: voice.Parameters}.Phrase(given.text))
	}
	if len(assumed) > 0 {
		sentence.Conditions = slices.Insert(sentence.Conditions, 0, prose.Sprintf("%s on entry", prose.Series(assumed, "and")))
	}
	condition := prose.Series(sentence.Conditions, "and")
	at := slices.IndexFunc(clauses, func(c clause) bool { return slices.Equal(c.Condition, condition) })
	if at < 0 {
		if at = len(clauses); condition == nil {
			at = 0
		}
		clauses = slices.Insert(clauses, at, clause{Condition: condition, has: map[string]bool{}})
	}
	claim := sentence.Claim
	if assumes(f.Result, validate.FloatTolerance) {
		claim = prose.Sprintf("%s (to 1 part in 10,000)", claim)
	}
	if c, text := &clauses[at], claim.String(); !c.has[text] {
		c.Claims, c.has[text] = append(c.Claims, claim), true
	}
	m.noteNotation(condition, claim)
	return clauses
}

// bullet is a sentence of a list, which its Items complete if it has any.
type bullet struct {
	Text  prose.Text
	Items []prose.Text
}

// bullets lays out clauses as a list. One claim that holds on several conditions is made once.
func bullets(clauses []clause) (list []bullet) {
	cases := map[string][]prose.Text{}
	for _, c := range clauses {
		if claims := prose.Gathered(c.Claims); c.Condition != nil && len(claims) == 1 {
			cases[claims[0].String()] = append(cases[claims[0].String()], c.Condition)
		}
	}
	for _, c := range clauses {
		claims := prose.Gathered(c.Claims)
		switch conditions := cases[claims[0].String()]; {
		case c.Condition == nil:
			for _, claim := range claims {
				list = append(list, bullet{Text: prose.Sprintf("%s.", claim.Capitalised())})
			}
		case len(claims) > 1:
			list = append(list, bullet{prose.Sprintf("If %s:", c.Condition), claims})
		case len(conditions) == 1:
			list = append(list, bullet{Text: prose.Sprintf("If %s, then %s.", c.Condition, claims[0])})
		case slices.Equal(conditions[0], c.Condition):
			list = append(list, bullet{prose.Sprintf("%s if any of these holds:", claims[0].Capitalised()), conditions})
		}
	}
	return list
}

func (c *contract) noteUndefined(f *fact, isLibrary bool) {
	for _, a := range f.Assumptions {
		if a.Kind != validate.UndefinedBehavior {
			continue
		}
		match := undefinedCall.FindStringSubmatch(a.Text)
		// A client that goes wrong elsewhere says nothing of this function.
		if match == nil || isLibrary && !strings.Contains(match[1][max(strings.LastIndex(match[1], "; "), 0):], c.Name+"(") {
			continue
		}
		note := prose.Sprintf("as in %s: %s at %s.", prose.Code(match[1]), prose.Words(match[2]), prose.Code(match[3]))
		if !slices.ContainsFunc(c.Undefined, func(other prose.Text) bool { return slices.Equal(other, note) }) {
			c.Undefined = append(c.Undefined, note)
		}
	}
}

// tellChanges says what may change. Of the variables that are proved unchanged, it names only those that this leaves in doubt.
func (c *contract) tellChanges(unchanged []string) {
	voice := prose.Voice{Parameters: c.Parameters}
	var kept []prose.Text
	for _, name := range unchanged {
		if term := voice.Term(name); mayCover(c.Function.Changes, term[len(term)-1].Text) {
			kept = append(kept, term)
		}
	}
	c.Keeps = prose.Series(kept, "and")
	changes := c.Function.Changes
	if changes == nil || changes.Anything {
		return
	}
	var places []prose.Text
	for _, place := range changes.Places {
		places = append(places, placeInWords(place))
	}
	if changes.ByCallbacks {
		places = append(places, prose.Words("whatever a callback changes"))
	}
	if c.Changes = prose.Series(places, "and"); len(places) == 0 {
		c.Changes = prose.Words("nothing")
	}
}

func placeInWords(place string) prose.Text {
	if pointer, ok := strings.CutSuffix(place, "->..."); ok {
		return prose.Sprintf("all that %s leads to", prose.Code(pointer))
	}
	if strings.Contains(place, " ") { // no C: stdio's streams
		return prose.Words(place)
	}
	return prose.Code(place)
}

// mayCover reports whether a reader of changes could think that the variable is among them.
func mayCover(changes *validate.Changes, variable string) bool {
	if changes == nil || changes.Anything {
		return true
	}
	return slices.ContainsFunc(changes.Places, func(place string) bool {
		whole, isOpen := strings.CutSuffix(place, "...")
		switch {
		case strings.HasPrefix(place, "*"):
			return variable == place || strings.HasPrefix(variable, place[1:]+"->") || strings.HasPrefix(variable, place[1:]+"[0]")
		case isOpen:
			return strings.HasPrefix(variable, whole)
		case strings.Contains(place, "[]"):
			array, _, _ := strings.Cut(place, "[]")
			return variable == "*"+array || strings.HasPrefix(variable, array+"[") || strings.HasPrefix(variable, array+"->")
		}
		return variable == place || strings.HasPrefix(variable, place+".")
	})
}
