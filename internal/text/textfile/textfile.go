// Package textfile turns files, as people and their tools save them, into plain
// UTF-8 text with Unix line endings.
//
// The steps are Unpack, Normalize and UTF8. They are apart for callers that must
// look at the bytes (a binary file) or keep them (C string literals).
package textfile

import (
	"bytes"
	"compress/gzip"
	"fmt"
	"io"
	"os"
)

// MaxSize is the most bytes that a file may hold, both before and after gunzip.
const MaxSize = 128 << 20

// maxLayers bounds how many times a file may have been compressed.
const maxLayers = 4

// ErrTooLarge is returned for input beyond MaxSize.
var ErrTooLarge = fmt.Errorf("larger than the limit of %d MiB", MaxSize>>20)

var errTooManyLayers = fmt.Errorf("compressed more than %d times over", maxLayers)

var gzipMagic = []byte{0x1f, 0x8b}

// ReadFile returns the file's bytes, unpacked and normalized. Text in a legacy
// code page keeps its bytes, as it does for a C compiler; UTF8 converts it.
func ReadFile(path string) ([]byte, error) {
	file, err := os.Open(path)
	if err != nil {
		return nil, err
	}
	defer func() { _ = file.Close() }()
	data, err := Unpack(file)
	if err != nil {
		return nil, fmt.Errorf("%s: %w", path, err)
	}
	return Normalize(data), nil
}

// Unpack returns the bytes in r, gunzipped if they are compressed.
func Unpack(r io.Reader) ([]byte, error) {
	data, err := readLimited(r)
	for layers := 0; err == nil && bytes.HasPrefix(data, gzipMagic); layers++ {
		if layers == maxLayers {
			return nil, errTooManyLayers
		}
		if data, err = gunzip(data); err != nil {
			err = fmt.Errorf("gunzip: %w", err)
		}
	}
	return data, err
}

func gunzip(data []byte) ([]byte, error) {
	r, err := gzip.NewReader(bytes.NewReader(data))
	if err != nil {
		return nil, err
	}
	return readLimited(r)
}

func readLimited(r io.Reader) ([]byte, error) {
	if buffer, ok := r.(*bytes.Buffer); ok && buffer.Len() <= MaxSize {
		return buffer.Next(MaxSize), nil // a large file is not copied again
	}
	data, err := io.ReadAll(io.LimitReader(r, MaxSize+1))
	if err != nil {
		return nil, err
	}
	if len(data) > MaxSize {
		return nil, ErrTooLarge
	}
	return data, nil
}
