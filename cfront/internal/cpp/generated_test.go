package cpp_test

import (
	"fmt"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"
)

type generator struct{ *rand.Rand }

func (g generator) pick(choices string) string {
	words := strings.Fields(choices)
	return words[g.IntN(len(words))]
}

func generate(t *testing.T, file func(generator) string) {
	t.Helper()
	t.Parallel()
	for standard, dialect := range dialects {
		g := generator{rand.New(rand.NewPCG(*seed, uint64(dialect.Year)))}
		texts := make([]string, *cases/len(dialects))
		for i := range texts {
			texts[i] = file(g)
		}
		compare(t, t.TempDir(), standard, texts)
	}
}

func (g generator) expression(depth int) string {
	if depth == 0 {
		return g.pick(`0 1 2 3 7 63 64 65 -1 0u 1U 2ul 5LL 010 0x7fffffff 0x80000000 0xffffffff 4294967296 0b101 9223372036854775807 9223372036854775808
			0xffffffffffffffff 18446744073709551617 'a' '\377' '\0' 'ab' '\xff\xff\xff\xff' L'\xffffffff' u'a' U'\xffffffff' THREE SUM UNDEFINED true
			defined(THREE) defined(UNDEFINED) IS_DEFINED TWICE(SUM) __LINE__`)
	}
	operand := func() string { return g.expression(g.IntN(depth)) }
	switch g.IntN(8) {
	case 0:
		return g.pick("- + ~ !") + " " + operand()
	case 1:
		return operand() + " ? " + operand() + " : " + operand()
	case 2, 3:
		return "(" + g.expression(depth) + ")"
	}
	return operand() + " " + g.pick("+ - * / % << >> < > <= >= == != & | ^ && || && || ,") + " " + operand()
}

// Each file shows the truth, the sign, the type and some bits of one expression.
func TestGeneratedConditions(t *testing.T) {
	generate(t, func(g generator) string {
		text := "#define THREE 3\n#define SUM 1 + 2u\n#define IS_DEFINED defined SUM\n#define TWICE(x) x * 2\n"
		e := g.expression(4)
		for i, form := range []string{"%s", "(%s) < 0", "(%s) * 0 - 1 < 0", "(%s) == 1", "(%s) & 2", "(%s) >> 32 & 1", "(%s) %% 7 > 3"} {
			text += fmt.Sprintf("#if "+form+"\nyes%d\n#endif\n", e, i)
		}
		return text
	})
}

// tokens makes up a macro's body, or with no parameters some text that uses macros.
func (g generator) tokens(params []string, depth int) string {
	var text string
	for range g.IntN(5) {
		text += []string{" ", " ", ""}[g.IntN(3)]
		operand := func() string { return g.pick("A B F G x 1 " + strings.Repeat(strings.Join(params, " ")+" ", 4)) }
		switch choice := g.IntN(14); {
		case choice < 4 && depth > 0:
			args := make([]string, 1+g.IntN(5)/3)
			for i := range args {
				args[i] = g.tokens(params, depth-1)
			}
			text += " " + g.pick("F F G V W STR XSTR XSTR") + "(" + strings.Join(args, ",") + ")"
		case choice == 4 && params != nil:
			text += " " + operand() + " ## " + operand()
		case choice == 5 && len(params) > 0:
			text += "#" + params[g.IntN(len(params))] + " "
		case choice == 6 && slices.Contains(params, "__VA_ARGS__"):
			text += ", ## __VA_ARGS__ "
		case choice == 7 && depth > 0 && slices.Contains(params, "__VA_ARGS__"):
			text += " __VA_OPT__(" + g.tokens(params, 0) + ")"
		case choice == 8:
			text += g.pick(`+ - "s\n" '"' (x) () __LINE__`)
		default:
			text += operand() + []string{" ", "+", "~"}[g.IntN(3)*g.IntN(2)]
		}
	}
	return text
}

func TestGeneratedMacros(t *testing.T) {
	generate(t, func(g generator) string {
		text := "#define STR(...) #__VA_ARGS__\n#define XSTR(...) STR(__VA_ARGS__)\n"
		for _, head := range []string{"A", "B", "F(p)", "G(p,q...)", "V(...)", "W(p,...)"} {
			params := strings.FieldsFunc(strings.NewReplacer("q...", "q", "...", "__VA_ARGS__").Replace(head[1:]), func(r rune) bool { return strings.ContainsRune("(,)", r) })
			text += "#define " + head + " " + g.tokens(params, 1) + "\n"
		}
		for range 3 {
			text += strings.Replace(g.tokens(nil, 2), "(", "(\n", g.IntN(2)) + " ;\n"
		}
		return text
	})
}
