package gcc

import (
	"fmt"
	"maps"
	"os/exec"
	"regexp"
	"slices"
	"strings"
	"testing"

	"github.com/invsift/invsift/internal/dev/testenv"
)

// askGCC preprocesses a text. The tables describe one version, so any other skips the test.
func askGCC(t *testing.T, text string, args ...string) string {
	t.Helper()
	gcc := testenv.Tool(t, "gcc")
	if version, _ := exec.Command(gcc, "-dumpfullversion").Output(); !strings.HasPrefix(string(version), "12.2.") {
		t.Skipf("gcc is version %s", version)
	}
	cmd := exec.Command(gcc, append(args, "-E", "-P", "-x", "c", "-")...)
	cmd.Stdin = strings.NewReader(text)
	output, err := cmd.Output()
	if err != nil {
		t.Fatalf("gcc %s: %v", args, err)
	}
	return string(output)
}

var (
	definition = regexp.MustCompile(`(?m)^#define (\w+) ?(.*)$`)
	// gcc spells its limits of double as long doubles, which are not modelled.
	castToDouble = regexp.MustCompile(`\(\(double\)(.*)L\)`)
)

func definitions(text string) map[string]string {
	macros := map[string]string{}
	for _, match := range definition.FindAllStringSubmatch(castToDouble.ReplaceAllString(text, "$1"), -1) {
		macros[match[1]] = match[2]
	}
	return macros
}

// Under each command, a macro has gcc's value or is known to be uncertain.
func TestImpliedMacros(t *testing.T) {
	t.Parallel()
	for command := range strings.SplitSeq(`-g -Wall -pipe -fno-common -fvisibility=hidden -fno-strict-aliasing -m64 -march=x86-64 -mtune=generic -funroll-loops;
		-O;-O2;-Os;-Og;-O3 -O0;-O2 -fno-inline;-Ofast;-ffast-math;-fno-math-errno;-frounding-math -fno-trapping-math;-fcx-limited-range;-mfpmath=387;
		-fPIC;-fpic;-fpie;-fno-pie;-fPIC -fno-pic;-pthread;-fopenmp;-fopenacc;-ffreestanding;-ffreestanding -fhosted;-fgnu89-inline;
		-ansi;-std=gnu89;-std=iso9899:199409;-std=c99;-std=gnu99;-std=c11;--std=gnu11;-std=c2x;-std=c99 -ffp-contract=fast;
		-fstack-protector-strong -fcf-protection -fexceptions;-fno-asynchronous-unwind-tables;-fsanitize=address,undefined;-mcmodel=large;-mtune=skylake;
		-march=x86-64-v2;-march=x86-64-v4;-march=sapphirerapids;-march=alderlake;-march=znver3;-march=bdver4;-march=knm;-march=tremont;-mavx2;-msse4.2 -mcx16`, ";") {
		var f Flags
		args := strings.Fields(command)
		if err := f.Add(args, ""); err != nil || f.Doubt != "" {
			t.Errorf("%s: %v %s", args, err, f.Doubt)
		}
		got, want := definitions(f.predefined()), definitions(askGCC(t, "", append(args, "-dM")...))
		for name, value := range f.userView() {
			if got[name] = value; value == "" {
				delete(got, name)
			}
		}
		for _, name := range slices.Concat(slices.Collect(maps.Keys(got)), slices.Collect(maps.Keys(want))) {
			value, defined := got[name]
			if wanted, wantsIt := want[name]; (value != wanted || defined != wantsIt) && f.Unsettles(name) == "" {
				t.Errorf("%s: %s is %q, and in gcc %q", args, name, value, wanted)
			}
		}
	}
}

func TestFeatureTests(t *testing.T) {
	t.Parallel()
	var text strings.Builder
	ask := func(operator, prefix string, list ...names) {
		for _, name := range slices.Concat(list...) {
			if value, known := Has(operator, prefix+name); known {
				fmt.Fprintf(&text, "#if %s(%s%s) != %d\n%[1]s of %[2]s%[3]s\n#endif\n", operator, prefix, name, value)
			} else {
				t.Errorf("%s(%s%s) is not known", operator, prefix, name)
			}
		}
	}
	all := slices.Concat(slices.Collect(maps.Keys(attributeClasses)), harmlessElsewhere, doubtfulElsewhere, words("__packed__"))
	for _, operator := range words("__has_attribute __has_c_attribute __has_cpp_attribute") {
		ask(operator, "", all, slices.Collect(maps.Keys(standardAttributes)))
		ask(operator, "gnu::", all)
		ask(operator, "clang::", all)
	}
	ask("__has_builtin", "__builtin_", builtins, builtinsElsewhere)
	ask("__has_builtin", "", atomicBuiltins)
	if wrong := strings.TrimSpace(askGCC(t, text.String())); wrong != "" {
		t.Errorf("gcc differs on:\n%s", wrong)
	}
}
