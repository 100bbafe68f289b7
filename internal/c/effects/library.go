package effects

import (
	"regexp"
	"slices"
	"strings"

	"github.com/invsift/invsift/internal/c/ir"
)

// Contract is what a function of the C library may do to the program's memory.
type Contract struct {
	Allocates bool // returns null or a new object
	Frees     bool
	NoReturn  bool

	writes   []int // the arguments that it writes through
	rest     int   // if positive, it also writes through those from here on
	format   int   // one more than the place of a printf format, whose %n writes
	listed   bool  // the arguments of that format come in a va_list
	streams  bool
	anywhere bool     // it writes characters through a pointer that it kept
	sets     []string // variables of the library that it writes
	keeps    bool     // a function, to be called on a signal or at the end
	compares bool     // it calls its last argument
	// Room, if positive, is the place of the argument that limits how many bytes it writes through the first.
	Room   int
	hazard string
}

const newThread = "a new thread"

var library = func() map[string]Contract {
	table := map[string]Contract{}
	add := func(c Contract, names string) {
		for name := range strings.FieldsSeq(names) {
			table[name] = c
		}
	}
	add(Contract{}, `abs labs llabs imaxabs atoi atol atoll atof rand srand random srandom drand48 srand48 lrand48 getenv strerror
		strlen strnlen strcmp strncmp strcasecmp strncasecmp strcoll strchr strrchr strstr strspn strcspn strpbrk
		index rindex memcmp bcmp memchr isalnum isalpha isascii isblank iscntrl isdigit isgraph islower isprint
		ispunct isspace isupper isxdigit toupper tolower toascii __ctype_b_loc __ctype_toupper_loc __ctype_tolower_loc
		__errno_location clock difftime getpid getppid getuid isatty sleep usleep feof ferror fileno ftell
		ffs ffsl ffsll htonl htons ntohl ntohs isnan isinf finite isfinite signbit
		open close write lseek access remove unlink rename __builtin_bswap16 __builtin_bswap32 __builtin_bswap64`)
	for name := range strings.FieldsSeq("__builtin_popcount __builtin_parity __builtin_clz __builtin_ctz") {
		add(Contract{}, name+" "+name+"l "+name+"ll")
	}
	for name := range strings.FieldsSeq(`acos asin atan atan2 cos sin tan cosh sinh tanh acosh asinh atanh exp exp2 expm1
		log log2 log10 log1p pow sqrt cbrt hypot ceil floor trunc round lround llround rint lrint nearbyint fabs fmod
		remainder fmin fmax fdim fma ldexp scalbn copysign erf erfc tgamma nextafter`) {
		add(Contract{}, name+" "+name+"f")
	}
	add(Contract{Allocates: true}, "malloc calloc aligned_alloc alloca strdup strndup")
	add(Contract{Allocates: true, Frees: true}, "realloc")
	add(Contract{Frees: true}, "free")
	add(Contract{NoReturn: true}, "exit _exit _Exit quick_exit abort __assert_fail")
	add(Contract{writes: []int{0}}, "memcpy memmove memset bzero strcpy stpcpy strcat strncat time div ldiv lldiv")
	add(Contract{writes: []int{0}, Room: 2}, "strncpy")
	add(Contract{writes: []int{0}, compares: true}, "qsort")
	add(Contract{compares: true}, "bsearch")
	add(Contract{writes: []int{1}}, "strtol strtoll strtoul strtoull strtod strtof frexp frexpf modf modff bcopy read")
	add(Contract{writes: []int{1}}, "strtoimax strtoumax stat fstat lstat clock_gettime nanosleep")
	add(Contract{writes: []int{0, 1}}, "gettimeofday")
	add(Contract{writes: []int{0}}, "mempcpy")
	add(Contract{anywhere: true}, "strtok")
	add(Contract{anywhere: true, writes: []int{0, 2}}, "strtok_r strsep")
	add(Contract{anywhere: true, streams: true, writes: []int{0, 1}, Allocates: true, Frees: true}, "getline getdelim")
	add(Contract{streams: true, writes: []int{1}, sets: strings.Fields("optarg optind optopt")}, "getopt")
	add(Contract{streams: true, writes: []int{1, 4}, anywhere: true}, "getopt_long")
	add(Contract{keeps: true}, "atexit signal")
	add(Contract{streams: true}, `getchar getc fgetc ungetc putchar putc fputc puts fputs fwrite fflush perror
		getc_unlocked getchar_unlocked putc_unlocked putchar_unlocked _IO_getc _IO_putc setbuf setvbuf system
		fopen fdopen freopen tmpfile fseek rewind clearerr`)
	add(Contract{streams: true, Frees: true}, "fclose")
	add(Contract{streams: true, writes: []int{0}}, "gets fread")
	add(Contract{streams: true, writes: []int{0}, Room: 1}, "fgets")
	add(Contract{streams: true, rest: 1}, "scanf")
	add(Contract{streams: true, rest: 2}, "fscanf")
	add(Contract{rest: 2}, "sscanf")
	add(Contract{streams: true, format: 1}, "printf")
	add(Contract{streams: true, format: 2}, "fprintf")
	add(Contract{writes: []int{0}, format: 2}, "sprintf")
	add(Contract{writes: []int{0}, format: 3, Room: 1}, "snprintf")
	add(Contract{writes: []int{0}, format: 2, listed: true}, "vsprintf")
	add(Contract{writes: []int{0}, format: 3, listed: true, Room: 1}, "vsnprintf")
	add(Contract{streams: true, format: 1, listed: true}, "vprintf")
	add(Contract{streams: true, format: 2, listed: true}, "vfprintf")
	add(Contract{hazard: newThread}, "pthread_create thrd_create clone")
	add(Contract{hazard: "a call that returns twice"}, "setjmp _setjmp sigsetjmp __sigsetjmp getcontext vfork")
	add(Contract{hazard: "a jump out of the function"}, "longjmp _longjmp siglongjmp setcontext swapcontext makecontext")
	return table
}()

