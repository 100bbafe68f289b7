package daikon

import (
	"bytes"
	"compress/gzip"
	"context"
	"errors"
	"fmt"
	"io"
	"slices"
	"strings"
	"testing"
)

// sampleOf returns each call that is kept as text, and the error of reading.
func sampleOf(ctx context.Context, text string) (calls []string, err error) {
	var trace Trace
	err = trace.Read(ctx, "t.dtrace", strings.NewReader(text))
	for _, f := range trace.Functions() {
		for _, call := range f.Calls {
			shown := f.Point.Function
			for name, value := range call.Variables() {
				shown += " " + name + "=" + string(value)
			}
			calls = append(calls, shown)
		}
	}
	return calls, err
}

func tracedCall(nonce int, argument, result any) string {
	return fmt.Sprintf("..f():::ENTER\nthis_invocation_nonce\n%d\nx\n%v\n1\n\n..f():::EXIT0\nthis_invocation_nonce\n%[1]d\nx\n%[2]v\n1\nreturn\n%[3]v\n1\n\n", nonce, argument, result)
}

func TestTraceFromKvasir(t *testing.T) {
	trace := contents(t, "../fixtures/parity/parity.dtrace")
	calls, err := sampleOf(t.Context(), trace)
	if err != nil || len(calls) != 25 || !slices.Contains(calls, "foo n=-5 r=3") {
		t.Errorf("got %q, %v", calls, err)
	}
	declared := contents(t, "../fixtures/parity/parity.decls") + trace
	if again, err := sampleOf(t.Context(), declared+declared); err != nil || !slices.Equal(again, calls) {
		t.Errorf("with declarations, and appended to itself: got %q, %v", again, err)
	}
}

func TestTraceSampleIsBoundedAndVaried(t *testing.T) {
	var text strings.Builder
	for i := range 5000 {
		text.WriteString(tracedCall(i, 10000+i, 0))
	}
	text.WriteString(tracedCall(1, -3, 0) + tracedCall(2, 20000, 1))
	calls, err := sampleOf(t.Context(), text.String())
	isLate := func(call string) bool { return strings.HasPrefix(call, "f x=14") }
	if err != nil || len(calls) > 2*halfCalls || !slices.Contains(calls, "f x=-3") || !slices.Contains(calls, "f x=20000") || !slices.ContainsFunc(calls, isLate) {
		t.Errorf("the sample should have the odd argument, the odd result and some late calls: %q, %v", calls, err)
	}
}

func TestTraceCallsThatDifferInAddressesAreOne(t *testing.T) {
	calls, _ := sampleOf(t.Context(), tracedCall(1, "0x1000", 0)+tracedCall(2, "0x2000", 0)+tracedCall(3, "0x0", 0))
	if want := []string{"f x=0x1000", "f x=0x0"}; !slices.Equal(calls, want) {
		t.Errorf("got %q, want %q", calls, want)
	}
}

func TestTraceLeavesOutHugeValues(t *testing.T) {
	calls, err := sampleOf(t.Context(), "..f():::ENTER\na[..]\n[ "+strings.Repeat("1 ", maxTraceLine)+"]\n1\nn\n2\n1\n")
	if err != nil || !slices.Equal(calls, []string{"f n=2"}) {
		t.Errorf("got %.80q, %v", calls, err)
	}
}

func TestTraceCutAnywhere(t *testing.T) {
	first, second := tracedCall(1, 1, 0), tracedCall(2, `"some text"`, 0)
	for n := range len(second) {
		if calls, err := sampleOf(t.Context(), first+second[:n]); err != nil && !errors.Is(err, ErrCutShort) || len(calls) == 0 || calls[0] != "f x=1" {
			t.Errorf("cut after %q: got %q, %v", second[:n], calls, err)
		}
	}
	var packed bytes.Buffer
	w := gzip.NewWriter(&packed)
	_, _ = io.WriteString(w, first+second[:40])
	_ = w.Flush()
	if calls, err := sampleOf(t.Context(), packed.String()); !errors.Is(err, ErrCutShort) || len(calls) != 1 {
		t.Errorf("gzip with no end: got %q, %v", calls, err)
	}
}

func TestTraceErrors(t *testing.T) {
	for text, want := range map[string]string{
		"..f():::ENTER\rx\r5\r1\r":              `t.dtrace:1: not a Daikon trace (its lines end in carriage returns alone)`,
		"int main(void);\n":                     `t.dtrace:1: not a Daikon trace ("int main(void);" stands where a program point should)`,
		"..f():::ENTER\nx\ny\n1\n":              `t.dtrace:3: not a Daikon trace ("y" stands where the value of "x" should)`,
		"..f():::ENTER\nx\n\"open\n1\n":         `t.dtrace:3: not a Daikon trace ("\"open" stands where the value of "x" should)`,
		"..f():::ENTER\nx\n5\ny\n1\n":           `t.dtrace:4: not a Daikon trace ("y" stands where 0, 1 or 2 should follow the value of "x")`,
		"..f():::ENTER\nx\n\n..f():::EXIT0\n\n": `t.dtrace:4: not a Daikon trace ("..f():::EXIT0" stands where the value of "x" should)`,
	} {
		if _, err := sampleOf(t.Context(), text); err == nil || err.Error() != want {
			t.Errorf("%q\n got: %v\nwant: %s", text, err, want)
		}
	}
}

func TestTraceStopsWhenCancelled(t *testing.T) {
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	if _, err := sampleOf(ctx, tracedCall(1, 1, 0)); !errors.Is(err, context.Canceled) {
		t.Errorf("got %v", err)
	}
}

func FuzzTrace(f *testing.F) {
	f.Add(tracedCall(1, `[ "a b" "\"" nonsensical ]`, "0x10"))
	f.Add("ppt ..f():::ENTER\n  variable x\n\n" + tracedCall(1, "-1.5e3", "nan"))
	f.Fuzz(func(t *testing.T, text string) {
		calls, err := sampleOf(t.Context(), text)
		if _, hasPlace := errors.AsType[*Error](err); err != nil && !hasPlace {
			t.Errorf("%v names no file", err)
		}
		if again, _ := sampleOf(t.Context(), text); !slices.Equal(calls, again) {
			t.Errorf("the sample is %q, and then %q", calls, again)
		}
	})
}

func BenchmarkTrace(b *testing.B) {
	text := strings.Repeat(contents(b, "../fixtures/parity/parity.dtrace"), 100)
	b.SetBytes(int64(len(text)))
	for b.Loop() {
		_, _ = sampleOf(b.Context(), text)
	}
}
