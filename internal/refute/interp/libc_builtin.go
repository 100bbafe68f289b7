package interp

import (
	"math/bits"

	"github.com/invsift/invsift/internal/c/ir"
)

// The models of gcc's built-in functions on bits.
func builtinModels() modelSet {
	set := modelSet{
		"__builtin_bswap16": {"i:i", func(_ *Machine, c libcCall) uint64 { return bits.ReverseBytes64(c.arg(0)) >> 48 }},
		"__builtin_bswap32": {"i:i", func(_ *Machine, c libcCall) uint64 { return bits.ReverseBytes64(c.arg(0)) >> 32 }},
		"__builtin_bswap64": {"l:l", func(_ *Machine, c libcCall) uint64 { return bits.ReverseBytes64(c.arg(0)) }},
	}
	set["htons"], set["ntohs"] = set["__builtin_bswap16"], set["__builtin_bswap16"]
	set["htonl"], set["ntohl"] = set["__builtin_bswap32"], set["__builtin_bswap32"]

	for suffix, t := range map[string]*ir.Type{"": ir.UIntType, "l": ir.ULongType, "ll": ir.ULongType} {
		counter := func(needsBit bool, count func(v uint64) int) *model {
			signature := map[int64]string{4: "i:i", 8: "i:l"}[t.Size]
			return &model{signature, func(m *Machine, c libcCall) uint64 {
				v := t.Wrap(c.arg(0))
				if v == 0 && needsBit {
					m.undefined("a count of the leading or trailing zeros of 0")
				}
				return uint64(count(v))
			}}
		}
		set["__builtin_popcount"+suffix] = counter(false, bits.OnesCount64)
		set["__builtin_parity"+suffix] = counter(false, func(v uint64) int { return bits.OnesCount64(v) % 2 })
		set["__builtin_clz"+suffix] = counter(true, func(v uint64) int { return t.Width() - bits.Len64(v) })
		set["__builtin_ctz"+suffix] = counter(true, bits.TrailingZeros64)
		set["ffs"+suffix] = counter(false, func(v uint64) int { return bits.Len64(v & -v) })
	}
	return set
}
