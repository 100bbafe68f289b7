package cgen

import (
	"fmt"
	"math/rand/v2"
	"slices"
	"strings"
)

// Module is a small library, for testing the library context. Its type box has the members a, b and c,
// two slots in a block, and perhaps a part, which is owned too. Most statements keep a <= b, a == c, x <= y in the part
// and low <= high in the statics. A few break those for a while, or for good. Helpers may share a note,
// which is a private struct with the members v and w. Memory may come from the hooks obtain and release.
type Module struct {
	// Header is module.h. Prelude starts the source: it includes that, and defines the constructors.
	Header, Prelude string
	// Functions are the rest of the source, callees first.
	Functions []ModuleFunction
	// OnHeap is set if box *box_new(n) makes a box, and clear if int box_init(box *, n) does, which returns 0 on success.
	OnHeap  bool
	HasPart bool
}

// ModuleFunction is a function that returns an int.
type ModuleFunction struct {
	Name   string
	Public bool
	// Params are among o and p (boxes), q (a part), t (a note), n (a number from 0 to 3) and cb (an int (*)(int *)).
	Params []string
	Body   string
}

var moduleParams = map[string]string{"o": "box *o", "p": "box *p", "q": "part *q", "t": "note *t", "n": "unsigned char n", "cb": "int (*cb)(int *)"}

// Signature declares the function under the given name.
func (f ModuleFunction) Signature(name string) string {
	var params []string
	for _, p := range f.Params {
		params = append(params, moduleParams[p])
	}
	if !f.Public {
		return "static int " + name + "(" + strings.Join(params, ", ") + ")"
	}
	return "int " + name + "(" + strings.Join(params, ", ") + ")"
}

// Source returns the file that implements Header.
func (m *Module) Source() string {
	source := m.Prelude
	for _, f := range m.Functions {
		source += f.Signature(f.Name) + f.Body
	}
	return source
}

type moduleWriter struct {
	*Module
	*rand.Rand
	params []string // of the function in hand
}

// GenerateModule returns the same library for the same seed.
func GenerateModule(seed uint64) *Module {
	w := &moduleWriter{Module: &Module{OnHeap: seed%2 == 0, HasPart: seed%3 == 0}, Rand: rand.New(rand.NewPCG(seed, 1))}
	w.writeTypes()
	w.add("box_put", true, []string{"o", "n"}, func() string { return "if (o->a < o->b) o->a++, o->c++;" })
	if w.HasPart {
		w.add("part_put", true, []string{"q", "n"}, func() string { return "if (q->x < q->y) q->x++; " + w.onPart("q->") })
	}
	for i := range 5 {
		params := [][]string{{"o", "n"}, {"o", "n"}, {"o", "p", "n"}, {"o", "p", "n"}, {"o", "n", "cb"}, {"n"}}[w.IntN(6)]
		public := i >= 2 || w.IntN(4) == 0
		if !public && w.IntN(3) > 0 {
			params = append(params, "t")
		}
		w.add(fmt.Sprint("f", i), public, params, func() string { return w.statement(2) + "\n\t" + w.statement(1) })
	}
	// One more does little or nothing but call the others, as a client could.
	w.add("box_batch", true, []string{"o", "p", "n"}, func() string {
		calls := "for (int i = 0; i < n; i++) " + w.call() + " " + w.call()
		if w.IntN(3) == 0 {
			return w.mending(calls)
		}
		return calls
	})
	return w.Module
}

func (w *moduleWriter) oneOf(choices ...string) string { return choices[w.IntN(len(choices))] }

