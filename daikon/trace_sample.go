package daikon

import (
	"bytes"
	"cmp"
	"hash/crc32"
	"math/bits"
	"slices"
)

// A function's sample has two halves. Each has at most halfCalls calls and, but for its first call, halfBytes.
const (
	halfCalls = 32
	halfBytes = 256 << 10
)

// sample is the calls of one function that are kept. One half is those that first showed
// a kind of argument or of result: a null pointer, a negative number, a longer string. The other
// is those whose values have the lowest hashes, which is a uniform sample of the distinct calls.
type sample struct {
	name string

	unusual      []sampled
	unusualBytes int
	seen         map[uint64]bool // the kinds of value that those show

	drawn      []sampled // in the order of their hashes
	drawnBytes int
}

type sampled struct {
	Call
	hash uint32
}

func (s *sample) calls() (calls []Call) {
	for _, c := range slices.Concat(s.unusual, s.drawn) {
		calls = append(calls, c.Call)
	}
	return calls
}

// offer takes the values of a call at its entry, and those of its result.
func (s *sample) offer(values, result []byte) {
	hash := hashValues(values)
	at, isDrawn := slices.BinarySearchFunc(s.drawn, hash, func(c sampled, hash uint32) int { return cmp.Compare(c.hash, hash) })
	if isDrawn || slices.ContainsFunc(s.unusual, func(c sampled) bool { return c.hash == hash }) {
		return
	}
	// Arguments get only part of the room, so that a rare result late in the trace still finds some.
	hasRoom := func(quarters int) bool {
		return len(s.unusual) < halfCalls*quarters/4 && s.unusualBytes < halfBytes*quarters/4
	}
	isUnusual := hasRoom(3) && s.see(values)
	if isUnusual = hasRoom(4) && s.see(result) || isUnusual; isUnusual {
		s.unusual, s.unusualBytes = append(s.unusual, sampled{Call{string(values)}, hash}), s.unusualBytes+len(values)
		return
	}
	if at == len(s.drawn) && at > 0 && (at == halfCalls || s.drawnBytes+len(values) > halfBytes) {
		return
	}
	s.drawn, s.drawnBytes = slices.Insert(s.drawn, at, sampled{Call{string(values)}, hash}), s.drawnBytes+len(values)
	for n := len(s.drawn); n > halfCalls || n > 1 && s.drawnBytes > halfBytes; n-- {
		s.drawnBytes -= len(s.drawn[n-1].values)
		s.drawn = slices.Delete(s.drawn, n-1, n)
	}
}

// see notes the kinds of some values, and reports whether any is new. Globals are left
// to the other half, since most have nothing to do with the function.
func (s *sample) see(values []byte) (isNew bool) {
	for len(values) > 0 {
		var name, value []byte
		name, values, _ = bytes.Cut(values, []byte("\n"))
		if value, values, _ = bytes.Cut(values, []byte("\n")); name[0] == ':' {
			continue
		}
		if key := uint64(crc32.ChecksumIEEE(name))<<32 | uint64(kindOf(value)); !s.seen[key] {
			s.seen[key], isNew = true, true
		}
	}
	return isNew
}

// kindOf tells values apart by their order of magnitude or of length. Each digit is a kind of its own, since it may be a code.
func kindOf(value []byte) uint32 {
	const digit, length, number, address = 1 << 8, 2 << 8, 3 << 8, 4 << 8
	value = bytes.TrimSuffix(bytes.TrimPrefix(value, []byte("[ ")), []byte(" ]"))
	magnitude, isNegative := bytes.CutPrefix(value, []byte("-"))
	var kind uint32
	switch blanks := bytes.Count(value, []byte(" ")); {
	case len(magnitude) == 0 || string(value) == "0x0":
	case value[0] == '"':
		kind = length + uint32(bits.Len(uint(len(value)-2)))
	case blanks > 0:
		return length + uint32(bits.Len(uint(blanks)))
	case bytes.HasPrefix(value, []byte("0x")):
		kind = address
	case len(magnitude) == 1:
		kind = digit + uint32(magnitude[0])
	default:
		whole, _, _ := bytes.Cut(magnitude, []byte("."))
		kind = number + uint32(min(len(whole), 5))
	}
	if isNegative {
		return ^kind
	}
	return kind
}

// hashValues leaves out addresses other than null, in which calls differ to no purpose.
func hashValues(values []byte) (hash uint32) {
	for {
		before, after, found := bytes.Cut(values, []byte("0x"))
		if hash = crc32.Update(hash, crc32.IEEETable, before); !found {
			return hash * 0x9e3779b1 // spreads the hashes of numbers in a row
		}
		if values = bytes.TrimLeft(after, "0123456789abcdef"); len(after)-len(values) == 1 {
			values = after
		}
	}
}
