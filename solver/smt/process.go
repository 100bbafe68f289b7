package smt

import (
	"bufio"
	"context"
	"errors"
	"fmt"
	"io"
	"os"
	"os/exec"
	"runtime"
	"strings"
	"time"
)

var (
	// errLimit ends a process, but shows no fault in the solver.
	errLimit = errors.New("the time limit")
	// errOverran is for a solver that ignored the limit.
	errOverran = fmt.Errorf("no answer within %w", errLimit)
)

// process is a running solver. After an error from ask it must be stopped.
type process struct {
	in, out  *os.File
	lines    *bufio.Scanner
	kill     context.CancelFunc
	exited   chan struct{}
	obituary error // how it ended; set before exited is closed
	asked    int
}

func start(ctx context.Context, path string, args []string) (*process, error) {
	ctx, kill := context.WithCancel(ctx)
	p := &process{kill: kill, exited: make(chan struct{})}
	cmd := exec.CommandContext(ctx, path, args...)
	confine(cmd)
	started := make(chan error)
	go func() {
		defer close(p.exited)
		// Linux ties the death signal to the thread that forked, so this one must stay.
		runtime.LockOSThread()
		defer runtime.UnlockOSThread()
		complaints := &firstBytes{}
		cmd.Stderr, cmd.WaitDelay = complaints, 100*time.Millisecond
		err := p.launch(cmd)
		if err != nil {
			started <- err
			return
		}
		defer guard(cmd)()
		started <- nil
		_ = cmd.Wait() // ProcessState says it all.
		p.obituary = fmt.Errorf("ended unexpectedly (%s)%s", cmd.ProcessState, complaints.summary())
	}()
	if err := <-started; err != nil {
		p.stop()
		return nil, fmt.Errorf("cannot be started: %w", err)
	}
	p.lines = bufio.NewScanner(p.out)
	p.lines.Buffer(nil, maxReplyBytes)
	return p, nil
}

// launch makes its own pipes, since Wait would close those of cmd with output still unread.
func (p *process) launch(cmd *exec.Cmd) error {
	stdin, in, err := os.Pipe()
	if err != nil {
		return err
	}
	defer discard(stdin)
	p.in = in
	out, stdout, err := os.Pipe()
	if err != nil {
		return err
	}
	defer discard(stdout)
	p.out = out
	cmd.Stdin, cmd.Stdout = stdin, stdout
	return cmd.Start()
}

// discard closes one end of a pipe, which cannot lose anything that is still wanted.
func discard(end *os.File) { _ = end.Close() }

// stop returns once the process is gone.
func (p *process) stop() {
	p.kill()
	<-p.exited
	discard(p.in)
	discard(p.out)
}

// ask sends commands, and returns all that they print.
func (p *process) ask(ctx context.Context, commands string, patience time.Duration) (string, error) {
	p.asked++
	marker := fmt.Sprintf("done-%d", p.asked)
	go func() {
		// If this fails the process is gone, and reading will say how.
		_, _ = io.WriteString(p.in, commands+"(echo \""+marker+"\")\n")
	}()
	var reply string
	read := make(chan error, 1)
	go func() {
		var err error
		reply, err = p.readUntil(marker)
		read <- err
	}()
	timer := time.NewTimer(patience)
	defer timer.Stop()
	select {
	case err := <-read:
		return reply, err
	case <-timer.C:
		return "", errOverran
	case <-ctx.Done():
		return "", ctx.Err()
	}
}

func (p *process) readUntil(marker string) (string, error) {
	var reply strings.Builder
	for p.lines.Scan() {
		line := strings.TrimSpace(p.lines.Text())
		switch {
		case strings.Trim(line, `"`) == marker:
			return reply.String(), nil
		case strings.HasPrefix(line, "(error") && strings.HasSuffix(line, `canceled")`):
			// Some steps of Z3 report a timeout in this way.
			return "", errLimit
		case strings.HasPrefix(line, "(error"):
			// Z3 would drop the command and go on to answer.
			return "", unexpected(line)
		case reply.Len() > maxReplyBytes:
			return "", unexpected(reply.String())
		}
		reply.WriteString(line + "\n")
	}
	if err := p.lines.Err(); err != nil {
		return "", fmt.Errorf("cannot be read: %w", err)
	}
	<-p.exited
	return "", p.obituary
}

const maxQuoted = 80

func unexpected(reply string) error {
	return fmt.Errorf("answered %.*q", maxQuoted, strings.TrimSpace(reply))
}

// firstBytes keeps the start of what is written to it.
type firstBytes struct{ kept []byte }

func (b *firstBytes) Write(data []byte) (int, error) {
	b.kept = append(b.kept, data[:min(len(data), maxQuoted-len(b.kept))]...)
	return len(data), nil
}

func (b *firstBytes) summary() string {
	if text := strings.TrimSpace(string(b.kept)); text != "" {
		return fmt.Sprintf(": %q", text)
	}
	return ""
}
