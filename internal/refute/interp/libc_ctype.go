package interp

import (
	"encoding/binary"
	"slices"

	"github.com/invsift/invsift/internal/c/libc"
)

// glibc's macros index tables that run from -128 to 255.
const (
	ctypeZero    = 128
	ctypeEntries = ctypeZero + 256
)

// classes is glibc's table of classes.
var classes = func() (table [ctypeEntries]uint16) {
	for _, class := range libc.Classes {
		for pair := range slices.Chunk([]byte(class.Ranges), 2) {
			for c := int(pair[0]); c <= int(pair[1]); c++ {
				table[ctypeZero+c] |= class.Bit
			}
		}
	}
	return table
}()

func toLower(c int64) int64 { return changeCase(c, 'A', 'a') }
func toUpper(c int64) int64 { return changeCase(c, 'a', 'A') }

func changeCase(c, from, to int64) int64 {
	switch {
	case from <= c && c < from+26:
		return c - from + to
	case -ctypeZero <= c && c < eof:
		return c + 256
	default:
		return c
	}
}

func classTable() (image []byte) {
	image, _ = binary.Append(nil, binary.LittleEndian, classes[:]) // it fails only on types with no fixed size
	return image
}

func caseTable(change func(int64) int64) (image []byte) {
	for c := range int64(ctypeEntries) {
		image = binary.LittleEndian.AppendUint32(image, uint32(change(c-ctypeZero)))
	}
	return image
}

func (m *Machine) character(c libcCall) int64 {
	if c.int(0) < -ctypeZero || c.int(0) > 255 {
		m.undefined("an argument of a ctype.h function that is no character")
	}
	return c.int(0)
}

// classifier returns the model of a test for the class with the given bit.
func classifier(bit uint16) model {
	return func(m *Machine, c libcCall) uint64 {
		class := classes[ctypeZero+m.character(c)] & bit
		// glibc's macro gives the bit, but gcc's own code for a call gives 1.
		if class != 0 && c.use == fullyUsed && c.callee.Has(libc.Inlined) {
			if m.run.Inexact = true; m.Skew < 0 {
				return 1
			}
		}
		return uint64(class)
	}
}

func ctypeModels() modelSet {
	set := modelSet{
		"tolower": func(m *Machine, c libcCall) uint64 { return uint64(toLower(m.character(c))) },
		"toupper": func(m *Machine, c libcCall) uint64 { return uint64(toUpper(m.character(c))) },
		"isascii": func(_ *Machine, c libcCall) uint64 { return truth(c.int(0)&^0x7F == 0) },
		"toascii": func(_ *Machine, c libcCall) uint64 { return c.arg(0) & 0x7F },

		"__ctype_b_loc":       func(m *Machine, _ libcCall) uint64 { return globalPointer(m.code.library.classes) },
		"__ctype_tolower_loc": func(m *Machine, _ libcCall) uint64 { return globalPointer(m.code.library.lowerCase) },
		"__ctype_toupper_loc": func(m *Machine, _ libcCall) uint64 { return globalPointer(m.code.library.upperCase) },
	}
	for name, class := range libc.Classes {
		set[name] = classifier(class.Bit)
	}
	return set
}
