package smt

import (
	"fmt"
	"hash/crc32"
	"os"
	"path/filepath"

	"github.com/invsift/invsift/internal/logic/term"
)

// Script returns an SMT-LIB file that asks whether constraints have a solution. It needs no solver.
func Script(constraints ...*term.Term) string {
	if featuresOf(constraints).suitsVectors() {
		return script(vectors, constraints)
	}
	return script(integers, constraints)
}

func script(e encoding, constraints []*term.Term) string {
	return "(set-logic ALL)\n" + translate(e, constraints).assertion(map[string]bool{}) + checkSat + "\n"
}

// dump writes the forms of one query. A nil dump writes nothing.
type dump struct {
	session *Session
	stem    string
}

func (s *Session) newDump() *dump {
	if s.options.DumpDir == "" {
		return nil
	}
	name := fileName(s.name)
	s.program.mu.Lock()
	defer s.program.mu.Unlock()
	s.program.dumped[name]++
	stem := filepath.Join(s.options.DumpDir, fmt.Sprintf("%s-%04d", name, s.program.dumped[name]))
	return &dump{s, stem}
}

func (d *dump) query(e encoding, constraints []*term.Term) {
	if d != nil {
		d.write(string(e), script(e, constraints))
	}
}

func (d *dump) write(kind, text string) {
	if d == nil {
		return
	}
	err := os.MkdirAll(filepath.Dir(d.stem), 0o777)
	if err == nil {
		err = os.WriteFile(d.stem+"."+kind+".smt2", []byte(text), 0o666)
	}
	if err != nil {
		d.session.record(fmt.Errorf("cannot dump a query: %w", err))
	}
}

// fileName makes name safe in a path. One that must be changed gets a checksum, to stay distinct.
func fileName(name string) string {
	const maxLength = 100
	safe := plainName(name, maxLength)
	if safe == name && name != "" {
		return name
	}
	return fmt.Sprintf("%s-%08x", safe, crc32.ChecksumIEEE([]byte(name)))
}
