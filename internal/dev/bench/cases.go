package main

import (
	"bytes"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"github.com/invsift/invsift/cfront"
	"github.com/invsift/invsift/daikon"
)

// A subject is one case: a directory with one *.invs or *.invs.goal file, its *.c
// files and, optionally, cflags and labels.tsv. A driver.c is left out: it only called the others.
type subject struct {
	dir        string
	invariants string
	sources    []string
	cflags     []string // -I, -D and -U only
}

// readCases reads the named cases in dir, or all of them. flag is the one that gives dir.
func readCases(flag, dir string, names ...string) ([]subject, error) {
	if dir == "" {
		return nil, skipped("needs -" + flag + " DIR")
	}
	if len(names) == 0 {
		entries, err := os.ReadDir(dir)
		if err != nil {
			return nil, err
		}
		for _, entry := range entries {
			if info, err := os.Stat(filepath.Join(dir, entry.Name())); err == nil && info.IsDir() {
				names = append(names, entry.Name())
			}
		}
	}
	if len(names) == 0 {
		return nil, fmt.Errorf("%s holds no cases", dir)
	}
	subjects := make([]subject, len(names))
	for i, name := range names {
		var err error
		if subjects[i], err = readCase(filepath.Join(dir, name)); err != nil {
			return nil, err
		}
	}
	return subjects, nil
}

func readCase(dir string) (subject, error) {
	s := subject{dir: dir}
	entries, err := os.ReadDir(dir)
	if err != nil {
		return s, err
	}
	var invariants []string
	for _, entry := range entries {
		switch name := entry.Name(); {
		case strings.HasSuffix(name, ".invs"), strings.HasSuffix(name, ".invs.goal"):
			invariants = append(invariants, name)
		case strings.HasSuffix(name, ".c") && name != "driver.c":
			s.sources = append(s.sources, name)
		}
	}
	if len(invariants) != 1 || len(s.sources) == 0 {
		return s, fmt.Errorf("%s must hold C files and one *.invs or *.invs.goal", dir)
	}
	s.invariants = invariants[0]
	cflags, err := s.optionalFile("cflags")
	for flag := range strings.FieldsSeq(cflags) {
		if len(flag) > 2 && slices.Contains([]string{"-I", "-D", "-U"}, flag[:2]) {
			s.cflags = append(s.cflags, flag)
		}
	}
	return s, err
}

func (s subject) path(name string) string { return filepath.Join(s.dir, name) }

func (s subject) optionalFile(name string) (string, error) {
	data, err := os.ReadFile(s.path(name))
	if errors.Is(err, fs.ErrNotExist) {
		return "", nil
	}
	return string(data), err
}

// check runs invsift check on the case, and returns what it prints.
func (b *bench) check(s subject, flags ...string) (cost, []byte, error) {
	return measure(s.dir, b.binary, slices.Concat([]string{"check", "--quiet"}, flags, s.cflags, []string{s.invariants}, s.sources)...)
}

func (s subject) load() (*cfront.Program, error) {
	var sources []cfront.Source
	for _, name := range s.sources {
		sources = append(sources, cfront.Source{Path: name, Dir: s.dir, Flags: s.cflags})
	}
	return cfront.Load(sources, cfront.Options{})
}

func (s subject) readInvariants() (*daikon.File, error) {
	data, err := os.ReadFile(s.path(s.invariants))
	if err != nil {
		return nil, err
	}
	return daikon.Read(s.path(s.invariants), bytes.NewReader(data))
}
