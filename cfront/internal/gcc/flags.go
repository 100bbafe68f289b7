// Package gcc holds what is known of gcc 12 for x86-64 Linux: its options, its predefined
// macros, and the attributes and built-ins that it has. Its tables list what is understood or
// harmless; whatever is in none of them casts doubt on the code that it may affect.
package gcc

import (
	"cmp"
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"github.com/invsift/invsift/cfront/internal/cpp"
)

// Flags are the compiler options that change what a C file means.
type Flags struct {
	// Ignored lists options and compilers that the user vouches for.
	Ignored []string
	// Args are the options that are understood, in a form that holds in the current directory.
	Args []string

	Semantics
	// Doubt names an option that may change the meaning of anything.
	Doubt      string
	OwnHeaders bool // -nostdinc: the host's system headers are not used

	dirs                 map[string][]string // by option
	macroFiles, includes []string
	workDir              string
	directives           []string // -D and -U
	standard             string
	// settings holds the last of each family of options that overrule one another.
	settings map[string]string
	// uncertain lists the macros whose values options have changed in ways that are not worked out.
	uncertain []uncertainty
}

// Semantics is what options change after preprocessing.
type Semantics struct {
	cpp.Dialect
	Wraps      bool // signed overflow does
	Optimizes  bool
	NoBuiltins bool // gcc knows no library function by its plain name
	Clang      bool // it has its own order of evaluation
	OpenMP     bool // the pragmas of OpenMP or OpenACC are obeyed

	inexact, fused string // options that bend floating-point arithmetic, and that may bring FMA
}

// InexactFloats names an option under which floating-point results may not be those of IEEE 754, or is empty.
func (s Semantics) InexactFloats() string {
	if s.Optimizes {
		return cmp.Or(s.inexact, s.fused)
	}
	return s.inexact
}

// Add reads options as gcc does, with relative paths starting at dir. They may start with the compiler's name.
func (f *Flags) Add(args []string, dir string) error {
	args, err := expandResponseFiles(args, dir)
	if err != nil {
		return err
	}
	if args, err = f.takeCompiler(args); err != nil {
		return err
	}
	f.workDir = cmp.Or(f.workDir, dir)
	// gcc hands what -Wp and -Xpreprocessor give to the preprocessor after all else.
	for len(args) > 0 {
		var late []string
		for len(args) > 0 {
			o, err := takeOption(&args)
			switch {
			case err != nil:
				return err
			case slices.Contains(f.Ignored, o.name), slices.Contains(f.Ignored, o.String()):
			case o.name == "-Xpreprocessor":
				late = append(late, o.value)
			case strings.HasPrefix(o.name, "-Wp,"):
				late = append(late, strings.Split(o.name, ",")[1:]...)
			case o.hasValue:
				f.addValued(o, dir)
			default:
				f.addPlain(o.name)
			}
		}
		args = late
	}
	f.Dialect = cpp.Dialect{Strict: strings.HasPrefix(f.standard, "c"), Year: f.edition().year}
	return f.refusal()
}

// An option is one argument, or two if its value stands apart.
type option struct {
	name, value string
	hasValue    bool
}

func (o option) String() string { return strings.TrimSpace(o.name + " " + o.value) }

var (
	// joinable options have a value in the same argument or the next.
	joinable = strings.Fields(`-I -D -U -isystem -iquote -idirafter -include -imacros -isysroot -iprefix
		-iwithprefixbefore -iwithprefix -o -x -L -l -MF -MT -MQ -MJ -A -B -T`)
	// separate options have it in the next argument, or after "=".
	separate = strings.Fields(`-std -Xpreprocessor -Xlinker -Xassembler -Xclang -mllvm -target -arch -z -u -e --param --sysroot
		-aux-info -dumpbase -dumpbase-ext -dumpdir -include-pch -wrapper --serialize-diagnostics`)
	synonyms = map[string]string{
		"--std": "-std", "--include": "-include", "--imacros": "-imacros", "--define-macro": "-D", "--undefine-macro": "-U",
		"--include-directory": "-I", "--include-directory-after": "-idirafter", "--output": "-o", "--language": "-x", "--target": "-target",
	}
)

func takeOption(args *[]string) (option, error) {
	arg := (*args)[0]
	*args = (*args)[1:]
	name, value, joined := strings.Cut(arg, "=")
	if synonym, ok := synonyms[name]; ok {
		name = synonym
	} else if !slices.Contains(separate, name) {
		i := slices.IndexFunc(joinable, func(prefix string) bool { return strings.HasPrefix(arg, prefix) })
		if i < 0 {
			return option{name: arg}, nil
		}
		name, value, joined = joinable[i], arg[len(joinable[i]):], arg != joinable[i]
	}
	if !joined {
		if len(*args) == 0 {
			return option{}, fmt.Errorf("%s needs a value", name)
		}
		value, *args = (*args)[0], (*args)[1:]
	}
	return option{name, value, true}, nil
}

