package gcc

import (
	"cmp"
	_ "embed"
	"fmt"
	"strings"
)

//go:embed predefined.h
var predefined string

type standard struct {
	year    int
	version string // __STDC_VERSION__
}

// standards are keyed by their names, less "c" or "gnu".
var standards = map[string]standard{
	"89": {1990, ""}, "90": {1990, ""}, "9409": {1990, "199409L"}, "99": {1999, "199901L"}, "9x": {1999, "199901L"},
	"11": {2011, "201112L"}, "1x": {2011, "201112L"}, "17": {2017, "201710L"}, "18": {2017, "201710L"},
	"2x": {2023, "202000L"}, "23": {2023, "202311L"},
}

var isoNames = strings.NewReplacer("iso9899:19", "c", "iso9899:20", "c")

func (f *Flags) setStandard(name string) {
	short := isoNames.Replace(name)
	if _, known := standards[strings.TrimLeft(short, "cgnu")]; !known {
		f.doubt("-std=" + name)
		return
	}
	f.standard, f.Args = short, append(f.Args, "-std="+name)
}

func (f *Flags) edition() standard {
	return standards[cmp.Or(strings.TrimLeft(f.standard, "cgnu"), "17")]
}

func (f *Flags) isOn(option string) bool { return f.settings[option] == option }

// predefined returns the directives that define gcc's own macros, whatever the host has.
func (f *Flags) predefined() string {
	var text strings.Builder
	text.WriteString(predefined)
	define := func(holds bool, value string, names ...string) {
		for _, name := range names {
			if holds {
				fmt.Fprintf(&text, "#define %s %s\n", name, value)
			}
		}
	}
	d := f.Dialect
	define(f.edition().version != "", f.edition().version, "__STDC_VERSION__")
	define(d.Strict, "1", "__STRICT_ANSI__")
	define(!d.Strict, "1", "linux", "unix")
	define(d.Year >= 2011 || d.Year == 1999 && !d.Strict, "1", "__STDC_UTF_16__", "__STDC_UTF_32__")
	oldInline := d.Year == 1990 || f.isOn("-fgnu89-inline")
	define(oldInline, "1", "__GNUC_GNU_INLINE__")
	define(!oldInline, "1", "__GNUC_STDC_INLINE__")
	hosted := f.settings["-ffreestanding"] == ""
	define(!hosted, "0", "__STDC_HOSTED__")
	define(hosted, "1", "__STDC_HOSTED__", "_STDC_PREDEF_H", "__STDC_IEC_559__", "__STDC_IEC_559_COMPLEX__")
	define(hosted, "201404L", "__STDC_IEC_60559_BFP__", "__STDC_IEC_60559_COMPLEX__")
	define(hosted, "201706L", "__STDC_ISO_10646__")
	define(f.isOn("-pthread") || f.isOn("-fopenmp") || f.isOn("-fopenacc"), "1", "_REENTRANT")
	define(f.isOn("-fopenmp"), "201511", "_OPENMP")
	define(f.isOn("-fopenacc"), "201711", "_OPENACC")
	pic := cmp.Or(f.settings["-fpic"], "-fPIE")
	level := map[string]string{"-fpic": "1", "-fpie": "1", "-fPIC": "2", "-fPIE": "2"}[pic]
	define(level != "", level, "__PIC__", "__pic__")
	define(strings.EqualFold(pic, "-fpie"), level, "__PIE__", "__pie__")
	// glibc then declares isalpha and its kin as functions, not as table look-ups.
	define(true, "1", "__NO_CTYPE")
	return text.String()
}

// userView holds the macros that system headers are not shown. These would only trade the
// library's functions for inline code that means the same, and is harder to follow.
func (f *Flags) userView() map[string]string {
	view := map[string]string{"__NO_CTYPE": ""}
	if f.Optimizes {
		view["__OPTIMIZE__"] = "1"
	}
	if f.Optimizes && f.settings["-finline"] != "-fno-inline" {
		view["__NO_INLINE__"] = ""
	}
	if f.settings["-O"] == "-Os" || f.settings["-O"] == "-Oz" {
		view["__OPTIMIZE_SIZE__"] = "1"
	}
	if f.Clang {
		view["__clang__"], view["__llvm__"] = "1", "1"
		view["__GNUC__"], view["__GNUC_MINOR__"], view["__GNUC_PATCHLEVEL__"] = "4", "2", "1"
	}
	return view
}

