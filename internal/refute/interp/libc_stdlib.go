package interp

import (
	"math"
	"slices"

	"github.com/invsift/invsift/internal/c/ir"
	"github.com/invsift/invsift/internal/c/libc"
	"github.com/invsift/invsift/internal/refute/interp/ctext"
)

// The models of stdlib.h apart from the heap, and those of assert.h, errno.h and signal.h.
var stdlibModels = modelSet{
	"exit":          libcExit,
	"_exit":         libcQuickExit,
	"abort":         aborts("abort"),
	"__assert_fail": aborts("a failed assertion"),
	"getenv":        libcGetenv,
	"atexit":        libcAtexit,
	"signal":        libcSignal,

	libc.ErrnoLocation: func(m *Machine, _ libcCall) uint64 { return globalPointer(m.code.library.errno) },

	"abs":     libcAbs,
	"div":     libcDiv,
	"atoi":    libcAtoi,
	"strtol":  libcStrtol,
	"strtod":  libcStrtod,
	"qsort":   libcQsort,
	"bsearch": libcBsearch,
	"rand":    libcRand,
	"random":  libcRandom,
	"srand":   libcSrand,
}

func libcExit(m *Machine, c libcCall) uint64 {
	m.runDestructors()
	return libcQuickExit(m, c)
}

func libcQuickExit(m *Machine, c libcCall) uint64 {
	m.run.Status = int(uint8(c.arg(0)))
	m.end(Exited, "exit")
	return 0
}

func libcAtexit(m *Machine, c libcCall) uint64 {
	if m.exiting || m.objectOf(c.arg(0)).fn == nil {
		m.unmodelled("atexit during an exit, or of what is no function")
	}
	m.libc.atExit = append(m.libc.atExit, c.arg(0))
	return 0
}

const sigabrt, sigkill, sigstop, lastSignal = 6, 9, 19, 31

// libcSignal only keeps the handler, since no signal comes.
func libcSignal(m *Machine, c libcCall) (previous uint64) {
	number := c.int(0)
	if number < 1 || number > lastSignal || number == sigkill || number == sigstop {
		m.unmodelled("signal of a number that takes no handler")
	}
	previous, m.libc.handlers[number] = m.libc.handlers[number], c.arg(1)
	return previous
}

func aborts(what string) model {
	return func(m *Machine, _ libcCall) uint64 {
		if !isNumber(m.libc.handlers[sigabrt]) {
			m.unmodelled("a handler of SIGABRT")
		}
		m.end(Aborted, what)
		return 0
	}
}

// usualVariables are set in most environments, so a run that finds them unset would not repeat.
var usualVariables = []string{
	"HOME", "PATH", "PWD", "OLDPWD", "USER", "LOGNAME", "SHELL", "SHLVL", "TERM", "LANG", "HOSTNAME", "TMPDIR", "DISPLAY", "_",
}

func libcGetenv(m *Machine, c libcCall) uint64 {
	if name := string(m.firstString(c.arg(0))); slices.Contains(usualVariables, name) {
		m.unmodelled("the environment variable " + name)
	}
	return 0
}

func isLeast(t *ir.Type, v int64) bool { return v == math.MinInt64>>(64-t.Width()) }

func libcAbs(m *Machine, c libcCall) uint64 {
	t := c.resultType()
	v := int64(t.Wrap(c.arg(0)))
	if isLeast(t, v) && !m.code.program.Wraps {
		m.undefined("signed overflow")
	}
	return t.Wrap(uint64(max(v, -v)))
}

func libcDiv(m *Machine, c libcCall) uint64 {
	t := c.paramType(1)
	x, y := int64(t.Wrap(c.arg(1))), int64(t.Wrap(c.arg(2)))
	switch {
	case y == 0:
		m.undefined("division by zero")
	case y == -1 && isLeast(t, x):
		m.undefined("signed overflow")
	}
	m.store(c.arg(0), t, uint64(x/y))
	m.store(c.arg(0)+uint64(t.Size), t, uint64(x%y))
	return 0
}

const numberOutOfRange = "a number in text that is out of the range of its type"

func libcAtoi(m *Machine, c libcCall) uint64 {
	v, _, inRange := ctext.ParseInt(m.firstString(c.arg(0)), 10, true)
	if !inRange || c.resultType().Wrap(v) != v {
		m.undefined(numberOutOfRange)
	}
	return v
}

