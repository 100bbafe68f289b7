package interp

import (
	"maps"
	"slices"

	"github.com/invsift/invsift/internal/c/ir"
	"github.com/invsift/invsift/internal/c/libc"
)

// model stands in for a function of libc.
type model func(m *Machine, c libcCall) uint64

// libcCall is a call of a model.
type libcCall struct {
	arguments
	callee *libc.Function
	use    resultUse
}

// resultType and paramType let one model serve functions that differ only in their types.
func (c libcCall) resultType() *ir.Type     { return c.callee.Type.Elem }
func (c libcCall) paramType(i int) *ir.Type { return c.callee.Type.Params[i] }

func (c libcCall) arg(i int) uint64    { return c.values[i] }
func (c libcCall) int(i int) int64     { return int64(int32(c.values[i])) }
func (c libcCall) float(i int) float64 { return float(c.values[i]) }

// size returns a size_t, capped at a number that is too large for any object but safe to add to.
func (c libcCall) size(i int) int64 { return int64(min(c.values[i], unbounded)) }

const unbounded = 1 << 60

// modelSet holds models by the names that libc.Function.Interpretation gives them.
type modelSet map[libc.Model]model

var models = func() modelSet {
	all := modelSet{}
	for _, set := range []modelSet{
		stringModels, ctypeModels(), stdlibModels, heapModels, bitModels,
		exactMathModels, inexactMathModels(), stdioModels, unistdModels, timeModels, pthreadModels,
	} {
		maps.Copy(all, set)
	}
	return all
}()

// matchesPrototype reports whether a call passes and expects what a library function does.
// Old C declares these functions loosely, or not at all, so integers need only be integers.
func (site *callSite) matchesPrototype(t *ir.Type) bool {
	matches := func(given, wanted *ir.Type) bool {
		return given.IsInteger() && wanted.IsInteger() || given.Kind == wanted.Kind && given.Size == wanted.Size
	}
	args := site.types
	if t.Variadic {
		args = args[:min(len(args), len(t.Params))]
	}
	return slices.EqualFunc(args, t.Params, matches) &&
		(site.use == unused || matches(site.result, t.Elem) && site.result.Size <= max(t.Elem.Size, ir.IntType.Size))
}

func (m *Machine) callModel(fn *function, args arguments, use resultUse) uint64 {
	for i, param := range fn.described.Type.Params {
		if param.Size == 8 && args.types[i].Size < 8 && int64(args.values[i]) < 0 {
			m.unmodelled("a negative int passed for a long without a prototype")
		}
	}
	if fn.described.TakesList {
		args = m.spreadList(args)
	}
	m.spend(1)
	return fn.model(m, libcCall{args, fn.described, use})
}

// libcState is what libc remembers in one run, and its buffers.
type libcState struct {
	stdin        inputStream
	closed       [len(libc.StreamNames)]bool
	file         pointer   // the stream of Input.File, while it is open
	missedFile   bool      // fopen has found a file missing, which must then stay so
	outputs      []pointer // the streams of the files that are open for writing
	token        pointer   // where strtok goes on
	options      optionState
	random       generator
	clock        clockState
	handlers     [lastSignal + 1]pointer
	atExit       []pointer
	outside      Outside
	approximated map[approximated]int // numbers them, for Machine.Contrary

	text, other, output []byte
}

// Outside is what a run did with its surroundings that its Input does not show.
type Outside struct {
	Written   []string // the files that it opened for writing, in the working directory
	UsesClock bool     // it read a clock, which showed ClockStart
	UsesZone  bool     // it took local time for UTC
	// TestsTerminal is set if it was told that standard output or error is no terminal.
	TestsTerminal bool
}

// Outside describes the last run.
func (m *Machine) Outside() Outside { return m.libc.outside }

func (s *libcState) reset() {
	s.stdin = inputStream{pushed: s.stdin.pushed[:0]}
	s.options, s.approximated, s.file, s.missedFile = optionState{}, nil, 0, false
	s.outputs, s.clock, s.handlers, s.atExit, s.outside = nil, clockState{}, [lastSignal + 1]pointer{}, nil, Outside{}
	s.closed, s.token, s.random.seeded = [len(libc.StreamNames)]bool{}, 0, false
}

// The values of errno that the models set.
const (
	errNoEntry    = 2
	errNoMemory   = 12
	errInvalid    = 22
	errNoTerminal = 25
	errDomain     = 33
	errRange      = 34
)

func (m *Machine) setErrno(code uint64) {
	m.store(globalPointer(m.code.library.errno), ir.IntType, code)
}

// char reads the byte at p.
func (m *Machine) char(p pointer) byte {
	if pg := m.openPage(p, 1); pg != nil && pg.states[p%pageSize] == plain {
		return pg.data[p%pageSize]
	}
	return byte(m.load(p, ir.CharType))
}

// readString reads into buf the string at p, or its first limit bytes.
func (m *Machine) readString(buf *[]byte, p pointer, limit int64) []byte {
	m.requireLive(p)
	text := (*buf)[:0]
	for int64(len(text)) < limit {
		next := p + uint64(len(text))
		if m.char(next) == 0 {
			break
		}
		text = append(text, m.knownText(next, limit-int64(len(text)))...)
	}
	*buf = text
	m.spend(1 + int64(len(text))/4)
	return text
}

// knownText returns the bytes from p, which has just been read, that are in its page
// and need no more checking. There are at most limit, and none is NUL.
func (m *Machine) knownText(p pointer, limit int64) []byte {
	r, offset := m.regionAt(p), offsetOf(p)
	pg, first := m.pageOf(r.object, offset), offset%pageSize
	end, last := first, min(pageSize, first+min(limit, int64(r.hi)-offset))
	for end < last && pg.states[end] == plain && pg.data[end] != 0 {
		end++
	}
	return pg.data[first:end]
}

// firstString and secondString read a whole string. Each has one buffer, which the next read overwrites.
func (m *Machine) firstString(p pointer) []byte  { return m.readString(&m.libc.text, p, unbounded) }
func (m *Machine) secondString(p pointer) []byte { return m.readString(&m.libc.other, p, unbounded) }

func (m *Machine) readBytes(buf *[]byte, p pointer, size int64) []byte {
	m.requireRoom(p, size)
	m.spend(size)
	data := (*buf)[:0]
	for i := range uint64(size) {
		data = append(data, m.char(p+i))
	}
	*buf = data
	return data
}

func (m *Machine) writeBytes(p pointer, data []byte) {
	o, offset := m.requireRoom(p, int64(len(data))), offsetOf(p)
	m.requireNotConst(o, offset, int64(len(data)))
	m.spend(int64(len(data)) / 8)
	for len(data) > 0 {
		pg, i := m.writablePage(o, offset), int(offset%pageSize)
		n := copy(pg.data[i:], data)
		clear(pg.states[i : i+n])
		data, offset = data[n:], offset+int64(n)
	}
}

func (m *Machine) writeString(p pointer, text []byte) {
	m.writeBytes(p, text)
	m.write(p+uint64(len(text)), 1, 0, 0)
}