func (f *Flags) addValued(o option, dir string) {
	value, _, _ := strings.Cut(o.value, "\n")
	switch o.name {
	case "-D":
		name, body, hasBody := strings.Cut(value, "=")
		if !hasBody {
			body = "1"
		}
		// The comment keeps a final backslash from joining the next line.
		f.directives = append(f.directives, "#define "+name+" "+body+" /**/")
	case "-U":
		f.directives = append(f.directives, "#undef "+value)
	case "-I", "-isystem", "-iquote", "-idirafter":
		if value == "-" || strings.HasPrefix(value, "=") || strings.HasPrefix(value, "$SYSROOT") {
			f.doubt(o.String())
		}
		value = Resolve(dir, value)
		put(&f.dirs, o.name, append(f.dirs[o.name], value))
	case "-include":
		value = forcedPath(dir, value, &f.includes)
	case "-imacros":
		value = forcedPath(dir, value, &f.macroFiles)
	case "-std":
		f.setStandard(value)
		return
	default:
		f.addOtherValued(o)
		return
	}
	f.Args = append(f.Args, o.name+value)
}

// forcedPath lists a file for -include or -imacros, and returns its name for a compiler in the current directory.
func forcedPath(dir, name string, list *[]string) string {
	*list = append(*list, name)
	if _, err := os.Stat(Resolve(dir, name)); err == nil {
		return Resolve(dir, name)
	}
	return name
}

func (f *Flags) addOtherValued(o option) {
	switch o.name {
	case "-o", "-L", "-l", "-MF", "-MT", "-MQ", "-MJ", "-z", "-u", "--param", "-aux-info", "-dumpbase", "-dumpbase-ext", "-dumpdir", "--serialize-diagnostics":
	case "-Xlinker", "-Xassembler":
		f.addPlain("-Wl," + o.value)
	case "-x":
		f.set("language", o.value != "c" && o.value != "none", o.String())
	case "-target":
		f.set("target", !isOurTarget(o.value), o.String())
	case "-arch":
		f.set("target", true, o.String())
	default:
		f.doubt(o.String())
	}
}

// Resolve returns a path that is relative to dir as seen from the current directory.
func Resolve(dir, path string) string {
	if dir == "" || filepath.IsAbs(path) {
		return path
	}
	return Join(dir, path)
}

// Join is filepath.Join, except that it keeps a ".." that follows a symbolic link.
func Join(dir, path string) string {
	clean, literal := filepath.Join(dir, path), dir+string(filepath.Separator)+path
	if strings.Contains(literal, "..") {
		meant, err := os.Stat(literal)
		if found, _ := os.Stat(clean); err == nil && !os.SameFile(meant, found) {
			return literal
		}
	}
	return clean
}

// ForcesIncludes reports whether an option makes the preprocessor read another file.
func (f *Flags) ForcesIncludes() bool { return len(f.includes)+len(f.macroFiles) > 0 }

// Config describes the preprocessor that the options ask for, given the system's header directories.
func (f *Flags) Config(systemDirs []string) cpp.Config {
	// A directory counts once, and as a system one if it is named both ways.
	var seen []os.FileInfo
	distinct := func(dirs []string) []string {
		return slices.DeleteFunc(slices.Clone(dirs), func(dir string) bool {
			info, err := os.Stat(dir)
			repeated := err == nil && slices.ContainsFunc(seen, func(other os.FileInfo) bool { return os.SameFile(info, other) })
			seen = append(seen, info)
			return repeated
		})
	}
	system := distinct(slices.Concat(f.dirs["-isystem"], systemDirs, f.dirs["-idirafter"]))
	systemCount := len(seen)
	angled := distinct(f.dirs["-I"])
	seen = seen[:systemCount]
	quoted := distinct(f.dirs["-iquote"])
	return cpp.Config{
		Dialect:     f.Dialect,
		Dirs:        slices.Concat(quoted, angled, system),
		AngledFrom:  len(quoted),
		Predefined:  f.predefined(),
		UserView:    f.userView(),
		CommandLine: strings.Join(f.directives, "\n"),
		MacroFiles:  f.macroFiles,
		Includes:    f.includes,
		WorkDir:     cmp.Or(f.workDir, "."),
	}
}

// put adds to a map that is made when it is first needed.
func put[V any](m *map[string]V, key string, value V) {
	if *m == nil {
		*m = map[string]V{}
	}
	(*m)[key] = value
}
