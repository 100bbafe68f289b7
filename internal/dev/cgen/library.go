package cgen

import "fmt"

const libraryPrototypes = `void *memcpy(void *, const void *, unsigned long), *memmove(void *, const void *, unsigned long);
void *memset(void *, int, unsigned long), qsort(void *, unsigned long, unsigned long, int (*)(const void *, const void *));
char *strcpy(char *, const char *), *strncpy(char *, const char *, unsigned long), *strcat(char *, const char *);
char *strchr(const char *, int), *strtok(char *, const char *);
int memcmp(const void *, const void *, unsigned long), strcmp(const char *, const char *), *__errno_location(void);
int snprintf(char *, unsigned long, const char *, ...), sscanf(const char *, const char *, ...);
unsigned long strlen(const char *);
long strtol(const char *, char **, int);
`

func (g *generator) libraryCall() {
	pick(g, g.byteCall, g.byteCall, g.byteCall, g.stringCall, g.stringCall, g.sortCall)()
}

// byteCall fills, copies or compares some or all of the bytes of objects.
func (g *generator) byteCall() {
	to, okTo := g.findStorage()
	from, okFrom := g.findStorage()
	if !okTo || !okFrom {
		g.declareLocal(g.storageType())
		return
	}
	size := fmt.Sprint(min(to.typ.storageSize(), from.typ.storageSize()))
	if g.chance(40) {
		size = g.temporary(uintType, fmt.Sprintf("(unsigned)%s %% (%s + 1)", g.integer(1).text, size))
	}
	switch g.rng.IntN(4) {
	case 0:
		g.line("memset(&%s, %s, %s);", to.text, g.integer(0).text, size)
	case 1:
		g.keep(expr{fmt.Sprintf("(memcmp(&%s, &%s, %s) == 0)", to.text, from.text, size), intType, 0})
	case 2:
		g.line("memcpy(&%s, &%s, %s);", to.text, g.temporary(from.typ, from.text), size)
	default:
		g.line("memmove(&%s, &%s, %s);", to.text, from.text, size)
	}
}

func (t *ctype) storageSize() int {
	if t.isRecord() {
		return 8
	}
	return t.bits / 8
}

// stringCall works on a new string whose text depends on the input.
func (g *generator) stringCall() {
	text, other := g.name("text"), pick(g, `""`, `"7"`, `"1,2"`, `"-40"`)
	initial := pick(g, `"12,4"`, `"305"`, `"9, 8,"`)
	if g.chance(50) {
		g.line(`char %s[16] = %s;`, text, initial)
	} else {
		// In a member, which is also read through a copy of its struct and as a number.
		holder := text
		g.line(`struct { int before; char text[16]; int after; } %s[2] = {{1, %s, 2}};`, holder, initial)
		text = holder + "->text"
		defer func() {
			g.line("%s[1] = *%[1]s; memcpy(&%[1]s->after, %[1]s->text, 2);", holder)
			g.keep(expr{fmt.Sprintf("(%s[1].text[1] + %[1]s->before + %[1]s->after %% 128)", holder), intType, 9})
		}()
	}
	g.line(`%s[%s & 3] = "5,\0x"[%s & 3];`, text, g.integer(0).text, g.integer(0).text)
	number := g.place(intType, want{addressable: true}).text
	switch g.rng.IntN(9) {
	case 0:
		g.line("%s(%s, %s);", pick(g, "strcpy", "strcat"), text, other)
	case 1:
		g.line("strncpy(%s, %s, %s & 7);", text, other, g.integer(0).text)
	case 2:
		found := g.temporary(pointerTo(charType), "strchr("+text+", ',')")
		g.line("if (%s) *%[1]s = 0;", found)
	case 3:
		g.line("%s = strcmp(%s, %s) > 0;", number, text, other)
	case 4:
		g.line(`snprintf(%s, %d, "%%d", (int)%s);`, text, g.between(1, 5), g.integer(1).text)
	case 5:
		g.line(`sscanf(%s, "%%d", &%s);`, text, number)
	case 6:
		end := g.temporary(pointerTo(charType), "0")
		g.line("%s = strtol(%s, &%s, 10); *%[3]s = 0;", number, text, end)
	case 7: // The library keeps the string, and writes to it in a later call.
		g.line(`strtok(%s, " "); %s = %[1]s[4]; strtok(0, ",");`, text, number)
	default:
		errno := g.temporary(pointerTo(intType), "__errno_location()")
		g.line(`*%s = 0; strtol(%s ? "99999999999999999999" : %s, 0, 10); %s = *%[1]s;`, errno, g.condition(0), text, number)
	}
	g.keep(pick(g, expr{"(int)strlen(" + text + ")", intType, 4}, expr{fmt.Sprintf("%s[%d]", text, g.rng.IntN(5)), intType, 7}))
}

func (g *generator) sortCall() {
	isRow := func(t *ctype) bool { return t.kind == arrayKind && t.elem.kind == integerKind }
	array, ok := g.findPlace(g.scope, want{accepts: isRow, addressable: true})
	if !ok {
		g.byteCall()
		return
	}
	order := g.name("order")
	fmt.Fprintf(&g.head, "static int %s(const void *a, const void *b) { const %s *x = a, *y = b; return (*x > *y) - (*x < *y); }\n", order, array.typ.elem.name)
	g.line("qsort(%s, %d, sizeof(%s), %s);", array.text, array.typ.length, array.typ.elem.name, order)
}
