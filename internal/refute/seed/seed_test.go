package seed_test

import (
	"strings"
	"testing"

	"github.com/invsift/invsift/daikon"
	"github.com/invsift/invsift/internal/c/ir"
	"github.com/invsift/invsift/internal/line/bind"
	"github.com/invsift/invsift/internal/refute/hunt"
	"github.com/invsift/invsift/internal/refute/hunt/hunttest"
	"github.com/invsift/invsift/internal/refute/seed"
	"github.com/invsift/invsift/internal/refute/witness"
)

// calls has the variables of a record, as name=value with bars between, and the input that they make.
var calls = []struct{ function, variables, want string }{
	{"numbers", "::limit=7|c=-56|u=18446744073709551615|f=0.100000001|b=1|e=1", `c=-56 u=18446744073709551615 f=0.1 b=1 e=1 limit=7`},
	{"numbers", `c="A"|u=-1|f=nan|b=nonsensical|other=3`, `c=65 u=18446744073709551615 f=NAN b=0 e=0`},
	{"arrays", "a=0x100|a[..]=[ 1 2 3 ]|b=0x200|b[..]=[ 4 ]", "a={1, 2, 3} b={4}"},
	{"arrays", "a=0x100|a[..]=[ 1 2 ]|b=0x100|b[..]=[ 1 2 ]", "a={1, 2} b=a"},
	{"arrays", "a=0x104|a[..]=[ 2 3 ]|b=0x100|b[..]=[ 1 2 3 ]", "a=b+1 b={1, 2, 3}"},
	{"arrays", "a=0x100|a[..]=[ 1 2 ]|b=0x108|b[..]=nonsensical", "a={1, 2} b=a+2"},
	{"arrays", "a=0x0|a[..]=nonsensical|b=0x100|b[0]=5", "a=NULL b={5}"},
	{"arrays", "a=<HEAP_ADDR>|a[..]=[ 1 ]|b=<HEAP_ADDR>|b[..]=[ 2 ]", "a={1} b={2}"},
	{"arrays", "::table=0x100|::table[..]=[ 1 2 3 4 ]|a=0x108|a[..]=[ 3 4 ]|b=0x0", "a=table+2 b=NULL table={1, 2, 3, 4}"},
	{"arrays", "::hidden=0x100|::hidden[..]=[ 1 2 ]|a=0x100|a[..]=[ 1 2 ]|b=0x0", "a={1, 2} b=NULL hidden={1, 2}"},
	{
		"list", `n=0x100|n[..]=[ 0x100 ]|n[..].key=[ 1 ]|n[..].tag=[ "a b" ]|n[..].next=[ 0x200 ]|n[..].next->key=[ 2 ]|n[..].next->next=[ 0x100 ]`,
		`n=&{.key=1, .next=&{.key=2, .next=n}, .tag="a b"}`,
	},
	{"list", `n=0x100|n->tag="too long"|n->next=0x0`, `n=&{.next=NULL, .tag={'t', 'o', 'o', ' '}}`},
	{"texts", `s="a\"\\\n"|v=0x100|v[..]=[ "x y" "" ]`, `s="a\"\\\n" v={"x y", ""}`},
	{"texts", `s=[ 104 105 0 ]|v=0x0`, `s="hi" v=NULL`},
	{"copy", "p=0x100|p.low=3|p.high=0.5", "p={.low=3, .high=0.5}"},
}

func record(function, variables string) string {
	return ".." + function + "():::ENTER\n" + strings.NewReplacer("=", "\n", "|", "\n1\n").Replace(variables) + "\n1\n\n"
}

func read(t *testing.T, program *ir.Program, text string) *seed.Set {
	var trace daikon.Trace
	if err := trace.Read(t.Context(), "t.dtrace", strings.NewReader(text)); err != nil {
		t.Fatal(err)
	}
	return seed.New(bind.NewIndex(program), &trace)
}

func inputOf(t *testing.T, fn *ir.Function, program *ir.Program, variables string) *witness.Input {
	for in := range read(t, program, record(fn.Name, variables)).Inputs(fn, func(g *ir.Global) bool { return !g.Static }) {
		return in
	}
	t.Fatalf("no input for %s", variables)
	return nil
}

func TestInputs(t *testing.T) {
	program := hunttest.Load(t, "testdata").Program
	for _, c := range calls {
		fn := program.Function(c.function)
		in := inputOf(t, fn, program, c.variables)
		names := witness.Name(fn, in)
		shown := names.Args()
		for i := range in.Objects {
			if b, ok := names.Object(i); ok {
				shown = append(shown, b)
			}
		}
		var parts []string
		for _, b := range shown {
			parts = append(parts, b.Name+"="+b.Value)
		}
		if got := strings.Join(parts, " "); got != c.want {
			t.Errorf("%s\n got: %s\nwant: %s", c.variables, got, c.want)
		}
	}
}

func TestUntracedObjects(t *testing.T) {
	program := hunttest.Load(t, "testdata").Program
	in := inputOf(t, program.Function("opaque"), program, "a=0x100|b=0x100")
	a, b, f := in.Args[0], in.Args[1], in.Args[2]
	if a != b || a.Object == 0 || f.Object == 0 || f == a || in.Objects[a.Object-1].Count != 0 {
		t.Errorf("a and b should share an object that is left open, and f have its own: %v", in.Args)
	}
}

// FuzzSeeds checks that no trace can crash a search, or break a line that holds.
func FuzzSeeds(f *testing.F) {
	for _, c := range calls {
		f.Add(record(c.function, c.variables))
	}
	s := hunttest.Load(f, "testdata")
	f.Fuzz(func(t *testing.T, text string) {
		var trace daikon.Trace
		_ = trace.Read(t.Context(), "t.dtrace", strings.NewReader(text)) // the calls before a fault are worth trying too
		seeds := seed.New(bind.NewIndex(s.Program), &trace)
		for _, fn := range s.Program.Funcs {
			if seeds.Count(fn) == 0 {
				continue
			}
			h := hunt.New(s.Program, fn, hunt.Options{Traced: seeds})
			holds, fails := h.Add(s.Bind(t, fn.Name+":::EXIT", "::table[] == orig(::table[])").Formula), h.Add(s.Bind(t, fn.Name+":::EXIT", "return == 12345").Formula)
			if h.Search(t.Context(), 20_000); h.Broken(holds) || h.Broken(fails) && h.Found(fails) == nil {
				t.Errorf("%s has a wrong counter-example", fn.Name)
			}
		}
	})
}
