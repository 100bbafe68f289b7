package main

import (
	"bytes"
	"errors"
	"fmt"
	"path/filepath"
	"slices"
	"time"
)

var speedColumns = []string{"Work", "Wall", "CPU", "Peak memory", "Target", "Result"}

var speedRows = []row{
	{"core", (*bench).core},
	{"corpus", (*bench).corpus},
	{"tcas", (*bench).tcas},
	{"space", (*bench).space},
	{"functions", func(b *bench) error { return b.scaling("functions", b.scale, manyFunctions) }},
	{"lines", func(b *bench) error { return b.scaling("lines", 10*b.scale, manyLines) }},
	{"jobs", (*bench).jobs},
}

// baseline prints a cost that the next line is compared with.
func (b *bench) baseline(work string, c cost) {
	b.print(slices.Concat([]string{work}, c.cells(), []string{"", ""})...)
}

// against prints a cost beside its target. figure is what the target speaks of, unless that is the cost itself.
func (b *bench) against(work string, c cost, target string, met bool, figure string) {
	result := "**missed**"
	if met {
		result = "met"
	}
	if figure != "" {
		result += ": " + figure
	}
	b.print(slices.Concat([]string{work}, c.cells(), []string{target, result})...)
}

func (b *bench) core() error {
	names := []string{"parity", "scalars", "loops", "bits", "needles", "recursion", "controller", "induction"}
	return b.within("The eight integer fixtures", "z3", 6*time.Second, names...)
}

func (b *bench) corpus() error {
	b.explain("All fixtures, z3", b.within("All fixtures", "z3", 20*time.Second))
	return b.within("All fixtures", "builtin", 8*time.Second)
}

func (b *bench) within(work, solver string, target time.Duration, names ...string) error {
	subjects, err := readCases("fixtures", b.fixtures, names...)
	if err != nil {
		return err
	}
	c, _, err := b.time(subjects, solver)
	if err == nil {
		b.against(work+", "+solver, c, fmt.Sprintf("%g s", target.Seconds()), c.wall <= target, "")
	}
	return err
}

func (b *bench) tcas() error {
	subjects, err := readCases("daikon", b.daikon, "tcas")
	if err != nil {
		return err
	}
	ours, _, err := b.time(subjects, "z3")
	if err != nil {
		return err
	}
	theirs, queries, err := b.processPerLine(subjects[0])
	if err != nil {
		return err
	}
	speedup := ratio(theirs.wall, ours.wall)
	b.baseline(fmt.Sprintf("tcas, `z3 FILE` in turn on a ready-made query for each of %d lines (one run)", queries), theirs)
	b.against("tcas, z3", ours, "50 times faster", speedup >= 50, fmt.Sprintf("%.1f times", speedup))
	return nil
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
	b.baseline("`gcc -O2 -c space.c`", compile)
	for _, solver := range []string{"z3", "builtin"} {
		c, _, err := b.time(subjects, solver)
		if b.explain("space, "+solver, err); err == nil {
			times := ratio(c.wall, compile.wall)
			b.against("space, "+solver, c, "20 times gcc, and 1 GiB", times <= 20 && c.peak <= 1<<30, fmt.Sprintf("%.1f times", times))
		}
	}
	return nil
}

func (b *bench) scaling(unit string, n int, generate generator) error {
	var costs [2]cost
	for i, size := range []int{n, 10 * n} {
		s, err := generate.write(filepath.Join(b.scratch, fmt.Sprint(unit, size)), size)
		if err != nil {
			return err
		}
		if costs[i], _, err = b.time([]subject{s}, "builtin"); err != nil {
			return err
		}
	}
	small, large := costs[0], costs[1]
	slower, larger := ratio(large.wall, small.wall), ratio(large.peak, small.peak)
	b.baseline(fmt.Sprintf("%d generated %s, builtin", n, unit), small)
	b.against(fmt.Sprintf("%d generated %s, builtin", 10*n, unit), large, "12 times the time and memory",
		slower <= 12 && larger <= 12, fmt.Sprintf("%.1f and %.1f times", slower, larger))
	return nil
}

func (b *bench) jobs() error {
	subjects, err := readCases("daikon", b.daikon, "space")
	if err != nil {
		return err
	}
	one, first, err := b.time(subjects, "builtin", "--jobs", "1")
	if err != nil {
		return err
	}
	two, second, err := b.time(subjects, "builtin", "--jobs", "2")
	if err != nil {
		return err
	}
	if !bytes.Equal(first, second) {
		return errors.New("--jobs 1 and --jobs 2 print different results for space")
	}
	speedup := ratio(one.wall, two.wall)
	b.baseline("space, builtin, `--jobs 1`", one)
	b.against("space, builtin, `--jobs 2`", two, "1.6 times faster, and the same bytes", speedup >= 1.6, fmt.Sprintf("%.2f times, the same bytes", speedup))
	return nil
}
