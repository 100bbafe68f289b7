package interp

import (
	"bytes"
	"slices"

	"github.com/invsift/invsift/internal/c/ir"
	"github.com/invsift/invsift/internal/c/libc"
)

const eof = -1

// endOfFile is EOF as a result.
const endOfFile = ^uint64(0)

// The models of stdio.h. The streams are the three standard ones, and those of files.
var stdioModels = modelSet{
	"getc":    func(m *Machine, c libcCall) uint64 { return m.getc(c.arg(0)) },
	"getchar": func(m *Machine, _ libcCall) uint64 { return m.getc(m.stream(stdin)) },
	"ungetc":  libcUngetc,
	"fgets":   libcFgets,
	"gets":    libcGets,
	"getline": libcGetline,
	"fread":   libcFread,
	"scanf":   func(m *Machine, c libcCall) uint64 { return m.scanFile(m.stream(stdin), c.arguments) },
	"fscanf":  func(m *Machine, c libcCall) uint64 { return m.scanFile(c.arg(0), c.from(1)) },
	"sscanf":  libcSscanf,

	"putc":     func(m *Machine, c libcCall) uint64 { return m.putByte(c.arg(1), c.arg(0)) },
	"putchar":  func(m *Machine, c libcCall) uint64 { return m.putByte(m.stream(stdout), c.arg(0)) },
	"puts":     libcPuts,
	"fputs":    libcFputs,
	"fwrite":   libcFwrite,
	"perror":   libcPerror,
	"printf":   func(m *Machine, c libcCall) uint64 { return m.printTo(m.stream(stdout), c.arguments, c.use) },
	"fprintf":  func(m *Machine, c libcCall) uint64 { return m.printTo(c.arg(0), c.from(1), c.use) },
	"sprintf":  func(m *Machine, c libcCall) uint64 { return m.printInto(c.arg(0), unbounded, c.from(1)) },
	"snprintf": func(m *Machine, c libcCall) uint64 { return m.printInto(c.arg(0), c.size(1), c.from(2)) },
	"asprintf": libcAsprintf,

	"feof": func(m *Machine, c libcCall) uint64 {
		return truth(m.readsInput(m.file(c.arg(0))) && m.libc.stdin.sawEnd)
	},
	"ferror":   func(m *Machine, c libcCall) uint64 { m.file(c.arg(0)); return 0 },
	"fileno":   libcFileno,
	"clearerr": libcClearerr,
	"fflush":   libcFflush,
	"setvbuf":  libcSetvbuf,
	"fopen":    libcFopen,
	"fclose":   libcFclose,
	"fseek":    func(m *Machine, c libcCall) uint64 { m.seek(c.arg(0), int64(c.arg(1)), c.int(2)); return 0 },
	"rewind":   func(m *Machine, c libcCall) uint64 { m.seek(c.arg(0), 0, seekSet); return 0 },
	"ftell":    func(m *Machine, c libcCall) uint64 { return uint64(m.tell(c.arg(0))) },
}

// descriptor names a stream.
type descriptor int

const (
	stdin descriptor = iota
	stdout
	stderr
	inputFile
	outputFile
)

// stream returns what the variable stdin, stdout or stderr holds.
func (m *Machine) stream(d descriptor) pointer {
	return m.load(m.libraryVariable(libc.StreamNames[d]), voidPointer)
}

// file returns the open stream that a FILE * points to.
func (m *Machine) file(p pointer) descriptor {
	if m.requireLive(p); p == m.libc.file {
		return inputFile
	}
	if slices.Contains(m.libc.outputs, p) {
		return outputFile
	}
	for d, g := range m.code.library.files {
		if p != globalPointer(g) {
			continue
		}
		if m.libc.closed[d] {
			m.undefined("use of a stream that is closed")
		}
		return descriptor(d)
	}
	m.unmodelled("a stream that the run did not open")
	return 0
}

// readsInput reports whether d is the stream that holds Input.Stdin.
func (m *Machine) readsInput(d descriptor) bool {
	return d == inputFile || d == stdin && m.in.File == ""
}

func (m *Machine) requireInput(p pointer) {
	if d := m.file(p); d != stdin && d != inputFile {
		m.unmodelled(readOfOutput)
	} else {
		m.requireOneReader(d, false)
	}
}

// inputStream is the state of the stream that holds Input.Stdin.
type inputStream struct {
	started, byDescriptor bool

	position int
	pushed   []byte // by ungetc, the next last
	ended    bool   // the oracle has no more
	sawEnd   bool   // what feof reports
}

// peekByte returns the next byte of the input, or eof, and leaves it there.
func (m *Machine) peekByte(want Want) int {
	s := &m.libc.stdin
	m.spend(1)
	if n := len(s.pushed); n > 0 {
		return int(s.pushed[n-1])
	}
	if s.position == len(m.in.Stdin) && m.Oracle != nil && !s.ended {
		m.in.Stdin = append(m.in.Stdin, m.Oracle.Stdin(m.in, want)...)
	}
	if s.position == len(m.in.Stdin) {
		s.ended, s.sawEnd = true, true
		return eof
	}
	m.run.StdinRead = s.position + 1
	return int(m.in.Stdin[s.position])
}

// skipByte consumes the byte that peekByte returned.
func (m *Machine) skipByte() {
	if s := &m.libc.stdin; len(s.pushed) > 0 {
		s.pushed = s.pushed[:len(s.pushed)-1]
	} else {
		s.position++
	}
}

func (m *Machine) getByte(kind WantKind) int {
	b := m.peekByte(Want{Kind: kind})
	if b != eof {
		m.skipByte()
	}
	return b
}

func (m *Machine) getc(file pointer) uint64 {
	m.requireInput(file)
	return uint64(m.getByte(WantByte))
}

