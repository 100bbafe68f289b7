package interp

import (
	"bytes"
	"path"
	"regexp"
	"slices"
	"strings"

	"github.com/invsift/invsift/internal/c/ir"
)

// This file holds the files of a run: Input.File, in an otherwise empty working directory, and those that it writes there.

func libcFopen(m *Machine, c libcCall) uint64 {
	name, mode := string(m.firstString(c.arg(0))), string(m.secondString(c.arg(1)))
	switch {
	case mode == "" || !strings.Contains("rwa", mode[:1]):
		m.undefined("fopen with a mode that is not valid")
	case name == "":
	case strings.TrimRight(mode[1:], "bt") != "":
		m.unmodelled("fopen with a mode other than r, w and a")
	case mode[0] != 'r':
		return m.openOutput(name)
	case slices.ContainsFunc(m.libc.outside.Written, func(written string) bool { return strings.Contains(name, written) }):
		m.unmodelled("fopen of a file that the run may have written")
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
	m.libc.file = m.newStream()
	m.libc.stdin.moveTo(0)
	return m.libc.file
}

func (m *Machine) newStream() pointer {
	o := m.newObject(InLibrary, sizeOfFile, opaque)
	o.readOnly = true
	return o.start()
}

// openOutput returns a stream that forgets what is written to it.
func (m *Machine) openOutput(name string) pointer {
	const mostFiles = 64
	s := &m.libc
	isProgram := len(m.in.Argv) > 0 && name == path.Base(m.in.Argv[0])
	if strings.Contains(name, "/") || !isBelowWorkingDirectory(name) || isProgram || name == path.Base(m.in.File) {
		m.unmodelled(oddFileName)
	}
	if !slices.Contains(s.outside.Written, name) {
		s.outside.Written = append(s.outside.Written, name)
	}
	if len(s.outputs) == mostFiles || len(s.outside.Written) > mostFiles {
		m.outOfBudget("the limit on files")
	}
	s.outputs = append(s.outputs, m.newStream())
	return s.outputs[len(s.outputs)-1]
}

func libcFclose(m *Machine, c libcCall) uint64 {
	switch d := m.file(c.arg(0)); d {
	case inputFile:
		m.libc.file = 0
	case outputFile:
		m.libc.outputs = slices.DeleteFunc(m.libc.outputs, func(p pointer) bool { return p == c.arg(0) })
	default:
		m.libc.closed[d] = true
		return 0
	}
	m.kill(m.objectOf(c.arg(0)))
	return 0
}

func libcFileno(m *Machine, c libcCall) uint64 {
	d := m.file(c.arg(0))
	if d > stderr {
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
