package interp

import (
	"math"

	"github.com/invsift/invsift/internal/c/ir"
)

// exec runs a call that has been entered to its end. It handles the common case of each instruction in line,
// and leaves the rest, every failure included, to the slower functions below it.
//
// It is one long function because a call for each instruction would halve the speed.
func (m *Machine) exec(a *activation) (result uint64, hasResult bool) {
	fn, instrs, regs, callers := a.fn, a.fn.instrs, a.regs, len(m.calls)-1
	for pc := int32(0); ; {
		in := &instrs[pc]
		pc++
		x := regs[in.a]
		switch in.op {
		case opWrap:
			regs[in.dst] = in.wrap(x)
			goto wrapped
		case opAdd:
			regs[in.dst] = in.wrap(x + regs[in.b])
			goto wrapped
		case opSub:
			regs[in.dst] = in.wrap(x - regs[in.b])
			goto wrapped
		case opMul:
			regs[in.dst] = in.wrap(x * regs[in.b])
			goto wrapped
		case opAddChecked:
			y := regs[in.b]
			if r := in.wrap(x + y); int64((x^r)&(y^r)) >= 0 {
				regs[in.dst] = r
				continue
			}
		case opSubChecked:
			y := regs[in.b]
			if r := in.wrap(x - y); int64((x^y)&(x^r)) >= 0 {
				regs[in.dst] = r
				continue
			}
		case opMulChecked:
			y := regs[in.b]
			if r := x * y; (x+1<<31|(y+1<<31))>>32 == 0 && in.wrap(r) == r {
				regs[in.dst] = r
				continue
			}
		case opDivSigned:
			if y := int64(regs[in.b]); y > 0 {
				regs[in.dst] = uint64(int64(x) / y)
				continue
			}
		case opRemSigned:
			if y := int64(regs[in.b]); y > 0 {
				regs[in.dst] = uint64(int64(x) % y)
				continue
			}
		case opDivUnsigned:
			if y := regs[in.b]; y != 0 {
				regs[in.dst] = x / y
				continue
			}
		case opRemUnsigned:
			if y := regs[in.b]; y != 0 {
				regs[in.dst] = x % y
				continue
			}
		case opAnd:
			regs[in.dst] = x & regs[in.b]
			continue
		case opOr:
			regs[in.dst] = x | regs[in.b]
			continue
		case opXor:
			regs[in.dst] = in.wrap(x ^ regs[in.b])
			continue
		case opShl:
			if y := regs[in.b]; y < in.imm {
				regs[in.dst] = in.wrap(x << (y & 63))
				continue
			}
		case opShlChecked:
			if y := regs[in.b]; y < in.imm && x>>((in.imm-1-y)&63) == 0 {
				regs[in.dst] = x << (y & 63)
				continue
			}
		case opShrSigned:
			if y := regs[in.b]; y < in.imm {
				regs[in.dst] = uint64(int64(x) >> (y & 63))
				continue
			}
		case opShrUnsigned:
			if y := regs[in.b]; y < in.imm {
				regs[in.dst] = x >> (y & 63)
				continue
			}

		case opEq:
			regs[in.dst] = truth(x == regs[in.b])
			goto compared
		case opNe:
			regs[in.dst] = truth(x != regs[in.b])
			goto compared
		case opLtSigned:
			regs[in.dst] = truth(int64(x) < int64(regs[in.b]))
			goto compared
		case opLeSigned:
			regs[in.dst] = truth(int64(x) <= int64(regs[in.b]))
			goto compared
		case opLtUnsigned:
			regs[in.dst] = truth(x < regs[in.b])
			goto compared
		case opLeUnsigned:
			regs[in.dst] = truth(x <= regs[in.b])
			goto compared
		case opFloatCompare:
			regs[in.dst] = truth(compareFloats(in.site.Op, x, regs[in.b]))
			goto compared
		case opFloatArithmetic:
			regs[in.dst] = m.floatArithmetic(in.site, x, regs[in.b])
			continue

		case opPointerEq:
			if y := regs[in.b]; x == 0 || y == 0 || regionOf(x) == regionOf(y) {
				regs[in.dst] = truth(x == y) ^ in.imm
				continue
			}
		case opOffset:
			if p, ok := m.tryMove(x, regs[in.b], in.imm); ok {
				regs[in.dst] = p
				continue
			}
		case opElement:
			if p, ok := m.tryMove(x, regs[in.b], in.imm); ok && regs[in.b] < in.mask {
				regs[in.dst] = p
				continue
			}
		case opField:
			if r := m.regionAt(x); r.holds(offsetOf(x)+int64(in.imm), int64(in.mask)) && uint8(x)&in.align == 0 && r.object.reach > 0 {
				regs[in.dst] = x + in.imm
				continue
			}

		case opLoad:
			if pg := m.openPage(x, in.size); pg != nil {
				if data, states := pg.word(x); states&in.mask == 0 {
					if regs[in.dst] = in.wrap(data); m.regions[x>>32].object.firstDatum != 0 {
						m.noteDatum(x)
					}
					continue
				}
			}
		case opStore:
			if pg := m.openPage(x, in.size); pg != nil && pg.stamp >= m.guard {
				pg.setWord(x, in.mask, regs[in.b], 0)
				continue
			}
		case opLoadPointer:
			if pg := m.openPage(x, 8); pg != nil {
				if data, states := pg.word(x); states == pointerStates {
					if p := decodePointer(data); regionOf(p) < uint32(len(m.regions)) {
						regs[in.dst] = p
						continue
					}
				} else if data|states == 0 {
					regs[in.dst] = 0
					continue
				}
			}
		case opStorePointer:
			if pg := m.openPage(x, 8); pg != nil && pg.stamp >= m.guard {
				data, states := m.pointerBytes(regs[in.b])
				pg.setWord(x, math.MaxUint64, data, states)
				continue
			}

		case opRequire:
			if x != 0 {
				continue
			}
		case opJump, opBranch:
			e := &fn.edges[in.b+int32(truth(in.op == opBranch && x == 0))]
			for _, mv := range e.moves {
				regs[mv.to] = regs[mv.from]
			}
			pc = e.pc
			if m.fuel -= e.steps; m.fuel < m.nextPause {
				m.pause(in)
			}
			if m.coverage != nil {
				m.coverage.take(e.id)
			}
			continue
		case opCall:
			m.site, m.calls[len(m.calls)-1].pc = in.site, pc
			if a := m.beginCall(in, &fn.calls[in.b], regs); a != nil {
				fn, instrs, regs, pc = a.fn, a.fn.instrs, a.regs, 0
			}
			continue
		case opReturn, opReturnNothing:
			hasResult := in.op == opReturn
			x *= truth(hasResult)
			if m.leave(x, hasResult); len(m.calls) == callers {
				return x, hasResult
			}
			a := &m.calls[len(m.calls)-1]
			fn, instrs, regs, pc = a.fn, a.fn.instrs, a.regs, a.pc
			in = &instrs[pc-1]
			if regs[in.dst] = x; hasResult || !in.site.Checked || in.site.Type.Kind == ir.Void {
				continue
			}
		}
		m.site = in.site
		regs[in.dst] = m.execRare(in, regs)
		continue

	wrapped:
		if m.Hooks.Wrap != nil {
			m.Hooks.Wrap(in.site, Value(x), Value(regs[in.b]), Value(regs[in.dst]))
		}
		continue

	compared:
		if m.Hooks.Compare != nil {
			m.Hooks.Compare(in.site, Value(x), Value(regs[in.b]))
		}
	}
}