// getBytes reads at most limit bytes, and for WantLine stops after a newline.
func (m *Machine) getBytes(file pointer, kind WantKind, limit int64) []byte {
	m.requireInput(file)
	return m.takeBytes(kind, limit)
}

func (m *Machine) takeBytes(kind WantKind, limit int64) []byte {
	text := m.libc.text[:0]
	for int64(len(text)) < limit {
		b := m.getByte(kind)
		if b == eof {
			break
		}
		if text = append(text, byte(b)); b == '\n' && kind == WantLine {
			break
		}
	}
	m.libc.text = text
	return text
}

func libcUngetc(m *Machine, c libcCall) uint64 {
	m.requireInput(c.arg(1))
	if c.int(0) == eof {
		return endOfFile
	}
	s := &m.libc.stdin
	s.pushed, s.sawEnd = append(s.pushed, byte(c.arg(0))), false
	return c.arg(0) & 0xFF
}

func libcFgets(m *Machine, c libcCall) uint64 {
	line := m.getBytes(c.arg(2), WantLine, c.int(1)-1)
	if len(line) == 0 && c.int(1) != 1 {
		return 0
	}
	m.writeString(c.arg(0), line)
	return c.arg(0)
}

func libcGets(m *Machine, c libcCall) uint64 {
	line := m.getBytes(m.stream(stdin), WantLine, unbounded)
	if len(line) == 0 {
		return 0
	}
	m.writeString(c.arg(0), bytes.TrimSuffix(line, []byte("\n")))
	return c.arg(0)
}

func libcGetline(m *Machine, c libcCall) uint64 {
	const firstSize, bufferSize = 120, 1024
	block, size := m.load(c.arg(0), charPointer), int64(0)
	if block != 0 {
		size = int64(min(m.load(c.arg(1), ir.ULongType), unbounded))
	}
	if size == 0 {
		block, size = m.newBlock(firstSize, uninitialised), firstSize
	}
	line := m.getBytes(c.arg(2), WantLine, unbounded)
	if needed := int64(len(line)) + 1; needed > size && len(line) > 0 {
		if m.libc.stdin.position > bufferSize {
			m.unmodelled("getline growing its block by as much as the stream has buffered")
		}
		m.free(block)
		size = max(needed, 2*size)
		block = m.newBlock(size, uninitialised)
	}
	m.storePointer(c.arg(0), block)
	m.store(c.arg(1), ir.ULongType, uint64(size))
	if len(line) == 0 {
		return endOfFile
	}
	m.writeString(block, line)
	return uint64(len(line))
}

func libcFread(m *Machine, c libcCall) uint64 {
	data := m.getBytes(c.arg(3), WantByte, product(c.arg(1), c.arg(2)))
	m.writeBytes(c.arg(0), data)
	return uint64(len(data)) / max(c.arg(1), 1)
}

// put writes to a stream.
func (m *Machine) put(file pointer, text []byte) {
	switch d := m.file(file); {
	case d == stdin || d == inputFile:
		m.unmodelled(writeToInput)
	case !m.Capture || d == outputFile:
	case d == stdout:
		m.run.Stdout = append(m.run.Stdout, text...)
	default:
		m.run.Stderr = append(m.run.Stderr, text...)
	}
}

func (m *Machine) putByte(file pointer, b uint64) uint64 {
	m.put(file, []byte{byte(b)})
	return b & 0xFF
}

func libcPuts(m *Machine, c libcCall) uint64 {
	text := m.firstString(c.arg(0))
	m.put(m.stream(stdout), text)
	m.putByte(m.stream(stdout), '\n')
	return uint64(len(text) + 1)
}

func libcFputs(m *Machine, c libcCall) uint64 {
	m.put(c.arg(1), m.firstString(c.arg(0)))
	return 1
}

func libcFwrite(m *Machine, c libcCall) uint64 {
	data := m.readBytes(&m.libc.text, c.arg(0), product(c.arg(1), c.arg(2)))
	m.put(c.arg(3), data)
	return c.arg(2) * truth(len(data) > 0)
}

func libcAsprintf(m *Machine, c libcCall) uint64 {
	size := int64(m.printInto(0, 0, c.from(1))) + 1
	block := m.newBlock(size, uninitialised)
	m.printInto(block, size, c.from(1))
	m.storePointer(c.arg(0), block)
	return uint64(size - 1)
}

func libcPerror(m *Machine, c libcCall) uint64 {
	var text []byte
	if c.arg(0) != 0 {
		if text = m.firstString(c.arg(0)); len(text) > 0 {
			text = append(text, ": "...)
		}
	}
	text = append(text, errorMessages[int64(m.load(globalPointer(m.code.library.errno), ir.IntType))]...)
	m.put(m.stream(stderr), append(text, '\n'))
	return 0
}

func libcClearerr(m *Machine, c libcCall) uint64 {
	if m.readsInput(m.file(c.arg(0))) {
		m.libc.stdin.sawEnd = false
	}
	return 0
}

func libcFflush(m *Machine, c libcCall) uint64 {
	// On stdin it does nothing to a pipe or a file, but for what ungetc pushed back.
	if c.arg(0) != 0 && m.readsInput(m.file(c.arg(0))) && (len(m.libc.stdin.pushed) > 0 || c.use != unused) {
		m.unmodelled("fflush of stdin")
	}
	return 0
}

func libcSetvbuf(m *Machine, c libcCall) uint64 {
	const lastMode = 2
	if m.readsInput(m.file(c.arg(0))) && m.run.StdinRead > 0 || c.arg(1) != 0 || len(c.values) > 2 && c.arg(2) > lastMode {
		m.unmodelled("a stream with a buffer of the program's choice")
	}
	return 0
}
