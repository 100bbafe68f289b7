package main

import (
	"bytes"
	"fmt"
	"os"
	"path/filepath"

	"github.com/invsift/invsift/cfront"
	"github.com/invsift/invsift/daikon"
	"github.com/invsift/invsift/internal/c/effects"
	"github.com/invsift/invsift/internal/line/bind"
	"github.com/invsift/invsift/internal/logic/term"
	"github.com/invsift/invsift/internal/prove/encode"
	"github.com/invsift/invsift/internal/prove/induct"
	"github.com/invsift/invsift/solver/smt"
)

// processPerLine is the plain way to use Z3: `z3 -T:20 FILE` for each line in turn.
// Only those processes are timed. Reading the C and writing the queries are free,
// and no counter-example is fetched or replayed.
func (b *bench) processPerLine(s subject) (total cost, count int, err error) {
	scripts, err := queries(s)
	if err != nil {
		return cost{}, 0, err
	}
	file := filepath.Join(b.scratch, "query.smt2")
	for _, script := range scripts {
		if err := os.WriteFile(file, []byte(script), 0o666); err != nil {
			return cost{}, 0, err
		}
		c, answer, err := measure("", "z3", "-T:20", file)
		if err != nil {
			return cost{}, 0, err
		}
		if len(bytes.Fields(answer)) != 1 {
			return cost{}, 0, fmt.Errorf("z3 answers %q", answer)
		}
		total.add(c)
	}
	return total, len(scripts), nil
}

// queries returns, for each line that makes a claim, the constraints of its function
// with the line's negation. Loops get no summary.
func queries(s subject) ([]string, error) {
	var sources []cfront.Source
	for _, name := range s.sources {
		sources = append(sources, cfront.Source{Path: name, Dir: s.dir, Flags: s.cflags})
	}
	program, err := cfront.Load(sources, cfront.Options{})
	if err != nil {
		return nil, err
	}
	file, err := s.readInvariants()
	if err != nil {
		return nil, err
	}
	const instructions = 3000 // as many as invsift check writes out
	index, writes := bind.NewIndex(program), effects.Analyze(program)
	var scripts []string
	for _, point := range file.Points {
		fn, err := index.Function(point)
		if err != nil {
			continue
		}
		binder, system := bind.New(index, fn, nil), encode.New(term.NewBuilder(), program, writes, fn, encode.Options{Budget: instructions})
		returns := induct.New(system, nil, nil).Background(system.Root.Returns)
		for _, text := range point.Lines {
			if line, err := binder.Line(point, text); err == nil {
				broken := system.B.Not(system.About(system.Root).Line(line))
				scripts = append(scripts, smt.Script(append(system.B.Axioms(returns, broken), returns, broken)...))
			}
		}
	}
	return scripts, nil
}

func (s subject) readInvariants() (*daikon.File, error) {
	data, err := os.ReadFile(s.path(s.invariants))
	if err != nil {
		return nil, err
	}
	return daikon.Read(s.path(s.invariants), bytes.NewReader(data))
}