// pause ends a run that is out of steps or interrupted.
func (m *Machine) pause(in *instr) {
	if m.fuel < 0 {
		m.site = in.site
		m.spend(0)
	}
	select {
	case <-m.Done:
		m.outOfBudget("an interrupt")
	default:
		m.refuel(m.fuel)
	}
}

// refuel sets the steps that are left.
func (m *Machine) refuel(steps int64) {
	const stepsPerPause = 1 << 18
	m.fuel, m.nextPause = steps, max(steps-stepsPerPause, 0)
}

// spend charges the run for work.
func (m *Machine) spend(steps int64) {
	if m.fuel -= steps; m.fuel < 0 {
		m.outOfBudget(StepLimit)
	}
}

// execRare runs an instruction that exec did not finish, and returns its result.
func (m *Machine) execRare(in *instr, regs []uint64) uint64 {
	v, x, y := in.site, regs[in.a], regs[in.b]
	switch in.op {
	case opAddChecked, opSubChecked, opMulChecked, opDivSigned, opRemSigned, opDivUnsigned, opRemUnsigned,
		opShl, opShlChecked, opShrSigned, opShrUnsigned:
		return m.riskyArithmetic(in, x, y)
	case opFloatConvert:
		return m.convertFloat(x, v.Args[0].Type, v.Type)
	case opNumber, opNumberToPointer, opAddressAdd, opAddressSub, opAddressAnd:
		return m.addressOp(in, x, y)
	case opPointerEq, opPointerOrder, opOffset, opElement, opField, opNarrowElement, opNarrowField, opDistance, opCast:
		return m.pointerOp(in, x, y)
	case opLoad, opLoadPointer, opLoadOther, opLoadRaw, opStore, opStorePointer, opStoreOther, opStoreRaw:
		return m.accessOp(in, regs)
	case opAlloca:
		return m.alloca(v, x, in.imm != 0)
	case opCopy:
		m.assign(v, x, y)
	case opZero:
		m.set(x, int64(v.Bits), 0, plain)
	case opForget:
		m.forget(x)
	case opRace:
		m.requireNoRace(v, x, v.Rivals[in.imm], y)
	case opVaStart:
		m.storePointer(x, m.varargs)
	case opVaArg:
		return m.vaArg(x, v.Type)
	case opCall:
		m.undefined(missingResult)
	case opRequire, opUnreachable:
		m.undefined(v.Text)
	default:
		m.unmodelled(describeUnmodelled(v))
	}
	return 0
}

func describeUnmodelled(v *ir.Value) string {
	switch {
	case v.Text != "":
		return v.Text
	case v.Global != nil:
		return v.Global.Name + ", which has no definition"
	default:
		return "an operation on a type that has no model"
	}
}
