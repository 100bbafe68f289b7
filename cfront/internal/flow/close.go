package flow

import "github.com/invsift/invsift/internal/c/ir"

// A use is an argument of a value.
type use struct {
	user *ir.Value
	arg  int
}

// block is where the use happens: for a phi, at the end of a predecessor.
func (u use) block() *ir.Block {
	if u.user.Op == ir.Phi {
		return u.user.Block.Preds[u.arg]
	}
	return u.user.Block
}

// closeLoops routes every use of a value outside its loop through a phi at the
// loop's exit. Such a phi may be in an outer loop, so it takes a round for each level.
func (b *Builder) closeLoops() {
	s := newSearch(b)
	for {
		values, uses := b.escapes()
		if len(values) == 0 {
			return
		}
		for _, v := range values {
			s.start(&Variable{name: v.Name, typ: v.Type}, v.Block.Loop)
			for _, block := range v.Block.Loop.Blocks {
				s.define(block, v)
			}
			for _, u := range uses[v] {
				u.user.Args[u.arg] = s.atStart(u.block())
			}
			s.finish()
		}
		s.placePhis()
		b.rewrite(func(v *ir.Value) *ir.Value {
			if only := onlyArgument(v); only != nil && !escapes(only, v.Block) {
				return only
			}
			return nil
		})
	}
}

func escapes(v *ir.Value, to *ir.Block) bool {
	return v.Block != nil && v.Block.Loop != nil && !v.Block.Loop.Contains(to)
}

// escapes returns the values that are used outside their loops, and those uses.
func (b *Builder) escapes() (values []*ir.Value, uses map[*ir.Value][]use) {
	uses = map[*ir.Value][]use{}
	for _, block := range b.blocks {
		for _, user := range block.Values {
			for i, arg := range user.Args {
				if u := (use{user, i}); escapes(arg, u.block()) {
					if uses[arg] == nil {
						values = append(values, arg)
					}
					uses[arg] = append(uses[arg], u)
				}
			}
		}
	}
	return values, uses
}
