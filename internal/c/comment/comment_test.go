package comment_test

import (
	"strings"
	"testing"

	"github.com/invsift/invsift/internal/c/comment"
)

func lineOf(text, word string) int {
	before, _, _ := strings.Cut(text, word)
	return 1 + strings.Count(before, "\n")
}

func TestBefore(t *testing.T) {
	for text, want := range map[string]string{
		"/* a */\nint target(void);":                       "/* a */",
		"/** a */\n\nstatic int\ntarget(void) {":           "/** a */",
		"/** a */\r\nint\r\ntarget(void);":                 "/** a */",
		"// a\n// b\nint target(void);":                    "// a\n// b",
		"/* a */\n/* b */\nint target(void);":              "/* a */\n/* b */",
		"/* group */\n\nint target(void);":                 "",
		"/* a */\nint other(void);\nint target(void);":     "",
		"int other(void); /* a */\nint target(void);":      "",
		"/** @file */\nint target(void);":                  "",
		"/* a */\n#define X 1\nint target(void);":          "",
		"char *s = \"/*\";\n/* a; b */\nint target(void);": "/* a; b */",
		"/** a\n\n b */\nAPI(int) target(void);":           "/** a\n\n b */",
		"/** a */\ntypedef struct {\n int n;\n} target;":   "",
	} {
		if got := comment.Scan(text).Before(lineOf(text, "target")); got != want {
			t.Errorf("%q: got %q, want %q", text, got, want)
		}
	}
}

func TestDefinition(t *testing.T) {
	const want = "typedef struct {\n\tunion { int a; } u; /* }; */\n} t;"
	if got := comment.Scan("int x;\n/* t */\n" + want + "\nint y;").Definition(3); got != want {
		t.Errorf("got %q", got)
	}
}
