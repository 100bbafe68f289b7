package cfront_test

import (
	"flag"
	"fmt"
	"math/rand/v2"
	"strings"
	"testing"

	"github.com/invsift/invsift/cfront"
	"github.com/invsift/invsift/internal/refute/interp"
)

var seeds = flag.Uint64("seeds", 1, "how many programs each generator writes")

// agreeWithGCC runs programs both ways. Each is made of cases that print one line and are called from main.
func agreeWithGCC(t *testing.T, cases int, write func(random *rand.Rand, name string) string) {
	t.Helper()
	for seed := range *seeds {
		random := rand.New(rand.NewPCG(seed, 0))
		texts := make([]string, cases)
		calls := ""
		for i := range texts {
			name := fmt.Sprint("case", i)
			texts[i], calls = write(random, name), calls+name+"(); printf(\"\\n\");\n"
		}
		path := writeFiles(t, "a.c", "int printf(const char *, ...);\n"+strings.Join(texts, "\n")+"\nint main(void) {\n"+calls+"}\n")[0]
		run := interpret(mustLoad(t, cfront.Options{}, path))
		if run.Outcome != interp.Returned {
			t.Fatalf("seed %d: %v", seed, run)
		}
		got, want := strings.Split(string(run.Stdout), "\n"), strings.Split(runNatively(t, path), "\n")
		for i, text := range texts {
			if got[i] != want[i] {
				t.Errorf("seed %d:\n%s\nprints  %s\nnot gcc's %s", seed, text, got[i], want[i])
			}
		}
	}
}

func pick(random *rand.Rand, choices ...string) string { return choices[random.IntN(len(choices))] }

func TestRandomLayouts(t *testing.T) {
	t.Parallel()
	agreeWithGCC(t, 100, func(random *rand.Rand, name string) string {
		attribute := func() string {
			return pick(random, "", "", "", "", "", "", " __attribute__((packed))", " __attribute__((aligned(4)))", " __attribute__((aligned(16)))")
		}
		members, values := "char first;", "1"
		for i := range 1 + random.IntN(6) {
			size := random.IntN(4)
			typ, width := []string{"char", "short", "unsigned", "long"}[size], 1+random.IntN(8<<size)
			switch random.IntN(6) {
			case 0:
				members += fmt.Sprintf(" %s : %d;", typ, width*random.IntN(2))
				continue
			case 1, 2:
				members += fmt.Sprintf(" %s m%d%s;", typ, i, attribute())
			default:
				members += fmt.Sprintf(" %s m%d : %d%s;", typ, i, width, attribute())
			}
			values += fmt.Sprint(", ", random.Int64())
		}
		return fmt.Sprintf(`#pragma pack(%s)
			%s { %s }%s %s_data = {%s};
			void %[5]s(void) {
				printf("%%d", (int)_Alignof(typeof(%[5]s_data)));
				for (int i = 0; i < sizeof %[5]s_data; i++) printf(" %%x", ((unsigned char *)&%[5]s_data)[i]);
			}`, pick(random, "", "", "", "1", "2", "8"), pick(random, "struct", "struct", "struct", "union"), members, attribute(), name, values)
	})
}

// Jumps in all directions make irreducible graphs, and values that leave several loops at once.
func TestRandomJumps(t *testing.T) {
	t.Parallel()
	agreeWithGCC(t, 60, func(random *rand.Rand, name string) string {
		const labels = 8
		variable := func() string { return pick(random, "a", "b", "c") }
		body, open := "", 0
		for i := range labels {
			body += fmt.Sprintf("l%d: %s = %s * 3 + %s;\n", i, variable(), variable(), variable())
			switch random.IntN(5) {
			case 0:
				body, open = body+"while (fuel-- > 0 && "+variable()+" % 5) {\n", open+1
			case 1:
				if open > 0 {
					body, open = body+pick(random, "", "if (a & 2) break;", "if (b & 2) continue; c++;")+"}\n", open-1
				}
			default:
				body += fmt.Sprintf("if (fuel-- > 0 && %s %% 3) goto l%d;\n", variable(), random.IntN(labels))
			}
		}
		return fmt.Sprintf("void %s(void) { unsigned a = 1, b = 2, c = 5; int fuel = 40;\n%s%s printf(\"%%u %%u %%d\", a, b, fuel); }",
			name, body, strings.Repeat("}", open))
	})
}
