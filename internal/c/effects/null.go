package effects

import "github.com/invsift/invsift/internal/c/ir"

// ISO C leaves arithmetic on a null pointer undefined, but (char *)0 + n is an old way to
// turn a number into a pointer, and &((T *)0)->member to find an offset.

// IsMadeFromNull reports whether v is arithmetic on the constant null. It may point anywhere.
func IsMadeFromNull(v *ir.Value) bool { return v.Uncast().Op != ir.Const && baseOf(v).Op == ir.Const }

// MayMoveNull reports whether the Offset v looks as if null were meant to reach it: its result is tested for
// null or made a number, or is passed on and comes from a variable that the function sets to null on some path.
func (p *Program) MayMoveNull(v *ir.Value) bool { return p.movesNull[v] }

func (p *Program) findMovedNulls(fn *ir.Function) {
	users, reached := make([][]*ir.Value, fn.NumValues), make([]bool, fn.NumValues)
	isPassedOn := make([]bool, fn.NumValues)
	var queue []*ir.Value
	for _, block := range fn.Blocks {
		for _, v := range block.Values {
			if v.Op == ir.Const && isPointer(v.Type) {
				queue = append(queue, v)
			}
			testsNull := (v.Op == ir.Eq || v.Op == ir.Ne) && (v.Args[0].Op == ir.Const || v.Args[1].Op == ir.Const)
			for i, arg := range v.Args {
				if (testsNull || v.Op == ir.PointerToInt) && arg.Uncast().Op == ir.Offset {
					p.movesNull[arg.Uncast()] = true
				}
				if isPointer(arg.Type) && (v.Op == ir.Phi || v.Op == ir.Cast || v.Op == ir.Offset) {
					users[arg.ID] = append(users[arg.ID], v)
				}
				isPassedOn[arg.ID] = isPassedOn[arg.ID] || (!accesses(v, i) && v.Op != ir.FieldAddr)
			}
		}
	}
	for i := 0; i < len(queue); i++ {
		if v := queue[i]; !reached[v.ID] {
			reached[v.ID], queue = true, append(queue, users[v.ID]...)
			p.movesNull[v] = v.Op == ir.Offset && isPassedOn[v.ID]
		}
	}
}
