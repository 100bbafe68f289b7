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
	softMemoryLimit = 768 << 20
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
	if os.Getenv("GOMEMLIMIT") == "" {
		debug.SetMemoryLimit(min(softMemoryLimit, room/2))
	} else if debug.SetMemoryLimit(-1) > room/2 {
		debug.SetMemoryLimit(room / 2) // garbage must not count as need
	}
	ctx, stop := context.WithCancelCause(context.Background())
	shortage := fmt.Errorf("the %d MiB of memory that this process may take ran low", room>>20)
	go func() {
		for range time.Tick(memoryInterval) {
			switch used := memoryInUse(); {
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

func memoryInUse() int64 {
	samples := []metrics.Sample{
		{Name: "/memory/classes/total:bytes"}, {Name: "/memory/classes/heap/released:bytes"}, {Name: "/memory/classes/heap/free:bytes"},
	}
	metrics.Read(samples)
	return int64(samples[0].Value.Uint64() - samples[1].Value.Uint64() - samples[2].Value.Uint64())
}
