package interp

// The models of unistd.h, which knows only the standard descriptors.
var unistdModels = modelSet{
	"read":   libcRead,
	"write":  libcWrite,
	"getopt": libcGetopt,
	"isatty": libcIsatty,
}

// requireOneReader stops a run that reads standard input beside a file, since there is one input for both. It also stops
// one that reads it both as a stream and by its descriptor, since the second would miss whatever the stream has buffered.
func (m *Machine) requireOneReader(d descriptor, byDescriptor bool) {
	if !m.readsInput(d) {
		m.unmodelled("input from both a file and standard input")
	}
	s := &m.libc.stdin
	if s.started && s.byDescriptor != byDescriptor {
		m.unmodelled("standard input read both as a stream and by its descriptor")
	}
	s.started, s.byDescriptor = true, byDescriptor
}

// descriptor returns the first argument, which must be open and from first to last.
func (m *Machine) descriptor(c libcCall, first, last descriptor) descriptor {
	d := descriptor(c.int(0))
	if d < first || d > last || m.libc.closed[d] {
		m.unmodelled("a file descriptor that has no model")
	}
	return d
}

func libcRead(m *Machine, c libcCall) uint64 {
	const wholeInPipe = 4096 // a pipe may hand over more than this in pieces
	m.descriptor(c, stdin, stdin)
	m.requireOneReader(stdin, true)
	m.requireRoom(c.arg(1), c.size(2))
	data := m.takeBytes(WantByte, c.size(2))
	if m.libc.stdin.sawEnd = false; m.libc.stdin.position > wholeInPipe {
		m.unmodelled("read of more than a pipe is sure to hold")
	}
	m.writeBytes(c.arg(1), data)
	return uint64(len(data))
}

func libcWrite(m *Machine, c libcCall) uint64 {
	file := m.code.library.files[m.descriptor(c, stdout, stderr)]
	m.put(globalPointer(file), m.readBytes(&m.libc.text, c.arg(1), c.size(2)))
	return c.arg(2)
}

func libcIsatty(m *Machine, c libcCall) uint64 {
	if m.descriptor(c, stdin, stderr) != stdin {
		m.libc.outside.TestsTerminal = true
	}
	m.setErrno(errNoTerminal)
	return 0
}
