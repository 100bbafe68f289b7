package cgen

import "fmt"

// A route turns a pointer to one type into a pointer to another, or to the same. It
// may first write statements. In its text %[1]s is the pointer, %[2]s and %[3]s are the
// types pointed to before and after, and %[4]s makes its names unique.
type route struct {
	definitions string // at file scope
	statements  string
	result      string
}

var routes = []route{
	{result: "(%[3]s *)%[1]s"},
	{result: "(%[3]s *)(unsigned long)%[1]s"},
	{result: "(%[3]s *)((char *)%[1]s + 1 - 1)"},
	{statements: "void *any%[4]s = %[1]s;", result: "any%[4]s"},
	{statements: "union { %[2]s *from; %[3]s *to; } both%[4]s = {%[1]s};", result: "both%[4]s.to"},
	{
		definitions: "static union { %[2]s *from; %[3]s *to; } both%[4]s;\n" +
			"static void put%[4]s(%[2]s *p) { both%[4]s.from = p; }\n" +
			"static %[3]s *get%[4]s(void) { return both%[4]s.to; }",
		statements: "put%[4]s(%[1]s);", result: "get%[4]s()",
	},
	{
		definitions: "union both%[4]s { %[2]s *from; %[3]s *to; };\n" +
			"static %[3]s *pass%[4]s(union both%[4]s *u, %[2]s *p) { u->from = p; return u->to; }",
		statements: "union both%[4]s u%[4]s;", result: "pass%[4]s(&u%[4]s, %[1]s)",
	},
	{statements: "%[2]s *from%[4]s = %[1]s; %[3]s *to%[4]s; memcpy(&to%[4]s, &from%[4]s, sizeof to%[4]s);", result: "to%[4]s"},
	{
		definitions: "static void copy%[4]s(void *to, const void *from) { for (int i = 0; i < 8; i++) ((char *)to)[i] = ((const char *)from)[i]; }",
		statements:  "%[2]s *from%[4]s = %[1]s; %[3]s *to%[4]s; copy%[4]s(&to%[4]s, &from%[4]s);", result: "to%[4]s",
	},
	{
		definitions: "static void set%[4]s(void **out, void *p) { *out = p; }",
		statements:  "%[3]s *to%[4]s; set%[4]s((void **)&to%[4]s, %[1]s);", result: "to%[4]s",
	},
	{
		definitions: "static %[3]s *first%[4]s(int n, ...) { __builtin_va_list list; __builtin_va_start(list, n); " +
			"%[3]s *p = __builtin_va_arg(list, %[3]s *); __builtin_va_end(list); return p; }",
		result: "first%[4]s(1, %[1]s)",
	},
	{definitions: "static void *same%[4]s(void *p) { return p; }", result: "same%[4]s(%[1]s)"},
	{
		definitions: "static struct { void *data; } box%[4]s;\n" +
			"static void put%[4]s(void *p) { box%[4]s.data = p; }\n" +
			"static void *get%[4]s(void) { return box%[4]s.data; }",
		statements: "put%[4]s(%[1]s);", result: "get%[4]s()",
	},
	{
		definitions: "static %[3]s *same%[4]s(%[3]s *p) { return p; }",
		statements:  "%[3]s *(*call%[4]s)(%[2]s *) = (%[3]s *(*)(%[2]s *))same%[4]s;", result: "call%[4]s(%[1]s)",
	},
	{
		definitions: "struct from%[4]s { %[2]s *p; };\nstruct to%[4]s { %[3]s *p; };\n" +
			"static void set%[4]s(struct from%[4]s *holder, %[2]s *p) { holder->p = p; }",
		statements: "struct to%[4]s holder%[4]s; set%[4]s((struct from%[4]s *)&holder%[4]s, %[1]s);", result: "holder%[4]s.p",
	},
	{
		definitions: "struct outer%[4]s { int kind; %[3]s *p; };\nstruct other%[4]s { int kind; %[2]s *p; };\n" +
			"static void set%[4]s(int *kind, %[2]s *p) { ((struct other%[4]s *)kind)->p = p; }",
		statements: "struct outer%[4]s outer%[4]s = {0}; set%[4]s(&outer%[4]s.kind, %[1]s);", result: "outer%[4]s.p",
	},
}

// follow returns a pointer to a t that holds the given address, by one of the program's routes.
func (g *generator) follow(address string, from, t *ctype) string {
	r, suffix := pick(g, g.routes...), g.name("_")
	spell := func(format string) string { return fmt.Sprintf(format, address, from.name, t.name, suffix) }
	if r.definitions != "" {
		g.head.WriteString(spell(r.definitions) + "\n")
	}
	if r.statements != "" {
		g.line("%s", spell(r.statements))
	}
	return g.temporary(pointerTo(t), spell(r.result))
}
