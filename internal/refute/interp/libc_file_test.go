package interp_test

import (
	"fmt"
	"testing"

	"github.com/invsift/invsift/internal/refute/interp"
	"github.com/invsift/invsift/internal/refute/witness"
)

func TestTheInputFile(t *testing.T) {
	tests := []struct{ body, want string }{
		{`return getc(f);`, "97"},
		{`getc(f); fclose(f); return getc(fopen("data", "r"));`, "97"},
		{`fseek(f, -1, SEEK_END); return ftell(f) * 1000 + getc(f);`, "2099"},
		{`while (getc(f) != EOF); int ended = feof(f); rewind(f); return ended * 10 + feof(f) + feof(stdin);`, "10"},
		{`return fopen("other", "r") == 0;`, "1"},
		{`fclose(f); return getc(f);`, "undefined"},
		{`return fopen("./data", "r") == 0;`, "unmodelled"},
		{`return fopen("data", "r") == 0;`, "unmodelled"},
		{`return fopen("data", "r+") == 0;`, "unmodelled"},
		{`FILE *g = fopen("out", "w"); return fprintf(g, "%d", 123) * 10 + fclose(g);`, "30"},
		{`FILE *g = fopen("out", "ab"); fclose(g); return fputc('x', g);`, "undefined"},
		{`fclose(fopen("out", "w")); return fopen("out", "r") == 0;`, "unmodelled"},
		{`return getc(fopen("out", "w"));`, "unmodelled"},
		{`return fopen("data", "w") == 0;`, "unmodelled"},
		{`return fopen("sub/out", "w") == 0;`, "unmodelled"},
		{`return fopen("out", "w+") == 0;`, "unmodelled"},
		{`return getchar();`, "unmodelled"},
		{`return fputc('x', f);`, "unmodelled"},
		{`return fseek(f, 4, SEEK_SET);`, "unmodelled"},
		{`return fileno(f);`, "unmodelled"},
	}
	source := "#include <stdio.h>\n"
	for i, test := range tests {
		source += fmt.Sprintf("int f%d(void) { FILE *f = fopen(\"data\", \"r\"); %s }\n", i, test.body)
	}
	s := load(t, source)
	for i, test := range tests {
		run := s.Call(s.fn(fmt.Sprint("f", i)), &witness.Input{File: "data", Stdin: []byte("abc")})
		got := run.Outcome.String()
		if run.Outcome == interp.Returned {
			got = fmt.Sprint(run.Call.Result)
		}
		expect(t, test.body, got, test.want)
	}
}
