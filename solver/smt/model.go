package smt

import (
	"slices"

	"github.com/invsift/invsift/internal/logic/term"
)

// model fetches the values of leaves after the answer sat.
func (s *Session) model(e encoding, leaves []*term.Term) (*term.Model, error) {
	if len(leaves) == 0 {
		return term.NewModel(), nil
	}
	slices.SortFunc(leaves, func(a, b *term.Term) int { return a.ID - b.ID })
	leaves = slices.Compact(leaves)
	names := each(leaves, leafName)
	reply, err := s.ask("(get-value "+call("", names...)+")\n", transferGrace)
	if err != nil {
		return nil, err
	}
	return readModel(reply, e, leaves)
}

// readModel reads the reply to get-value for leaves, which are in order of ID.
func readModel(reply string, e encoding, leaves []*term.Term) (*term.Model, error) {
	parsed, err := parse(reply)
	if err != nil || len(parsed) != 1 || len(parsed[0].list) != len(leaves) {
		return nil, unexpected(reply)
	}
	model := term.NewModel()
	for i, leaf := range leaves {
		pair := parsed[0].list[i].list
		if len(pair) != 2 {
			return nil, unexpected(reply)
		}
		v, ok := pair[1].constant()
		if e == vectors {
			v = v.Wrap(layout(leaf.Bounds()))
		}
		if !ok || !leaf.Bounds().Contains(v) {
			return nil, unexpected(reply)
		}
		model.Set(leaf, v)
	}
	return model, nil
}

func satisfies(model *term.Model, constraints []*term.Term) bool {
	return !slices.ContainsFunc(constraints, func(c *term.Term) bool { return !model.Holds(c) })
}
