package parse

import (
	_ "embed"
	"fmt"
	"strings"
	"sync"
)

// UnknownDate and UnknownTime are what __DATE__ and __TIME__ expand to.
const (
	UnknownDate = "??? ?? ????"
	UnknownTime = "??:??:??"
)

// prelude opens every translation unit.
//
//go:embed prelude.h
var prelude string

// standardMacros can be defined only in the source called "<predefined>", so not in the prelude.
const standardMacros = "#define __STDC__ 1\n#define __STDC_HOSTED__ 1\n"

// predefined returns the macros of gcc 12 for x86-64 Linux, whatever the host has.
func predefined(flags *Flags) string {
	text := typeMacros() + standardMacros + fmt.Sprintf("#define __DATE__ %q\n#define __TIME__ %q\n", UnknownDate, UnknownTime)
	if version := flags.version(); version != "" {
		text += "#define __STDC_VERSION__ " + version + "\n#define __GNUC_STDC_INLINE__ 1\n"
	}
	if flags.strict() {
		return text + "#define __STRICT_ANSI__ 1\n"
	}
	return text + "#define linux 1\n#define unix 1\n"
}

// typeMacros defines __INT32_TYPE__, __SIZE_MAX__ and their kin.
var typeMacros = sync.OnceValue(func() string {
	var out strings.Builder
	for _, t := range []struct{ spelling, max, suffix, names string }{
		{"signed char", "0x7f", "", "SCHAR INT8 INT_LEAST8 INT_FAST8"},
		{"unsigned char", "0xff", "", "UINT8 UINT_LEAST8 UINT_FAST8"},
		{"short", "0x7fff", "", "SHRT INT16 INT_LEAST16"},
		{"unsigned short", "0xffff", "", "UINT16 UINT_LEAST16 CHAR16"},
		{"int", "0x7fffffff", "", "INT INT32 INT_LEAST32 WCHAR SIG_ATOMIC"},
		{"unsigned", "0xffffffff", "U", "UINT32 UINT_LEAST32 WINT CHAR32"},
		{"long", "0x7fffffffffffffff", "L", "LONG INT64 INT_LEAST64 INT_FAST16 INT_FAST32 INT_FAST64 INTMAX INTPTR PTRDIFF"},
		{"unsigned long", "0xffffffffffffffff", "UL", "UINT64 UINT_LEAST64 UINT_FAST16 UINT_FAST32 UINT_FAST64 UINTMAX UINTPTR SIZE"},
	} {
		for name := range strings.FieldsSeq(t.names) {
			fmt.Fprintf(&out, "#define __%s_TYPE__ %s\n#define __%[1]s_MAX__ %[3]s%[4]s\n", name, t.spelling, t.max, t.suffix)
		}
	}
	return out.String()
})
