package interp

import (
	"bytes"
	"regexp"
	"slices"
	"strings"

	"github.com/invsift/invsift/internal/c/ir"
)

// This file holds the files that a run can read: Input.File, in an otherwise empty working directory.

func libcFopen(m *Machine, c libcCall) uint64 {
	name, mode := string(m.firstString(c.arg(0))), string(m.secondString(c.arg(1)))
	switch {
	case mode == "" || !strings.Contains("rwa", mode[:1]):
		m.undefined("fopen with a mode that is not valid")
	case name == "":
	case strings.TrimRight(mode, "bt") != "r":
		m.unmodelled("fopen of a file to write")
	case m.isInputFile(name):
		return m.openInput()
	case !isBelowWorkingDirectory(name) || m.in.File != "" && strings.Contains(name+m.in.File, "/"):
		m.unmodelled("fopen of a path that may exist")
	}
	m.libc.missedFile = true
	m.setErrno(errNoEntry)
	return 0
}

func isBelowWorkingDirectory(name string) bool {
	const longestName = 255
	return name[0] != '/' && !strings.Contains(name, "..") && strings.Trim(name, "./") != "" && len(name) <= longestName
}

// isInputFile lets the oracle create the first file that a run asks for, unless the input is in use already.
func (m *Machine) isInputFile(name string) bool {
	if m.in.File == "" && m.Oracle != nil && !m.libc.missedFile && !m.libc.stdin.started && m.mayHoldAnything(name) {
		// Elsewhere than in the working directory, a run cannot count on a file being absent.
		if !isBelowWorkingDirectory(name) || m.Oracle.HasFile(m.in) {
			m.in.File = name
		}
	}
	return m.in.File == name
}

// dataPath matches a path that may be that of an ordinary file, and systemPath one whose content the kernel decides.
var (
	dataPath   = regexp.MustCompile(`[^/]/[\w.-]*\w$`)
	systemPath = regexp.MustCompile(`(^|/)(dev|proc|sys)/`)
)

// mayHoldAnything reports whether the user could give a file of that name any content: it is
// in the working directory, or the program itself spells its path, as it does for its own data.
func (m *Machine) mayHoldAnything(name string) bool {
	if !strings.Contains(name, "/") {
		return isBelowWorkingDirectory(name)
	}
	isSpelled := func(g *ir.Global) bool { return string(bytes.TrimRight(g.Init, "\x00")) == name }
	return dataPath.MatchString(name) && !systemPath.MatchString(name) && slices.ContainsFunc(m.code.program.Globals, isSpelled)
}

func (m *Machine) openInput() pointer {
	if m.libc.file != 0 {
		m.unmodelled("two streams of one file")
	}
	o := m.newObject(InLibrary, sizeOfFile, opaque)
	o.readOnly, m.libc.file = true, o.start()
	m.libc.stdin.moveTo(0)
	return m.libc.file
}

func libcFclose(m *Machine, c libcCall) uint64 {
	if d := m.file(c.arg(0)); d != inputFile {
		m.libc.closed[d] = true
	} else {
		m.kill(m.objectOf(m.libc.file))
		m.libc.file = 0
	}
	return 0
}

func libcFileno(m *Machine, c libcCall) uint64 {
	d := m.file(c.arg(0))
	if d == inputFile {
		m.unmodelled("the descriptor of a file")
	}
	return uint64(d)
}

func (s *inputStream) moveTo(position int) {
	s.position, s.pushed, s.sawEnd = position, s.pushed[:0], false
}

func (m *Machine) tell(file pointer) int {
	if m.file(file) != inputFile || len(m.libc.stdin.pushed) > 0 {
		m.unmodelled("the position in a stream that may be a pipe, or after ungetc")
	}
	return m.libc.stdin.position
}

// Where fseek counts from.
const (
	seekSet = iota
	seekCurrent
	seekEnd
)

func (m *Machine) seek(file pointer, offset, whence int64) {
	s, current := &m.libc.stdin, m.tell(file)
	for m.getByte(WantLine) != eof { // which settles the length of the file
	}
	if whence < seekSet || whence > seekEnd {
		m.unmodelled("fseek from a place that it does not know")
	}
	target := offset + int64([...]int{seekSet: 0, seekCurrent: current, seekEnd: s.position}[whence])
	if target < 0 || target > int64(s.position) {
		m.unmodelled("fseek to outside its file")
	}
	s.moveTo(int(target))
}
