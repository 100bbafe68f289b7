package cli

import (
	"os"
	"sync"
	"sync/atomic"
	"time"

	"github.com/schollz/progressbar/v3"
)

const (
	progressDelay    = time.Second // a quicker run shows no bar
	progressInterval = 100 * time.Millisecond
)

// showProgress draws a bar on a terminal from progressDelay on. update may be
// nil; stop erases the bar.
func (c *console) showProgress() (update func(done, total int), stop func()) {
	if c.quiet || !isCapableTerminal(os.Stderr) {
		return nil, func() {}
	}
	var done, total atomic.Int64
	var drawing sync.WaitGroup
	finished := make(chan struct{})
	drawing.Go(func() {
		var bar *progressbar.ProgressBar
		for wait := progressDelay; ; wait = progressInterval {
			select {
			case <-finished:
				if bar != nil {
					_ = bar.Clear() // a bar that cannot be drawn is no reason to fail
				}
				return
			case <-time.After(wait):
			}
			if bar == nil && total.Load() > 0 {
				bar = c.newBar(total.Load())
			}
			if bar != nil {
				_ = bar.Set64(done.Load())
			}
		}
	})
	update = func(d, t int) {
		done.Store(int64(d))
		total.Store(int64(t))
	}
	return update, func() {
		close(finished)
		drawing.Wait()
	}
}

func (c *console) newBar(total int64) *progressbar.ProgressBar {
	return progressbar.NewOptions64(total,
		progressbar.OptionSetWriter(c.w),
		progressbar.OptionSetDescription("checking"),
		progressbar.OptionSetWidth(30),
		progressbar.OptionShowCount(),
		progressbar.OptionSetRenderBlankState(true),
		progressbar.OptionClearOnFinish(),
		// The hard lines come last, so any forecast would mislead.
		progressbar.OptionSetPredictTime(false),
		progressbar.OptionSetElapsedTime(false),
	)
}
