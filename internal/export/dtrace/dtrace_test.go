package dtrace_test

import (
	"bytes"
	"os"
	"regexp"
	"strings"
	"testing"

	"github.com/invsift/invsift/daikon"
	"github.com/invsift/invsift/internal/export/dtrace"
	"github.com/invsift/invsift/internal/refute/hunt"
	"github.com/invsift/invsift/internal/refute/hunt/hunttest"
)

func readDecls(t *testing.T, path string) *daikon.Decls {
	text, err := os.ReadFile(path)
	if err != nil {
		t.Fatal(err)
	}
	decls, err := daikon.ReadDecls(path, bytes.NewReader(text))
	if err != nil {
		t.Fatal(err)
	}
	return decls
}

// Here " / " stands for a line break, and @ for the address of the struct.
const want = `..bump():::ENTER / this_invocation_nonce / 7
::calls / 0 / 1
::untouched / nonsensical / 2
x / 5 / 1
p / @ / 1
p[..] / [ @ ] / 1
p[..].weight / [ 0 ] / 1
p[..].label / nonsensical / 2
p[..].next / [ 0x0 ] / 1
p[..].next->weight / nonsensical / 2
p[..].gone / nonsensical / 2

..bump():::EXIT0 / this_invocation_nonce / 7
::calls / 1 / 1
::untouched / nonsensical / 2
x / 5 / 1
p / @ / 1
p[..] / [ @ ] / 1
p[..].weight / [ 0.100000001 ] / 1
p[..].label / [ "a \"b\"\n" ] / 1
p[..].next / [ 0x0 ] / 1
p[..].next->weight / nonsensical / 2
p[..].gone / nonsensical / 2
return / 15 / 1
`

func TestWrite(t *testing.T) {
	line := hunttest.Load(t, "testdata").Hunt(t, hunt.Options{}).Lines[0]
	got, err := dtrace.Write(line.Found(), line.Point, line.Binder, readDecls(t, "testdata/bump.decls"), 7)
	if err != nil {
		t.Fatal(err)
	}
	address := regexp.MustCompile(`0x[1-9a-f]\w*`).FindString(got)
	if want := strings.NewReplacer("@", address, " / ", "\n").Replace(want); got != want {
		t.Errorf("got\n%s\nwant\n%s", got, want)
	}
}

func TestSequenceOfCalls(t *testing.T) {
	line := hunttest.Load(t, "testdata").HuntCalls(t).Lines[0]
	got, err := dtrace.Write(line.Found(), line.Point, line.Binder, readDecls(t, "testdata/bump.decls"), 7)
	// A sequence starts from the initial state, so it leaves no global open.
	if err != nil || !strings.Contains(got, "::untouched\n0\n1\n") || !strings.HasSuffix(got, "return\n15\n1\n") {
		t.Errorf("got %v\n%s", err, got)
	}
}

func TestUndeclaredFunction(t *testing.T) {
	line := hunttest.Load(t, "testdata").Hunt(t, hunt.Options{}).Lines[0]
	_, err := dtrace.Write(line.Found(), line.Point, line.Binder, readDecls(t, "../../../fixtures/parity/parity.decls"), 0)
	if err == nil || !strings.Contains(err.Error(), "does not declare ..bump():::ENTER") {
		t.Errorf("got %v", err)
	}
}
