package parse

import (
	"fmt"
	"path/filepath"
	"slices"
	"strings"
)

// Flags are the compiler options that change what a C file means.
type Flags struct {
	// Args are those options alone, in a form that holds in the current directory.
	Args []string

	QuoteDirs, Dirs, LateDirs []string // where headers are sought, in this order
	Includes                  []string // -include
	Standard                  string   // -std
	Wraps                     bool     // -fwrapv
	OwnHeaders                bool     // -nostdinc: the host's system headers are not used

	macros []string // directives
}

// versions gives __STDC_VERSION__ for each standard, less its "c" or "gnu".
var versions = map[string]string{
	"89": "", "90": "", "99": "199901L", "9x": "199901L", "11": "201112L", "1x": "201112L",
	"17": "201710L", "18": "201710L", "2x": "201710L", "23": "201710L",
}

// otherPlatforms are the options under which C means something that is not modelled.
var otherPlatforms = []string{
	"-m32", "-m16", "-mx32", "-funsigned-char", "-fno-signed-char", "-fshort-enums", "-fshort-wchar",
	"-fpack-struct", "-funsigned-bitfields", "-mms-bitfields", "-fsingle-precision-constant",
}

// Add reads options as gcc does, with relative paths starting at dir, and
// ignores those that do not bear on the meaning of the source.
func (f *Flags) Add(args []string, dir string) error {
	for len(args) > 0 {
		arg := args[0]
		args = args[1:]
		option, value, valued := splitOption(arg)
		switch {
		case valued && value == "" && len(args) == 0:
			return fmt.Errorf("%s needs a value", option)
		case valued && value == "":
			f.addValued(option, args[0], dir)
			args = args[1:]
		case valued:
			f.addValued(option, value, dir)
		case slices.Contains(otherPlatforms, option):
			return fmt.Errorf("%s is not supported: C is read as gcc compiles it for x86-64 Linux", arg)
		case arg == "-fwrapv", arg == "-fno-strict-overflow", arg == "-fno-wrapv":
			f.Wraps = arg != "-fno-wrapv"
			f.Args = append(f.Args, arg)
		case arg == "-nostdinc":
			f.OwnHeaders = true
		case arg == "-ansi":
			f.setStandard("c90")
		case option == "-std":
			f.setStandard(strings.NewReplacer("iso9899:199409", "c90", "iso9899:19", "c", "iso9899:20", "c").Replace(value))
		}
	}
	return nil
}

func splitOption(arg string) (option, value string, valued bool) {
	for _, option := range []string{"-I", "-D", "-U", "-isystem", "-iquote", "-idirafter", "-include"} {
		if value, ok := strings.CutPrefix(arg, option); ok {
			return option, value, true
		}
	}
	option, value, _ = strings.Cut(arg, "=")
	return option, value, false
}

func (f *Flags) addValued(option, value, dir string) {
	if option != "-D" && option != "-U" {
		value = Resolve(dir, value)
	}
	value, _, _ = strings.Cut(value, "\n")
	switch option {
	case "-D":
		name, body, hasBody := strings.Cut(value, "=")
		if !hasBody {
			body = "1"
		}
		f.macros = append(f.macros, "#define "+name+" "+body)
	case "-U":
		f.macros = append(f.macros, "#undef "+value)
	case "-I", "-isystem":
		f.Dirs = append(f.Dirs, value)
	case "-iquote":
		f.QuoteDirs = append(f.QuoteDirs, value)
	case "-idirafter":
		f.LateDirs = append(f.LateDirs, value)
	case "-include":
		f.Includes = append(f.Includes, value)
	}
	f.Args = append(f.Args, option+value)
}

// Resolve returns a path that is relative to dir as seen from the current directory.
func Resolve(dir, path string) string {
	if dir == "" || filepath.IsAbs(path) {
		return path
	}
	return filepath.Join(dir, path)
}

func (f *Flags) setStandard(name string) {
	if _, known := versions[strings.TrimLeft(name, "cgnu")]; known {
		f.Standard = name
		f.Args = append(f.Args, "-std="+name)
	}
}

// strict reports whether the dialect is ISO C and not GNU C.
func (f *Flags) strict() bool { return strings.HasPrefix(f.Standard, "c") }

func (f *Flags) version() string {
	if f.Standard == "" {
		return versions["17"]
	}
	return versions[strings.TrimLeft(f.Standard, "cgnu")]
}

// directives spells -D, -U and -include as source text.
func (f *Flags) directives() string {
	lines := slices.Clone(f.macros)
	for _, name := range f.Includes {
		lines = append(lines, `#include "`+filepath.ToSlash(name)+`"`)
	}
	return strings.Join(lines, "\n") + "\n"
}
