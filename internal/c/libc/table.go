package libc

import "github.com/invsift/invsift/internal/c/ir"

// row describes functions that differ only in name. A pointer parameter is written unless
// the prototype makes it const, which it also does for a block that is only freed. An Unbounded function needs no prototype.
type row struct {
	header, names, prototype    string
	traits                      Traits
	constraints, interpretation Model
}

const (
	none Model = ""
	own  Model = "=" // each function of the row has a model under its own name
)

// The traits of most of math.h, whose functions report errors in errno unless they are exact.
const (
	exactMath = pure | twins | Folded
	otherMath = Stateless | twins | Folded
)

var table = []row{
	{"string.h", "memchr", "void *(const void *, int, size_t)", pure | Folded, own, own},
	{"string.h", "memcmp", "int (const void *, const void *, size_t)", pure | Folded, own, own},
	{"string.h", "memcpy memmove", "void *(void *, const void *, size_t)", pure | Copies | Bounded | Rewritten | Substitute, "memmove", own},
	{"string.h", "mempcpy", "void *(void *, const void *, size_t)", pure | Copies | Bounded | Rewritten, none, own},
	{"string.h", "memset", "void *(void *, int, size_t)", pure | KeepsTypes | Bounded | Rewritten | Substitute, own, own},
	{"string.h", "strlen", "size_t (const char *)", pure | Folded | Substitute, own, "strnlen"},
	{"string.h", "strnlen", "size_t (const char *, size_t)", pure | Folded, own, own},
	{"string.h", "strcpy strcat", "char *(char *, const char *)", pure | Rewritten | Substitute, own, own},
	{"string.h", "stpcpy", "char *(char *, const char *)", pure | Folded | Unreserved, none, own},
	{"string.h", "strncpy", "char *(char *, const char *, size_t)", pure | Bounded | Rewritten, own, own},
	{"string.h", "stpncpy", "char *(char *, const char *, size_t)", pure | Bounded | Rewritten | Unreserved, none, none},
	{"string.h", "strncat", "char *(char *, const char *, size_t)", pure | Rewritten, none, "strcat"},
	{"string.h", "strdup", "char *(const char *)", Stateless | Allocates | Called, own, "strndup"},
	{"string.h", "strndup", "char *(const char *, size_t)", Stateless | Allocates | Called, none, own},
	{"string.h", "strcmp", "int (const char *, const char *)", pure | Folded, own, "strncmp"},
	{"string.h", "strcoll", "int (const char *, const char *)", 0, none, "strncmp"},
	{"string.h", "strncmp", "int (const char *, const char *, size_t)", pure | Folded, own, own},
	{"string.h", "strchr strrchr", "char *(const char *, int)", pure | Folded, "strchr", own},
	{"string.h", "strstr strpbrk", "char *(const char *, const char *)", pure | Folded, "search", own},
	{"string.h", "strspn strcspn", "size_t (const char *, const char *)", pure | Folded, "span", own},
	{"string.h", "strtok", "char *(char *, const char *)", KeepsErrno | WritesIndirect, none, own},
	{"string.h", "strtok_r", "char *(char *, const char *, char **)", pure | WritesIndirect, none, own},
	{"string.h", "strsep", "char *(char **, const char *)", pure | WritesIndirect, none, own},
	{"string.h", "strerror", "char *(int)", ReusesText, none, own},
	{"string.h", "strerror_r strsignal strxfrm strcasestr strchrnul memrchr memmem memccpy explicit_bzero", "", Unbounded, none, none},
	{"strings.h", "bcmp", "int (const void *, const void *, size_t)", pure | Inlined | Unreserved, "memcmp", "memcmp"},
	{"strings.h", "bcopy", "void (const void *, void *, size_t)", pure | Bounded | Inlined | Unreserved, none, own},
	{"strings.h", "bzero", "void (void *, size_t)", pure | KeepsTypes | Bounded | Inlined | Unreserved, own, own},
	{"strings.h", "ffs", "int (int)", pure | Folded | Unreserved, "bit count", own},
	{"strings.h", "ffsl ffsll", "int (long)", pure | Folded | Unreserved, "bit count", "ffs"},
	{"strings.h", "index", "char *(const char *, int)", pure | Folded | Unreserved, "strchr", "strchr"},
	{"strings.h", "rindex", "char *(const char *, int)", pure | Folded | Unreserved, "strchr", "strrchr"},
	{"strings.h", "strcasecmp", "int (const char *, const char *)", pure | Folded, none, "strncasecmp"},
	{"strings.h", "strncasecmp", "int (const char *, const char *, size_t)", pure | Folded, none, own},

	{"ctype.h", "isalnum isalpha isblank iscntrl isgraph islower isprint ispunct isspace isupper", "int (int)", pure | Folded, "locale class", own},
	{"ctype.h", "isxdigit", "int (int)", pure | Folded, "class", own},
	{"ctype.h", "isdigit", "int (int)", pure | Inlined, "class", own},
	{"ctype.h", "tolower toupper", "int (int)", pure | Folded, own, own},
	{"ctype.h", "isascii toascii", "int (int)", pure | Inlined, none, own},
	{"ctype.h", "__ctype_b_loc __ctype_tolower_loc __ctype_toupper_loc", "void *()", pure, none, own},

	{"stdlib.h", "malloc", "void *(size_t)", Stateless | Allocates | Called | Replaceable, own, own},
	{"stdlib.h", "calloc", "void *(size_t, size_t)", Stateless | Allocates | Called | Replaceable, own, own},
	{"stdlib.h", "aligned_alloc", "void *(size_t, size_t)", Stateless | Allocates | Called | Replaceable, own, own},
	{"stdlib.h", "realloc", "void *(const void *, size_t)", Stateless | Allocates | Frees | Called | Replaceable, own, own},
	{"stdlib.h", "free", "void (const void *)", pure | Frees | Called | Replaceable, none, own},
	{"stdlib.h", "abs", "int (int)", pure | Inlined, own, own},
	{"stdlib.h", "labs llabs imaxabs", "long (long)", pure | Inlined, "abs", "abs"},
	{"stdlib.h", "div", "void (void *, int, int)", pure | StructResult, none, own},
	{"stdlib.h", "ldiv lldiv", "void (void *, long, long)", pure | StructResult, none, "div"},
	{"stdlib.h", "atoi", "int (const char *)", Stateless, own, own},
	{"stdlib.h", "atol atoll", "long (const char *)", Stateless, none, "atoi"},
	{"stdlib.h", "atof", "double (const char *)", Stateless, none, "strtod"},
	{"stdlib.h", "strtol strtoll strtoimax", "long (const char *, char **, int)", Stateless, none, "strtol"},
	{"stdlib.h", "strtoul strtoull strtoumax", "unsigned long (const char *, char **, int)", Stateless, none, "strtol"},
	{"stdlib.h", "strtod", "double (const char *, char **)", Stateless, none, own},
	{"stdlib.h", "strtof", "float (const char *, char **)", Stateless, none, "strtod"},
	{"stdlib.h", "strtold", "long double (const char *, char **)", Stateless, none, none},
	{"stdlib.h", "qsort", "void (void *, size_t, size_t, function *)", Stateless | KeepsTypes | Compares, none, own},
	{"stdlib.h", "bsearch", "void *(const void *, const void *, size_t, size_t, function *)", Stateless | Compares, none, own},
	{"stdlib.h", "rand", "int ()", KeepsErrno, own, own},
	{"stdlib.h", "srand", "void (unsigned)", KeepsErrno, none, own},
	{"stdlib.h", "random", "long ()", KeepsErrno | Unreserved, own, own},
	{"stdlib.h", "srandom", "void (unsigned)", KeepsErrno | Unreserved, none, "srand"},
	{"stdlib.h", "drand48", "double ()", KeepsErrno | Unreserved, none, none},
	{"stdlib.h", "lrand48", "long ()", KeepsErrno | Unreserved, "random", none},
	{"stdlib.h", "srand48", "void (long)", KeepsErrno | Unreserved, none, none},
	{"stdlib.h", "initstate setstate", "", Unbounded | KeepsPointers, none, none},
	{"stdlib.h", "rand_r", "int (unsigned *)", pure | Unreserved, "random", none},
	{"stdlib.h", "getenv", "char *(const char *)", KeepsErrno, none, own},
	{"stdlib.h", "setenv unsetenv mkstemp mkdtemp realpath posix_memalign mblen mbtowc wctomb mbstowcs wcstombs qsort_r", "", Unbounded, none, none},
	{"stdlib.h", "system", "int (const char *)", Streams, none, none},
	{"stdlib.h", "atexit", "int (function *)", KeepsFunction, none, none},
	{"stdlib.h", "abort", "void ()", pure | NoReturn | Called, none, own},
	{"stdlib.h", "exit", "void (int)", pure | NoReturn | Called, none, own},
	{"stdlib.h", "_exit _Exit", "void (int)", pure | NoReturn | Called, none, "_exit"},
	{"stdlib.h", "quick_exit", "void (int)", NoReturn, none, none},

	{"stdio.h", "getchar getchar_unlocked", "int ()", Streams, "getc", "getchar"},
	{"stdio.h", "getc fgetc getc_unlocked _IO_getc", "int (FILE *)", Streams, "getc", "getc"},
	{"stdio.h", "ungetc", "int (int, FILE *)", Streams, none, own},
	{"stdio.h", "fgets", "char *(char *, int, FILE *)", Streams | Bounded, none, own},
	{"stdio.h", "gets", "char *(char *)", Streams, none, own},
	{"stdio.h", "getline", "long (char **, size_t *, FILE *)", Streams | Allocates | Frees | WritesIndirect | Unreserved, none, own},
	{"stdio.h", "getdelim", "long (char **, size_t *, int, FILE *)", Streams | Allocates | Frees | WritesIndirect | Unreserved, none, none},
	{"stdio.h", "fread", "size_t (void *, size_t, size_t, FILE *)", Streams, none, own},
	{"stdio.h", "scanf", "int (const char *, ...)", Streams | Scans | Called, own, own},
	{"stdio.h", "fscanf", "int (FILE *, const char *, ...)", Streams | Scans | Called, "scanf", own},
	{"stdio.h", "sscanf", "int (const char *, const char *, ...)", Stateless | Scans | Called, "scanf", own},
	{"stdio.h", "vscanf", "int (const char *, va_list)", Streams | Scans, none, "scanf"},
	{"stdio.h", "vfscanf", "int (FILE *, const char *, va_list)", Streams | Scans, none, "fscanf"},
	{"stdio.h", "vsscanf", "int (const char *, const char *, va_list)", Stateless | Scans, none, "sscanf"},
	{"stdio.h", "putchar putchar_unlocked", "int (int)", Streams | Called | Substitute, none, "putchar"},
	{"stdio.h", "putc fputc putc_unlocked _IO_putc", "int (int, FILE *)", Streams | Called | Substitute, none, "putc"},
	{"stdio.h", "puts", "int (const char *)", Streams | Called | Substitute, none, own},
	{"stdio.h", "fputs", "int (const char *, FILE *)", Streams | Rewritten | Substitute, none, own},
	{"stdio.h", "fwrite", "size_t (const void *, size_t, size_t, FILE *)", Streams | Called | Substitute, none, own},
	{"stdio.h", "perror", "void (const char *)", Streams, none, own},
	{"stdio.h", "printf", "int (const char *, ...)", Streams | Prints | Rewritten, own, own},
	{"stdio.h", "fprintf", "int (FILE *, const char *, ...)", Streams | Prints | Rewritten, "printf", own},
	{"stdio.h", "sprintf", "int (char *, const char *, ...)", Stateless | Prints | Rewritten, "printf", own},
	{"stdio.h", "snprintf", "int (char *, size_t, const char *, ...)", Stateless | Prints | Bounded | Rewritten, "printf", own},
	{"stdio.h", "vprintf", "int (const char *, va_list)", Streams | Prints | Rewritten, "printf", "printf"},
	{"stdio.h", "vfprintf", "int (FILE *, const char *, va_list)", Streams | Prints | Rewritten, "printf", "fprintf"},
	{"stdio.h", "vsprintf", "int (char *, const char *, va_list)", Stateless | Prints | Rewritten, "printf", "sprintf"},
	{"stdio.h", "vsnprintf", "int (char *, size_t, const char *, va_list)", Stateless | Prints | Bounded | Rewritten, "printf", "snprintf"},
	{"stdio.h", "fopen", "FILE *(const char *, const char *)", Streams, none, own},
	{"stdio.h", "fdopen", "FILE *(int, const char *)", Streams | Unreserved, none, none},
	{"stdio.h", "freopen", "FILE *(const char *, const char *, FILE *)", Streams, none, none},
	{"stdio.h", "tmpfile", "FILE *()", Streams, none, none},
	{"stdio.h", "fmemopen open_memstream fopencookie", "", Unbounded | KeepsPointers, none, none},
	{"stdio.h", "fclose", "int (FILE *)", Streams | Frees, none, own},
	{"stdio.h", "fflush", "int (FILE *)", Streams, none, own},
	{"stdio.h", "feof ferror", "int (FILE *)", KeepsErrno, none, own},
	{"stdio.h", "fileno", "int (FILE *)", Unreserved, none, own},
	{"stdio.h", "clearerr", "void (FILE *)", Streams, none, own},
	{"stdio.h", "fseek", "int (FILE *, long, int)", Streams, none, own},
	{"stdio.h", "ftell", "long (FILE *)", 0, none, own},
	{"stdio.h", "rewind", "void (FILE *)", Streams, none, own},
	{"stdio.h", "setbuf", "void (FILE *, char *)", Streams | KeepsPointers, none, "setvbuf"},
	{"stdio.h", "setvbuf", "int (FILE *, char *, int, size_t)", Streams | KeepsPointers, none, own},
	{"stdio.h", "setbuffer", "void (FILE *, char *, size_t)", Streams | KeepsPointers | Unreserved, none, none},
	{"stdio.h", "remove", "int (const char *)", 0, none, none},
	{"stdio.h", "rename", "int (const char *, const char *)", 0, none, none},
	{"stdio.h", "fgetpos fsetpos fseeko ftello popen pclose tmpnam dprintf asprintf vasprintf", "", Unbounded, none, none},

	{"math.h", "fabs", "double (double)", pure | twins | Inlined, own, own},
	{"math.h", "ceil floor nearbyint rint round trunc", "double (double)", exactMath, none, own},
	{"math.h", "copysign", "double (double, double)", exactMath, none, own},
	{"math.h", "fmax fmin", "double (double, double)", exactMath, own, own},
	{"math.h", "frexp", "double (double, int *)", exactMath, none, own},
	{"math.h", "modf", "double (double, double *)", exactMath, none, own},
	{"math.h", "lrint llrint", "long (double)", otherMath, none, "lrint"},
	{"math.h", "lround llround", "long (double)", otherMath, none, "lround"},
	{"math.h", "ldexp scalbn", "double (double, int)", otherMath, none, "ldexp"},
	{"math.h", "sqrt atan cosh", "double (double)", otherMath, own, own},
	{"math.h", "cos erf sin tanh", "double (double)", otherMath, "from -1 to 1", own},
	{"math.h", "exp exp2", "double (double)", otherMath, "not negative", own},
	{"math.h", "hypot", "double (double, double)", otherMath, "not negative", own},
	{"math.h", "acos acosh asin asinh atanh cbrt expm1 log log10 log1p log2 sinh tan", "double (double)", otherMath, none, own},
	{"math.h", "atan2 fdim fmod pow remainder", "double (double, double)", otherMath, none, own},
	{"math.h", "erfc logb tgamma", "double (double)", otherMath, none, none},
	{"math.h", "lgamma", "double (double)", otherMath | SetsVariables, none, none},
	{"math.h", "nextafter", "double (double, double)", otherMath, none, none},
	{"math.h", "fma", "double (double, double, double)", otherMath, none, none},
	{"math.h", "isnan __isnan", "int (double)", pure | twins, none, "isnan"},
	{"math.h", "isinf __isinf", "int (double)", pure | twins, none, "isinf"},
	{"math.h", "finite __finite", "int (double)", pure | twins | Unreserved, none, "finite"},
	{"math.h", "__fpclassify", "int (double)", pure | twins, none, own},

	{"time.h", "clock", "long ()", 0, none, none},
	{"time.h", "time", "long (long *)", 0, none, none},
	{"time.h", "difftime", "double (long, long)", pure, none, none},
	{"time.h", "clock_gettime", "int (int, void *)", Unreserved, none, none},
	{"time.h", "gettimeofday", "int (void *, void *)", Unreserved, none, none},
	{"time.h", "nanosleep", "int (const void *, void *)", Unreserved, none, none},
	{"time.h", "mktime timegm", "long (void *)", SetsVariables, none, none},
	{"time.h", "localtime_r gmtime_r", "void *(const long *, void *)", SetsVariables | Unreserved, none, none},
	{"time.h", "strftime", "size_t (char *, size_t, const char *, const void *)", Bounded | SetsVariables, none, none},
	{"time.h", "localtime gmtime ctime asctime strptime times", "", Unbounded, none, none},

	{"unistd.h", "read", "long (int, void *, size_t)", Bounded | Unreserved, none, own},
	{"unistd.h", "write", "long (int, const void *, size_t)", Unreserved, none, own},
	{"unistd.h", "isatty", "int (int)", Unreserved, none, own},
	{"unistd.h", "getopt", "int (int, char **, const char *)", Streams | SetsVariables | Unreserved, none, own},
	{"unistd.h", "getopt_long", "int (int, char **, const char *, const void *, int *)", Streams | WritesIndirect | Unreserved | SetsVariables, none, "getopt"},
	{"unistd.h", "open", "int (const char *, int, ...)", Unreserved, none, none},
	{"unistd.h", "close", "int (int)", Unreserved, none, none},
	{"unistd.h", "lseek", "long (int, long, int)", Unreserved, none, none},
	{"unistd.h", "access", "int (const char *, int)", Unreserved, none, none},
	{"unistd.h", "unlink", "int (const char *)", Unreserved, none, none},
	{"unistd.h", "stat lstat", "int (const char *, void *)", Unreserved, none, none},
	{"unistd.h", "fstat", "int (int, void *)", Unreserved, none, none},
	{"unistd.h", "getpid getppid getuid", "int ()", pure | Unreserved, none, none},
	{"unistd.h", "sleep usleep", "int (unsigned)", Unreserved, none, none},
	{"unistd.h", "getcwd chdir pipe readlink pread pwrite mkdir rmdir opendir readdir closedir ioctl fcntl", "", Unbounded, none, none},
	{"unistd.h", "wait waitpid execl execlp execv execvp execve select poll getrusage getrlimit", "", Unbounded, none, none},

	{"assert.h", "__assert_fail", "void (const char *, const char *, unsigned, const char *)", pure | NoReturn, none, own},
	{"errno.h", ErrnoLocation, "int *()", pure, own, own},
	{"signal.h", "signal", "function *(int, function *)", KeepsFunction, none, none},
	{"signal.h", "sigaction sigemptyset sigfillset sigaddset sigdelset sigprocmask", "", Unbounded, none, none},
	{"setjmp.h", "setjmp _setjmp sigsetjmp __sigsetjmp longjmp _longjmp siglongjmp", "", Unbounded | Jumps, none, none},
	{"setjmp.h", "getcontext setcontext swapcontext makecontext vfork", "", Unbounded | Jumps, none, none},
	{"pthread.h", "pthread_create thrd_create clone", "", Unbounded | StartsThread, none, none},
	{"pthread.h", "pthread_mutex_lock pthread_mutex_trylock pthread_mutex_unlock pthread_mutex_destroy", "int (void *)", pure | Synchronises, none, none},
	{"pthread.h", "pthread_mutex_init", "int (void *, const void *)", pure | Synchronises, none, none},
	{"pthread.h", "pthread_cond_signal pthread_cond_broadcast pthread_cond_destroy", "int (void *)", pure | Synchronises, none, none},
	{"pthread.h", "pthread_cond_init", "int (void *, const void *)", pure | Synchronises, none, none},
	{"pthread.h", "pthread_cond_wait pthread_cond_timedwait pthread_join pthread_detach pthread_once", "", Unbounded | Synchronises, none, none},
	{"pthread.h", "pthread_rwlock_rdlock pthread_rwlock_wrlock pthread_rwlock_unlock pthread_spin_lock pthread_spin_unlock", "", Unbounded | Synchronises, none, none},
	{"pthread.h", "pthread_barrier_wait sem_wait sem_post mtx_lock mtx_unlock cnd_wait thrd_join call_once", "", Unbounded | Synchronises, none, none},
	{"fenv.h", "fesetround fesetenv feupdateenv fesetmode", "", Unbounded | SetsRounding, none, none},
	{"locale.h", "setlocale uselocale", "", Unbounded | SetsLocale, none, none},

	{"arpa/inet.h", "htons ntohs", "unsigned short (unsigned short)", pure | Unreserved, none, "bswap"},
	{"arpa/inet.h", "htonl ntohl", "unsigned (unsigned)", pure | Unreserved, none, "bswap"},

	{"gcc", "__builtin_bswap16", "unsigned short (unsigned short)", pure | Folded, none, "bswap"},
	{"gcc", "__builtin_bswap32", "unsigned (unsigned)", pure | Folded, none, "bswap"},
	{"gcc", "__builtin_bswap64", "unsigned long (unsigned long)", pure | Folded, none, "bswap"},
	{"gcc", "__builtin_popcount", "int (unsigned)", pure | Folded, "bit count", "popcount"},
	{"gcc", "__builtin_popcountl __builtin_popcountll", "int (unsigned long)", pure | Folded, "bit count", "popcount"},
	{"gcc", "__builtin_parity", "int (unsigned)", pure | Folded, "parity", "parity"},
	{"gcc", "__builtin_parityl __builtin_parityll", "int (unsigned long)", pure | Folded, "parity", "parity"},
	{"gcc", "__builtin_clz", "int (unsigned)", pure | Folded, none, "clz"},
	{"gcc", "__builtin_clzl __builtin_clzll", "int (unsigned long)", pure | Folded, none, "clz"},
	{"gcc", "__builtin_ctz", "int (unsigned)", pure | Folded, none, "ctz"},
	{"gcc", "__builtin_ctzl __builtin_ctzll", "int (unsigned long)", pure | Folded, none, "ctz"},
}

