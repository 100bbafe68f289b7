package validate

import (
	"path/filepath"
	"testing"

	"github.com/invsift/invsift/cfront"
)

func TestLikelyBugs(t *testing.T) {
	const prelude = `#include <stdlib.h>
typedef struct { unsigned used, room, hash; unsigned char refs; char *data; } buf;
buf *buf_new(void) { buf *b = calloc(1, sizeof *b); if (b) b->room = 2, b->hash = 4000000000; return b; }
void buf_put(buf *b) { if (b->used < b->room) b->used++; }
`
	const fails = "f: return == 0"
	for _, c := range []struct{ name, source, line, want string }{
		{"range", "int f(buf *b, unsigned at, unsigned n) { return at > 2 && at + n <= b->used; }", fails, "a sum wraps at buf.c:5 and is tested against used"},
		{"last", "int f(buf *b, unsigned at) { return b->used == 0 && at <= b->used - 1; }", fails, "a difference wraps at buf.c:5 and is used as a limit"},
		{"stored", "int f(buf *b, unsigned n) { b->used -= n; return b->used > 9; }", fails, "a difference wraps at buf.c:5 and is stored in used"},
		{"narrow", "int f(buf *b) { return --b->refs; }", fails, "a difference wraps at buf.c:5 and is stored in refs"},
		{
			"allocation", "static void *get(size_t n) { return malloc(n); } int f(buf *b, unsigned n) { b->data = get(n + 8); return b->data && n > 4294967290; }",
			fails, "a sum wraps at buf.c:5 and sizes an allocation",
		},
		{"order", "void f(buf *b) { b->used = 3; }", "buf:::OBJECT: this->used <= this->room", "f at buf.c:5 leaves used above room"},

		{"order that was too strict", "", "buf:::OBJECT: this->used < this->room", ""},
		{"order by accident", "", "buf:::OBJECT: this->used <= this->refs", ""},
		{"hash", "int f(buf *b, unsigned c) { b->hash = b->hash * 31 + c; return b->hash % b->room + 1; }", fails, ""},
		{"checked", "int f(buf *b, unsigned n) { unsigned sum = b->used + n; if (sum > b->room) return 0; return sum < b->used; }", fails, ""},
		{"refused", "int f(buf *b, unsigned n) {\nunsigned left = b->used - n;\nif (n > b->used) return 1;\nb->used = left;\nreturn 0; }", fails, ""},
		{"signed change", "int f(buf *b, int by) { if (by != -1 || !b->used) return 0; b->used += by; return 1; }", fails, ""},
		{"wraps back", "int f(buf *b) { b->used = b->used - 1 + 1; return 1; }", fails, ""},
		{"counts down", "int f(buf *b) { for (unsigned i = b->used - 1; i < b->room; i--) {} return 1; }", fails, ""},
	} {
		t.Run(c.name, func(t *testing.T) {
			t.Parallel()
			program, err := cfront.LoadFiles(writeFile(t, filepath.Join(t.TempDir(), "buf.c"), prelude+c.source+"\n"))
			if err != nil {
				t.Fatal(err)
			}
			got := arbiter{only: ByRun, runs: true}.verdicts(t, program, typed(t, c.line), Options{Context: LibraryContext, Effort: 0.3})[0]
			if got.Verdict != Refuted {
				t.Fatalf("`%s` is %s: %s", c.line, got.Verdict, got.Detail)
			}
			if got.Counterexample.LikelyBug != c.want {
				t.Errorf("%s is marked %q, not %q", got.Counterexample.Text, got.Counterexample.LikelyBug, c.want)
			}
		})
	}
}