// unreserved are the names in the library that ISO C leaves to the program.
var unreserved = strings.Fields(`access alloca bcmp bcopy bzero close drand48 fdopen ffs ffsl ffsll fileno finite getpid
	clock_gettime fstat getdelim getline getopt getopt_long gettimeofday lstat nanosleep stat
	getppid getuid htonl htons index lrand48 lseek ntohl ntohs open random read rindex sleep srand48 srandom stpcpy unlink usleep write`)

// Library returns the contract of a function that has no source, if it is known.
// An unreserved name that has its prototype in the program's own files may be a
// function of the program's, in a file that we were not given.
func (p *Program) Library(fn *ir.Function) (Contract, bool) {
	_, declaredHere := p.program.Text[fn.Pos.File]
	if declaredHere && (len(fn.Type.Params) > 0 || !fn.Type.Variadic) && slices.Contains(unreserved, fn.Name) {
		return Contract{}, false
	}
	contract, known := library[fn.Name]
	return contract, known
}

// OfLibraryCall returns what a call of a function without source may do. Its
// writes have the call's arguments as roots, and its Hazard has no place.
func (p *Program) OfLibraryCall(call *ir.Value) *Summary {
	contract, known := p.Library(call.Func)
	s := &Summary{Allocates: contract.Allocates, Frees: contract.Frees, Hazard: contract.hazard, Threads: contract.hazard == newThread}
	counts := contract.format > 0 && contract.format <= len(call.Args) && mayCount(call.Args[contract.format-1])
	if s.CallsBack = contract.compares || contract.keeps; contract.compares {
		known = comparator(call) != nil && p.onlyReads(comparator(call))
	}
	if !known || contract.hazard != "" || (contract.streams && p.ownBuffers) || (counts && contract.listed) {
		s.Everything, s.Allocates, s.Frees = true, true, true
		return s
	}
	if contract.streams {
		s.add(Write{Tag: Tag{Type: streams}})
	}
	if contract.anywhere {
		s.add(Write{})
	}
	for i := 0; contract.sets != nil && i < len(p.program.Globals); i++ {
		if g := p.program.Globals[i]; slices.Contains(contract.sets, g.Name) {
			s.add(Write{Global: g})
		}
	}
	rest := contract.rest
	if counts {
		rest = contract.format
	}
	for i, arg := range call.Args {
		written := rest > 0 && i >= rest
		for _, place := range contract.writes {
			written = written || place == i
		}
		switch {
		case !written:
		case arg.Type.Kind == ir.Pointer:
			s.add(Write{Root: arg, Tag: libraryTag(call, arg)})
		case arg.Op != ir.Const && !counts:
			s.add(Write{})
		}
	}
	return s
}

// libraryTag knows the type of what memcpy and its kin write, if that is one whole object.
func libraryTag(call, destination *ir.Value) Tag {
	if strings.HasPrefix(call.Func.Name, "mem") && len(call.Args) == 3 && call.Args[2].Op == ir.Const {
		return BlockTag(destination, int64(call.Args[2].Bits))
	}
	return Tag{}
}

var (
	countConversion = regexp.MustCompile(`%[^a-zA-Z%]*I?[^a-zA-Z%]*[hlLqjzZt]*n`)
	literalPercent  = regexp.MustCompile(`%[^a-zA-Z%]*%`)
)

// mayCount reports whether a printf format may hold %n.
func mayCount(format *ir.Value) bool {
	base := baseOf(format)
	if base.Op != ir.GlobalAddr || !base.Global.Fixed || base.Global.InitUnknown {
		return true
	}
	text := base.Global.Init
	if format == base || (format.Op == ir.ElemAddr && format.Args[0] == base && format.Args[1].Op == ir.Const && format.Args[1].Bits == 0) {
		// Read from its start, every %% is known for one.
		text = literalPercent.ReplaceAll(text, nil)
	}
	return countConversion.Match(text)
}

// givesBuffer reports whether call may make a stream that writes the program's memory, or runs its code.
func givesBuffer(call *ir.Value) bool {
	switch call.Func.Name {
	case "setbuf", "setvbuf", "setbuffer":
		return len(call.Args) > 1 && baseOf(call.Args[1]).Op != ir.Const
	case "fmemopen", "open_memstream", "fopencookie":
		return true
	}
	return false
}
