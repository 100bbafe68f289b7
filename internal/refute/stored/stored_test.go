package stored_test

import (
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/invsift/invsift/cfront"
	"github.com/invsift/invsift/internal/c/ir"
	"github.com/invsift/invsift/internal/c/survey"
	"github.com/invsift/invsift/internal/refute/hunt"
	"github.com/invsift/invsift/internal/refute/stored"
)

const source = `
struct node { int key; struct { char name[4]; }; struct node *next; };
struct pair { double x; long y; };
int mode;
int walk(struct node *list, struct pair p, int *inside) { return list ? list->key + list->name[1] + mode : p.x > 0 && inside; }
void *malloc(unsigned long), *(*usual)(unsigned long) = malloc;
int visit(struct node *list, int (*see)(int, struct node *), void *(*get)(unsigned long)) { return see(mode, list) && get(1); }
void set_mode(int to, long *old) { *old = mode, mode = to; }
`

var calls = []string{
	"walk(null, o1, null); o1 = array 1 struct pair {[0].x=-0.5, [0].y=-3}",
	"walk(o1, o2, o1[1].key) fails 2; o1 = array 2 struct node {[0].name[1]=97, [0].next=o1[1]}; o2 = array 1 struct pair; o3 = global mode {=7}",
	"visit(null, o1, o2); o1 = callback 2 {+0 int=-1}; o2 = function malloc",
	"visit(o1, o2, o4); o1 = array 1 struct node; o2 = callback 1 {*2.name[2]=5, *o1[0].next=o1, *o3=1}; o3 = global mode; o4 = allocator 1 {!set_mode=3 o5}; o5 = array 1 long",
}

func load(t testing.TB, text string) (*ir.Program, *survey.Types) {
	path := filepath.Join(t.TempDir(), "a.c")
	if err := os.WriteFile(path, []byte(text), 0o666); err != nil {
		t.Fatal(err)
	}
	program, err := cfront.Load([]cfront.Source{{Path: path}}, cfront.Options{})
	if err != nil {
		t.Fatal(err)
	}
	return program, survey.NewTypes(program)
}

func TestCallsOutlastALayout(t *testing.T) {
	for _, text := range []string{source, strings.NewReplacer("int key;", "long spare; int key;", "list", "head").Replace(source)} {
		program, types := load(t, text)
		for _, call := range calls {
			fn, in := stored.AsOneCall(stored.NewReader(program, types).Read(call))
			if in == nil {
				t.Fatalf("cannot read %s", call)
			}
			if got, ok := stored.Write(types, fn, in); !ok || got != call {
				t.Errorf("%s\nis written back as\n%s", call, got)
			}
		}
	}
}

func TestMisfitsAreRefused(t *testing.T) {
	reader := stored.NewReader(load(t, source))
	for _, edit := range [][2]string{{"walk", "run"}, {".next", ".link"}, {"name[1]", "name[4]"}, {", o2", ""}, {"o2 = ", "o4 = "}, {"=97", "=null"}, {"(o1", "(o2"}} {
		if text := strings.Replace(calls[1], edit[0], edit[1], 1); reader.Read(text) != nil {
			t.Errorf("it reads %s", text)
		}
	}
}

func TestMisfitEffectsAreRefused(t *testing.T) {
	reader := stored.NewReader(load(t, source))
	for _, edit := range [][2]string{{"*2.", "*1."}, {"*2.", "*3."}, {"[0].next", "[0]"}, {"set_mode", "malloc"}, {"3 o5", "3"}, {"allocator", "reallocator"}, {"node;", "node {*o3=1};"}} {
		if text := strings.Replace(calls[3], edit[0], edit[1], 1); reader.Read(text) != nil {
			t.Errorf("it reads %s", text)
		}
	}
}

// FuzzRead checks that whatever is read can be run.
func FuzzRead(f *testing.F) {
	program, types := load(f, source)
	reader := stored.NewReader(program, types)
	for _, call := range calls {
		f.Add(call)
	}
	f.Fuzz(func(_ *testing.T, text string) {
		if fn, in := stored.AsOneCall(reader.Read(text)); in != nil {
			hunt.New(program, fn, hunt.Options{}).Repeat(in)
		}
	})
}
