package infer

import (
	"slices"

	"github.com/invsift/invsift/internal/c/ir"
)

// A loop is summarised by trying out one pass from an arbitrary state. That shows which
// variables move by a fixed step, what every pass tests, and what every pass stores.
// The path then goes on from the head as it is after some unknown number of passes.

// counter is the unknown that says how far a loop has got.
type counter struct {
	symbol *expr
	// ends pairs each test that ends the loop with the counter's value when it first holds.
	ends []loopEnd
}

type loopEnd struct{ test, value *expr }

// scan is a test that a loop makes of an element, with bound for the counter.
type scan struct {
	test *expr
	// lo and hi are the counter's range if the loop runs to its end. They are nil if that is not known.
	lo, hi *expr
}

// variable is a phi or a cell of memory that a loop changes.
type variable struct {
	phi  *ir.Value
	cell write // if phi is nil

	start  *expr
	symbol *expr // its value at the head
	next   *expr // its value after a pass, or nil if that depends on the way taken
	// closed is its value in terms of the counter, or nil if none is found.
	closed *expr
}

// summary is the work on one loop.
type summary struct {
	*explorer
	loop      *ir.Loop
	variables []*variable
	passes    []*path
	// tests and writes are how many of each the path had at the head.
	tests, writes int
	// firstUnknown parts the unknowns of the loop from those that stay the same throughout.
	firstUnknown int

	counter, start *expr
	direction      int64
}

func (x *explorer) summarise(p *path, loop *ir.Loop) {
	s := &summary{explorer: x, loop: loop, firstUnknown: x.unknowns}
	f := p.top()
	for _, phi := range loop.Header().Values[:f.next] {
		v := &variable{phi: phi, start: f.values[phi.ID], symbol: x.unknown(phi.Type)}
		f.values[phi.ID], s.variables = v.symbol, append(s.variables, v)
	}
	if s.probe(p); s.addCells(p) {
		s.probe(p)
	}
	s.findSteps()
	s.chooseCounter()
	s.closeForms()
	s.addTests(p)
	s.addWrites(p)
	for _, v := range s.variables {
		switch {
		case v.closed == nil:
		case v.phi != nil:
			f.values[v.phi.ID] = v.closed
		default:
			p.writes = append(p.writes, write{address: v.cell.address, typ: v.cell.typ, value: v.closed})
		}
	}
}

// probe finds the ways round the loop.
func (s *summary) probe(p *path) {
	trial := p.clone()
	trial.probed, trial.probeDepth, s.tests, s.writes = s.loop, len(p.frames), len(p.tests), len(p.writes)
	s.passes = s.follow(trial, wentRound, s.steps+(maxSteps-s.steps)/4)
}

// varies reports whether e may differ from one pass to the next.
func (s *summary) varies(e *expr) bool {
	return e.find(func(part *expr) bool { return part.op == opUnknown && part.value > int64(s.firstUnknown) }) != nil
}

// addCells makes a variable of each cell that a pass writes at a fixed address, and reports whether there are any.
func (s *summary) addCells(p *path) bool {
	before := len(s.variables)
	for _, pass := range s.passes {
		for _, w := range pass.writes[s.writes:] {
			isKnown := func(v *variable) bool { return v.phi == nil && v.cell.address.is(w.address) }
			if w.isCell() && !s.varies(w.address) && !slices.ContainsFunc(s.variables, isKnown) {
				v := &variable{cell: w, start: s.read(p, w.address, w.typ), symbol: s.unknown(w.typ)}
				s.variables, p.writes = append(s.variables, v), append(p.writes, write{address: w.address, typ: w.typ, value: v.symbol})
			}
		}
	}
	return len(s.variables) > before
}

func (s *summary) findSteps() {
	for _, v := range s.variables {
		for i, pass := range s.passes {
			var next *expr
			if v.phi != nil {
				next = pass.top().values[v.phi.ID]
			} else {
				next = s.read(pass, v.cell.address, v.cell.typ)
			}
			if next = uncast(next, v.symbol.typ); i > 0 && !next.is(v.next) {
				v.next = nil
				break
			}
			v.next = next
		}
	}
}

// stride returns what a pass adds to a variable, or nil.
func (v *variable) stride() *expr {
	if v.next == nil || v.symbol.isFloat() {
		return nil
	}
	stride := subtract(v.next, v.symbol)
	if base, index := v.next.split(); base.is(v.symbol) {
		stride = index
	} else if v.symbol.isPointer() {
		return nil
	}
	if stride.mentions(v.symbol) {
		return nil
	}
	return stride
}

// chooseCounter takes an integer that moves by one for the counter, or else the number of passes.
func (s *summary) chooseCounter() {
	s.counter, s.start, s.direction = s.unknown(nil), number(0), 1
	for _, v := range s.variables {
		if stride := v.stride(); stride != nil && !v.symbol.isPointer() && (stride.is(number(1)) || stride.is(number(-1))) {
			s.start, s.direction = v.start, stride.value
			return
		}
	}
}

