package cpp

import (
	"path/filepath"
	"strings"
)

// A file is a source that is being read.
type file struct {
	*Source
	lexer
	parent *file
	depth  int
	// nextDir is where in Dirs #include_next starts, or unsearched.
	nextDir  int
	lastLine int32 // of the latest token

	groups []group // the open conditionals
	// guard is the X of an #ifndef X that opens the file; guardEnd is the count of tokens at its #endif.
	guard            string
	guardEnd, tokens int

	// What #line has made of __FILE__ and __LINE__. Positions stay those of the file itself.
	presumedName string
	lineShift    int
}

// unsearched marks a file that was named outright, in which #include_next is as #include.
const unsearched = -1

func (p *Preprocessor) enterFile(source *Source, nextDir int) {
	f := &file{Source: source, parent: p.file, nextDir: nextDir, lastLine: 1, presumedName: quote(source.Name)}
	if p.file != nil {
		f.depth = p.file.depth + 1
	}
	switch p.bytesRead += len(source.Text); {
	case f.depth > maxIncludeDepth:
		p.fail("#include is nested more than %d deep; does the file include itself?", maxIncludeDepth)
	case p.bytesRead > maxIncludedBytes && p.file != nil:
		p.fail("the included files add up to more than the limit of %d MiB", maxIncludedBytes>>20)
	}
	f.lexer, p.file = newLexer(source.Text, p.Dialect), f
}

func (p *Preprocessor) leaveFile() {
	f := p.file
	if len(f.groups) > 0 {
		f.lastLine = f.groups[len(f.groups)-1].line
		p.fail("this conditional has no #endif")
	}
	if f.guard != "" && f.guardEnd == f.tokens {
		p.guards[f.ID] = f.guard
	}
}

// readForced reads a file that the command line names.
func (p *Preprocessor) readForced(name string, emits bool) {
	p.file = &file{Source: &Source{Name: CommandLineName}, lastLine: 1}
	source, nextDir := p.search(name, p.WorkDir, 0)
	if source == nil {
		p.fail("include file not found: %q", name)
	}
	if !p.once[source.ID] {
		p.read(source, nextDir, emits)
	}
}

func (p *Preprocessor) include(directive string) {
	header := p.header()
	p.restOfDirective()
	source, nextDir := p.find(header, directive == "include_next")
	switch {
	case source == nil:
		p.fail("include file not found: %s", header)
	case p.once[source.ID], p.macros[p.guards[source.ID]] != nil:
		return
	}
	p.file.inDirective = false
	p.enterFile(source, nextDir)
}

// header reads the name of one, with its quotes or angle brackets.
func (p *Preprocessor) header() string {
	p.file.wantsHeader = true
	token := p.nextSolid()
	p.file.wantsHeader = false
	if token.Kind == headerName || token.Kind == String && token.Text[0] == '"' {
		return token.Text
	}
	if token.Text != "<" {
		p.fail(`a header's name is expected, as "FILE" or <FILE>`)
	}
	var name strings.Builder
	for token = p.nextSolid(); token.Text != ">"; token = p.nextSolid() {
		if token.Kind == end {
			p.fail("the header's name has no closing >")
		}
		if token.AfterSpace() {
			name.WriteByte(' ')
		}
		p.spend(len(token.Text))
		name.WriteString(token.Text)
	}
	return "<" + name.String() + ">"
}

// find returns a header, or nil, and the directory from which #include_next goes on inside it.
func (p *Preprocessor) find(header string, next bool) (*Source, int) {
	name := header[1 : len(header)-1]
	switch {
	case next && p.file.nextDir != unsearched:
		return p.search(name, "", p.file.nextDir)
	case header[0] == '<':
		return p.search(name, "", p.AngledFrom)
	}
	return p.search(name, filepath.Dir(p.file.Name), 0)
}

// search looks in firstDir, unless that is empty, and then in Dirs from an index on.
func (p *Preprocessor) search(name, firstDir string, from int) (*Source, int) {
	if filepath.IsAbs(name) {
		return p.open("", name), unsearched
	}
	if firstDir != "" {
		if source := p.open(firstDir, name); source != nil {
			return source, 0
		}
	}
	for i := from; i < len(p.Dirs); i++ {
		if source := p.open(p.Dirs[i], name); source != nil {
			return source, i + 1
		}
	}
	return nil, 0
}

func (p *Preprocessor) open(dir, name string) *Source {
	source, err := p.host.Open(dir, name)
	if err != nil {
		panic(failure{err})
	}
	return source
}
