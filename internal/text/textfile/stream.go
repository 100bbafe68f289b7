package textfile

import (
	"bufio"
	"bytes"
	"compress/gzip"
	"fmt"
	"io"
)

// Stream returns the text in r, gunzipped and converted from UTF-16 or UTF-32, for a file
// that is too large to hold. Byte-order marks and line endings are left to the caller.
func Stream(r io.Reader) (io.Reader, error) {
	const sniffed = 4096
	for range maxLayers + 1 {
		buffered := bufio.NewReaderSize(r, sniffed)
		start, err := buffered.Peek(sniffed)
		if r = buffered; err != nil {
			// Peek reports a failure only once, and the caller must meet it after the bytes that came first.
			r = io.MultiReader(bytes.NewReader(start), failing{err})
		}
		if wide := wideEncoding(start); !bytes.HasPrefix(start, gzipMagic) {
			if wide != nil {
				r = wide.NewDecoder().Reader(r)
			}
			return r, nil
		}
		if r, err = gzip.NewReader(r); err != nil {
			return nil, fmt.Errorf("gunzip: %w", err)
		}
	}
	return nil, errTooManyLayers
}

type failing struct{ err error }

func (f failing) Read([]byte) (int, error) { return 0, f.err }
