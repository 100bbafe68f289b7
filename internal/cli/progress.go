package cli

import (
	"fmt"
	"os"
	"sync"
	"sync/atomic"
	"time"

	"github.com/cheggaaa/pb/v3"
)

const (
	progressDelay    = time.Second // a quicker run shows no bar
	progressInterval = 100 * time.Millisecond

	// There is no forecast: the hard lines come last, so any would mislead.
	progressLayout = `checking {{bar . "[" "=" ">" " " "]"}} ({{.Current}}/{{.Total}}) {{string . "spent"}}`
	progressWidth  = 60
	eraseLine      = "\r\x1b[K"
)

// showProgress draws a bar on a terminal from progressDelay on, even if none of
// the lines is done by then. update may be nil; stop erases the bar.
func (c *console) showProgress(lines int) (update func(done, total int), stop func()) {
	if c.quiet || !isCapableTerminal(os.Stderr) {
		return nil, func() {}
	}
	var done, total atomic.Int64
	total.Store(int64(lines))
	start := time.Now()
	var drawing sync.WaitGroup
	finished := make(chan struct{})
	drawing.Go(func() {
		bar := pb.New(0).SetTemplateString(progressLayout).SetMaxWidth(progressWidth)
		if bar.Width() <= 0 { // a terminal that nobody gave a size, as in some containers
			bar.SetWidth(progressWidth)
		}
		for wait := progressDelay; ; wait = progressInterval {
			select {
			case <-finished:
				if wait == progressInterval {
					fmt.Fprint(c.w, eraseLine)
				}
				return
			case <-time.After(wait):
			}
			// The clock shows life while one hard function holds the count still.
			bar.SetTotal(total.Load()).SetCurrent(done.Load()).Set("spent", time.Since(start).Truncate(time.Second))
			fmt.Fprint(c.w, "\r", bar)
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