// An uncertainty says that an option has made some macros' values unknown.
type uncertainty struct {
	macros names
	cause  string
}

var (
	mathMacros = words(`__FAST_MATH__ __FINITE_MATH_ONLY__ __ASSOCIATIVE_MATH__ __RECIPROCAL_MATH__ __NO_MATH_ERRNO__ __NO_SIGNED_ZEROS__
		__NO_TRAPPING_MATH__ __ROUNDING_MATH__ __SUPPORT_SNAN__ __GCC_IEC_559* __STDC_IEC_* __FLT_EVAL_METHOD* __SSE_MATH__ __SSE2_MATH__`)
	processorMacros = words(`__SSE3__ __SSSE3__ __SSE4* __AVX* __AMX* __FMA* __FP_FAST_FMA* FP_FAST_FMA* __XOP__ __F16C__ __BMI* __LZCNT__ __POPCNT__ __ABM__
		__ADX__ __AES__ __VAES__ __PCLMUL__ __VPCLMULQDQ__ __SHA* __GFNI__ __CRC32__ __MOVBE__ __MOVDIR* __RDRND__ __RDSEED__ __RDPID__ __RTM__ __XSAVE*
		__FSGSBASE__ __PRFCHW__ __PREFETCH* __CLFLUSHOPT__ __CLWB__ __CLZERO__ __CLDEMOTE__ __LAHF_SAHF__ __SHSTK__ __3dNOW* __ENQCMD__ __HRESET__ __KL__
		__WIDEKL__ __LWP__ __MWAITX__ __PCONFIG__ __PKU__ __PTWRITE__ __SERIALIZE__ __SGX__ __TBM__ __TSXLDTRK__ __UINTR__ __WAITPKG__ __WBNOINVD__
		__BIGGEST_ALIGNMENT__ __GCC_HAVE_SYNC_COMPARE_AND_SWAP_16 __FLT_EVAL_METHOD* __tune_* __k8* __amdfam10* __bdver* __btver* __znver*
		__atom __atom__ __bonnell* __slm* __silvermont* __goldmont* __tremont* __knl* __knm* __nocona* __core2* __corei7* __core_avx2* __nehalem* __sandybridge*
		__haswell* __skylake* __cannonlake* __cascadelake* __cooperlake* __icelake* __tigerlake* __rocketlake* __alderlake* __sapphirerapids*`)
	clangMacros = words("__clang_m* __clang_patchlevel__ __clang_version__ __VERSION__ __has_* __is_* __building_module __FLT16_* __FLT32* __FLT64* __FLT128_* __DEC* __INT_FAST* __UINT_FAST*")

	// impliedMacros pairs options that are otherwise harmless with the macros that they change.
	impliedMacros = [][2]names{
		{words("-mtune=*"), words("__tune_*")},
		{words("-mcmodel=*"), words("__code_model_*")},
		{words("-fstack-protector*"), words("__SSP*")},
		{words("-fcf-protection*"), words("__CET__")},
		{words("-fexceptions -fnon-call-exceptions -fasynchronous-unwind-tables -funwind-tables -fdwarf2-cfi-asm"), words("__EXCEPTIONS __GCC_HAVE_DWARF2_CFI_ASM")},
	}
)

// Unsettles returns an option or compiler that leaves a macro's value unknown, or "".
func (f *Flags) Unsettles(macro string) string {
	if !strings.HasPrefix(macro, "__") && !strings.HasPrefix(macro, "FP_") {
		return ""
	}
	for _, u := range f.uncertain {
		if u.macros.has(macro) {
			return u.cause
		}
	}
	return ""
}
