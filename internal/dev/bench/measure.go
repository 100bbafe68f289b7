package main

import (
	"bytes"
	"fmt"
	"os/exec"
	"path/filepath"
	"strings"
	"time"
)

// A cost is what some processes took, one after another, with their children.
type cost struct {
	wall, cpu time.Duration
	peak      int64 // resident bytes of the largest; 0 where the system does not tell
}

func (c *cost) add(other cost) {
	c.wall, c.cpu, c.peak = c.wall+other.wall, c.cpu+other.cpu, max(c.peak, other.peak)
}

func (c cost) cells() []string {
	peak := "not measured"
	if c.peak > 0 {
		peak = fmt.Sprintf("%d MiB", c.peak>>20)
	}
	return []string{seconds(c.wall), seconds(c.cpu), peak}
}

func seconds(d time.Duration) string { return fmt.Sprintf("%.2f s", d.Seconds()) }

func ratio[N time.Duration | int64](a, b N) float64 { return float64(a) / float64(max(b, 1)) }

// measure runs a program in dir, and returns its standard output.
func measure(dir, program string, args ...string) (cost, []byte, error) {
	var stdout, stderr bytes.Buffer
	cmd := exec.Command(program, args...)
	cmd.Dir, cmd.Stdout, cmd.Stderr = dir, &stdout, &stderr
	forgetOwnPeak()
	start := time.Now()
	if err := cmd.Run(); err != nil {
		return cost{}, nil, fmt.Errorf("%s %s, in %q: %w\n%s", filepath.Base(program), strings.Join(args, " "), dir, err, &stderr)
	}
	state := cmd.ProcessState
	return cost{wall: time.Since(start), cpu: state.UserTime() + state.SystemTime(), peak: peakMemory(state)}, stdout.Bytes(), nil
}

// fastest repeats a measurement, since a busy machine only ever adds time.
func (b *bench) fastest(once func() (cost, []byte, error)) (best cost, output []byte, err error) {
	for i := range b.runs {
		var c cost
		if c, output, err = once(); err != nil {
			return cost{}, nil, err
		}
		if i == 0 || c.wall < best.wall {
			best = c
		}
	}
	return best, output, nil
}

// time returns the cost of checking a case with the built-in solver, and what was printed.
func (b *bench) time(s subject, flags ...string) (cost, []byte, error) {
	return b.fastest(func() (cost, []byte, error) { return b.check(s, append([]string{"--solver", "builtin"}, flags...)...) })
}
