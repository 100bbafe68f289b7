package witness_test

import (
	"math"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"testing"

	"github.com/invsift/invsift/internal/c/ir"
	"github.com/invsift/invsift/internal/dev/testenv"
	"github.com/invsift/invsift/internal/refute/witness"
)

func TestLiterals(t *testing.T) {
	for got, want := range map[string]string{
		witness.Number(math.MaxUint64, ir.LongType):                                 "-1",
		witness.Number(math.MaxUint64, ir.ULongType):                                "18446744073709551615",
		witness.Number('\'', ir.CharType):                                           `'\''`,
		witness.Number('a', ir.UCharType):                                           "97",
		witness.Number(math.Float64bits(float64(float32(0.1))), ir.FloatType):       "0.1",
		witness.Number(math.Float64bits(math.Copysign(0, -1)), ir.DoubleType):       "-0.0",
		witness.Number(math.Float64bits(1e300), ir.DoubleType):                      "1e+300",
		witness.Quote([]byte("a\"\\\n\x1b[0m\x001??/")):                             `"a\"\\\n\033[0m\0001?\?/"`,
		witness.Excerpt([]byte(strings.Repeat("ab", 15) + strings.Repeat("c", 70))): `"` + strings.Repeat("ab", 15) + `"... (100 bytes)`,
	} {
		if got != want {
			t.Errorf("got %s, want %s", got, want)
		}
	}
}

func TestCommandSurvivesTheShell(t *testing.T) {
	shell, dir := testenv.Tool(t, "sh"), t.TempDir()
	if err := os.WriteFile(filepath.Join(dir, "prog"), []byte("#!/bin/sh\nprintf '<%s>' \"$@\"; cat\n"), 0o755); err != nil {
		t.Fatal(err)
	}
	var every []byte
	for c := range 256 {
		every = append(every, byte(c), '1')
	}
	words := []string{"-1", "", "a b", "it's", "$HOME", "`x`", "*", "~", "a=b", "#", "%s", `\n`, "-\t-", string(every[2:])}
	in := &witness.Input{Argv: append([]string{"./prog"}, words...), Stdin: append([]byte("--"), every...)}
	command := in.Command(true)
	if strings.ContainsFunc(command, func(r rune) bool { return r < ' ' || r > '~' }) {
		t.Errorf("%q is not printable", command)
	}
	run := exec.CommandContext(t.Context(), shell, "-c", command)
	run.Dir = dir
	got, err := run.Output()
	if want := "<" + strings.Join(words, "><") + ">" + string(in.Stdin); err != nil || string(got) != want {
		t.Errorf("%s\n got %q, %v\nwant %q", command, got, err, want)
	}
}