// closeForms solves for the variables whose stride is fixed, and then for those whose stride is one of these.
func (s *summary) closeForms() {
	passes := times(subtract(s.counter, s.start), s.direction)
	for range 2 {
		for _, v := range s.variables {
			stride := v.stride()
			if stride == nil || v.closed != nil {
				continue
			}
			growth, rest := s.close(stride).linearIn(s.counter)
			if rest == nil || s.varies(rest) {
				continue
			}
			moved := multiply(passes, addTimes(rest, s.start, growth))
			if pairs := times(multiply(passes, plus(passes, -1)), growth*s.direction); divideExactly(pairs, 2) != nil {
				moved = add(moved, divideExactly(pairs, 2))
			} else {
				moved = binary("/", addTimes(pairs, moved, 2), number(2), v.symbol.typ)
			}
			if v.closed = add(v.start, moved); v.symbol.isPointer() {
				v.closed = step(v.start, moved)
			}
		}
	}
}

// close writes the variables of e in terms of the counter.
func (s *summary) close(e *expr) *expr {
	for _, v := range s.variables {
		if v.closed != nil {
			e = e.replace(v.symbol, v.closed)
		}
	}
	return e
}

// atEachPass returns e in terms of bound, which stands for the counter. It returns nil if e depends on more than that.
func (s *summary) atEachPass(e *expr) *expr {
	if each := s.close(e).replace(s.counter, bound); !e.mentions(bound) && !s.varies(each) {
		return each
	}
	return nil
}

// passed returns the least and the greatest value that the counter has had at the start of a pass.
func (s *summary) passed() (lo, hi *expr) {
	if s.direction > 0 {
		return s.start, plus(s.counter, -1)
	}
	return plus(s.counter, 1), s.start
}

// addTests adds what the tests that every pass makes have shown: of all elements so far, or else of the last pass.
func (s *summary) addTests(p *path) {
	c := counter{symbol: s.counter}
	lo, hi := s.passed()
	p.tests = append(p.tests, compare(plus(hi, 1), ">=", lo))
	for _, test := range common(s.passes, func(pass *path) []*expr { return pass.tests[s.tests:] }, (*expr).is) {
		each := s.atEachPass(test)
		switch {
		case each == nil || !each.mentions(bound):
		case each.find(func(part *expr) bool { return part.op == opOld && part.mentions(bound) }) != nil:
			p.tests = append(p.tests, forall(lo, hi, each))
		default:
			p.tests = append(p.tests, each.replace(bound, plus(s.counter, -s.direction)))
			exit := negate(s.close(test))
			if value := solve(subtract(exit.args[0], exit.args[1]), s.counter, number(map[string]int64{"<": -1, ">": 1}[exit.name])); value != nil {
				c.ends = append(c.ends, loopEnd{exit, value})
			}
		}
	}
	p.counters = append(p.counters, c)
	s.addScans(c)
}

func (s *summary) addScans(c counter) {
	const most = 12
	var lo, hi *expr
	if len(c.ends) > 0 && !c.ends[0].value.has(opUnknown) && !s.start.has(opUnknown) {
		lo, hi = s.passed()
		lo, hi = lo.replace(s.counter, c.ends[0].value), hi.replace(s.counter, c.ends[0].value)
	}
	for _, pass := range s.passes {
		for _, test := range slices.Concat(pass.tests[s.tests:], pass.choices) {
			test = s.close(test).replace(s.counter, bound)
			isElement := func(part *expr) bool { return part.op == opOld && part.has(opStep) }
			if test.op != opCompare || test.find(isElement) == nil || len(s.scans) >= most || s.wrap {
				continue
			}
			if s.scans = append(s.scans, scan{test, lo, hi}); lo != nil && lo.is(number(1)) {
				s.scans = append(s.scans, scan{test, number(0), hi}) // the first element may be dealt with before the loop
			}
		}
	}
}

// addWrites forgets the regions that any pass writes, and then adds the stores that every pass makes.
func (s *summary) addWrites(p *path) {
	forgotten := map[string]bool{}
	for _, pass := range s.passes {
		for _, w := range pass.writes[s.writes:] {
			if address := s.close(w.address); (!w.isCell() || s.varies(w.address)) && !forgotten[address.region()] {
				forgotten[address.region()] = true
				p.forget(address, w.typ)
			}
		}
	}
	lo, hi := s.passed()
	isSame := func(a, b write) bool {
		return a.isCell() && b.isCell() && a.address.is(b.address) && a.value.is(b.value)
	}
	for _, w := range common(s.passes, func(pass *path) []write { return pass.writes[s.writes:] }, isSame) {
		if address, value := s.atEachPass(w.address), s.atEachPass(w.value); address != nil && value != nil && address.mentions(bound) {
			p.writes = append(p.writes, write{address: address, typ: w.typ, value: value, lo: lo, hi: hi})
		}
	}
}

// common returns the items that all passes have.
func common[T any](passes []*path, items func(*path) []T, same func(a, b T) bool) (shared []T) {
	for i, pass := range passes {
		if i == 0 {
			shared = slices.Clone(items(pass))
		}
		shared = slices.DeleteFunc(shared, func(a T) bool { return !slices.ContainsFunc(items(pass), func(b T) bool { return same(a, b) }) })
	}
	return shared
}
