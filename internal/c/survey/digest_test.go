package survey_test

import (
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/invsift/invsift/cfront"
	"github.com/invsift/invsift/internal/c/effects"
	"github.com/invsift/invsift/internal/c/survey"
)

const source = `
struct box { int low, high; };
static const int table[2] = {3, 4};
static int down(int depth) { return depth > 0 ? down(depth - 1) : table[1]; }
int top(struct box *b) { return b->low + down(2); }
int apart(void) { return 5; }
`

func digests(t *testing.T, text string) (top, whole string) {
	path := filepath.Join(t.TempDir(), "a.c")
	if err := os.WriteFile(path, []byte(text), 0o666); err != nil {
		t.Fatal(err)
	}
	program, err := cfront.Load([]cfront.Source{{Path: path}}, cfront.Options{})
	if err != nil {
		t.Fatal(err)
	}
	d := survey.NewDigests(program, effects.Analyze(program))
	return d.Of(program.Function("top")), d.Program
}

func TestDigestsChangeWithMeaning(t *testing.T) {
	top, whole := digests(t, source)
	for _, c := range []struct {
		old, now   string
		top, whole bool
	}{
		{"int top", "/* moved */\n\nint top", false, false},
		{"depth", "n", false, false},
		{"down", "sink", false, false},
		{"return 5", "return 6", false, true},
		{"depth > 0", "depth >= 0", true, true},
		{"{3, 4}", "{3, 5}", true, true},
		{"low, high", "high, low", true, true},
		{"int low", "unsigned low", true, true},
	} {
		newTop, newWhole := digests(t, strings.ReplaceAll(source, c.old, c.now))
		if (newTop != top) != c.top || (newWhole != whole) != c.whole {
			t.Errorf("%q for %q changes the function: %t, and the program: %t", c.now, c.old, newTop != top, newWhole != whole)
		}
	}
}