func (w *moduleWriter) writeTypes() {
	var member, partInit, setUp string
	w.Header = "typedef struct box box;\n"
	if w.HasPart {
		w.Header += "typedef struct { int x, y; } part;\nvoid part_init(part *q);\n"
		member, partInit, setUp = " part part;", "void part_init(part *q) { q->x = 0, q->y = 2; }\n", " part_init(&o->part);"
	}
	definition := "struct box { int a, b, c; box *peer; char *bytes; int *slots;" + member + " };\n"
	w.Prelude = "#include <stdlib.h>\n#include <string.h>\n#include \"module.h\"\n"
	if w.OnHeap && !w.HasPart {
		w.Prelude += definition
	} else {
		w.Header += definition
	}
	setUp = "o->a = o->c = 0, o->b = " + w.oneOf("2", "n", "n + 1") + ", o->peer = 0; if (!(o->slots = calloc(2, sizeof(int)))) abort();" + setUp
	failure := w.oneOf("", "o->b = 0;", "o->b = -1;")
	w.Header += "void box_hooks(void *(*get)(unsigned long), void (*put)(void *));\n"
	w.Prelude += commonPrelude + partInit
	if w.OnHeap {
		w.Header += "box *box_new(unsigned char n);\n"
		w.Prelude += fmt.Sprintf("box *box_new(unsigned char n) {\n\t%s\n\tbox *o = %s(sizeof *o);\n\tif (!o) return 0;\n\t%s\n\tif (!(o->bytes = malloc(4))) { %s %s }\n\treturn o;\n}\n",
			smallArgument, w.oneOf("malloc", "obtain"), setUp, failure, w.oneOf("", "free(o); return 0;", "release(o); return 0;"))
	} else {
		w.Header += "int box_init(box *o, unsigned char n);\n"
		w.Prelude += fmt.Sprintf("int box_init(box *o, unsigned char n) {\n\t%s\n\t%s\n\t%s\n\tif (!(o->bytes = malloc(4))) { %s }\n\treturn 0;\n}\n",
			smallArgument, w.oneOf("", "if (n == 3) return -1;"), setUp, failure)
	}
}

const commonPrelude = `typedef struct { int v, w; } note;
static int low, high, *kept;
static void *(*obtain)(size_t) = malloc;
static void (*release)(void *) = free;
static void *recycle(size_t size) { return kept && size == sizeof *kept ? kept : malloc(size); }
void box_hooks(void *(*get)(size_t), void (*put)(void *)) { obtain = get ? get : malloc, release = put ? put : free; }
`

// smallArgument lets a native run try every argument.
const smallArgument = "if (n > 3) __builtin_unreachable();"

func (w *moduleWriter) add(name string, public bool, params []string, body func() string) {
	w.params = params
	f := ModuleFunction{Name: name, Public: public, Params: params}
	f.Body = fmt.Sprintf(" {\n\t%s\n\tint r = 0;\n\t%s\n\treturn r + %s;\n}\n", smallArgument, body(), w.number())
	if w.Functions = append(w.Functions, f); public {
		w.Header += f.Signature(name) + ";\n"
	}
}

func (w *moduleWriter) has(param string) bool { return slices.Contains(w.params, param) }

func (w *moduleWriter) box() string {
	if w.has("p") {
		return w.oneOf("o", "p")
	}
	return "o"
}

func (w *moduleWriter) number() string {
	if !w.has("o") || w.IntN(5) == 0 {
		return w.oneOf("n", "low", "high - low")
	}
	return strings.ReplaceAll(w.oneOf("X->a", "X->b", "X->b - X->a", "X->a - X->c"), "X", w.box())
}

func (w *moduleWriter) statement(depth int) string {
	if depth > 0 {
		switch inner := w.statement(depth - 1); w.IntN(8) {
		case 0:
			return fmt.Sprintf("if (%s %s %d) { %s }", w.number(), w.oneOf("<", "==", ">"), w.IntN(3), inner)
		case 1:
			return "for (int i = 0; i < n; i++) { " + inner + " }"
		case 2, 3:
			return w.mending(w.call()) + " " + inner
		case 4:
			return w.call() + " " + inner
		case 5, 6:
			if w.has("cb") {
				return fmt.Sprintf("{ int told = 0; if (cb(&%s)) { %s } }", w.oneOf("told", "told", "told", "o->c", "o->slots[0]"), inner)
			}
		}
	}
	if w.has("t") && w.IntN(2) == 0 {
		return w.onNote()
	}
	if !w.has("o") || w.IntN(6) == 0 {
		return w.onStatics()
	}
	if w.IntN(5) == 0 {
		return "if (o->peer) { " + w.onBox("o->peer", w.box()) + " }"
	}
	return w.onBox(w.box(), w.box())
}

// mending breaks an invariant for the length of a statement.
func (w *moduleWriter) mending(statement string) string {
	cell := "low"
	if w.has("o") && w.IntN(4) > 0 {
		cell = w.box() + w.oneOf("->a", "->c")
	}
	return fmt.Sprintf("%s += 2; %s %[1]s -= 2;", cell, statement)
}

