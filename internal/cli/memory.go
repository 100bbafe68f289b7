package cli

import (
	"context"
	"fmt"
	"math"
	"os"
	"runtime/debug"
	"runtime/metrics"
	"time"
)

const (
	softMemoryLimit = 320 << 20
	memoryInterval  = 10 * time.Millisecond
	noLimit         = math.MaxInt64
)

// manageMemory trades memory for speed, as suits a short batch run, within what the
// system allows. Go cannot recover from running out, so the context that it returns
// ends well before that; and if memory still grows, the process does, with a message.
func manageMemory(con *console) context.Context {
	room := memoryRoom()
	if os.Getenv("GOGC") == "" {
		debug.SetGCPercent(400)
	}
	limit, ownsLimit := min(softMemoryLimit, room/2), os.Getenv("GOMEMLIMIT") == ""
	if ownsLimit {
		debug.SetMemoryLimit(limit)
	} else if debug.SetMemoryLimit(-1) > room/2 {
		debug.SetMemoryLimit(room / 2) // garbage must not count as need
	}
	ctx, stop := context.WithCancelCause(context.Background())
	shortage := fmt.Errorf("the %d MiB of memory that this process may take ran low", room>>20)
	go func() {
		for range time.Tick(memoryInterval) {
			used, live := memoryInUse()
			// Close to a limit, the collector would run without a break.
			if wanted := min(live*5/2, room/2); ownsLimit && wanted > limit {
				limit = wanted
				debug.SetMemoryLimit(limit)
			}
			switch {
			case used > room/8*7:
				con.fail(fmt.Errorf("%w; check fewer files or functions at once, or allow it more", shortage))
				os.Exit(int(statusBadInput))
			case used > room/3*2:
				stop(shortage)
			}
		}
	}()
	return ctx
}

// memoryInUse returns what the process holds, and the part of it that survived the last collection.
func memoryInUse() (used, live int64) {
	samples := []metrics.Sample{
		{Name: "/memory/classes/total:bytes"}, {Name: "/memory/classes/heap/released:bytes"}, {Name: "/memory/classes/heap/free:bytes"},
		{Name: "/gc/heap/live:bytes"},
	}
	metrics.Read(samples)
	return int64(samples[0].Value.Uint64() - samples[1].Value.Uint64() - samples[2].Value.Uint64()), int64(samples[3].Value.Uint64())
}
