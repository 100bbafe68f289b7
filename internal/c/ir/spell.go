package ir

import (
	"strconv"
	"strings"
)

// String spells t as C does in a cast: "const char *", "int (*)[3]".
func (t *Type) String() string { return t.Declare("") }

// Declare returns a C declaration of name with type t, with no semicolon. A
// struct or union that C has no name for is spelt "struct {...}".
func (t *Type) Declare(name string) string {
	lists := maxParameterLists
	return t.declare(name, &lists)
}

// maxParameterLists bounds those of one declaration, which typedefs can double at each level. Any more are spelt "()".
const maxParameterLists = 64

func (t *Type) declare(name string, lists *int) string {
	switch t.Kind {
	case Pointer:
		name = "*" + join(t.qualifiers(), name)
		if t.Elem.Kind == Array || t.Elem.Kind == Func {
			name = "(" + name + ")"
		}
		return t.Elem.declare(name, lists)
	case Array:
		if t.Len < 0 {
			return t.Elem.declare(name+"[]", lists)
		}
		return t.Elem.declare(name+"["+strconv.FormatInt(t.Len, 10)+"]", lists)
	case Func:
		return t.Elem.declare(name+"("+t.parameterList(lists)+")", lists)
	}
	base := join(t.qualifiers(), t.baseName())
	if strings.HasPrefix(name, "[") {
		return base + name
	}
	return join(base, name)
}

func (t *Type) baseName() string {
	switch {
	case t.Name != "":
		return t.Name
	case t.Kind == Struct:
		return "struct {...}"
	case t.Kind == Union:
		return "union {...}"
	case IntegerType(t.Size, t.Signed) != nil: // an enum with no name
		return IntegerType(t.Size, t.Signed).Name
	}
	return "?"
}

func (t *Type) qualifiers() string {
	var words string
	if t.Const {
		words = "const"
	}
	if t.Volatile {
		words = join(words, "volatile")
	}
	if t.Atomic {
		words = join(words, "_Atomic")
	}
	if t.Restrict {
		words = join(words, "restrict")
	}
	return words
}

func (t *Type) parameterList(lists *int) string {
	if *lists--; *lists < 0 {
		return ""
	}
	if len(t.Params) == 0 {
		if t.Variadic {
			return ""
		}
		return "void"
	}
	var params []string
	for _, param := range t.Params {
		params = append(params, param.declare("", lists))
	}
	if t.Variadic {
		params = append(params, "...")
	}
	return strings.Join(params, ", ")
}

func join(left, right string) string {
	if left == "" || right == "" {
		return left + right
	}
	return left + " " + right
}
