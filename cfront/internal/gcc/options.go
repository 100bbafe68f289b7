package gcc

import (
	"cmp"
	"fmt"
	"slices"
	"strings"
)

// A names is a set of words. One that ends in * stands for all that start so.
type names []string

func words(text string) names { return strings.Fields(text) }

func (n names) has(name string) bool {
	return slices.ContainsFunc(n, func(word string) bool {
		prefix, open := strings.CutSuffix(word, "*")
		return name == word || open && strings.HasPrefix(name, prefix)
	})
}

// harmless options change no defined behaviour of a program. Each -f and -m stands for its -fno- or -mno- too.
var harmless = words(`-c -S -E -w -v -H -P -C -s -p -pg -pipe -pedantic* --pedantic* -save-temps* -M -MM -MD -MMD -MP -MG -Q* -W* -g*
	-static* -shared* -rdynamic -pie -no-pie -nostdlib -nodefaultlibs --coverage -no-canonical-prefixes
	-specs=/usr/lib/rpm/redhat/* -specs=/usr/share/dpkg/*

	-fdiagnostics-* -fmessage-length=* -fmax-errors=* -ferror-limit=* -fcolor-diagnostics -fansi-escape-codes -fcaret-diagnostics -fshow-* -fanalyzer*
	-fsyntax-only -fdump-* -fopt-info* -ftime-* -fmem-report -fstack-usage -fcallgraph-info* -fverbose-asm -ftrack-macro-expansion* -fmacro-backtrace-limit=*
	-fdebug-* -ffile-prefix-map=* -fmacro-prefix-map=* -fcanonical-system-headers -fworking-directory -frecord-gcc-switches -frandom-seed=* -fpch-* -fident
	-fvar-tracking* -feliminate-unused-debug-* -fstandalone-debug -flimit-debug-info -fprofile-* -ftest-coverage -fcoverage-* -fauto-profile* -fbranch-probabilities

	-fvisibility* -fcommon -fplt -fsemantic-interposition -ffunction-sections -fdata-sections -flto* -ffat-lto-objects -fuse-ld=* -fuse-linker-plugin
	-ftls-model=* -fzero-initialized-in-bss -fkeep-* -ftoplevel-reorder -fmerge-constants -faddrsig -fintegrated-as -fpatchable-function-entry=*
	-fomit-frame-pointer -fstack-clash-protection -fstack-check* -fsplit-stack -fzero-call-used-regs=* -ftrivial-auto-var-init=* -fharden-* -fsanitize-*
	-fstrict-aliasing -fstrict-flex-arrays* -fdelete-null-pointer-checks -fwrapv-pointer -fasm -fdollars-in-identifiers -fextended-identifiers -fpermissive

	-ftree-* -fipa-* -fsched* -floop-* -fira-* -fgcse* -fgraphite* -finline-* -falign-* -funroll-* -fpeel-loops -funswitch-loops -fsplit-* -fpeephole*
	-freorder-* -fvect-cost-model* -fvectorize -fslp-vectorize -fjump-tables -foptimize-* -fexpensive-optimizations -fstrength-reduce -fdefer-pop
	-fconserve-stack -fpartial-inlining -fearly-inlining -fif-conversion* -fcrossjumping -fthread-jumps -fcaller-saves -fdce -fdse -fweb -ftracer -fivopts
	-frename-registers -fprefetch-loop-arrays -fpredictive-commoning -fguess-branch-probability -fshrink-wrap* -fstore-merging -fdevirtualize*
	-faggressive-loop-optimizations -fisolate-erroneous-paths-* -fallow-store-data-races -fprintf-return-value -ffloat-store -fexcess-precision=*

	-m64 -mfpmath=sse -masm=* -mred-zone -momit-leaf-frame-pointer -maccumulate-outgoing-args -mstackrealign -mpreferred-stack-boundary=*
	-mindirect-branch* -mfunction-return=* -mretpoline* -mharden-sls=* -mfentry -mrecord-mcount -mnop-mcount -mtls-dialect=* -mvzeroupper
	-mprefer-vector-width=* -mieee-fp -mstack-protector-guard*`)

