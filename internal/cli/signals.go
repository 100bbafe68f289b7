package cli

import (
	"context"
	"fmt"
	"io"
	"os"
	"os/signal"
	"slices"
	"sync"
	"sync/atomic"
	"syscall"
	"time"
)

// grace is how long a stage may go on once the run is over. It leaves the rest of
// a second for writing what is known.
const grace = 700 * time.Millisecond

// signalWatch decides what Ctrl-C and its kin do. They end the process, once its
// temporary files and children are gone, unless a stage has asked to be told instead.
type signalWatch struct {
	mu        sync.Mutex
	interrupt context.CancelFunc // takes the next signal, if set
	cleanups  []*func()

	writingSince atomic.Pointer[time.Time] // the start of a write to a stream that has not ended
}

// signals is one for all, as the process is.
var signals signalWatch

// stopSignals returns the signals that stop a run. A closed terminal is one, or
// the solvers' children would be left behind; but nohup's wish stands.
func stopSignals() []os.Signal {
	if signal.Ignored(syscall.SIGHUP) {
		return []os.Signal{os.Interrupt, syscall.SIGTERM}
	}
	return []os.Signal{os.Interrupt, syscall.SIGTERM, syscall.SIGHUP}
}

func (w *signalWatch) start() {
	received := make(chan os.Signal, 1)
	signal.Notify(received, stopSignals()...)
	go func() {
		first := <-received
		w.mu.Lock()
		interrupt := w.interrupt
		w.mu.Unlock()
		if interrupt == nil {
			w.die(first)
		}
		interrupt()
		for ticks := time.Tick(grace / 10); ; {
			select {
			case second := <-received:
				w.die(second)
			case <-ticks:
				if since := w.writingSince.Load(); since != nil && time.Since(*since) > grace {
					w.die(first) // nobody is reading the results
				}
			}
		}
	}()
}

// interruptible returns a context that the first signal ends, in place of the process.
func (w *signalWatch) interruptible(ctx context.Context) context.Context {
	w.mu.Lock()
	defer w.mu.Unlock()
	ctx, w.interrupt = context.WithCancel(ctx)
	return ctx
}

// beforeDying has cleanup run if a signal ends the process before forget is called.
func (w *signalWatch) beforeDying(cleanup func()) (forget func()) {
	w.mu.Lock()
	defer w.mu.Unlock()
	w.cleanups = append(w.cleanups, &cleanup)
	return func() {
		w.mu.Lock()
		defer w.mu.Unlock()
		w.cleanups = slices.DeleteFunc(w.cleanups, func(c *func()) bool { return c == &cleanup })
	}
}

// temporary returns what removes path. A signal that comes first removes it too.
func (w *signalWatch) temporary(path string) (remove func()) {
	forget := w.beforeDying(func() { _ = os.RemoveAll(path) })
	return func() {
		_ = os.RemoveAll(path)
		forget()
	}
}

// die cleans up, and ends the process by the signal, so that a shell's loop ends too.
func (w *signalWatch) die(by os.Signal) {
	w.mu.Lock() // for good: nothing new may start
	for _, cleanup := range slices.Backward(w.cleanups) {
		(*cleanup)()
	}
	signal.Reset(by)
	if self, err := os.FindProcess(os.Getpid()); err == nil && self.Signal(by) == nil {
		time.Sleep(grace / 10)
	}
	os.Exit(int(statusInterrupted))
}

// watchedStream tells signals when its reader has stalled, which would keep an interrupted run from ending.
type watchedStream struct{ io.Writer }

// streamChunk is small enough that any reader which is reading takes it at once.
const streamChunk = 16 << 10

func (s watchedStream) Write(data []byte) (written int, err error) {
	defer signals.writingSince.Store(nil)
	for chunk := range slices.Chunk(data, streamChunk) {
		signals.writingSince.Store(new(time.Now()))
		n, err := s.Writer.Write(chunk)
		if written += n; err != nil {
			return written, err
		}
	}
	return written, nil
}

// abandonable gives up on work that outlasts ctx by more than the grace. Nothing can
// stop a read from a silent pipe, so the work is left to end with the process.
func abandonable(ctx context.Context, stage string, work func() error) error {
	done := make(chan error, 1)
	go func() { done <- guarded(work) }()
	select {
	case err := <-done:
		return err
	case <-after(ctx, grace):
		return fmt.Errorf("%w while %s", context.Cause(ctx), stage)
	}
}

// after returns a channel that is closed some time after ctx ends.
func after(ctx context.Context, delay time.Duration) <-chan struct{} {
	late := make(chan struct{})
	context.AfterFunc(ctx, func() { time.AfterFunc(delay, func() { close(late) }) })
	return late
}

// withTimeout applies --timeout.
func withTimeout(ctx context.Context, limit time.Duration) (context.Context, context.CancelFunc) {
	if limit <= 0 {
		return context.WithCancel(ctx)
	}
	return context.WithTimeoutCause(ctx, limit, fmt.Errorf("--timeout %s passed", limit))
}