// ErrnoLocation is the function behind the macro errno.
const ErrnoLocation = "__errno_location"

// StreamNames are the variables that hold the standard streams, in the order of their descriptors.
var StreamNames = [...]string{"stdin", "stdout", "stderr"}

// Variables are the library's other variables. Those with a Type have a model in the interpreter.
// One that is InitUnknown is set before main, also where the program defines it.
var Variables = []ir.Global{
	{Name: "optarg", Type: ir.PointerTo(ir.CharType)},
	{Name: "optind", Type: ir.IntType, Init: []byte{1}},
	{Name: "opterr", Type: ir.IntType, Init: []byte{1}},
	{Name: "optopt", Type: ir.IntType, Init: []byte{'?'}},
	{Name: "signgam"}, {Name: "timezone"}, {Name: "daylight"}, {Name: "tzname"},
	{Name: "sys_errlist"}, {Name: "sys_nerr"},
	{Name: "environ", InitUnknown: true}, {Name: "__environ", InitUnknown: true}, {Name: "__progname", InitUnknown: true},
	{Name: "program_invocation_name", InitUnknown: true}, {Name: "program_invocation_short_name", InitUnknown: true},
}

// Classes gives, for each test of ctype.h, its bit in glibc's table, and its members in
// the C locale as pairs of a first and a last character.
var Classes = map[string]struct {
	Bit    uint16
	Ranges string
}{
	"isblank": {1 << 0, "\t\t  "}, "iscntrl": {1 << 1, "\x00\x1f\x7f\x7f"}, "ispunct": {1 << 2, "!/:@[`{~"},
	"isalnum": {1 << 3, "09azAZ"}, "isupper": {1 << 8, "AZ"}, "islower": {1 << 9, "az"},
	"isalpha": {1 << 10, "azAZ"}, "isdigit": {1 << 11, "09"}, "isxdigit": {1 << 12, "09afAF"},
	"isspace": {1 << 13, "\t\r  "}, "isprint": {1 << 14, " ~"}, "isgraph": {1 << 15, "!~"},
}