// baseline options only repeat what x86-64 Linux has anyway, though their opposites would not.
var baseline = words(`-march=x86-64 -mtune=generic -msse -msse2 -mmmx -mfxsr -m80387 -mhard-float -mabi=sysv -mcmodel=small -mlong-double-80
	-finput-charset=UTF-8 -finput-charset=utf-8 -fexec-charset=UTF-8 -fexec-charset=utf-8 -fno-ms-extensions -fno-openmp`)

// dataModels pairs the options under which types are not those that are modelled with the options that undo them.
var dataModels = [][2]names{
	{words("-m32 -m16 -mx32 -miamcu"), words("-m64")},
	{words("-funsigned-char -fno-signed-char"), words("-fsigned-char -fno-unsigned-char")},
	{words("-funsigned-bitfields -fno-signed-bitfields"), words("-fsigned-bitfields -fno-unsigned-bitfields")},
	{words("-fshort-enums"), words("-fno-short-enums")},
	{words("-fshort-wchar"), words("-fno-short-wchar")},
	{words("-fpack-struct*"), words("-fno-pack-struct")},
	{words("-mms-bitfields"), words("-mno-ms-bitfields")},
	{words("-fsingle-precision-constant"), words("-fno-single-precision-constant")},
	{words("-mlong-double-64 -mlong-double-128 -fsso-struct=big-endian -mabi=ms"), nil},
	{words(`-mcpu=* -mthumb* -marm -mfloat-abi=* -mfpu=* -mmcu=* -mbig-endian -mlittle-endian -mlongcalls -mips* -mabi=aapcs* -mabi=ilp32* -mabi=lp64*
		-march=arm* -march=rv* -march=mips* -march=i386 -march=i486 -march=i586 -march=i686 -march=pentium* -mmacos* -mios* -mwindows -municode -mandroid`), nil},
}

var (
	instructionSets = words(`-march=* -msse3 -mssse3 -msse4* -mavx* -mamx* -mfma* -mxop -mf16c -mbmi* -mlzcnt -mpopcnt -mabm -madx -maes -mvaes -mpclmul -mvpclmulqdq
		-msha -mgfni -mcrc32 -mcx16 -mmovbe -mrdrnd -mrdseed -mrtm -mxsave* -mfsgsbase -mprfchw -mclflushopt -mclwb -msahf -mshstk -m3dnow*`)
	withoutFMA = words("-march=x86-64-v2 -march=core2 -march=nehalem -march=corei7 -march=westmere -march=nocona -msse* -mssse3 -mavx -mavx2 -mbmi* -mlzcnt -mpopcnt -maes -mpclmul -msha -mcrc32 -mcx16 -mno-*")
	// inexactMath options let gcc compute other floating-point values; exactMath ones only change macros.
	inexactMath = words(`-Ofast -ffast-math -funsafe-math-optimizations -fassociative-math -freciprocal-math -ffinite-math-only -fno-signed-zeros
		-fno-math-errno -mfpmath=* -mrecip* -ffp-model=fast`)
	exactMath = words(`-ffast-math -funsafe-math-optimizations -fassociative-math -freciprocal-math -ffinite-math-only -fsigned-zeros -fmath-errno
		-ftrapping-math -frounding-math -fsignaling-nans -fcx-* -ffp-contract=*`)
	// These sanitizers end only runs that are undefined; some others also end defined ones.
	sanitizers = words(`address undefined leak thread memory pointer-compare pointer-subtract bounds* alignment null shift* signed-integer-overflow
		integer-divide-by-zero float-cast-overflow object-size vla-bound return unreachable bool enum nonnull-attribute returns-nonnull-attribute pointer-overflow fuzzer-no-link`)
)

// addPlain reads an argument that has no separate value.
func (f *Flags) addPlain(arg string) {
	for _, model := range dataModels {
		if differs := model[0].has(arg); differs || model[1].has(arg) {
			f.set(model[0][0], differs, arg)
			return
		}
	}
	positive := arg
	if len(arg) > 5 && arg[2:5] == "no-" {
		positive = arg[:2] + arg[5:]
	}
	switch {
	case !strings.HasPrefix(arg, "-"), baseline.has(arg), arg == "-mfpmath=sse":
	case strings.HasPrefix(arg, "-Wl,") && (strings.Contains(arg, "wrap") || strings.Contains(arg, "defsym")):
		f.doubt(arg)
	case f.addSemantic(arg, positive), f.addImplying(arg, positive), harmless.has(positive):
	default:
		f.doubt(arg)
	}
}

