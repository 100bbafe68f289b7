package induct

import (
	"slices"

	"github.com/invsift/invsift/internal/logic/term"
	"github.com/invsift/invsift/internal/prove/encode"
)

// selection finds the few guesses that a goal needs, with those that these need in turn. Most
// of what the runs leave is true and beside the point, and to prove it would take the budget.
type selection struct {
	*Prover
	// needs holds the guesses from which each goal or obligation was shown.
	needs    map[Goal][]premise
	needed   []premise
	hasty    bool // see proveEasy
	shown    []Goal
	progress func(shown []Goal)
}

// proveNeeded adds to the summaries what each goal needs of the templates, if that is inductive. It returns the other goals.
func (n *selection) proveNeeded(goals []Goal, templates templateSet) (open []Goal) {
	n.needs = map[Goal][]premise{}
	for _, s := range n.summaries {
		s.failed = map[*term.Term]bool{}
	}
	for _, goal := range goals {
		n.install(templates)
		// Selecting is guesswork. Only Houdini, for which something must be left, is trusted to say what is inductive.
		reserve := n.engine.Total.Steps / 4
		n.engine.Total.Steps -= reserve
		found := n.selectFor(goal)
		n.engine.Total.Steps += reserve
		if n.install(n.templates()); found {
			n.keepInductive()
			n.shown = append(n.shown, goal)
			n.progress(n.shown)
		} else {
			open = append(open, goal)
		}
	}
	n.install(nil)
	return open
}

// proveEasy is proveNeeded with little for the query of each goal, so that one hard goal does not take what many easy ones need.
func (n *selection) proveEasy(goals []Goal, templates templateSet) (open []Goal) {
	const many = 4
	if len(goals) < many {
		return goals
	}
	n.hasty = true
	defer func() { n.hasty = false }()
	return n.proveNeeded(goals, templates)
}

// templates returns the guesses that are needed.
func (n *selection) templates() templateSet {
	set := templateSet{}
	for _, x := range n.needed {
		set[x.of] = append(set[x.of], &unsampled{conjectures{x.fact}})
	}
	return set
}

// selectFor reports whether the guesses that are needed seem to prove the goal and each other.
func (n *selection) selectFor(goal Goal) bool {
	for round := 0; round < maxRounds && !n.engine.Exhausted(); round++ {
		for _, s := range n.summaries {
			n.refresh(s)
		}
		each := n.engine.Each
		if n.needed = nil; n.hasty {
			n.engine.Each = each.Times(1. / 4)
		}
		shown := n.show(goal)
		if n.engine.Each = each; !shown {
			return false
		}
		broken := n.firstUnshown()
		if broken == nil {
			return true
		}
		broken.of.failed[broken.fact] = true
	}
	return false
}

// firstUnshown tries the needed guesses at their obligations, which may need more, and returns the first that fails, or nil.
func (n *selection) firstUnshown() *premise {
	for i := 0; i < len(n.needed); i++ {
		x := n.needed[i]
		if slices.ContainsFunc(x.of.Obligations, func(o encode.Obligation) bool { return !n.show(Goal{o.Path, o.Binding.Apply(x.fact)}) }) {
			return &x
		}
	}
	return nil
}

// show tries a goal with all the guesses, and notes those that it needs.
func (n *selection) show(goal Goal) bool {
	used, shown := n.needs[goal]
	if !shown || slices.ContainsFunc(used, func(x premise) bool { return x.of.failed[x.fact] }) {
		if used, shown = n.guessesFor(goal); shown {
			n.needs[goal] = used
		}
	}
	for _, x := range used {
		if !slices.Contains(n.needed, x) && !slices.Contains(x.of.proved, x.fact) {
			n.needed = append(n.needed, x)
		}
	}
	return shown
}

func (n *selection) guessesFor(goal Goal) (used []premise, shown bool) {
	var ranges []*term.Term
	guesses := map[*term.Term][]premise{}
	n.engine.Preferred = nil
	for _, s := range n.summaries {
		for _, fact := range slices.Concat(s.proved, s.candidates) {
			x := premise{s, fact}
			for _, t := range rangesIn(fact) {
				ranges, guesses[t] = appendNew(ranges, t), append(guesses[t], x)
				if slices.Contains(n.needed, x) || slices.Contains(s.proved, fact) {
					n.engine.Preferred = append(n.engine.Preferred, t)
				}
			}
		}
	}
	background, query := n.question(goal)
	if !n.engine.Refutes(background, query) {
		return nil, false
	}
	for _, t := range n.engine.RangesUsed(background, query, ranges) {
		used = append(used, guesses[t]...)
	}
	for _, t := range rangesIn(query) {
		used = append(used, guesses[t]...) // a goal may be a guess as it stands
	}
	return used, true
}

func rangesIn(fact *term.Term) (ranges []*term.Term) {
	term.Walk(func(t *term.Term) bool {
		if t.IsRange() {
			ranges = append(ranges, t)
		}
		return t.HasRange() && !t.IsRange()
	}, fact)
	return ranges
}
