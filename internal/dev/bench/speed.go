package main

import (
	"bytes"
	"errors"
	"fmt"
	"path/filepath"
	"slices"
)

var speedColumns = []string{"Work", "Wall", "CPU", "Peak memory", "Against the row above"}

var speedRows = []row{
	{"space", (*bench).space},
	{"functions", func(b *bench) error { return b.scaling("functions", b.scale, manyFunctions) }},
	{"lines", func(b *bench) error { return b.scaling("lines", 10*b.scale, manyLines) }},
	{"jobs", (*bench).jobs},
}

// compare prints two costs, and how the second stands to the first.
func (b *bench) compare(baseline string, theirs cost, work string, ours cost) {
	b.print(slices.Concat([]string{baseline}, theirs.cells(), []string{""})...)
	relative := fmt.Sprintf("%.2f times the time, %.1f the memory", ratio(ours.wall, theirs.wall), ratio(ours.peak, theirs.peak))
	b.print(slices.Concat([]string{work}, ours.cells(), []string{relative})...)
}

func (b *bench) space() error {
	subjects, err := readCases("daikon", b.daikon, "space")
	if err != nil {
		return err
	}
	if err := need("gcc"); err != nil {
		return err
	}
	s := subjects[0]
	compile, _, err := b.fastest(func() (cost, []byte, error) {
		return measure(s.dir, "gcc", slices.Concat([]string{"-O2", "-c", "-w", "-o", filepath.Join(b.scratch, "space.o")}, s.cflags, s.sources)...)
	})
	if err != nil {
		return err
	}
	check, _, err := b.time(s)
	if err == nil {
		b.compare("`gcc -O2 -c space.c`", compile, "space", check)
	}
	return err
}

func (b *bench) scaling(unit string, n int, generate generator) error {
	var costs [2]cost
	for i, size := range []int{n, 10 * n} {
		s, err := generate.write(filepath.Join(b.scratch, fmt.Sprint(unit, size)), size)
		if err != nil {
			return err
		}
		if costs[i], _, err = b.time(s); err != nil {
			return err
		}
	}
	b.compare(fmt.Sprintf("%d generated %s", n, unit), costs[0], fmt.Sprintf("%d generated %s", 10*n, unit), costs[1])
	return nil
}

func (b *bench) jobs() error {
	subjects, err := readCases("daikon", b.daikon, "space")
	if err != nil {
		return err
	}
	one, first, err := b.time(subjects[0], "--jobs", "1")
	if err != nil {
		return err
	}
	two, second, err := b.time(subjects[0], "--jobs", "2")
	if err != nil {
		return err
	}
	if !bytes.Equal(first, second) {
		return errors.New("--jobs 1 and --jobs 2 print different results for space")
	}
	b.compare("space, `--jobs 1`", one, "space, `--jobs 2`, the same bytes", two)
	return nil
}