// addSemantic reads an option that is followed exactly, and reports whether it is one.
func (f *Flags) addSemantic(arg, positive string) bool {
	on := arg == positive
	switch positive {
	case "-fwrapv", "-fstrict-overflow", "-ftrapv":
		if on || positive != "-ftrapv" {
			f.Wraps, f.Args = arg == "-fwrapv" || arg == "-fno-strict-overflow", append(f.Args, arg)
		}
	case "-nostdinc":
		f.OwnHeaders = true
	case "-ansi", "--ansi":
		f.setStandard("c90")
	case "-O", "-O0", "-O1", "-O2", "-O3", "-O4", "-Os", "-Oz", "-Og", "-Ofast":
		f.Optimizes = arg != "-O0"
		put(&f.settings, "-O", arg)
		f.addImplying(arg, positive)
	case "-fpic", "-fPIC", "-fpie", "-fPIE":
		put(&f.settings, "-fpic", arg)
	case "-pthread", "-finline", "-fgnu89-inline":
		put(&f.settings, positive, arg)
	case "-ffreestanding", "-fhosted":
		f.NoBuiltins = on == (positive == "-ffreestanding")
		f.set("-ffreestanding", f.NoBuiltins, arg)
	case "-fopenmp", "-fopenacc", "-fopenmp-simd":
		f.OpenMP = true
		put(&f.settings, positive, arg)
	default:
		if !strings.HasPrefix(positive, "-fbuiltin") {
			return false
		}
		f.NoBuiltins = f.NoBuiltins || !on
	}
	return true
}

// addImplying reads an option that changes some macros, and reports whether it is one.
func (f *Flags) addImplying(arg, positive string) bool {
	var macros names
	switch list, sanitizes := strings.CutPrefix(positive, "-fsanitize="); {
	case inexactMath.has(arg):
		f.inexact, macros = cmp.Or(f.inexact, arg), mathMacros
	case exactMath.has(positive):
		put(&f.settings, strings.Split(arg, "=")[0], arg)
		macros = mathMacros
	case instructionSets.has(positive):
		if macros = processorMacros; !withoutFMA.has(arg) {
			f.fused = cmp.Or(f.fused, arg)
		}
	case sanitizes && (arg != positive || !slices.ContainsFunc(strings.Split(list, ","), func(name string) bool { return !sanitizers.has(name) })):
		macros = words("__SANITIZE_*")
	default:
		i := slices.IndexFunc(impliedMacros, func(pair [2]names) bool { return pair[0].has(positive) })
		if i < 0 {
			return false
		}
		macros = impliedMacros[i][1]
	}
	if f.settings["-ffp-contract"] == "-ffp-contract=off" {
		f.fused = ""
	}
	f.uncertain = append(f.uncertain, uncertainty{macros, arg})
	return true
}

// Tune takes note of an option from an optimize or target attribute or pragma, as if it held for the whole
// file. It reports whether that is on the safe side.
func (f *Flags) Tune(arg string) bool {
	own := Flags{}
	own.addPlain(arg)
	f.Optimizes = f.Optimizes || own.Optimizes
	f.inexact, f.fused = cmp.Or(f.inexact, own.inexact), cmp.Or(f.fused, own.fused)
	f.uncertain = append(append(f.uncertain, own.uncertain...), uncertainty{words("__OPTIMIZE* __NO_INLINE__"), arg})
	return own.Doubt == "" && own.refusal() == nil && len(own.Args) == 0
}

// set records the last option of a family, or that the last leaves things as they are by default.
func (f *Flags) set(family string, differs bool, arg string) {
	if put(&f.settings, family, arg); !differs {
		delete(f.settings, family)
	}
}

func (f *Flags) doubt(arg string) { f.Doubt = cmp.Or(f.Doubt, "the option "+arg) }

// refusal names an option, if there is one, under which the file is not C for x86-64 Linux.
func (f *Flags) refusal() error {
	families := []string{"target", "language"}
	for _, model := range dataModels {
		families = append(families, model[0][0])
	}
	for _, family := range families {
		if arg := f.settings[family]; arg != "" {
			return fmt.Errorf("%s is not supported: C is read as gcc compiles it for x86-64 Linux", arg)
		}
	}
	return nil
}
