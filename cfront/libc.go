package cfront

import (
	"strings"

	"github.com/invsift/invsift/internal/c/ir"
)

// A libcFunction is what is known of a library function that no header has declared.
type libcFunction struct {
	typ *ir.Type
	// builtIn is set if gcc knows the type too, and so converts the arguments of an undeclared call.
	builtIn bool
}

// The keys of the two tables spell a result and parameters, a letter each.
var typeLetters = map[rune]*ir.Type{
	'v': ir.VoidType, 'h': ir.UShortType, 'i': ir.IntType, 'u': ir.UIntType, 'l': ir.LongType, 'z': ir.ULongType,
	'f': ir.FloatType, 'd': ir.DoubleType, 'L': longDoubleType, 's': charPointer, 'p': voidPointer,
	'I': ir.PointerTo(ir.IntType), 'D': ir.PointerTo(ir.DoubleType), 'S': ir.PointerTo(charPointer),
}

var builtInFunctions = map[string]string{
	"v:": "abort", "v:i": "exit _exit _Exit", "v:p": "free", "v:pz": "bzero", "v:ppz": "bcopy",
	"p:z": "malloc", "p:zz": "calloc aligned_alloc", "p:pz": "realloc",
	"p:ppz": "memcpy memmove mempcpy", "p:piz": "memset memchr", "i:ppz": "memcmp bcmp",
	"z:s": "strlen", "z:sz": "strnlen", "z:ss": "strspn strcspn", "s:s": "strdup", "s:sz": "strndup",
	"s:ss": "strcpy stpcpy strcat strstr strpbrk", "s:ssz": "strncpy stpncpy strncat", "s:si": "strchr strrchr index rindex",
	"i:ss": "strcmp strcasecmp", "i:ssz": "strncmp strncasecmp",
	"i:s": "puts", "i:ip": "putc fputc", "i:sp": "fputs vprintf", "z:pzzp": "fwrite",
	"i:s.": "printf scanf", "i:ps.": "fprintf fscanf", "i:ss.": "sprintf sscanf", "i:szs.": "snprintf",
	"i:psp": "vfprintf", "i:ssp": "vsprintf", "i:szsp": "vsnprintf",
	"i:i": `abs ffs putchar toupper tolower toascii isalnum isalpha isascii isblank iscntrl isdigit isgraph
		islower isprint ispunct isspace isupper isxdigit`,
	"l:l": "labs llabs imaxabs", "i:l": "ffsl ffsll",
	"d:dI": "frexp", "d:dD": "modf", "d:di": "ldexp scalbn", "l:d": "lround lrint llround llrint", "l:f": "lroundf lrintf",
	"i:u": "__builtin_popcount __builtin_parity __builtin_clz __builtin_ctz",
	"i:z": `__builtin_popcountl __builtin_popcountll __builtin_parityl __builtin_parityll
		__builtin_clzl __builtin_clzll __builtin_ctzl __builtin_ctzll`,
	"h:h": "__builtin_bswap16", "u:u": "__builtin_bswap32", "z:z": "__builtin_bswap64",
}

// mathFunctions are built in as well, each with twins for float and long double.
var mathFunctions = map[string]string{
	"d:d": `acos acosh asin asinh atan atanh cbrt ceil cos cosh erf erfc exp exp2 expm1 fabs floor lgamma
		log log10 log1p log2 logb nearbyint rint round sin sinh sqrt tan tanh tgamma trunc`,
	"d:dd":  "atan2 copysign fdim fmax fmin fmod hypot nextafter pow remainder",
	"d:ddd": "fma",
}

var otherFunctions = map[string]string{
	"i:": "getchar rand", "l:": "random clock", "v:u": "srand srandom", "l:p": "time ftell",
	"i:s": "atoi", "l:s": "atol atoll", "d:s": "atof", "l:sSi": "strtol strtoll", "z:sSi": "strtoul strtoull", "d:sS": "strtod",
	"s:s": "getenv gets", "s:ss": "strtok", "s:i": "strerror", "v:s": "perror",
	"p:ss": "fopen", "i:p": "fclose fflush getc fgetc feof ferror", "i:ip": "ungetc", "s:sip": "fgets", "z:pzzp": "fread",
}

var libc = func() map[string]libcFunction {
	table := map[string]libcFunction{}
	add := func(letters, names, suffix string, builtIn bool) {
		var params []*ir.Type
		for _, letter := range strings.TrimSuffix(letters[2:], ".") {
			params = append(params, typeLetters[letter])
		}
		t := functionType(typeLetters[rune(letters[0])], params, strings.HasSuffix(letters, "."))
		for name := range strings.FieldsSeq(names) {
			table[name+suffix] = libcFunction{t, builtIn}
		}
	}
	for letters, names := range builtInFunctions {
		add(letters, names, "", true)
	}
	for letters, names := range mathFunctions {
		add(letters, names, "", true)
		add(strings.ReplaceAll(letters, "d", "f"), names, "f", true)
		add(strings.ReplaceAll(letters, "d", "L"), names, "l", true)
	}
	for letters, names := range otherFunctions {
		add(letters, names, "", false)
	}
	return table
}()

// neverReturn lists the library functions that gcc knows not to return, however they are declared.
var neverReturn = map[string]bool{"abort": true, "exit": true, "_exit": true, "_Exit": true}

// jumpsAcrossCalls lists the library functions that break the nesting of calls and returns.
var jumpsAcrossCalls = map[string]bool{
	"setjmp": true, "_setjmp": true, "sigsetjmp": true, "__sigsetjmp": true,
	"longjmp": true, "_longjmp": true, "siglongjmp": true,
	"getcontext": true, "setcontext": true, "swapcontext": true, "vfork": true,
}
