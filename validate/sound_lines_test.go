package validate

import (
	"fmt"
	"math/rand/v2"
	"slices"
	"strings"

	"github.com/invsift/invsift/internal/logic/num"
)

// guess is a line, with its meaning written a second time, apart from the binder's.
type guess struct {
	text  string
	holds func(row) bool
}

var relations = map[string]func(order int) bool{
	"<": func(o int) bool { return o < 0 }, "<=": func(o int) bool { return o <= 0 }, "==": func(o int) bool { return o == 0 },
	">": func(o int) bool { return o > 0 }, ">=": func(o int) bool { return o >= 0 }, "!=": func(o int) bool { return o != 0 },
}

func compared(x quantity, relation string, y quantity) guess {
	meets := relations[relation]
	return guess{x.text + " " + relation + " " + y.text, func(r row) bool { return meets(x.value(r).Cmp(y.value(r))) }}
}

func literal(v num.Int) quantity { return quantity{v.String(), func(row) num.Int { return v }} }

func difference(x, y quantity) quantity {
	return quantity{x.text + " - " + y.text, func(r row) num.Int { return x.value(r).Sub(y.value(r)) }}
}

func implication(premise, conclusion guess) guess {
	return guess{"(" + premise.text + ") ==> (" + conclusion.text + ")", func(r row) bool { return !premise.holds(r) || conclusion.holds(r) }}
}

func oneOf(x quantity, values []num.Int) guess {
	var texts []string
	for _, v := range values {
		texts = append(texts, v.String())
	}
	return guess{x.text + " one of { " + strings.Join(texts, ", ") + " }", func(r row) bool { return slices.ContainsFunc(values, x.value(r).Eq) }}
}

func (g guess) among(rows []row) (kept []row) {
	for _, r := range rows {
		if g.holds(r) {
			kept = append(kept, r)
		}
	}
	return kept
}

// breaker returns a row that breaks the line, or nil.
func (g guess) breaker(rows []row) row {
	if i := slices.IndexFunc(rows, func(r row) bool { return !g.holds(r) }); i >= 0 {
		return rows[i]
	}
	return nil
}

// guesser writes lines that are only just true of some rows, or only just false.
type guesser struct {
	*rand.Rand
	args []quantity
}

func anyOf[T any](g guesser, choices []T) T { return choices[g.IntN(len(choices))] }

// bounds returns the tightest bounds of x, and each moved in by one.
func (g guesser) bounds(x quantity, rows []row) []guess {
	lo := x.value(rows[0])
	hi := lo
	for _, r := range rows {
		v := x.value(r)
		lo, hi = num.Min(lo, v), num.Max(hi, v)
	}
	return []guess{
		compared(x, ">=", literal(lo)), anyOf(g, []guess{compared(x, ">", literal(lo)), compared(x, ">=", literal(lo.Add(num.One)))}),
		compared(x, "<=", literal(hi)), anyOf(g, []guess{compared(x, "<", literal(hi)), compared(x, "<=", literal(hi.Sub(num.One)))}),
	}
}

// values returns lines on which values x takes: sets, holes and congruences.
func (g guesser) values(x quantity, rows []row) []guess {
	const mostListed = 6
	var few []num.Int
	for _, r := range rows {
		if v := x.value(r); len(few) <= mostListed && !slices.ContainsFunc(few, v.Eq) {
			few = append(few, v)
		}
	}
	seen, modulus := x.value(anyOf(g, rows)), num.Of(anyOf(g, []int64{2, 2, 3, 4, 8}))
	guesses := []guess{compared(x, "!=", literal(seen)), {
		fmt.Sprintf("%s == %s  (mod %s)", x.text, seen.Mod(modulus), modulus),
		func(r row) bool { return x.value(r).Sub(seen).Mod(modulus).Is(0) },
	}}
	if !seen.Is(0) {
		guesses = append(guesses, compared(x, "!=", literal(seen.Sub(num.Of(int64(seen.Sign()))))))
	}
	if len(few) <= mostListed {
		guesses = append(guesses, oneOf(x, few))
	}
	if 1 < len(few) && len(few) <= mostListed {
		guesses = append(guesses, oneOf(x, few[:len(few)-1]))
	}
	return guesses
}

// condition returns a test of the arguments that some row meets.
func (g guesser) condition(rows []row) guess {
	for {
		x, r := anyOf(g, g.args), anyOf(g, rows)
		y := anyOf(g, []quantity{literal(x.value(r)), literal(x.value(r)), literal(num.Zero), anyOf(g, g.args)})
		if test := compared(x, anyOf(g, []string{"<", "<=", "==", "==", ">", ">=", "!="}), y); y.text != x.text && test.holds(r) {
			return test
		}
	}
}

// about returns lines on x alone, and on how it stands to the arguments.
func (g guesser) about(x quantity, rows []row) []guess {
	guesses := slices.Concat(g.bounds(x, rows), g.values(x, rows))
	for _, arg := range g.args {
		guesses = append(guesses, g.bounds(difference(x, arg), rows)...)
		guesses = append(guesses, compared(x, anyOf(g, []string{"<", "<=", "!=", ">", ">="}), arg))
	}
	return guesses
}

// implications returns bounds of x under conditions on the arguments, and the other way round.
func (g guesser) implications(x quantity, rows []row, count int) (guesses []guess) {
	for i := range count {
		premise, bounded := g.condition(rows), x
		if i%3 == 2 {
			premise = compared(x, anyOf(g, []string{"<=", "==", ">="}), literal(x.value(anyOf(g, rows))))
			bounded = anyOf(g, g.args)
		}
		for _, bound := range g.bounds(bounded, premise.among(rows)) {
			guesses = append(guesses, implication(premise, bound))
		}
	}
	return guesses
}

// states returns lines on what a call leaves behind, and on its arguments.
func (g guesser) states(q quantities, rows []row) (guesses []guess) {
	for _, x := range q.result {
		guesses = slices.Concat(g.about(x, rows), g.implications(x, rows, 9))
	}
	for _, x := range q.after {
		guesses = append(guesses, g.bounds(x, rows)...)
		if compared(x, "==", literal(x.value(rows[0]))).breaker(rows) != nil {
			guesses = slices.Concat(guesses, g.about(x, rows), g.implications(x, rows, 3), g.bounds(difference(x, q.result[0]), rows))
		}
	}
	for _, arg := range q.args {
		guesses = slices.Concat(guesses, g.bounds(arg, rows), g.values(arg, rows))
	}
	return distinct(guesses)
}

// changes returns lines that may hold from any state: on what a call changes, and on its result.
func (g guesser) changes(q quantities, rows []row) (guesses []guess) {
	for _, x := range q.result {
		guesses = g.about(x, rows)
	}
	for i, x := range q.after {
		unchanged := compared(x, "==", q.before[i])
		if guesses = append(guesses, unchanged); unchanged.breaker(rows) == nil {
			continue
		}
		guesses = slices.Concat(guesses, g.bounds(x, rows), g.bounds(difference(x, q.before[i]), rows))
		if len(q.args) > 0 {
			guesses = append(guesses, implication(g.condition(rows), unchanged))
		}
	}
	return distinct(guesses)
}

// distinct drops repeated lines.
func distinct(guesses []guess) []guess {
	seen := map[string]bool{}
	return slices.DeleteFunc(guesses, func(g guess) bool {
		repeated := seen[g.text]
		seen[g.text] = true
		return repeated
	})
}