func (w *moduleWriter) call() string {
	callee := w.Functions[w.IntN(len(w.Functions))]
	var args []string
	var declaration string
	for _, param := range callee.Params {
		switch {
		case param == "n":
			args = append(args, w.oneOf("n", "n", "1", "n / 2"))
		case param == "t" && w.has("t"):
			args = append(args, "t")
		case param == "t":
			args, declaration = append(args, "mine"), w.oneOf("note mine[1]; mine->v = 1, mine->w = n; ", "note mine[1]; mine->v = 2, mine->w = 3; ", "note mine[1] = {{1}}; ")
		case param == "cb" && w.has("cb"):
			args = append(args, "cb")
		case param == "cb" || !w.has("o"):
			return "r += high - low;"
		case param == "q":
			args = append(args, "&"+w.box()+"->part")
		default:
			args = append(args, w.box())
		}
	}
	return "{ " + declaration + "r = " + callee.Name + "(" + strings.Join(args, ", ") + "); }"
}

func (w *moduleWriter) onStatics() string {
	return w.oneOf("if (low < 2) low++; if (high < low) high = low;", "if (low > 0) low--;", "if (high < 3) high++;",
		"if (n == 2 && high == 2) low = 3;", "if (kept) *kept = n;", "high = low;",
		"{ int *m = obtain(sizeof *m); if (m) *m = 3; }")
}

// onNote returns a statement about the note t. Most write it by name, or leave it alone.
func (w *moduleWriter) onNote() string {
	if w.has("cb") && w.IntN(4) == 0 {
		return w.oneOf("cb(&t->w);", "cb(&r);", "cb((int *)t);")
	}
	if w.IntN(3) > 0 {
		return w.oneOf("t->v++;", "t->v = t->w + 1;", "t->w = n & 1;", "t->w |= 2;", "if (t->v > 1) t->v--;", "t->w = t->w * 2 - n;", "if (kept) *kept = t->v;")
	}
	return w.oneOf("*(char *)t = n;", "memset(t, 0, sizeof *t);", "memset(t, 0, n);", "{ note old = *t; t->v += 2; *t = old; }", "kept = &t->v; *kept = n; kept = 0;",
		"{ int two[2] = {0, 7}; memcpy(t, two, sizeof *t); }", "t->v = (unsigned char)(t->v + 254);")
}

func (w *moduleWriter) onPart(prefix string) string {
	return strings.ReplaceAll(w.oneOf("if (Qx > 0) Qx--;", "if (Qy < 4) Qy++;", "r = Qy - Qx;", "if (n == 3) Qx = 3;"), "Q", prefix)
}

// onBox returns a statement about the boxes x and y, which may be one.
func (w *moduleWriter) onBox(x, y string) string {
	text := w.oneOf("if (X->a < X->b) X->a++, X->c++;", "if (X->a > 0) X->a--, X->c--;", "if (X->b < 4) X->b += n;", "X->a = X->c = 0;",
		"if (Y->a <= X->b) X->a = Y->a, X->c = Y->c;", "X->peer = Y;", "X->peer = Y;", "if (X->bytes) X->bytes[X->a] = n;", "r = 6 / X->b;",
		"if (X->a < X->b && Y->a > 0) { int was = Y->a; X->a++, X->c++; Y->a = was - 1, Y->c--; }")
	switch kind := w.IntN(8); {
	case kind == 0:
		text = w.oneOf("if (n == 3 && X->a == 1) X->c = 0;", "if (X->a == 2) X->b = n;", "kept = &X->b;", "*(char *)X = n;",
			"{ int *m = n ? &X->a : &Y->c; *m = 0; }", "X->b = Y->b;", "*X = *Y;", "if (X->b > 0) X->b--;")
	case kind == 2 && w.IntN(3) == 0:
		text = "{ int mine; kept = &mine, obtain = recycle; int *m = obtain(sizeof *m); mine = 0, *m = 1, kept = 0; if (mine) X->c = X->a + 1; }"
	case kind == 3 || kind == 4 && w.IntN(2) == 0:
		text = w.oneOf("X->slots[0] = n;", "X->slots[n & 1] = Y->a;", "{ int *s = X->slots; s[0] = !s[0]; }", "X->slots = Y->slots;",
			"kept = X->slots; *kept = n;", "{ int *two[2] = {X->slots, Y->slots}; *two[n & 1] = 1; }",
			"{ int *two[2] = {Y->slots, &r}; *two[n / 3] = n; }", "X->slots = &Y->b; X->b = n;", "memset(X->slots, n, 1);")
	case kind == 1 && w.HasPart:
		text = w.oneOf(w.onPart("X->part."), "X->part = Y->part;", "if (X->part.x == X->a) X->part.x = X->c = X->a = 0;")
	}
	return strings.NewReplacer("X", x, "Y", y).Replace(text)
}