func libcStrtol(m *Machine, c libcCall) uint64 {
	base := int(c.int(2))
	if base < 0 || base == 1 || base > 36 {
		m.unmodelled("strtol with a base that it does not support")
	}
	v, length, inRange := ctext.ParseInt(m.firstString(c.arg(0)), base, c.resultType().Signed)
	m.finishParse(c, length, inRange)
	return v
}

func libcStrtod(m *Machine, c libcCall) uint64 {
	parsed, err := ctext.ParseFloat(m.firstString(c.arg(0)), int(c.resultType().Size)*8)
	if err != nil {
		m.unmodelled(err.Error())
	}
	m.finishParse(c, parsed.Length, parsed.InRange)
	return math.Float64bits(parsed.Value)
}

// finishParse sets errno and the end pointer as the strto functions do.
func (m *Machine) finishParse(c libcCall, length int, inRange bool) {
	if !inRange {
		m.setErrno(errRange)
	}
	if len(c.values) > 1 && c.arg(1) != 0 {
		m.storePointer(c.arg(1), c.arg(0)+uint64(length))
	}
}

// comparisonSite is how qsort and bsearch call their comparator.
var comparisonSite = callSite{types: []*ir.Type{voidPointer, voidPointer}, result: ir.IntType, use: signUsed}

func (m *Machine) compareWith(comparator, p, q pointer) int32 {
	const libcFrames = 2048 // which also keeps callbacks from overflowing Go's stack
	fn, top, site := m.resolveCall(&comparisonSite, comparator), m.top, m.site
	if fn.callback != nil && len(fn.callback.Effects) > 0 {
		m.unmodelled("a comparator with side effects")
	}
	m.growStack(libcFrames)
	values := m.push(2)
	values[0], values[1] = p, q
	result, hasResult := m.invoke(fn, arguments{values: values, types: comparisonSite.types}, signUsed)
	m.top, m.site, m.stack = top, site, m.stack-libcFrames
	if !hasResult {
		m.undefined(missingResult)
	}
	return int32(result)
}

// sorter makes a stable merge sort, with the comparisons that glibc makes.
type sorter struct {
	m                   *Machine
	size                int64
	comparator, scratch pointer
}

func libcQsort(m *Machine, c libcCall) uint64 {
	base, count, size, total := c.arg(0), c.size(1), c.size(2), product(c.arg(1), c.arg(2))
	m.requireRoom(base, total)
	if c.arg(3) == 0 || size == 0 {
		m.undefined("qsort with no comparator, or with elements of no size")
	}
	if count < 2 {
		return 0
	}
	// AddressSanitizer compares each pair of neighbours first, which a comparator may count.
	m.run.Inexact = true
	for i := int64(1); m.Skew != 0 && i < count; i++ {
		m.compareWith(c.arg(3), base+uint64((i-1)*size), base+uint64(i*size))
	}
	s := sorter{m, size, c.arg(3), m.newBlock(total, uninitialised)}
	s.sort(base, count)
	m.free(s.scratch)
	return 0
}

func (s sorter) sort(base pointer, count int64) {
	if count < 2 {
		return
	}
	step := uint64(s.size)
	middle, end := base+uint64(count/2)*step, base+uint64(count)*step
	s.sort(base, count/2)
	s.sort(middle, count-count/2)
	left, right, out := base, middle, s.scratch
	for ; left < middle && right < end; out += step {
		next := &right
		if s.m.compareWith(s.comparator, left, right) <= 0 {
			next = &left
		}
		s.m.copyBytes(out, *next, s.size)
		*next += step
	}
	s.m.copyBytes(out, left, int64(middle-left))
	s.m.copyBytes(base, s.scratch, int64(right-base))
}

func libcBsearch(m *Machine, c libcCall) uint64 {
	m.requireLive(c.arg(0))
	m.requireRoom(c.arg(1), product(c.arg(2), c.arg(3)))
	if c.arg(4) == 0 {
		m.undefined("bsearch with no comparator")
	}
	for lo, hi := uint64(0), uint64(c.size(2)); lo < hi; {
		middle := (lo + hi) / 2
		element := c.arg(1) + middle*c.arg(3)
		switch order := m.compareWith(c.arg(4), c.arg(0), element); {
		case order < 0:
			hi = middle
		case order > 0:
			lo = middle + 1
		default:
			return element
		}
	}
	return 0
}
