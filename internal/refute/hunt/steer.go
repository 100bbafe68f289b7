package hunt

import (
	"github.com/invsift/invsift/internal/line/formula"
	"github.com/invsift/invsift/internal/logic/num"
)

// steering works backwards from a value that a formula should have, to edits of
// the input of the current call that are likely to give it that value. Where
// there is a choice it takes one at random, and nothing rests on its being right.
//
// Its methods report whether they found any edit.
type steering struct {
	h     *Hunter
	edits []edit
	// pinned are slots to leave alone.
	pinned []slot
	// fuel bounds the nodes that it visits.
	fuel int
	// breaking is set if the aim is to break a line, which any stray change may do.
	breaking bool
}

const maxFuel = 20_000

func (s *steering) do(e edit) bool {
	s.edits = append(s.edits, e)
	return true
}

func (s *steering) chance(oneIn int) bool { return s.h.rng.IntN(oneIn) == 0 }

func (s *steering) spendFuel() bool {
	s.fuel--
	s.h.eval.Work += 4
	return s.fuel >= 0
}

func (s *steering) is(x *formula.Expr, value bool) bool {
	if x == nil {
		return value
	}
	has, ok := s.h.eval.Bool(x)
	return ok && has == value
}

// steerToBreak returns edits towards breaking a line.
func (h *Hunter) steerToBreak(line *formula.Line) []edit {
	h.eval.Reach = usualReach
	defer func() { h.eval.Reach = 0 }()
	s := steering{h: h, fuel: maxFuel, breaking: true}
	switch {
	case !s.is(line.Guard, true):
		s.want(line.Guard, true)
	case !s.is(line.InRange, true):
		s.want(line.InRange, true)
	case line.InRange != nil && s.chance(6) && s.want(line.InRange, false):
	default:
		s.want(line.Body, false)
	}
	return s.edits
}

// meet steers towards satisfying a line.
func (s *steering) meet(line *formula.Line) {
	part := line.Body
	if !s.is(line.InRange, true) {
		part = line.InRange
	}
	if s.chance(24) || !s.want(part, true) {
		s.want(line.Guard, false)
	}
}

// want steers a Bool.
func (s *steering) want(x *formula.Expr, value bool) bool {
	if x == nil || !s.spendFuel() || !s.is(x, !value) {
		return false
	}
	if value && (x.Op == formula.And && s.wantLiteral(x) || x.Op == formula.ForAll && s.wantCopy(x)) {
		return true
	}
	switch x.Op {
	case formula.Not:
		return s.want(x.Args[0], !value)
	case formula.And, formula.Or:
		return s.wantParts(int64(len(x.Args)), (x.Op == formula.And) == value, func(i int64) bool { return s.want(x.Args[i], value) })
	case formula.ForAll, formula.Exists:
		return s.wantRange(x, value)
	case formula.If:
		return s.branch(x, func(y *formula.Expr) bool { return s.want(y, value) })
	case formula.Eq, formula.Lt, formula.Le:
		return s.wantComparison(x, value)
	case formula.Readable:
		return s.wantReadable(x, value)
	case formula.IsString:
		return s.wantString(x, value)
	default:
		return false
	}
}

// wantParts steers all of n parts, or any one.
func (s *steering) wantParts(n int64, all bool, part func(i int64) bool) (found bool) {
	if all {
		for i := int64(0); i < n && s.fuel > 0; i++ {
			found = part(i) || found
		}
		return found
	}
	if n <= 0 {
		return false
	}
	first := s.h.rng.Int64N(n)
	for i := range min(n, 16) {
		if part((first + i) % n) {
			return true
		}
	}
	return false
}

// bounds returns the range of a range operation.
func (s *steering) bounds(x *formula.Expr) (lo, n int64) {
	from, ok := s.h.eval.Int(x.Args[0])
	to, ok2 := s.h.eval.Int(x.Args[1])
	lo, _ = from.Int64()
	if n, _ = to.Sub(from).Int64(); !ok || !ok2 {
		return 0, 0
	}
	return lo, n
}

func (s *steering) wantRange(x *formula.Expr, value bool) bool {
	lo, n := s.bounds(x)
	all := (x.Op == formula.ForAll) == value
	// Another element, or one fewer, may serve as well as another value.
	resize := func() bool {
		if all {
			return n > 1 && s.aim(x.Args[1], num.Of(lo+n-1))
		}
		return s.aim(x.Args[1], num.Of(lo+max(n, 0)+1))
	}
	if s.chance(10) && resize() {
		return true
	}
	return s.wantParts(n, all, func(i int64) bool {
		s.h.eval.Bind(x.Index, lo+i)
		return s.want(x.Args[2], value)
	}) || resize()
}

// branch steers an If: the side that it takes, or else its condition.
func (s *steering) branch(x *formula.Expr, steer func(*formula.Expr) bool) bool {
	taken, side := s.is(x.Args[0], true), x.Args[2]
	if taken {
		side = x.Args[1]
	}
	return !s.chance(6) && steer(side) || s.want(x.Args[0], !taken)
}

func (s *steering) wantComparison(x *formula.Expr, value bool) bool {
	left, right := x.Args[0], x.Args[1]
	// The left side should be order greater than the right.
	order := 0
	switch {
	case x.Op == formula.Eq && !value:
		order = pick(s.h.rng, []int{1, -1})
	case x.Op == formula.Lt && value:
		order = -1
	case x.Op == formula.Le && !value:
		order = 1
	}
	if x.Op != formula.Eq && s.chance(4) {
		// Some slack leaves room for the next line about the same variables.
		if order = 1 + s.h.rng.IntN(1<<s.h.rng.IntN(6)); value {
			order = -order
		}
	}
	if s.chance(2) {
		left, right, order = right, left, -order
	}
	if s.breaking && s.clobber(left, right) {
		return true
	}
	return s.relate(left, right, order) || s.relate(right, left, -order)
}

// relate steers x to be order greater than y.
func (s *steering) relate(x, y *formula.Expr, order int) bool {
	switch x.Sort {
	case formula.Bool:
		return s.want(x, s.is(y, order == 0))
	case formula.Int:
		v, ok := s.h.eval.Int(y)
		return ok && s.aim(x, v.Add(num.Of(int64(order))))
	case formula.Float:
		v, ok := s.h.eval.Float(y)
		return ok && s.aimFloat(x, s.apart(v, order))
	default:
		if order != 0 {
			return s.repoint(x)
		}
		return s.pointAt(x, y)
	}
}
