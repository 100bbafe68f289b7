package decide

import "time"

// Budget is what is left to spend. All but Time is counted, so it ends at the same place on every machine.
type Budget struct {
	Steps        int64         // of the built-in solver
	Instructions int64         // of the interpreter
	Time         time.Duration // of the SMT solver, which is not asked without any
}

// Share is a part of a Budget, as a fraction of each kind of work.
type Share struct{ Steps, Instructions, Time float64 }

// Times returns b scaled by a factor.
func (b Budget) Times(factor float64) Budget { return b.Part(Share{factor, factor, factor}) }

// Part returns a share of b.
func (b Budget) Part(share Share) Budget {
	scale := func(amount int64, factor float64) int64 { return int64(min(float64(amount)*factor, 1e17)) }
	return Budget{scale(b.Steps, share.Steps), scale(b.Instructions, share.Instructions), time.Duration(scale(int64(b.Time), share.Time))}
}

// Spend gives work a share of b, and takes from b what it uses of that.
func (b *Budget) Spend(share Share, work func(*Budget)) {
	part := b.Part(share)
	left := part
	work(&left)
	b.Steps -= part.Steps - max(left.Steps, 0)
	b.Time -= part.Time - max(left.Time, 0)
}
