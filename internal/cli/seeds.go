package cli

import (
	"context"
	"errors"
	"fmt"
	"os"
	"time"

	"github.com/invsift/invsift/daikon"
	"github.com/invsift/invsift/validate"
)

var errTraceTooSlow = errors.New("half of the time that --timeout leaves has passed")

// readSeeds samples the traces. It leaves half of the time that ctx has for checking.
func (c *checker) readSeeds(ctx context.Context) error {
	if len(c.seeds) == 0 {
		return nil
	}
	if deadline, ok := ctx.Deadline(); ok {
		var cancel context.CancelFunc
		ctx, cancel = context.WithTimeoutCause(ctx, time.Until(deadline)/2, errTraceTooSlow)
		defer cancel()
	}
	c.validate.Seeds = &daikon.Trace{}
	for _, path := range c.seeds {
		switch err := readTrace(ctx, path, c.validate.Seeds); {
		case errors.Is(err, daikon.ErrCutShort):
			c.con.warn(fmt.Sprintf("--seeds: %v; the calls before it are used", err))
		case err != nil && ctx.Err() != nil:
			c.con.warn(fmt.Sprintf("--seeds: %v; the rest is not read", err))
			return nil
		case err != nil:
			return fmt.Errorf("--seeds: %w", err)
		}
	}
	return nil
}

func readTrace(ctx context.Context, path string, into *daikon.Trace) error {
	if path == "-" {
		return into.Read(ctx, displayName(path), os.Stdin)
	}
	f, err := os.Open(path)
	if err != nil {
		return readError(path, err)
	}
	defer func() { _ = f.Close() }()
	return into.Read(ctx, path, f)
}

func (c *checker) summarizeSeeds(r *validate.Report) {
	if r.Seeds > 0 {
		c.con.hint(fmt.Sprintf("--seeds: the search starts from %d of %d traced calls", r.Seeds, c.validate.Seeds.Total))
	}
}
