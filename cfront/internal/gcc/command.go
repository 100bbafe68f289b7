package gcc

import (
	"cmp"
	"fmt"
	"os"
	"path"
	"regexp"
	"slices"
	"strings"
)

// The limits on the response files of one command. The first is gcc's own.
const (
	maxResponseFiles = 2000
	maxResponseBytes = 16 << 20
)

// expandResponseFiles replaces each @file by the arguments in it.
func expandResponseFiles(args []string, dir string) ([]string, error) {
	files, bytes := 0, int64(0)
	for i := 0; i < len(args); {
		name, isFile := strings.CutPrefix(args[i], "@")
		if !isFile {
			i++
			continue
		}
		name = Resolve(dir, name)
		info, err := os.Stat(name)
		if err != nil || !info.Mode().IsRegular() {
			return nil, fmt.Errorf("the response file %s is missing, or is not a file", name)
		}
		if files, bytes = files+1, bytes+info.Size(); files > maxResponseFiles || bytes > maxResponseBytes {
			return nil, fmt.Errorf("the response file %s is too large, or names itself", name)
		}
		text, err := os.ReadFile(name)
		if err != nil {
			return nil, fmt.Errorf("cannot read a response file: %w", err)
		}
		args = slices.Concat(args[:i], splitResponse(string(text)), args[i+1:])
	}
	return args, nil
}

// splitResponse differs from a shell in that a backslash escapes anything, even in single quotes.
func splitResponse(text string) (args []string) {
	var word []byte
	var quote byte
	inWord := false
	for i := 0; i < len(text); i++ {
		switch c := text[i]; {
		case c <= ' ' && quote == 0:
			if inWord {
				args, word, inWord = append(args, string(word)), nil, false
			}
			continue
		case c == '\\' && i+1 < len(text):
			i++
			word = append(word, text[i])
		case c == quote:
			quote = 0
		case quote == 0 && (c == '\'' || c == '"'):
			quote = c
		default:
			word = append(word, c)
		}
		inWord = true
	}
	if inWord {
		args = append(args, string(word))
	}
	return args
}

var (
	launchers = words("ccache sccache distcc icecc buildcache env time nice CCACHE_* LANG=* LC_* PWD=*")
	// compilerName has a target or a wrapper's name, the driver, and a version.
	compilerName = regexp.MustCompile(`^(?:(.+)-)?(gcc|cc|clang|c89|c99|mpicc|cc1)(?:-?[\d.]+)?$`)
	wrappers     = words("musl afl hfuzz c89 c99")
	// otherCompilers are for another platform or language.
	otherCompilers = regexp.MustCompile(`\+\+|^(cl|clang-cl|armcc|armclang|tiarmclang|icc[a-z0-9]+|xc\d+.*|sdcc|emcc|cl\d+x?|armcl|cc65|ccrx|ccrl|c51|cx51|nvcc|wcc.*|bcc32)$`)
	ourTarget      = regexp.MustCompile(`^(x86_64|amd64)-(\w+-)?linux(-gnu|-musl)?$`)
)

func isOurTarget(triple string) bool { return ourTarget.MatchString(triple) }

// takeCompiler reads the words that name the compiler, if the arguments start with any, and returns the rest.
func (f *Flags) takeCompiler(args []string) ([]string, error) {
	for i, arg := range args {
		name := strings.TrimSuffix(path.Base(strings.ReplaceAll(arg, `\`, "/")), ".exe")
		parts := compilerName.FindStringSubmatch(name)
		switch {
		case strings.HasPrefix(arg, "-"), strings.HasSuffix(arg, ".c"):
			return args[i:], nil
		case launchers.has(name), launchers.has(arg):
			continue
		case slices.Contains(f.Ignored, name):
		case otherCompilers.MatchString(name), strings.HasSuffix(arg, ".exe"),
			parts != nil && parts[1] != "" && !isOurTarget(parts[1]) && !wrappers.has(parts[1]):
			return nil, fmt.Errorf("the compiler %s is not supported: C is read as gcc compiles it for x86-64 Linux", name)
		case parts == nil:
			f.Doubt = cmp.Or(f.Doubt, "the compiler "+name)
			continue // it may be a launcher of a cross-compiler
		case parts[2] == "clang":
			f.Clang, f.uncertain = true, append(f.uncertain, uncertainty{clangMacros, name})
		case strings.HasPrefix(name, "c89"), strings.HasPrefix(name, "c99"):
			f.setStandard(name[:3])
		}
		return args[i+1:], nil
	}
	return nil, nil
}
